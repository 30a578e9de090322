"""A progress bar for whatever keeps a person waiting."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_REDRAW_SECONDS = 0.1


@contextmanager
def progress(label: str, total: float, after: float = 0) -> Iterator[Callable[[float], None]]:
    """Yield a function that takes the amount done. Only a terminal is shown the bar.

    It first shows `after` so many seconds, so that quick work stays quiet.
    """
    if sys.stderr is None or not sys.stderr.isatty():
        yield lambda done: None
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    # Drawn from this thread, because another would compete with the work for the GIL.
    bar = Progress(console=Console(stderr=True), auto_refresh=False, transient=True)
    task, due = bar.add_task(escape(label), total=total), time.monotonic() + after

    def report(done: float) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + _REDRAW_SECONDS
            bar.start()
            bar.update(task, completed=done, refresh=True)

    try:
        yield report
    finally:
        if bar.live.is_started:
            bar.stop()
