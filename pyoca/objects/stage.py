"""Everything that is playing: objects by name, and the way to silence them all."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pyoca.engine.planner import read_fade
from pyoca.objects import batch, housekeeping, nodes

HUSH_SECONDS = 0.1

named: dict[str, Any] = {}  # they live until they are replaced, or their server is shut down
naming = threading.RLock()


def hush(fade: float | str = HUSH_SECONDS) -> None:
    """Fade out and stop every pyoca object, named or lost. `play` and `out` start one again.

    Args:
        fade: In seconds, or a note value.
    """
    seconds = read_fade(fade)
    with batch.together():
        for bridge in list(housekeeping.kept):
            if stop := getattr(bridge, "hush", None):
                stop(seconds)


@contextmanager
def replacing(instrument: Any) -> Iterator[str]:
    """Meanwhile, a new object that is given this name takes the place of `instrument`."""
    with naming:
        named[name := f"object {id(instrument)}"] = instrument
        try:
            yield name
        finally:
            named.pop(name, None)


def holder(name: str, server: Any) -> Any:
    """The object that has this name, if any."""
    for key, instrument in list(named.items()):
        if not nodes.belongs(instrument[0], server):
            del named[key]
    return named.get(name)
