"""The verbs that every object takes, and the server's own."""

import math
from collections.abc import Collection, Mapping

from pyoca import checks
from pyoca.engine.remote import Verb
from pyoca.engine.spec import Spec
from pyoca.osc import keyboard, limits
from pyoca.osc.messages import Words

STATES = ("start", "stop", "out")

SERVER_VERBS = {
    "ping": Verb("", "Ask for a pong.", None),
    "reply": Verb("PORT", "Have replies sent to another port.", None),
    "new": Verb("KIND NAME [PRESET] [PARAM] [VALUE...]", "Make an object.", None),
    "keep": Verb("KIND NAME [PRESET]", "Make an object that lasts while this is repeated.", None),
    "hold": Verb("BOX KIND NAME [PRESET]", "As keep, for one of many boxes.", None),
    "list": Verb("", "Report every object.", None),
    "bpm": Verb("[BPM]", "The tempo that note values such as 1/16 follow.", "124"),
    "beats": Verb("[BEATS]", "Quarter notes in a bar.", "4"),
    "position": Verb("[BEATS]", "Jump to a beat.", "0"),
    "sync": Verb("[SOURCE]", "Follow link (Ableton Link), midi (MIDI clock) or none.", "none"),
    "hush": Verb("[FADE...]", "Fade out and stop every object, in seconds or a note value.", "2"),
    "save_midi": Verb("FILE [BARS] [NAME...]", "Write the first bars to a .mid file.", None),
    "record_midi": Verb("FILE [NAME...]", "Record notes to a .mid file, until none.", None),
    "fader": Verb("PARAM [POSITION]", "Set the tempo from 0 to 1.", None),
}
OBJECT_VERBS = {
    "out": Verb("[CHANNEL]", "Run, and sound from the speakers. A number picks one channel."),
    "start": Verb("", "Run, but not to the speakers. A new object does this."),
    "stop": Verb("", "Stop."),
    "state": Verb("[STATE] [CHANNEL]", "out, start or stop as a value.", None),
    "step": Verb("", "Advance one generation. So does a bang."),
    "reset": Verb("", "Go back to the first generation."),
    "cell": Verb(
        "INDEX [COLUMN] STATE", "Set a cell: INDEX STATE, or ROW COLUMN STATE on a grid.", "0 1"
    ),
    "input": Verb("SLOT SOURCE", "Wire an input, or a parameter that takes a signal.", None),
    "preset": Verb("NAME", "Set every parameter but the inputs.", None),
    "store": Verb("SLOT", "Keep settings and cells in a slot, or in a .json file.", "1"),
    "recall": Verb("SLOT", "Go on from what was stored.", "1"),
    "settings": Verb(
        "[PARAM] [VALUE...]", "Set several parameters as one, or report all.", "time 0.2 mul 1"
    ),
    "resume": Verb("PARAM VALUE...", "As settings, but leaves out what is refused.", None),
    "fader": Verb("PARAM [POSITION]", "Set a parameter from 0 to 1.", "time 0.5"),
    "watch": Verb("ON [TOPIC...]", "Start or end the replies of each generation.", None),
    "levels": Verb(
        "",
        "Report the levels once.",
        None,
        read=lambda player: player.present_levels(),
        reply="levels",
    ),
    "free": Verb("", "Forget every setting, and start afresh."),
}
_KEYBOARD_VERBS = {
    "keys": Verb("[VOICES]", "Sound only while keys are held, on so many voices. 0 ends it.", "6"),
    "key": Verb("PITCH VELOCITY", "Press a key, as MIDI does. Velocity 0 lets it go.", "57 100"),
}


def object_verbs(spec: Spec) -> dict[str, Verb]:
    keys = _KEYBOARD_VERBS if keyboard.suits(spec) else {}
    return {**OBJECT_VERBS, **keys, **spec.verbs}


def highest(spec: Spec, name: str) -> int | None:
    """The most that a shared server allows for a parameter, if it sets a limit."""
    return spec.remote.most.get(name, limits.SIZE if name == "size" else None)


def find_verb(
    verbs: Mapping[str, Verb], owner: str, name: str, others: Collection[str] = ()
) -> Verb:
    if name not in verbs:
        hint = checks.suggestion(name, [*verbs, *others])
        raise ValueError(f"{owner} has no verb or parameter {name[:40]!r}{hint}")
    return verbs[name]


def check_count(name: str, verb: Verb, words: Words) -> None:
    usage = verb.usage.split()
    least = sum(not word.startswith("[") for word in usage)
    if not least <= len(words) <= (math.inf if "..." in verb.usage else len(usage)):
        raise ValueError(f"{name} takes {verb.usage or 'no arguments'}, and got {len(words)}")
