"""An automaton above the spectrogram of its sound. Only drawing needs matplotlib."""

import time
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from pyoca import checks
from pyoca.engine.events import GenerationEvent
from pyoca.engine.registry import SPECS
from pyoca.formats.atomic import replacing
from pyoca.formats.paths import PathLike, as_path, file_error, naming
from pyoca.objects.watching import player_of, settings_of, watching
from pyoca.pictures.picture_data import PictureData

if TYPE_CHECKING:
    from matplotlib.figure import Figure

NO_MATPLOTLIB = "pictures need matplotlib, which is pyoca's plot extra: pip install matplotlib"

_EXTENSIONS = (".png", ".pdf", ".svg", ".jpg", ".jpeg")
_LONGEST_SECONDS = 600
_POLL_SECONDS = 0.005
_CHUNK_FRAMES = 2**16


def can_draw() -> bool:
    return find_spec("matplotlib") is not None


@contextmanager
def writing_picture(path: PathLike | None, data: PictureData) -> Iterator[list["Figure"]]:
    """Draw the picture once the block has filled `data` in, having refused a bad path before.

    The list that is yielded then holds the figure. With no `path`, it is not saved.
    """
    if not can_draw():
        raise ModuleNotFoundError(NO_MATPLOTLIB, name="matplotlib")
    drawn: list[Figure] = []
    with ExitStack() as stack:
        if path is not None:
            path = as_path(path)
            if path.suffix.lower() not in _EXTENSIONS:
                raise file_error(path, f"the extension must be one of {', '.join(_EXTENSIONS)}")
            temporary = stack.enter_context(replacing(path))
        yield drawn
        from pyoca.pictures.drawing import draw

        drawn.append(draw(data))
        if isinstance(path, Path):
            with naming(path, "written"):
                drawn[0].savefig(temporary)


def picture_data_of(instrument: Any, frames: int) -> PictureData:
    """Empty, and set up for a PyoObject as it is now."""
    player = player_of(instrument)
    data = PictureData(player.spec, settings_of(instrument), player.sr, frames)
    if data.look.grid:
        data.grid = lambda: instrument.automaton.cells
    return data


def _listen(instrument: Any, data: PictureData, latency: int) -> None:
    from pyo import DataTable, TableRec

    server = instrument.getServer()
    block = server.getBufferSize()
    table = DataTable(data.frames, chnls=len(instrument))
    recorder = TableRec(instrument, table).play()
    start = server.getCurrentTimeInSamples()
    events: deque[tuple[int, GenerationEvent]] = deque()

    def note(event: GenerationEvent) -> None:
        events.append((server.getCurrentTimeInSamples(), event))

    with watching(instrument, note), ExitStack() as stack:
        stack.callback(recorder.stop)
        while (now := server.getCurrentTimeInSamples()) < start + data.frames + block:
            if not server.getIsStarted():
                raise ValueError("picture needs a server that is running: call its start() first")
            # This computes a block on a manual server, and does nothing on any other.
            server.process()
            if server.getCurrentTimeInSamples() == now:
                time.sleep(_POLL_SECONDS)
            while events:
                at, event = events.popleft()
                data.see(event._replace(sample=at - start + event.sample % block + latency))
    channels = [np.asarray(table.getBuffer(channel)) for channel in range(len(instrument))]
    for first in range(0, data.frames, _CHUNK_FRAMES):
        data.hear(np.stack([channel[first : first + _CHUNK_FRAMES] for channel in channels], 1))


def picture(instrument: Any, dur: float = 10, path: PathLike | None = None) -> "Figure":
    """Draw an instrument's next `dur` seconds: its cells above the spectrogram of its sound.

    The server must be started. On a live one this listens for that long, and the sound goes on.
    On `Server(audio="manual")` it computes those seconds itself, as fast as it can.

    Args:
        instrument: Any of pyoca's instruments, or one of your own.
        dur: Seconds, up to 600.
        path: Where to save the picture as well: a .png, .pdf, .svg or .jpg file.

    Returns:
        A matplotlib figure, which a notebook shows by itself.
    """
    from pyoca.objects.base import Instrument

    if not isinstance(instrument, Instrument):
        names = ", ".join(spec.name for spec in SPECS.values())
        raise TypeError(f"instrument must be one of {names}, not {type(instrument).__name__}")
    seconds = checks.number("dur", dur, 0.01, _LONGEST_SECONDS)
    data = picture_data_of(instrument, round(seconds * instrument.getSamplingRate()))
    with writing_picture(path, data) as drawn:
        _listen(instrument, data, player_of(instrument).latency)
    return drawn[0]
