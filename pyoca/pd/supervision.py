"""Stand in for the child while it loads, and have it restarted if it crashes or gets stuck."""

import os
import signal
import subprocess
import sys
import threading
from collections import deque
from contextlib import suppress
from queue import Empty, SimpleQueue

from pyoca.pd import signs, wire

# Counted and not timed, so that a computer that has slept does not find its child stuck.
_MOST_MISSED_SIGNS = 20
_MOST_LINES = 200
_LAST_LINES = 12  # of a child that has crashed
_ENDED = "\0ended"
_CHILD = "import sys; sys.path[0] = sys.argv.pop(); from pyoca.pd.child import main; main()"


class Supervision:
    def __init__(self, offline: bool, lead: int) -> None:
        self._offline, self._lead = offline, lead
        self._parent = os.getppid()
        self._reader = wire.Reader()
        self._waiting: list[wire.Message] = []
        self._console: deque[str] = deque(maxlen=_MOST_LINES)
        self._signs: SimpleQueue[str] = SimpleQueue()
        self._was_refused = self._has_handed_over = False
        self._child = _start_child()
        threading.Thread(target=self._listen, daemon=True).start()

    def run(self) -> None:
        """Return as soon as Pd has closed the pipes."""
        try:
            self._stand_in()
            self._has_handed_over = True
            self._watch()
        except (EOFError, BrokenPipeError):
            if self._has_handed_over and os.getppid() != self._parent:  # so nobody is kept waiting
                with suppress(subprocess.TimeoutExpired):
                    self._child.wait(signs.CLOSING_SECONDS)
            self._child.kill()

    def _listen(self) -> None:
        assert self._child.stdout
        for data in self._child.stdout:
            text, zero, sign = data.decode(errors="replace").rstrip().partition("\0")
            if text:
                self._console.append(text.removeprefix("pyoca: "))
            if sign:
                self._signs.put(zero + sign)
        self._signs.put(_ENDED)

    def _stand_in(self) -> None:
        """Answer with silence until the child has the pipes."""
        ticks = 0
        while True:
            messages, samples = self._next_tick()
            if not self._was_refused:
                self._waiting += messages
            if self._serve_child(samples):
                return
            news = wire.message("alive") if ticks % wire.HEARTBEAT_TICKS == 0 else b""
            if self._console and (ticks % 4 == 0 or self._offline):  # or they might fill the pipe
                news += wire.message("print", self._console.popleft())
            os.write(1, wire.SILENCE + news + wire.END)
            ticks += 1

    def _next_tick(self) -> tuple[list[wire.Message], bytes]:
        while not (tick := self._reader.tick()):
            self._reader.feed(_read())
        return tick

    def _serve_child(self, samples: bytes) -> bool:
        """Act on its signs, and tell whether it has taken over, beginning with this tick."""
        while not self._was_refused and (self._offline or not self._signs.empty()):
            sign = self._next_sign()
            if sign == signs.LOADED:
                self._send(b"", [])
            elif sign == signs.READY:
                lines = [self._console.popleft() for _ in range(len(self._console))]
                self._send(samples + self._reader.unread, lines)
                return True
            elif sign == signs.REFUSED:
                self._was_refused = True
                threading.Thread(target=self._child.wait, daemon=True).start()
            elif sign == _ENDED:
                self._ask_for_restart(self._cause_of_death())
        return False

    def _send(self, unread: bytes, console: list[str]) -> None:
        assert self._child.stdin
        briefing = signs.Briefing(self._waiting, self._offline, self._lead, unread, console)
        briefing.send(self._child.stdin)
        self._waiting = []

    def _next_sign(self) -> str | None:
        if os.getppid() != self._parent:
            raise EOFError
        with suppress(Empty):
            return self._signs.get(timeout=signs.WELL_SECONDS)
        return None

    def _watch(self) -> None:
        missed = 0
        while (sign := self._next_sign()) != signs.CLOSED:
            missed = 0 if sign or self._offline else missed + 1
            if sign == _ENDED:
                self._ask_for_restart(self._cause_of_death())
            if missed > _MOST_MISSED_SIGNS:
                self._child.kill()
                self._child.wait()
                self._ask_for_restart("got stuck")

    def _cause_of_death(self) -> str:
        status = self._child.wait()
        cause = signal.strsignal(-status) if status < 0 else f"exit status {status}"
        return f"crashed ({cause})"

    def _ask_for_restart(self, cause: str) -> None:
        """The box holds the settings, so it is the box that starts again."""
        lines = [line[:200] for line in self._console][-_LAST_LINES:]
        lines.append(f"the engine {cause}")
        news = b"".join(wire.message("print", line) for line in lines) + wire.message("crashed")
        os.write(1, wire.SILENCE + news + wire.END)
        while True:
            _read()


def _read() -> bytes:
    if data := os.read(0, 2**16):
        return data
    raise EOFError


def _start_child() -> "subprocess.Popen[bytes]":
    pipes = [signs.inheritable(descriptor) for descriptor in (0, 1)]
    root = os.path.dirname(os.path.dirname(os.path.dirname(__file__)))  # noqa: PTH120
    return subprocess.Popen(
        [sys.executable, "-c", _CHILD, *map(str, pipes), root],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        close_fds=sys.platform != "win32",
        pass_fds=() if sys.platform == "win32" else pipes,
    )
