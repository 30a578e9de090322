"""The flags that several commands share, and their checks."""

from typing import Annotated, Any, NamedTuple

from typer import Option

from pyoca import checks
from pyoca.engine import note_values
from pyoca.engine.parameter import MAX_STREAMS
from pyoca.engine.tempo import check_sync, seconds, tempo
from pyoca.objects.wishes import USUAL_BUFFER, USUAL_RATE, Wishes

LONGEST_SECONDS = 86_400

_CARD_RATES = (8_000, 384_000)
_BUFFERS = (16, 8_192)
_USUAL_VOICES = 8
_USUAL_ENVELOPE = "0.01,0.3,0.7,0.5"
_ENVELOPE_RANGES = {
    "attack": (0.001, 60),
    "decay": (0.001, 60),
    "sustain": (0, 1),
    "release": (0.001, 60),
}


class Keys(NamedTuple):
    """How a keyboard plays. The envelope is attack, decay, sustain and release."""

    voices: int
    envelope: tuple[float, ...]


def option(*names: str, takes: str, help: str, default: object = None) -> Any:
    """Its value stays text, so that pyoca's own checks can say what is wrong with it."""
    return Option(*names, metavar=takes, help=help + (f"  [default: {default}]" * bool(default)))


def _device(name: str, help: str, default: str) -> Any:
    help = f"{help}, by a name or number from `pyoca devices`."
    return option(name, takes="NAME", help=help, default=default)


Text = str | None
Out = Annotated[
    str,
    option("-o", "--out", takes="FILE", help="The file to write: .wav, .aif, .flac, .ogg or .mp3."),
]
Picture = Annotated[
    Text,
    option(
        "--picture", takes="FILE", help="Draw the cells above the spectrogram: .png, .pdf or .svg."
    ),
]
Preset = Annotated[
    Text, option("--preset", takes="NAME", help="A starting point, which other flags change.")
]
FileRate = Annotated[
    Text,
    option(
        "--sr", takes="HZ", help="The sample rate.", default=f"the inputs' highest, or {USUAL_RATE}"
    ),
]
CardRate = Annotated[
    Text,
    option("--sr", takes="HZ", help="The sample rate.", default=f"{USUAL_RATE}, or the card's own"),
]
Buffer = Annotated[
    Text,
    option(
        "--buffer",
        takes="N",
        help="Samples in a block. More crackles less, and answers later.",
        default=USUAL_BUFFER,
    ),
]
Device = Annotated[Text, _device("--device", "The sound card", "the system's")]
InputDevice = Annotated[Text, _device("--input-device", "The card to listen to", "the system's")]
MidiDevice = Annotated[Text, _device("--midi-device", "The MIDI keyboard or synthesizer", "")]
Bpm = Annotated[
    Text, option("--bpm", takes="X", help="The tempo of note values such as 1/16.", default=120)
]
Beats = Annotated[Text, option("--beats", takes="N", help="Quarter notes in a bar.", default=4)]
Sync = Annotated[
    Text, option("--sync", takes="NAME", help="Follow Ableton Link (link) or MIDI clock (midi).")
]
Voices = Annotated[
    Text,
    option(
        "--voices", takes="N", help="With --keys: the most notes at once.", default=_USUAL_VOICES
    ),
]
Envelope = Annotated[
    Text,
    option(
        "--envelope",
        takes="A,D,S,R",
        help="With --keys: seconds of attack and decay, the level held, and seconds of release.",
        default=_USUAL_ENVELOPE,
    ),
]


def keys(wanted: bool, voices: Text, envelope: Text, settings: dict[str, Any]) -> Keys | None:
    if not wanted:
        if voices is not None or envelope is not None:
            raise ValueError("--voices and --envelope are used only with --keys")
        return None
    for name, value in settings.items():
        if name in ("freqs", "root") and value is not None:
            raise ValueError(f"--keys sets the pitch, which {name} would fix; give --{name} none")
    if isinstance(settings.get("mul"), list):
        raise ValueError("with --keys, --mul must be one number")
    words = (envelope or _USUAL_ENVELOPE).split(",")
    if len(words) != len(_ENVELOPE_RANGES):
        accepts = f"attack, decay, sustain and release, such as {_USUAL_ENVELOPE}"
        raise ValueError(checks.refusal("envelope", accepts, envelope))
    stages = zip(_ENVELOPE_RANGES.items(), words, strict=True)
    return Keys(
        checks.integer("voices", voices or _USUAL_VOICES, 1, MAX_STREAMS),
        tuple(checks.number(f"the {name}", word, *limits) for (name, limits), word in stages),
    )


def set_tempo(bpm: Any, beats: Any) -> None:
    if bpm is not None:
        tempo.bpm = bpm
    if beats is not None:
        tempo.beats = beats


def duration(dur: Text) -> float | None:
    """In seconds. Set the tempo first."""
    if dur is None:
        return None
    length = seconds(note_values.read("dur", dur)) if note_values.looks_like(dur) else dur
    return checks.number("dur", length, 0.001, LONGEST_SECONDS)


def ends(name: str, text: Text) -> tuple[float | None, ...] | None:
    """The range that LOW,HIGH stands for."""
    if text is None:
        return None
    if text.count(",") != 1:
        raise ValueError(checks.refusal(name, "LOW,HIGH, where an end may be left out", text))
    return tuple(checks.number(name, end, 0) if end.strip() else None for end in text.split(","))


def wishes(*, sr: Text, buffer: Text, channels: Any, sync: Text, **more: Any) -> Wishes:
    def whole(name: str, value: Any, limits: tuple[int, int]) -> int | None:
        return None if value is None else checks.integer(name, value, *limits)

    return Wishes(
        sr=whole("sr", sr, _CARD_RATES),
        buffer=whole("buffer", buffer, _BUFFERS),
        channels=whole("channels", channels, (1, MAX_STREAMS)),
        midi_clock=check_sync(sync) == "midi",
        **more,
    )
