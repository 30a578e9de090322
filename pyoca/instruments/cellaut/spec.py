"""CellAut's parameters and presets. The defaults are those of Lewis and Dannenberg."""

import math
from typing import Any

from pyoca import checks
from pyoca.automata.defaults import default
from pyoca.engine import common, pitch
from pyoca.engine.parameter import Parameter, choice, integer, number
from pyoca.engine.spec import Preset, Spec
from pyoca.engine.values import HostValue
from pyoca.formats.paths import names_file
from pyoca.instruments.cellaut.remote import REMOTE
from pyoca.instruments.cellaut.rhythms import REST_SIGN
from pyoca.instruments.cellaut.view import VIEW

USUAL_RULE = default(30)
NOTES = ("live", "births", "deaths", "tied")
DYNAMICS = ("level", "age", "flat")
PICKS = ("all", "lowest", "highest", "up", "down", "random", "number")
DIRECTIONS = ("forward", "backward", "bounce", "random")
# With their General MIDI notes.
DRUMS = {"kick": 36, "snare": 38, "clap": 39, "rim": 37, "tom": 45, "hat": 42, "open-hat": 46}
_OTHER_NAMES = {
    "rest": REST_SIGN,
    "none": REST_SIGN,
    "bass-drum": "kick",
    "rimshot": "rim",
    **dict.fromkeys(("hi-hat", "hihat", "closed-hat"), "hat"),
    **dict.fromkeys(("open-hi-hat", "open-hihat", "openhat"), "open-hat"),
}
_COMBINATIONS = ("sum", "product")
_SOUNDS_ACCEPTS = (
    "a list of MIDI numbers, note names, drums, rests, sound files, tables, PyoObjects or functions"
)


def _sound(name: str, value: Any) -> Any:
    if value is None or (isinstance(value, str) and value.strip() == REST_SIGN):
        return REST_SIGN
    if isinstance(value, HostValue) or callable(value) or names_file(value):
        return value
    if isinstance(value, str) and value.strip()[:1].isalpha() and not pitch.is_note_name(value):
        if word := checks.find(value, [*DRUMS, *_OTHER_NAMES]):
            return _OTHER_NAMES.get(word, word)
        accepts = f"a note name like A3, a drum ({', '.join(DRUMS)}), a rest (.) or a sound file"
        raise ValueError(checks.refusal(name, accepts, value) + checks.suggestion(value, DRUMS))
    return pitch.note(name, value)


def _sounds(name: str, value: Any) -> list[Any]:
    items = checks.sequence(name, value, _SOUNDS_ACCEPTS)
    return [_sound(f"{name}[{cell}]", item) for cell, item in enumerate(items)]


def _combine(name: str, value: Any) -> Any:
    return value if callable(value) else checks.choice(name, value, _COMBINATIONS)


def _function(name: str, value: Any) -> Any:
    if not callable(value):
        raise TypeError(checks.refusal(name, "a function", value))
    return value


