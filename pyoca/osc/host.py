"""What `pyoca serve` does besides OSC: keep time with no sound card, and record."""

import ctypes
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from pyoca.formats.paths import PathLike
from pyoca.formats.sound import writing_sound
from pyoca.objects import housekeeping, nodes

_LONGEST_CATCH_UP = 0.25  # seconds; after a longer pause, such as sleep, time is skipped
_LONGEST_BACKLOG = 60  # seconds of sound that may wait for a slow disk


def keep_time(server: Any, stopped: Callable[[], bool]) -> None:
    """Run a manual server's blocks against the wall clock."""
    period, due = server.getBufferSize() / server.getSamplingRate(), time.perf_counter()
    while not stopped():
        server.process()
        housekeeping.sweep()  # only this thread knows that it is between blocks
        now = time.perf_counter()
        due = max(due + period, now - _LONGEST_CATCH_UP)
        time.sleep(max(due - now, 0))


def speakers(server: Any) -> Any:
    """The server's interleaved output buffer. During a block, it still holds the one before."""
    size = server.getBufferSize() * server.getNchnls()
    return (ctypes.c_float * size).from_address(int(server.getOutputAddr(), 16))


@contextmanager
def recording(
    server: Any, path: PathLike, warn: Callable[[str], None]
) -> Iterator[Callable[[], None]]:
    """Record what goes to the speakers. Call what it yields now and then, to write to the disk."""
    sr, block, channels = server.getSamplingRate(), server.getBufferSize(), server.getNchnls()
    blocks: deque[bytes] = deque(maxlen=round(_LONGEST_BACKLOG * sr / block))
    with writing_sound(path, sr, channels) as writer:
        listener = nodes.playing(nodes.caller(partial(_copy, speakers(server), blocks)))

        def write() -> None:
            data = b"".join([blocks.popleft() for _ in range(len(blocks))])
            try:
                writer.write(np.frombuffer(data, np.float32).reshape(-1, channels))
            except (ValueError, OSError) as error:  # What has been written is still worth keeping.
                listener.stop()
                blocks.clear()
                warn(f"{error}; the recording ends here")

        try:
            yield lambda: write() if blocks else None
        finally:
            listener.stop()
            if blocks:
                write()
        if writer.clipped:
            warn(f"the recording clips: its peak was {writer.peak:.2f}")


def _copy(output: Any, blocks: deque[bytes]) -> None:
    blocks.append(bytes(output))
