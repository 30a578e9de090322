"""Keeps every bridge's nodes alive, frees them when that is safe, and works off the audio thread.

A node that the collector frees as part of a cycle can crash a later block, and freeing one in
the middle of a block makes the server skip another. So nodes are held here until nobody else
holds them, and are let go between blocks.
"""

import atexit
import gc
import logging
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from types import CodeType
from typing import Any, Protocol

from pyoca import collector

_ROUND = 0.05  # seconds between the worker's rounds
_USUAL_SWITCH = 0.005  # seconds: Python's own switch interval

log = logging.getLogger("pyoca")


class Kept(Protocol):
    def tidy(self) -> bool:
        """Free what it no longer needs, and tell whether that was everything."""

    def watch(self) -> None:
        """Called now and then by the worker, perhaps in the middle of a block."""

    def shut_down(self) -> None:
        """The interpreter is about to exit."""


kept: set[Kept] = set()
untidy: set[Kept] = set()
rendering: set[object] = set()  # whoever is inside a callback now
callback_code: set[CodeType] = set()  # of callbacks that are too hurried to join `rendering`
audio_thread: int | None = None  # of the last callback
has_own_thread = False  # whether that thread is the driver's, and not one of Python's

_jobs: SimpleQueue[Callable[[], object]] = SimpleQueue()
_sweeping = threading.Lock()
_is_wanted = False  # another pass of the sweep
_worker: threading.Thread | None = None


def note_audio_thread(thread: int) -> None:
    global audio_thread, has_own_thread
    known = (t.ident for t in threading.enumerate() if type(t).__name__ != "_DummyThread")
    audio_thread, has_own_thread = thread, thread not in known


def keep(bridge: Kept) -> None:
    global _worker
    kept.add(bridge)
    if _worker is None or not _worker.is_alive():
        _worker = threading.Thread(target=_work, name="pyoca", daemon=True)
        _worker.start()


def later(job: Callable[[], object]) -> None:
    """Have the worker do something. Safe in the audio callback."""
    _jobs.put(job)


def catch_up(seconds: float = 2.0) -> None:
    """Wait until the worker has done all that it was given."""
    if _worker and _worker.is_alive():
        done = threading.Event()
        later(done.set)
        done.wait(seconds)


def sweep() -> None:
    """Free what can be freed, unless a block is in progress."""
    global _is_wanted
    _is_wanted = True
    if not untidy or not _sweeping.acquire(blocking=False):
        return
    try:
        while _is_wanted:  # one bridge may have been the last to hold another, or its streams
            _is_wanted = False
            for bridge in list(untidy):
                with _whole_blocks():
                    if _is_in_a_block():
                        return
                    untidy.discard(bridge)
                    if bridge.tidy():
                        kept.discard(bridge)
                        _is_wanted = True
    finally:
        _sweeping.release()


@contextmanager
def _whole_blocks() -> Iterator[None]:
    """If a block interrupts this thread, let it end: a short switch interval would cut in."""
    interval = sys.getswitchinterval()
    if interval < _USUAL_SWITCH:
        sys.setswitchinterval(_USUAL_SWITCH)
    try:
        yield
    finally:
        if interval < _USUAL_SWITCH:
            sys.setswitchinterval(interval + 5e-7)  # Python rounds down to microseconds


def _is_in_a_block() -> bool:
    if audio_thread == threading.get_ident():  # a frame that held itself would keep its callers
        return bool(rendering) or has_own_thread
    # In Python 3.11 a collection in there can pass on the GIL under a lock, and hang every thread.
    with collector.paused():
        frame = sys._current_frames().get(audio_thread or 0)
    return bool(rendering or (frame and (has_own_thread or frame.f_code in callback_code)))


def _work() -> None:
    next_round = time.monotonic()
    while True:
        try:
            with suppress(Empty):
                _jobs.get(timeout=_ROUND)()
            if time.monotonic() >= next_round:
                next_round = time.monotonic() + _ROUND
                _round()
        except Exception:
            log.exception("pyoca's worker met an error, and goes on")


def _round() -> None:
    for bridge in list(kept):
        bridge.watch()
    # Under a server that Python drives, this thread cannot tell when a block is in progress.
    if has_own_thread:
        sweep()


def _after_collection(phase: str, info: dict[str, Any]) -> None:
    if phase == "stop" and info["generation"] == 2:
        sweep()


@atexit.register
def _shut_down() -> None:
    gc.callbacks.remove(_after_collection)
    for bridge in list(kept):
        bridge.shut_down()
    catch_up()
    _sweeping.acquire(timeout=1)  # for good: from here on nothing is freed by us


gc.callbacks.append(_after_collection)
