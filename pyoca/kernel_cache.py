"""Keep compiled kernels on disk, load them quickly, and notice when they are out of date."""

import atexit
import os
import pickle
import subprocess
import sys
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

_SECOND_CORE = "PYOCA_SECOND_CORE"  # set in the process that helps to compile


@cache
def announce() -> None:
    print("pyoca: compiling its kernels for this machine (first use)...", file=sys.stderr)


def _use_second_core() -> None:
    """Let another process fill the cache from the other end. Nothing depends on its success."""
    is_python = Path(sys.executable or "").name.lower().startswith("python")
    if _SECOND_CORE in os.environ or (os.cpu_count() or 1) < 2 or not is_python:
        return
    environment = os.environ | {_SECOND_CORE: "1", "PYTHONPATH": os.pathsep.join(sys.path)}
    nowhere = subprocess.DEVNULL
    with suppress(OSError):
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "pyoca.precompile"],
            env=environment, stdin=nowhere, stdout=nowhere, stderr=nowhere,
        )  # fmt: skip
        atexit.register(process.wait)
        atexit.register(process.terminate)


class DiskCache(FunctionCache):  # type: ignore[misc]
    """numba's own loads its whole compiler first, which takes longer than all the kernels."""

    is_first = True

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        try:
            found = self._load_overload(signature, context)
        except OSError:
            found = None
        except (EOFError, pickle.UnpicklingError):  # cut short, as by a full disk
            found = self.flush()
        if found is None:
            announce()
            if DiskCache.is_first:
                _use_second_core()
        DiskCache.is_first = False
        return found


def _modules_used(function: Any, seen: set[Any]) -> set[str]:
    """The modules that a function names, directly or through its helpers."""
    used, names = {function.__module__}, function.__code__.co_names
    values = [function.__globals__.get(name) for name in names]
    for module in [value for value in values if isinstance(value, ModuleType)]:
        if module.__name__.startswith("pyoca."):
            used.add(module.__name__)
            values += [vars(module).get(name) for name in names]
    for value in values:
        used.add(getattr(value, "__module__", None) or "")
        inner = getattr(value, "py_func", None)
        if inner is not None and inner not in seen:
            seen.add(inner)
            used |= _modules_used(inner, seen)
    return {name for name in used if name.startswith("pyoca.")}


@cache
def _checksum(module: str) -> int:
    path = Path(sys.modules[module].__file__ or "")
    return zlib.crc32(path.read_bytes()) if path.is_file() else 0


def stamp(function: Any) -> str:
    """A checksum of the other files that go into a kernel. numba watches only its own."""
    others = _modules_used(function, set()) - {function.__module__} | {"pyoca.jit"}
    return f"{sum(map(_checksum, others)):x}"
