"""Run a user's pyo script on the box's own server, just as it is written."""

import os
import sys
import threading
import time
import traceback
from pathlib import Path
from types import ModuleType
from typing import Any

import pyo

from pyoca.formats.paths import naming

_NEVER = float("inf")
# What would open, close or reshape the server. Pd has settled all of that.
_IGNORED = {
    *("boot", "start", "stop", "shutdown", "reinit", "process", "closeGui", "deactivateMidi"),
    *("setSamplingRate", "setBufferSize", "setNchnls", "setIchnls", "setDuplex", "setStartOffset"),
    *("setInOutDevice", "setInputDevice", "setOutputDevice", "setInOutOffset", "setInputOffset"),
    *("setOutputOffset", "setMidiInputDevice", "setMidiOutputDevice"),
}


class Script:
    """It has a thread of its own. Where it would wait for the user, it waits until the box goes.

    Attributes:
        wakes_at: The server's sample at which its `time.sleep` ends.
        error: The traceback with which it ended.
    """

    def __init__(self, path: Path, server: Any) -> None:
        with naming(path, "read"):
            self.source = path.read_bytes()
        self.wakes_at, self.error = _NEVER, ""
        self._path, self._server = path, server
        self._module = ModuleType("__main__")
        self._has_paused, self._resume = threading.Event(), threading.Semaphore(0)
        self._is_closing = False
        self._sleep = time.sleep
        self._thread = threading.Thread(target=self._run, name="pyoca-script", daemon=True)

    @property
    def variables(self) -> dict[str, Any]:
        return vars(self._module).copy()

    def start(self) -> None:
        """Return once it has ended, or reached its `gui`, `input` or `time.sleep`."""
        os.chdir(self._path.parent)
        sys.path.insert(0, str(self._path.parent))
        sys.argv[:] = [str(self._path)]
        sys.modules["__main__"] = self._module
        vars(self._module).update(__file__=str(self._path), input=self._wait_for_the_user)
        pyo.Server, time.sleep = self._server_class(), self._sleep_by_pd
        _keep_windows_shut()
        self._thread.start()
        self._has_paused.wait()

    def wake(self, wait: bool) -> None:
        self.wakes_at = _NEVER
        self._has_paused.clear()
        self._resume.release()
        if wait:
            self._has_paused.wait()

    def close(self) -> None:
        """Let it run its last lines, which may complete a recording."""
        self._is_closing = True
        self._resume.release()
        self._thread.join()

    def _run(self) -> None:
        try:
            exec(compile(self.source, self._path, "exec"), vars(self._module))
        except (SystemExit, KeyboardInterrupt):
            pass
        except Exception as error:
            own = error.__traceback__ and error.__traceback__.tb_next
            self.error = "".join(traceback.format_exception(type(error), error, own))
            print(self.error, end="")
        finally:
            self._has_paused.set()

    def _pause(self, until: float) -> None:
        if not self._is_closing:
            self.wakes_at = until
            self._has_paused.set()
            self._resume.acquire()

    def _wait_for_the_user(self, *_: Any, **__: Any) -> str:
        if self._is_closing:
            raise KeyboardInterrupt
        self._pause(_NEVER)
        return ""

    def _sleep_by_pd(self, seconds: Any) -> None:
        """Only the script's own sleeps. A library's may be waiting for something else."""
        is_own = sys._getframe(1).f_globals is vars(self._module)
        if not (is_own and threading.current_thread() is self._thread):
            self._sleep(seconds)
            return
        server = self._server
        self._pause(server.getCurrentTimeInSamples() + seconds * server.getSamplingRate())
        if self._is_closing:
            raise KeyboardInterrupt

    def _server_class(self) -> type:
        server, wait = self._server, self._wait_for_the_user

        class Server:
            """Whatever its arguments, it is the box's server."""

            gui = staticmethod(wait)

            def __init__(self, *_: Any, **__: Any) -> None:
                pass

            def __getattr__(self, name: str) -> Any:
                is_ignored = name in _IGNORED or name.startswith("setJack")
                return (lambda *_, **__: self) if is_ignored else getattr(server, name)

            def __setattr__(self, name: str, value: Any) -> None:
                setattr(server, name, value)

            def __enter__(self) -> "Server":
                return self

            def __exit__(self, *_: object) -> None:
                pass

        return Server


def _keep_windows_shut() -> None:
    """`ctrl`, `view`, Scope and the like do nothing, since no window would be answered."""
    for module in [module for name, module in sys.modules.items() if name.startswith("pyo.")]:
        for name in list(vars(module)):
            if name.startswith("create") and name.endswith("Window"):
                setattr(module, name, lambda *_, **__: None)
