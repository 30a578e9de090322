"""The help patches and the example piece. These are placed by hand."""

from pyoca.engine.remote import VOICES
from pyoca.engine.spec import Spec
from pyoca.osc import DEFAULT_HOST, DEFAULT_PORT
from tools.patches import examples, pd_page
from tools.patches.graph import Box, Patch
from tools.patches.layout import MARGIN, extent

_RIGHT = 480  # where the second column begins
_SERVER_ONLY = ("combine", "midi", "noise", "trigger", "channels", "spread", "poly", "keys", "key")
_IN_PD = {
    "cellaut": "Pd plays the notes on a plain string of four partials.",
    "bank": "Pd plays the partials.",
    "alloy": "Pd blends the two signal inlets, about a frame late.",
    "conway": "Pd analyses the signal inlet with sigmund~, and plays the living partials.",
    "histogram": "Pd plays the partials, but not the noise bands.",
}


def _connection(p: Patch, y: int, label_x: int = _RIGHT + 26) -> Box:
    p.comment("First run this in a terminal: pyoca serve", 42).at(_RIGHT, y)
    connect = p.obj(f"pyoca.connect {DEFAULT_HOST} {DEFAULT_PORT}").at(_RIGHT, y + 26)
    connect >> pd_page.toggle(p, 18).at(_RIGHT, y + 58)
    p.comment("on while the server answers", 30).at(label_x, y + 58)
    return connect


def _is_imitated(spec: Spec, preset: str) -> bool:
    return not any(spec.remote.unheard(spec.defaults | spec.check(spec.preset(preset, {}))))


def _menus(spec: Spec, sounds: bool) -> dict[str, Patch]:
    inputs = [parameter.name for parameter in spec.declared if parameter.form == "audio"]
    unheard = [] if spec.remote.sound is VOICES else ["loudness"]
    menus = examples.menus(spec, [*inputs, *unheard, *_SERVER_ONLY] if sounds else ())
    verbs = menus["messages"][0]
    if sounds:
        verbs[:2] = [("start", "Run. A new object does this.")]
        verbs[:] = [row for row in verbs if row[0].split()[0] not in _SERVER_ONLY]
        presets = menus["presets"][0]
        presets[:] = [row for row in presets if _is_imitated(spec, row[0].split()[1])]
    if sounds and spec.kind == "conway":
        verbs.append(("listen", "Analyse the inlet now, and seed what it holds."))
    return {label: pd_page.menu(label, *menu) for label, menu in menus.items()}


def _sources(p: Patch, spec: Spec, instrument: Box, sounds: bool, y: int) -> None:
    """Add what the instrument listens to."""
    if spec.kind == "alloy" and sounds:
        saw = p.obj("phasor~ 110").at(MARGIN, y - 100) >> p.obj("-~ 0.5").at(MARGIN, y - 70)
        saw >> p.obj("*~ 0.4").at(MARGIN, y - 40) >> instrument
        noise = p.obj("noise~").at(380, y - 70) >> p.obj("*~ 0.15").at(380, y - 40)
        noise >> instrument[1]
    elif spec.kind == "conway" and sounds:
        p.obj("pyoca.cellaut~").at(MARGIN, y - 40) >> instrument
    else:
        for row, text in enumerate(examples.SOURCES.get(spec.kind, {}).values()):
            p.obj(text).at(_RIGHT, y - 70 + 30 * row)


def instrument_help(spec: Spec, sounds: bool) -> Patch:
    p, title = Patch(), f"pyoca.{spec.kind}{'~' * sounds}"
    where = (
        f"The server runs the automaton. {_IN_PD[spec.kind]}"
        if sounds
        else f"The sound comes from the server. For sound inside Pd, see {title}~."
    )
    arguments = "The arguments are a NAME, which other objects can refer to, and a PRESET."
    top = pd_page.heading(p, title, f"{spec.summary} {where} {arguments} Both are optional.")
    _connection(p, top)
    y = top + 316
    name = f"help-{spec.kind}{'-dsp' * sounds}"
    instrument = p.obj(f"{title} {name} {examples.PRESETS[spec.kind]}").at(MARGIN, y)
    instrument.columns = 52
    _sources(p, spec, instrument, sounds, y)
    if sounds:
        pd_page.switch(p, top)
        pd_page.speakers(p, instrument, y + 60)
    else:
        start = p.msg(f"{examples.wiring(spec.kind)}out").at(MARGIN, top)
        p.comment("<= click to listen", 20).at(start.x + extent(start)[0] + 4, top)
        start >> instrument
        p.msg("stop").at(MARGIN + 30, top + 34) >> instrument
    send = p.obj("s $0-pyoca").at(140, top + 222)
    for row, message in enumerate(examples.TRY[spec.kind]):
        p.msg(message).at(170, top + 100 + 28 * row) >> send
    p.obj("r $0-pyoca").at(170, y - 40) >> instrument
    send = p.obj("s $0-pyoca").at(_RIGHT, top + 210)
    for row, (label, menu) in enumerate(_menus(spec, sounds).items()):
        p.sub(label, menu).at(_RIGHT + 40, top + 112 + 28 * row) >> send
    p.comment("<= open these", 14).at(_RIGHT + 166, top + 112)
    left = 150 if sounds else MARGIN
    instrument[int(sounds)] >> pd_page.cells(p).at(left, y + 50)
    p.comment("each generation's levels, as a list", 38).at(left, y + 146)
    replies = instrument[1 + sounds] >> p.obj("route generation settings").at(_RIGHT + 20, y + 50)
    replies[0] >> p.add("floatatom", "7 0 0 0 - - - 0", size=(62, 22)).at(_RIGHT + 20, y + 84)
    shown = replies[2] >> p.obj("list").at(_RIGHT + 200, y + 84)
    shown >> p.add("listbox", "40 0 0 0 - - - 0", size=(300, 22)).at(_RIGHT + 20, y + 118)
    p.comment("the generation, and other replies", 36).at(_RIGHT + 20, y + 146)
    return p


