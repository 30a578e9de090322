"""`pyoca play --keys`: a voice of the instrument for each key that is held."""

from typing import Any, NamedTuple

from pyo import Bendin, Compress, Dummy, MidiAdsr, Mix, Notein

from pyoca.cli.options import Keys

_VOICE_GAIN = 0.5  # so that a chord of four is as loud as the instrument alone
_BEND_SEMITONES = 2
_LIMITER = {"thresh": -8, "ratio": 30, "risetime": 0.0005, "falltime": 0.2, "lookahead": 2}


class Played(NamedTuple):
    """`kept` is what must stay alive for `sound` to go on."""

    instrument: Any
    sound: Any
    kept: Any


def with_keys(cls: type, settings: dict[str, Any], keys: Keys) -> Played:
    """A key starts its own automaton at its pitch, and its velocity scales its envelope."""
    notes = Notein(poly=keys.voices, scale=1)
    notes.setStealing(True)
    pitches = notes["pitch"] * Bendin(_BEND_SEMITONES, scale=1)
    gain = _VOICE_GAIN * settings.get("mul", 1)
    envelopes = MidiAdsr(notes["velocity"], *keys.envelope, mul=gain)
    inputs = {"freq": pitches, "trigger": notes["trigon"], "mul": envelopes}
    channels = settings.get("channels")
    if channels is None:
        voices = [cls(**{**settings, **inputs, "poly": True})]
    else:
        # The streams are now speakers, so a voice can have an envelope only as an object.
        voices = [
            cls(**{**settings, **{name: Dummy([one[voice]]) for name, one in inputs.items()}})
            for voice in range(keys.voices)
        ]
    sound = Compress(Mix(voices, channels or 1), **_LIMITER)
    return Played(voices[0], sound, (notes, inputs, voices))
