"""What the demo plays. Every seed is fixed, so it is the same everywhere."""

from collections.abc import Callable
from typing import Any, NamedTuple

from pyo import Atone, Freeverb, Linseg, Pan, SuperSaw, Tone

from pyoca import Alloy, CAOscBank, CellAut, HistogramSynth, SpectralConway
from pyoca.cli.offline import Studio
from pyoca.cli.sources import stock
from pyoca.engine.view import Axis

_STEREO: dict[str, Any] = {"channels": 2, "seed": 1}


class Piece(NamedTuple):
    """`build` returns the instrument whose cells are drawn, and the sound that is recorded."""

    name: str
    description: str
    seconds: float
    build: Callable[[Studio], tuple[Any, Any]]
    axis: Axis | None = None


def _alone(instrument: Any) -> tuple[Any, Any]:
    return instrument, instrument


def _alloy(studio: Studio) -> tuple[Any, Any]:
    flute = studio.play(stock("flute.aif"), loop=True) * 0.15
    # Bright, so that it has something to show in every band.
    chord = Atone(SuperSaw([123.5, 185, 247, 293.7], detune=0.3, mul=0.5).mix(1), 2_000)
    return _alone(Alloy(flute, chord, "stains", bands="mel", smooth=0.03, **_STEREO))


def _together(_: Studio) -> tuple[Any, Any]:
    """A drone swells under the chords. When they end, their partials go on without them."""
    notes = CellAut(None, 0.18, 90, 96, size=13, scale="minor-pentatonic", gate=0.7, **_STEREO)
    voice = CAOscBank.preset("cellular-vox", freq="A1", clock=notes["trig"], seed=1)
    pad = HistogramSynth.preset("spiral", freq="A1", seed=1)
    ground = Alloy(voice, pad, "stains", bands="log", clock=notes["trig"], seed=1)
    echo = SpectralConway.preset("whitewater", input=notes, time=0.36, channels=2)
    swell = Linseg([(0, 0), (2, 0), (8, 1), (17, 1), (24, 0.2)]).play()
    answer = Linseg([(0, 0), (8, 0), (17, 1)]).play()
    stage = notes + Pan(Tone(ground, 400), mul=swell) + echo * answer
    return notes, Freeverb(stage, size=0.8, bal=0.25)


PIECES = (
    Piece(
        "cellaut",
        "CellAut: rule 90 as pentatonic chords",
        10,
        lambda _: _alone(CellAut.preset("sierpinski", root="E3", time=0.2, **_STEREO)),
    ),
    Piece(
        "bank",
        "CAOscBank: a partial for each cell",
        10,
        lambda _: _alone(CAOscBank.preset("triangles", **_STEREO)),
    ),
    Piece("alloy", "Alloy: a flute stained with a sawtooth chord", 11, _alloy),
    Piece(
        "conway",
        "SpectralConway: a flute's partials live on",
        16,
        lambda studio: _alone(
            SpectralConway.preset("whitewater", input=studio.play(stock("flute.aif")), channels=2)
        ),
    ),
    Piece(
        "histogram",
        "HistogramSynth: spirals form, and partials grow",
        10,
        lambda _: _alone(HistogramSynth.preset("spiral", **_STEREO)),
    ),
    Piece(
        "together", "All five: chords, a drone and an echo", 24, _together, Axis(50, 3_000, "log")
    ),
)
