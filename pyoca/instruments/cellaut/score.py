"""Play a sequencer with no sound, to write its notes down."""

from collections.abc import Iterator
from typing import Any

from pyoca import checks
from pyoca.engine.base import Values
from pyoca.engine.changes import AUTOMATON, Change
from pyoca.engine.clock import NEVER
from pyoca.engine.values import Signal
from pyoca.formats.midi import Key, write_midi
from pyoca.formats.paths import PathLike
from pyoca.instruments.cellaut.engine import CellAutEngine

_USUAL_LENGTH = 80
_RATE = 1_000_000.0
_SHAPING = (
    "root", "transpose", "notes", "gate", "swing", "velocity", "dynamics",
    "polyphony", "loop", "revive",
)  # fmt: skip


def write(path: PathLike, engine: CellAutEngine, generations: int | None) -> None:
    if generations is None:
        generations = engine.settings["iterations"] or _USUAL_LENGTH
    generations = checks.integer("generations", generations, 1, 1_000_000)
    seconds = max(_generation_length(engine), checks.SHORTEST_TIME)
    values = {name: _number(engine, name) for name in _SHAPING}
    # A generation is a sixteenth note, unless that would make an absurd tempo.
    beat = 4 * seconds if 0.05 <= seconds <= 0.5 else 0.5
    channel = (engine.settings["midi"] or 1) - 1
    write_midi(path, _keys(engine.settings, values, generations, seconds), beat, channel)


def _number(engine: CellAutEngine, name: str) -> Any:
    """A setting, or the present value of the signal that drives it."""
    if not isinstance(engine.settings[name], Signal):
        return engine.settings[name]
    if not engine.has_read(name):
        raise ValueError(f"{name} is a signal whose value is not known yet: let it play first")
    return engine.period / engine.sr if name == "clock" else engine.controls[name][0]


def _generation_length(engine: CellAutEngine) -> float:
    return float(_number(engine, "clock") or _number(engine, "time") or engine.period / engine.sr)


def _keys(settings: Values, values: Values, generations: int, seconds: float) -> Iterator[Key]:
    """Every key press and release from generation 0."""
    automaton = settings[AUTOMATON]._fork()
    automaton.reset()
    silent = CellAutEngine(
        {**values, "rule": automaton, "time": seconds, "iterations": generations},
        _RATE,
    )
    pitches = {name: settings[name] for name in ("scale", "_scale", "_own_pitches")}
    silent._apply(Change(pitches))
    while not silent.ended:
        silent.run_to(silent.due)
        before = NEVER if silent.ended else silent.due
        for sample, starts, note in silent.sequencers[0].due(before, settings["polyphony"]):
            yield Key(sample / _RATE, note.cell, note.pitch, note.velocity if starts else 0.0)
