"""Carry out messages in order, without ever keeping Pd waiting for a slow one."""

import threading
from collections import deque
from collections.abc import Callable
from queue import SimpleQueue

from pyoca.pd.box import Box, Words

_PATIENCE = 0.002  # seconds that a block waits for the messages that came with it
_MOST_AT_ONCE = 16


class Inbox:
    """Quick messages are carried out at once. The rest go to a thread of their own."""

    def __init__(self, box: Box, offline: bool) -> None:
        self._box, self._offline = box, offline
        self._waiting: deque[Words] = deque()  # the first is being carried out
        self._rings: SimpleQueue[Callable[[], None]] = SimpleQueue()
        threading.Thread(target=self._work, name="pyoca-messages", daemon=True).start()

    @property
    def is_idle(self) -> bool:
        return not self._waiting

    def run(self, messages: list[Words]) -> None:
        """One tick's messages, on the thread that renders, between two blocks."""
        box, was_idle = self._box, self.is_idle
        pending = deque(thinned(messages, box.is_fader))
        is_few = len(pending) <= _MOST_AT_ONCE
        while pending and (self._offline or (was_idle and is_few and box.is_quick(pending[0]))):
            box.handle(pending.popleft())
        # The beat goes on while a file loads. What was sent together stays in order.
        while pending and not was_idle and is_few and box.step_if_asked(pending[0]):
            pending.popleft()
        if pending:
            done = threading.Event()
            self._waiting += pending
            self._rings.put(done.set)
            if was_idle:
                done.wait(_PATIENCE)

    def _work(self) -> None:
        while True:
            finish = self._rings.get()
            while self._waiting:
                self._box.handle(self._waiting[0])
                self._waiting.popleft()
            finish()


def thinned(messages: list[Words], is_fader: Callable[[Words], bool]) -> list[Words]:
    """Without the fader moves that a later one replaces, as pile up while DSP is off."""
    if len(messages) <= _MOST_AT_ONCE:
        return messages
    kept: list[Words] = []
    later: set[tuple[object, ...]] = set()
    for words in reversed(messages):
        if not is_fader(words):
            later.clear()
        elif (target := tuple(words[:-1])) in later:
            continue
        else:
            later.add(target)
        kept.append(words)
    return kept[::-1]
