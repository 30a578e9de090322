"""`pyoca play`: an instrument through the speakers, with its cells in the terminal."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pyo import Input

from pyoca import checks
from pyoca.cli import console, sources
from pyoca.cli.keys import with_keys
from pyoca.cli.options import Keys
from pyoca.cli.speakers import file_player, perform, speakers
from pyoca.engine import registry
from pyoca.engine.parameter import MAX_STREAMS
from pyoca.engine.spec import Spec
from pyoca.engine.tempo import tempo
from pyoca.objects.booting import Booted, NoSoundCardError
from pyoca.objects.wishes import Wishes


def _channel(source: str | None) -> int | None:
    if source is None or not source.isdecimal():
        return None
    return checks.integer("an input channel", source, 0, MAX_STREAMS - 1)


def _input(server: Any, spec: Spec, port: str, source: str | None) -> Any:
    if (channel := _channel(source)) is not None:
        return Input(channel)
    if source:
        return file_player(server, source, loop=True)
    return file_player(server, sources.stock_input(spec, port), loop=True, mul=sources.STOCK_GAIN)


def _show(booted: Booted, spec: Spec, instrument: Any, sound: Any, seconds: float | None) -> None:
    from pyoca.cli.terminal import Scroller
    from pyoca.objects.watching import settings_of, watching

    scroller = Scroller(spec.view.look(settings_of(instrument)))
    console.say(f"{spec.name} is playing with {booted}; Ctrl-C stops it")
    with watching(instrument, scroller.see):
        if not perform(booted.server, sound, seconds, lambda _: scroller.show()):
            console.say("")  # The terminal has echoed ^C.
    # Last, or it would have scrolled away.
    console.report_seed(instrument.seed)


def play_live(
    spec: Spec,
    settings: dict[str, Any],
    inputs: Mapping[str, str | None],
    seconds: float | None,
    wishes: Wishes,
    sync: str | None,
    keys: Keys | None,
) -> None:
    heard = [channel for channel in map(_channel, inputs.values()) if channel is not None]
    if wishes.input_device is not None and not heard:
        raise ValueError("--input-device is heard only through a channel, such as --input 0")
    wishes = replace(wishes, needs_sound=True, needed_inputs=max(heard, default=-1) + 1)
    try:
        with speakers(wishes) as booted:
            for remark in booted.remarks:
                console.warn(remark)
            tempo.sync = sync
            ports = {port: _input(booted.server, spec, port, got) for port, got in inputs.items()}
            cls = registry.object_class(spec.kind)
            if keys is None:
                instrument = cls(**ports, **settings)
                _show(booted, spec, instrument, instrument, seconds)
            else:
                played = with_keys(cls, {**ports, **settings}, keys)
                _show(booted, spec, played.instrument, played.sound, seconds)
    except NoSoundCardError:
        raise OSError(
            "there is no sound card to play on; to get a file, use the same flags with "
            f"`pyoca render {spec.kind} -o {spec.kind}.wav`"
        ) from None
