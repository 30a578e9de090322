"""`pyoca serve`."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from pyoca.cli import console, options
from pyoca.engine import registry
from pyoca.engine.tempo import tempo
from pyoca.osc import DEFAULT_HOST, DEFAULT_PORT

_POLL_SECONDS = 0.1
# How long the audio thread can be kept waiting for the GIL. Python's own 5 ms is a whole block.
_SWITCH_SECONDS = 0.001


@contextmanager
def _own_clock(server: Any) -> Iterator[None]:
    from pyoca.osc.host import keep_time

    done = threading.Event()
    clock = threading.Thread(target=keep_time, args=(server, done.is_set), name="pyoca-clock")
    clock.start()
    try:
        yield
    finally:
        done.set()
        clock.join()


def serve(
    port: Annotated[int, typer.Option(help="The UDP port. 0 picks a free one.")] = DEFAULT_PORT,
    host: Annotated[
        str, typer.Option(help="The address to listen on. Anyone who can reach it can play.")
    ] = DEFAULT_HOST,
    audio: Annotated[str, typer.Option(help="auto, jack, portaudio or none.")] = "auto",
    media: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The folder whose files messages may name.")
    ] = None,
    record: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Record what goes to the speakers.")
    ] = None,
    device: options.Device = None,
    input_device: options.InputDevice = None,
    midi_device: options.MidiDevice = None,
    sr: options.CardRate = None,
    buffer: options.Buffer = None,
    channels: Annotated[
        options.Text, options.option("--channels", takes="N", help="Speakers.", default=2)
    ] = None,
    bpm: options.Bpm = None,
    beats: options.Beats = None,
    sync: options.Sync = None,
) -> None:
    """Run an OSC server for Pd, Max and other hosts, until Ctrl-C."""
    options.set_tempo(bpm, beats)
    wishes = options.wishes(
        audio=audio,
        device=device,
        input_device=input_device,
        midi_device=midi_device,
        sr=sr,
        buffer=buffer,
        channels=channels,
        sync=sync,
        wants_input=True,
        midi_out=midi_device is not None,
    )
    with console.interruption() as stopped, ExitStack() as stack:
        from pyoca.cli.speakers import sounding, speakers

        booted = stack.enter_context(speakers(wishes))
        from pyoca.osc.host import recording
        from pyoca.osc.server import OscServer

        server, is_silent = booted.server, booted.backend == "none"
        for kind in registry.SPECS:  # now, and not at the first message
            registry.object_class(kind)
        tempo.sync = sync
        osc = stack.enter_context(OscServer(port, host, media=media))
        stack.callback(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(_SWITCH_SECONDS)
        stack.enter_context(sounding(server))
        write = stack.enter_context(recording(server, record, console.warn)) if record else None
        if is_silent:
            stack.enter_context(_own_clock(server))
        for remark in booted.remarks:
            console.warn(remark + ", so only Pd's ~ objects and --record will sound" * is_silent)
        console.say(f"Listening on {host} port {osc.port}, with {booted}. Ctrl-C stops.")
        while not stopped():
            time.sleep(_POLL_SECONDS)
            if write:
                write()
    if record:
        console.say(f"Wrote {record}")
