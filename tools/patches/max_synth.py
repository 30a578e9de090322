"""The example in which Max makes the sound, from a sequencer's `note` replies."""

from tools.patches import examples, max_help
from tools.patches.graph import Patch
from tools.patches.layout import MARGIN
from tools.patches.max_help import RIGHT

VOICE = "pyoca-voice"


def voice() -> Patch:
    p = Patch(
        "One voice for poly~. PITCH VELOCITY SECONDS plays a note. A tied note has 0 seconds, and "
        "lasts until off PITCH."
    )
    kind, busy = p.obj("in 1") >> "route off", p.obj("thispoly~")
    envelope, end, release = p.obj("adsr~ 3 400 0.4 150"), p.obj("delay"), p.msg("0")
    order = kind[1] >> "t l b b"
    order[2] >> p.msg("mute 0, 1") >> busy
    order[1] >> p.msg("stop") >> end
    note = order[0] >> "unpack f f f"
    (note[2] >> "sel 0.")[1] >> "* 1000." >> end >> release >> envelope
    note[1] >> envelope
    pitch, is_mine = note[0] >> "t f f", kind[0] >> "== 0."
    pitch[1] >> is_mine[1]
    is_mine >> "sel 1" >> release
    sound = pitch[0] >> "mtof" >> "tri~ 440 0.5" >> "*~"
    envelope >> sound[1]
    envelope >> busy
    envelope[2] >> busy
    sound >> "out~ 1"
    return p


def _notes() -> Patch:
    p = Patch("A note goes to a free voice. One with a velocity of 0 is told to all, as off PITCH.")
    order, outlet = p.obj("inlet") >> "route note" >> "t l l", p.obj("outlet")
    kind = (order[1] >> "unpack f f")[1] >> "== 0." >> "+ 1" >> "gate 2"
    order[0] >> kind[1]
    kind[0] >> "prepend note" >> outlet
    kind[1] >> p.msg("target 0, off $1") >> outlet
    return p


def piece() -> Patch:
    p = Patch()
    summary = (
        "The server only runs the automaton, and Max makes the sound. Each note leaves the "
        "sequencer as note PITCH VELOCITY SECONDS, with a MIDI pitch that may have a fraction and "
        f"a velocity from 0 to 1. Open {VOICE} to change the sound."
    )
    top = max_help.heading(p, "pyoca-notes", summary)
    max_help.connection(p, RIGHT, top)
    y = top + 210
    notes = p.obj("pyoca.cellaut max-notes swing").at(MARGIN, y)
    for row, message in enumerate([*examples.TRY["cellaut"], "notes tied", "notes live"]):
        p.msg(message).at(MARGIN + 40, top + 28 * row) >> notes
    notes >> max_help.bars(p).at(MARGIN, y + 50)
    voices = notes[1] >> p.sub("notes", _notes()).at(RIGHT, y + 30)
    sound = voices >> p.obj(f"poly~ {VOICE} 32 @steal 1").at(RIGHT, y + 64)
    sound = sound >> p.obj("*~ 0.1").at(RIGHT, y + 98)
    speakers = sound >> p.add("obj", "ezdac~", size=(45, 45)).at(RIGHT, y + 136)
    sound >> speakers[1]
    p.comment("<= click to listen", 20).at(RIGHT + 52, y + 148)
    return p
