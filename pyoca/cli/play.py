"""`pyoca play`: an instrument through the speakers, with its cells in the terminal."""

from collections.abc import Mapping
from typing import Any

from pyo import Input

from pyoca import checks
from pyoca.cli import console, output, sources
from pyoca.cli.speakers import file_player, perform, speakers
from pyoca.cli.terminal import Scroller
from pyoca.engine import registry
from pyoca.engine.spec import Spec
from pyoca.objects.watching import settings_of, watching


def _is_channel(source: str | None) -> bool:
    return source is not None and source.isdecimal()


def _input(server: Any, spec: Spec, port: str, source: str | None) -> Any:
    if _is_channel(source):
        return Input(checks.integer("an input channel", source, 0, server.getNchnls() - 1))
    if source:
        return file_player(server, source, loop=True)
    return file_player(server, sources.stock_input(spec, port), loop=True, mul=sources.STOCK_GAIN)


def play_live(
    spec: Spec,
    settings: dict[str, Any],
    inputs: Mapping[str, str | None],
    seconds: float | None,
    audio: str,
) -> None:
    with speakers(audio, duplex=any(map(_is_channel, inputs.values()))) as server:
        if server is None:
            raise OSError(
                "there is no sound card to play on; to get a file, use the same flags with "
                f"`pyoca render {spec.kind} -o {spec.kind}.wav`"
            )
        ports = {port: _input(server, spec, port, source) for port, source in inputs.items()}
        instrument = registry.object_class(spec.kind)(**ports, **settings)
        scroller = Scroller(spec.view.look(settings_of(instrument)))
        console.say(f"{spec.name} is playing; Ctrl-C stops it")
        with watching(instrument, scroller.see):
            if not perform(server, instrument, seconds, lambda _: scroller.show()):
                console.say("")  # The terminal has echoed ^C.
        # Last, or it would have scrolled away.
        output.report_seed(instrument.seed)
