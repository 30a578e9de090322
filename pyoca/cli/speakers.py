"""Play through the sound card."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from pyo import DataTable, TableRead

from pyoca import collector
from pyoca.cli import console, leaving
from pyoca.formats.paths import PathLike, file_error
from pyoca.formats.sound import read_sound
from pyoca.objects import booting
from pyoca.objects.wishes import Wishes

_FRAME_SECONDS = 0.04


@contextmanager
def speakers(wishes: Wishes) -> Iterator[booting.Booted]:
    """It needs no kernel, so a missing device is reported before anything is compiled."""
    booted = booting.boot(wishes)
    try:
        yield booted
    finally:
        if booted.backend == "portaudio" and booted.server.getIsStarted():
            leaving.keep_running(booted.server)
        else:
            if booted.server.getIsStarted():
                booted.server.stop()
            booted.server.shutdown()


@contextmanager
def sounding(server: Any) -> Iterator[None]:
    """Start the server if need be, and fade out afterwards."""
    collector.exempt_what_is_loaded()
    server.amp = 1
    if not server.getIsStarted():
        server.start()
    try:
        yield
    finally:
        server.amp = 0  # pyo ramps this, so the end does not click.
        time.sleep(2 * max(_FRAME_SECONDS, server.getBufferSize() / server.getSamplingRate()))


def file_player(server: Any, path: PathLike, *, loop: bool, mul: float = 1) -> Any:
    """A PyoObject that plays a file from memory: the audio thread must not wait for a disk.

    Keep this very object: it alone holds the table, and the result of arithmetic on it does not.
    """
    samples, _ = read_sound(path, server.getSamplingRate())
    if not len(samples):
        raise file_error(path, "is empty")
    table = DataTable(len(samples), chnls=samples.shape[1])
    for channel, values in enumerate(samples.T):
        np.asarray(table.getBuffer(channel))[: len(values)] = values
    return TableRead(table, table.getRate(), loop=int(loop), mul=mul).play()


def perform(
    server: Any, sound: Any, seconds: float | None, each_frame: Callable[[float], object]
) -> bool:
    """Play until the time is up or the sound has finished. False if Ctrl-C came first."""
    mix = sound.mix(server.getNchnls()).out()
    with console.interruption() as stopped:
        with sounding(server):
            start = time.monotonic()
            while not stopped() and not getattr(sound, "finished", False):
                elapsed = time.monotonic() - start
                if elapsed >= (seconds or math.inf):
                    break
                each_frame(elapsed)
                time.sleep(_FRAME_SECONDS)
        mix.stop()
        sound.stop()
        return not stopped()
