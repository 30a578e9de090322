"""Talk to the person at the terminal: results, warnings and Ctrl-C."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


def say(text: str) -> None:
    print(text, flush=True)


def warn(text: str) -> None:
    print("pyoca:", " ".join(text.splitlines()), file=sys.stderr, flush=True)


def report_seed(seed: object) -> None:
    # An instrument that leaves nothing to chance has none.
    if isinstance(seed, int):
        say(f"seed {seed} (--seed {seed} makes it again)")


@contextmanager
def interruption() -> Iterator[Callable[[], bool]]:
    """Yield a function that tells whether Ctrl-C, or a request to terminate, has come.

    pyo swallows a KeyboardInterrupt that is raised inside one of its callbacks.
    """
    caught: list[int] = []
    on_main_thread = threading.current_thread() is threading.main_thread()
    previous = {
        number: signal.signal(number, lambda number, _: caught.append(number))
        for number in ((signal.SIGINT, signal.SIGTERM) if on_main_thread else ())
    }
    try:
        yield lambda: bool(caught)
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
