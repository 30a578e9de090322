"""The process that makes a box's sound: from its start to the end of Pd's pipes."""

import faulthandler
import logging
import os
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

from pyoca import collector
from pyoca.pd import signs

if TYPE_CHECKING:
    from pyoca.pd.ticks import Ticks

_SWITCH_SECONDS = 0.0001  # how long a busy thread keeps the GIL from the one that answers Pd


class Heartbeat:
    """Tells the supervisor that all is well, and ends the process if there is no supervisor."""

    def __init__(self) -> None:
        self.is_stuck: Callable[[], bool] = lambda: False
        self._pipe, self._is_closing = os.dup(1), False
        threading.Thread(target=self._run, name="pyoca-pulse", daemon=True).start()

    def sign(self, sign: str) -> None:
        os.write(self._pipe, f"{sign}\n".encode())

    def close(self, sign: str) -> None:
        """From here the process ends by itself, and is ended if it cannot."""
        self._is_closing = True
        nowhere = os.open(os.devnull, os.O_WRONLY)  # a slow exit is no news for Pd's console
        faulthandler.dump_traceback_later(signs.CLOSING_SECONDS, exit=True, file=nowhere)
        with suppress(OSError):
            self.sign(sign)

    def _run(self) -> None:
        while not self._is_closing:
            try:
                if not self.is_stuck():
                    self.sign(signs.WELL)
            except OSError:
                if not self._is_closing:
                    os._exit(1)
            time.sleep(signs.WELL_SECONDS)


def main() -> None:
    source, sink = (signs.inherit(int(number)) for number in sys.argv[1:])
    os.environ["PYO_GUI_WX"] = "0"
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads would spin in every box
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(encoding="utf-8", errors="replace", line_buffering=True)  # type: ignore[union-attr]
    with signs.ordinary_priority():
        heartbeat = Heartbeat()
        ticks = _load(heartbeat, source, sink)
        if ticks is None:
            heartbeat.close(signs.REFUSED)
            return
        collector.exempt_what_is_loaded()
    sys.setswitchinterval(_SWITCH_SECONDS)
    heartbeat.is_stuck = ticks.is_stuck
    heartbeat.sign(signs.READY)
    with suppress(EOFError, BrokenPipeError):
        ticks.run(signs.Briefing.receive(sys.stdin.buffer))
    heartbeat.close(signs.CLOSED)
    ticks.close()


def _load(heartbeat: Heartbeat, source: int, sink: int) -> "Ticks | None":
    from pyoca.pd.arguments import Refusal

    try:
        with collector.paused():
            from pyoca.engine import registry
            from pyoca.pd.ticks import Ticks

            # Now, so that it is done even while DSP is off, and before a script's stand-ins.
            for kind in list(registry.SPECS):
                registry.object_class(kind)
        logging.getLogger("pyoca").addHandler(logging.lastResort or logging.NullHandler())
        heartbeat.sign(signs.LOADED)
        return Ticks(signs.Briefing.receive(sys.stdin.buffer), source, sink)
    except Refusal as error:
        print(error)
    except Exception:
        traceback.print_exc()
    return None