def connect_help() -> Patch:
    p = Patch()
    summary = (
        "Holds the connection to the server for every pyoca object in Pd. The arguments are HOST "
        "and PORT, and both are optional. Pd and the server can start in either order, and after "
        "the server restarts every object gets its settings back. Errors are printed in the "
        "console, and leave by the middle outlet. If there are several of these boxes, the newest "
        "one is used."
    )
    top = pd_page.heading(p, "pyoca.connect", summary)
    connect = _connection(p, top + 70, _RIGHT - 230)
    p.msg(f"connect {DEFAULT_HOST} {DEFAULT_PORT}").at(300, top) >> connect
    menu = pd_page.menu("messages", *examples.server_menu())
    p.sub("messages", menu).at(260, top + 30) >> connect
    for outlet, label in ((1, "the last error"), (2, "the last answer")):
        x, y = _RIGHT + 230 * (outlet - 1), top + 180
        shown = p.add("listbox", "28 0 0 0 - - - 0", size=(210, 22)).at(x, y + 30)
        connect[outlet] >> p.obj("list").at(x, y) >> shown
        p.comment(label, 20).at(x, y + 58)
    player = p.obj("pyoca.cellaut help-connect").at(MARGIN, top + 130)
    p.msg("out").at(MARGIN, top + 50) >> player
    p.msg("stop").at(MARGIN + 30, top + 78) >> player
    p.comment("<= click to listen", 20).at(MARGIN + 40, top + 50)
    player >> pd_page.cells(p).at(MARGIN, top + 170)
    return p


def cells_help() -> Patch:
    p = Patch()
    summary = "Draws a list of levels as bars, with the highest level at the top of the box."
    top = pd_page.heading(p, "pyoca.cells", summary)
    p.msg("0 1 1 0 0.5 0.25 0 1").at(MARGIN, top) >> pd_page.cells(p).at(MARGIN, top + 44)
    p.comment("<= click", 10).at(200, top)
    return p


def piece() -> Patch:
    p = Patch()
    summary = (
        "A sequencer keeps time for everything else. Its notes and a drone are cast into one "
        "alloy, and their partials seed a world that goes on by itself. Every 32 generations the "
        "drone moves to its next root. A box whose name is - gets one of its own from the server, "
        "so copies of this patch are independent."
    )
    top = pd_page.heading(p, "pyoca-example", summary)
    _connection(p, top)
    pd_page.switch(p, top)
    y = top + 76
    load = p.obj("loadbang").at(MARGIN, y)
    notes = p.obj("pyoca.cellaut~ - swing").at(MARGIN, y + 60)
    load >> p.msg("scale minor-pentatonic, root A2, seed 5").at(MARGIN, y + 30) >> notes
    notes[1] >> pd_page.cells(p).at(110, y + 92)
    drone = p.obj("pyoca.bank~ - cellular-vox").at(_RIGHT, y + 160)
    count = notes[2] >> p.obj("route generation name").at(_RIGHT, y + 14)
    (
        count[1]
        >> p.obj("symbol").at(_RIGHT + 170, y + 40)
        >> p.obj("s $0-notes").at(_RIGHT + 170, y + 64)
    )
    roots = count >> p.sub("roots", root_changes()).at(_RIGHT, y + 60)
    roots >> p.msg("freq $1").at(_RIGHT, y + 90) >> drone
    settings = p.obj("r $0-notes").at(_RIGHT + 110, y + 94)
    settings >> p.msg("clock $1, glide 0.3").at(_RIGHT + 110, y + 120) >> drone
    drone[1] >> pd_page.cells(p).at(_RIGHT + 80, y + 196)
    alloy = p.obj("pyoca.alloy~ - vowels").at(MARGIN, y + 250)
    notes >> alloy
    drone >> alloy[1]
    world = p.obj("pyoca.conway~ - whitewater").at(150, y + 308)
    clocked = p.obj("r $0-notes").at(60, y + 190) >> p.msg("clock $1").at(60, y + 218)
    clocked >> alloy
    more = p.obj("r $0-notes").at(280, y + 246)
    more >> p.msg("clock $1, mul 0.5").at(280, y + 274) >> world
    alloy >> world
    world[1] >> pd_page.cells(p).at(_RIGHT - 20, y + 330)
    mix = alloy >> p.obj("+~").at(MARGIN, y + 344)
    world >> mix[1]
    pd_page.speakers(p, mix, y + 380)
    return p


def root_changes() -> Patch:
    p = Patch("The drone's frequency for each stretch of 32 generations.")
    turn = p.obj("inlet") >> "div 32" >> "mod 4" >> "change -1" >> "select 0 1 2 3"
    outlet = p.obj("outlet")
    for number, note in enumerate(("A1", "C2", "G1", "D2")):
        turn[number] >> f"symbol {note}" >> outlet
    return p
