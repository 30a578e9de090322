"""`pyoca render`: an instrument's sound, or its notes, into a file."""

import math
from collections.abc import Mapping
from contextlib import nullcontext
from typing import Any

from pyoca.cli import console, output, sources
from pyoca.cli.offline import Studio
from pyoca.engine import registry
from pyoca.engine.note_values import NoteValue
from pyoca.engine.spec import Spec
from pyoca.engine.tempo import seconds as in_seconds
from pyoca.formats.paths import PathLike, as_path, file_error, shown
from pyoca.objects.watching import settings_of, watching
from pyoca.pictures.picture import picture_data_of

_USUAL_SECONDS = 10
_USUAL_BARS = NoteValue("4 bars")
_RING_OUT_SECONDS = 600  # only a bound: the sequencer says when its notes have ended
_MIDI_EXTENSIONS = (".mid", ".midi")


def _score_seconds(spec: Spec, instrument: Any) -> float | None:
    """How long it plays, if it comes to an end."""
    ticks = spec.view.ticks(settings_of(instrument))
    return ticks * in_seconds(instrument.time) if ticks and instrument.time else None


def _usual_seconds(spec: Spec, instrument: Any, input_seconds: list[float]) -> float:
    if input_seconds:
        return max(input_seconds) + _USUAL_SECONDS * spec.view.outlasts_input
    if isinstance(getattr(instrument, "time", None), NoteValue):
        return in_seconds(_USUAL_BARS)
    return _USUAL_SECONDS


def _save_midi(instrument: Any, out: str, seconds: float) -> None:
    generations = None
    if instrument.time:
        # Rounded first, or 0.6 s of 0.2 s generations could come to four of them.
        generations = max(1, math.ceil(round(seconds / in_seconds(instrument.time), 6)))
        generations = min(generations, instrument.iterations or generations)
    instrument.saveMidi(out, generations)
    console.say(f"{shown(out)}: a MIDI file")


def render_file(
    spec: Spec,
    settings: dict[str, Any],
    inputs: Mapping[str, str | None],
    out: str,
    picture: str | None,
    seconds: float | None,
    asked_rate: str | None,
) -> None:
    is_midi = as_path(out).suffix.lower() in _MIDI_EXTENSIONS
    if is_midi and not spec.view.has_notes:
        others = " and ".join(k for k, other in registry.SPECS.items() if other.view.has_notes)
        raise file_error(out, f"only {others} plays notes; {spec.kind} writes sound files")
    given: list[PathLike] = [path for path in inputs.values() if path]
    with Studio(sources.rate(asked_rate, given)) as studio:
        ports = {
            port: studio.play(path)
            if path
            else studio.play(sources.stock_input(spec, port), loop=True) * sources.STOCK_GAIN
            for port, path in inputs.items()
        }
        instrument = registry.object_class(spec.kind)(**ports, **settings)
        score = _score_seconds(spec, instrument)
        lengths = [source.frames / studio.sr for source in studio.sources[: len(given)]]
        length = seconds or score or _usual_seconds(spec, instrument, lengths)
        frames = round(length * studio.sr)
        data = picture_data_of(instrument, frames)
        if score and not seconds:
            frames += _RING_OUT_SECONDS * studio.sr
            chunks = studio.record(instrument, frames, lambda: instrument.finished)
        else:
            chunks = studio.record(instrument, frames)
        if not is_midi or picture is not None:
            sound = None if is_midi else out
            with watching(instrument, data.see) if picture else nullcontext():
                output.save(chunks, sound, picture, data, len(instrument), instrument.mul)
        if is_midi:
            _save_midi(instrument, out, length)
        console.report_seed(instrument.seed)
        for source in studio.sources:
            source.report()
