"""The example pieces for [pyoca~]."""

from tools.patches import pd_help, pd_page
from tools.patches.graph import Box, Patch
from tools.patches.layout import MARGIN
from tools.patches.pd_inside_page import RIGHT, begin, grid, player, speakers

SCRIPT_NAME = "pyoca-piece.py"
SCRIPT = '''\
"""A sequencer and a drone are cast into one alloy, whose partials seed a world."""

from pyo import *

from pyoca import Alloy, CAOscBank, CellAut, SpectralConway

s = Server(duplex=0).boot().start()

notes = CellAut.preset("swing", scale="minor-pentatonic", root="A2", seed=5)
drone = CAOscBank.preset("cellular-vox", freq="A1", clock=notes["trig"], glide=0.3)
alloy = Alloy.preset("vowels", notes, drone, clock=notes["trig"])
world = SpectralConway.preset("whitewater", alloy, clock=notes["trig"], mul=0.5)
mix = (alloy + world).mix(2).out()

s.gui(locals())
'''


def piece() -> Patch:
    summary = (
        "One metro steps four boxes. The notes and a drone are cast into one alloy, and its "
        "partials seed a world that goes on by itself. Every 32 generations the drone moves to "
        "its next root."
    )
    p, top = begin("A\\ piece\\ in\\ four\\ boxes", summary)
    beat = p.obj("r $0-on").at(RIGHT, top) >> p.obj("metro 150").at(RIGHT, top + 28)
    beat >> p.obj("s $0-beat").at(RIGHT, top + 56)

    def stepped(arguments: str, x: int, y: int) -> Box:
        box = p.obj(f"pyoca~ {arguments} time none").at(x, y)
        box.columns = 44
        return p.obj("r $0-beat").at(x + 24, y - 32) >> box

    notes = stepped("cellaut swing scale minor-pentatonic root A2 seed 5", MARGIN, top + 114)
    count = notes[3] >> p.obj("route generation").at(RIGHT - 60, top + 110)
    roots = count >> p.sub("roots", pd_help.root_changes()).at(RIGHT - 60, top + 138)
    drone = stepped("bank cellular-vox glide 0.3", RIGHT, top + 230)
    roots >> p.msg("freq $1").at(RIGHT - 60, top + 166) >> drone
    alloy = stepped("alloy vowels", MARGIN, top + 320)
    notes >> alloy
    drone >> alloy[1]
    world = stepped("conway whitewater mul 0.5", MARGIN + 140, top + 400)
    alloy >> world
    notes[2] >> pd_page.cells(p).at(60, top + 176)
    drone[2] >> pd_page.cells(p).at(RIGHT + 60, top + 280)
    world[2] >> pd_page.cells(p).at(RIGHT - 120, top + 436)
    speakers(p, [alloy, world], MARGIN, top + 470)
    return p


def script() -> Patch:
    summary = (
        f"One box runs {SCRIPT_NAME}, an ordinary pyo script that lies beside this patch. It is "
        "the piece in four boxes again, at less cost. A message begins with the name of one of its "
        "objects. After you have edited the script, send the box restart."
    )
    p, top = begin("A\\ script\\ in\\ one\\ box", summary)
    box = player(p, "piece", SCRIPT_NAME, MARGIN, top + 190, 62)
    send = p.obj("s $0-piece").at(230, top + 124)
    messages = ("notes rule 30", "alloy bands log", "world transpose -12", "restart")
    for row, message in enumerate(messages):
        p.msg(message).at(260, top + 28 * row) >> send
    speakers(p, [box], MARGIN, top + 250)
    grid(p, box, 136, top + 250, "notes")
    count = box[3] >> p.obj("route notes").at(RIGHT + 80, top + 250)
    count = count >> p.obj("route generation").at(RIGHT + 80, top + 280)
    roots = count >> p.sub("roots", pd_help.root_changes()).at(RIGHT + 80, top + 310)
    freq = roots >> p.msg("drone freq $1").at(RIGHT + 80, top + 340)
    freq >> p.obj("s $0-piece").at(RIGHT + 80, top + 370)
    return p


def track() -> Patch:
    summary = (
        "Boxes that are given one tempo stay in step, whenever each began. A change with quantize "
        "bar waits for the bar line. Click in the drums' grid to change their pattern."
    )
    p, top = begin("A\\ track", summary)
    names = {
        "drums": "groove channels 2 spread 0.2 mul 0.7",
        "bass": "bassline mul 0.55",
        "keys": "arpeggio channels 2 mul 0.5",
    }
    boxes = [
        player(p, name, f"cellaut {words} bpm 124", MARGIN + 270 * place, top + 200, 30)
        for place, (name, words) in enumerate(names.items())
    ]
    tempo = p.add("floatatom", "5 60 200 0 - - - 0", size=(48, 22)).at(230, top + 56)
    p.comment("BPM", 4).at(284, top + 56)
    p.obj("loadbang").at(230, top) >> p.msg("set 124").at(230, top + 28) >> tempo
    tempo = tempo >> p.msg("bpm $1").at(230, top + 84)
    for row, (name, rule) in enumerate(zip(names, (18, 184, 110), strict=True)):
        send = p.obj(f"s $0-{name}").at(330 + 150 * row, top + 130)
        tempo >> send
        p.msg(f"rule {rule} quantize bar").at(380 + 120 * row, top + 28 * row) >> send
    speakers(p, boxes, RIGHT + 160, top + 290)
    grid(p, boxes[0], 160, top + 290)
    return p
