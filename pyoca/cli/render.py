"""`pyoca render`: an instrument's sound, or its notes, into a file."""

import math
from collections.abc import Mapping
from typing import Any

from pyoca.cli import console, output, sources
from pyoca.cli.offline import Studio
from pyoca.engine import registry
from pyoca.engine.spec import Spec
from pyoca.formats.paths import PathLike, as_path, file_error, shown
from pyoca.pictures.picture import picture_data_of

_USUAL_SECONDS = 10
_RING_OUT_SECONDS = 600  # only a bound: the sequencer says when its notes have ended
_MIDI_EXTENSIONS = (".mid", ".midi")


def _score_seconds(instrument: Any) -> float | None:
    """How long a sequencer's iterations last, if they are counted."""
    iterations = getattr(instrument, "iterations", None)
    return float(iterations * instrument.time) if iterations and instrument.time else None


def _usual_seconds(spec: Spec, input_seconds: list[float]) -> float:
    if spec.kind == "alloy" and input_seconds:
        return max(input_seconds)
    # A world goes on evolving after its input has ended.
    return max(input_seconds, default=0) + _USUAL_SECONDS


def _save_midi(instrument: Any, out: str, seconds: float) -> None:
    generations = None
    if instrument.time:
        # Rounded first, or 0.6 s of 0.2 s generations could come to four of them.
        generations = max(1, math.ceil(round(seconds / instrument.time, 6)))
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
    if is_midi and spec.kind != "cellaut":
        raise file_error(out, f"only cellaut plays notes; {spec.kind} writes sound files")
    given: list[PathLike] = [path for path in inputs.values() if path]
    with Studio(sources.rate(asked_rate, given)) as studio:
        ports = {
            port: studio.play(path)
            if path
            else studio.play(sources.stock(port), loop=True) * sources.STOCK_GAIN
            for port, path in inputs.items()
        }
        instrument = registry.object_class(spec.kind)(**ports, **settings)
        score = _score_seconds(instrument)
        lengths = [source.frames / studio.sr for source in studio.sources[: len(given)]]
        length = seconds or score or _usual_seconds(spec, lengths)
        frames = round(length * studio.sr)
        sketch = picture_data_of(instrument, frames)
        if picture is not None:
            instrument._watch(sketch.see)
        if score and not seconds:
            frames += _RING_OUT_SECONDS * studio.sr
            chunks = studio.record(instrument, frames, lambda: instrument.finished)
        else:
            chunks = studio.record(instrument, frames)
        if not is_midi or picture is not None:
            sound = None if is_midi else out
            output.save(chunks, sound, picture, sketch, len(instrument), instrument.mul)
        if is_midi:
            _save_midi(instrument, out, length)
        output.report_seed(instrument.seed)
        for source in studio.sources:
            source.report()
