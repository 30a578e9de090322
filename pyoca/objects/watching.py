"""What those who show an object may ask of it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from pyoca.engine.events import GenerationEvent


def bridge_of(instrument: Any) -> Any:
    return instrument._bridge


def player_of(instrument: Any) -> Any:
    return instrument._bridge.player


def heir_of(instrument: Any) -> Any:
    """The object that has taken its name and its place, if any."""
    return instrument._heir


def settings_of(instrument: Any) -> dict[str, Any]:
    """Its parameters as its properties give them."""
    return {name: getattr(instrument, name) for name in player_of(instrument).spec.parameters}


@contextmanager
def watching(instrument: Any, watcher: Callable[[GenerationEvent], object]) -> Iterator[None]:
    """Meanwhile, `watcher` is called on the audio thread at each generation."""
    player = player_of(instrument)
    player.watchers += (watcher,)
    try:
        yield
    finally:
        player.watchers = tuple(other for other in player.watchers if other != watcher)