SPEC = Spec(
    "cellaut",
    "CellAut",
    "A sequencer that plays each generation as a chord.",
    (
        Parameter(
            "sounds",
            "list",
            None,
            "What each cell plays. With none, a degree of the scale.",
            _SOUNDS_ACCEPTS,
            _sounds,
            optional=True,
            files=True,
        ),
        common.time(0.2),
        common.rule(USUAL_RULE),
        integer("iterations", None, 1, math.inf, "Generations to play. With none, it never ends."),
        choice("combine", _COMBINATIONS, "How the sounds of a chord are joined.", read=_combine),
        common.size(8, "Cells. Unless it is given, one for each sound."),
        common.scale("major", "One degree for each cell that has no pitch of its own."),
        common.root(57, "The scale's first note."),
        common.TRANSPOSE,
        choice("notes", NOTES, "Which cells start a note. A tied note lasts while its cell lives."),
        integer(
            "steps", None, 1, checks.MAX_SIDE, "Cells for each sound, played one after another."
        ),
        choice("direction", DIRECTIONS, "How the playhead crosses the steps."),
        number(
            "ghost",
            None,
            0,
            1,
            "The first generation goes on playing, and the present one joins it at this level.",
            optional=True,
            spread=False,
        ),
        choice("pick", PICKS, "Which of a chord's notes play: all, or one."),
        number("chance", 1, 0, 1, "The probability that a note plays."),
        number("gate", 1, 0.01, 16, "A note's length.", unit="generations", slider=(0.01, 2)),
        number("swing", 0, 0, 0.75, "Delays every second chord.", unit="generations"),
        number("velocity", 1, 0, 1, "How hard the strongest note is played."),
        choice("dynamics", DYNAMICS, "Velocity follows a cell's level, or falls with its age."),
        integer("polyphony", 128, 1, 256, "The most notes that are held at once."),
        common.smooth(0.002, "The time constant of a note's start, and of a gate's closing."),
        number(
            "release", 0.08, 0, 10, "The time constant of a note's end.", unit="s", slider=(0, 1)
        ),
        integer("midi", None, 1, 16, "Send the notes on this MIDI channel too."),
        integer("channel", None, 1, 16, "The MIDI channel in files. With none, drums are on 10."),
        Parameter(
            "on_note",
            "code",
            None,
            "Is called with each Note.",
            "a function",
            _function,
            optional=True,
        ),
        *common.EVOLUTION,
        *common.SPACE,
        *common.OUTPUT,
    ),
    {
        "paper": Preset(
            "The original demo: 80 chords of rule 30 in A major.", {"iterations": 80}, -15.3
        ),
        "sierpinski": Preset(
            "Rule 90 fans out over three pentatonic octaves, in a loop.",
            {
                "rule": 90,
                "size": 17,
                "scale": "minor-pentatonic",
                "root": 45,
                "time": 0.16,
                "loop": 16,
            },
            loudest=-16.0,
        ),
        "swing": Preset(
            "Rule 110 plays its births as short, swung notes.",
            {
                "rule": 110,
                "size": 13,
                "scale": "dorian",
                "root": 50,
                "time": 0.15,
                "notes": "births",
                "swing": 0.33,
                "gate": 0.6,
                "revive": True,
            },
            loudest=-19.2,
        ),
        "life": Preset(
            "A playhead sweeps over Conway's Life, and holds each run of live cells.",
            {
                "rule": "life",
                "size": 16,
                "scale": "pentatonic",
                "root": 48,
                "time": 0.125,
                "notes": "tied",
                "release": 0.2,
                "revive": True,
            },
            loudest=-15.9,
        ),
        "groove": Preset(
            "A house beat, which rule 74 fills with other ghost notes in every bar.",
            {
                "sounds": ["kick", "clap", "rim", "hat", "open-hat"],
                "init": [
                    "x...x...x...x...",
                    "....x.......x...",
                    "...x......x.....",
                    "x..xx...xx..x..x",
                    "..x...x...x...x.",
                ],
                "rule": 74,
                "time": "1/16",
                "steps": 16,
                "ghost": 0.25,
                "swing": 0.08,
                "revive": True,
                "mul": 0.75,
            },
            loudest=-14.9,
            keeps_init=True,
        ),
        "bassline": Preset(
            "A syncopated root, and between its notes a fifth, a seventh or an octave.",
            {
                "init": [
                    "x..x..x...x.....",
                    "..............x.",
                    "............x...",
                    "........x.......",
                ],
                "scale": [0, 7, 10],
                "root": 33,
                "rule": 18,
                "time": "1/16",
                "steps": 16,
                "ghost": 0.6,
                "pick": "lowest",
                "gate": 0.8,
                "swing": 0.08,
                "smooth": 0.004,
                "release": 0.025,
                "loop": 8,
                "mul": 0.9,
            },
            loudest=-14.9,
            keeps_init=True,
        ),
        "arpeggio": Preset(
            "It climbs a minor seventh chord, by the notes that rule 30 leaves alive.",
            {
                "size": 11,
                "scale": [0, 3, 7, 10],
                "root": 57,
                "time": "1/16",
                "pick": "up",
                "dynamics": "age",
                "swing": 0.08,
                "release": 0.15,
                "loop": 64,
                "mul": 0.45,
            },
            loudest=-12.1,
        ),
    },
    view=VIEW,
    remote=REMOTE,
)
