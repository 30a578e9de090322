"""Compile kernels once, at import, for exact argument types.

A kernel with a signature can never compile again, and keeps the GIL while it runs. Together
these make it safe in the audio callback, where numpy's own routines are not.
"""

from collections.abc import Callable, Iterable
from functools import cache, partial
from typing import Any, ClassVar, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from pyoca import collector, kernel_cache
from pyoca.compiler import HelperCompiler, KernelCompiler

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Array = NDArray[Any]

_Function = TypeVar("_Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}
# Fused multiply-adds and reordered sums, but NaN and infinity keep their meaning.
_FAST = {"contract", "reassoc", "nsz"}
_kept: list[object] = []  # kernels whose machine code is called past them


def _compile(function: Any, signatures: Iterable[Any], options: Any, is_kept: bool) -> Any:
    compiled = numba.njit(**options)(function)
    if is_kept:
        compiled._cache = kernel_cache.DiskCache(function)
    for signature in signatures:
        compiled.compile(signature)
    compiled.disable_compile()
    return compiled


def _build(function: Any, signatures: Iterable[Any], options: Any) -> Any:
    with collector.paused():
        try:
            return _compile(function, signatures, options, is_kept=True)
        except (RuntimeError, OSError):  # nowhere to keep a cache
            kernel_cache.announce()
            return _compile(function, signatures, options, is_kept=False)


class Postponed:
    """A kernel that is compiled only when it is needed, so `precompile` can choose the order."""

    all: ClassVar[list["Postponed"] | None] = None  # while it is None, nothing is postponed

    def __init__(self, function: Any, signatures: Iterable[Any], options: Any) -> None:
        self.py_func, self.__module__ = function, function.__module__
        self.build = cache(partial(_build, function, signatures, options))

    def __call__(self, *arguments: Any) -> Any:
        return self.build()(*arguments)

    @property
    def _numba_type_(self) -> Any:
        return self.build()._numba_type_


def kernel(
    *signatures: str, fast: bool = False, allocates: bool = True, nogil: bool = False,
    from_python: bool = True,
) -> Callable[[_Function], _Function]:  # fmt: skip
    """Compile for these signatures now, or load the result from the disk cache.

    A kernel that makes no arrays can say so, and is then spared all counting of references.
    `nogil` is for long work on other threads, and never for the audio callback.
    """

    def build(function: _Function) -> _Function:
        function.__qualname__ += f"_{kernel_cache.stamp(function)}"  # it names the cache too
        options = _OPTIONS | {"fastmath": fast and _FAST, "_nrt": allocates, "nogil": nogil}
        options["no_cpython_wrapper"] = not from_python
        if function.__module__.startswith("pyoca."):
            options["pipeline_class"] = KernelCompiler
        if Postponed.all is None:
            return cast(_Function, _build(function, signatures, options))
        Postponed.all.append(Postponed(function, signatures, options))
        return cast(_Function, Postponed.all[-1])

    return build


def helper(function: _Function) -> _Function:
    """Mark a function that only kernels call."""
    options = {"no_cpython_wrapper": True, "forceinline": True, "pipeline_class": HelperCompiler}
    return cast(_Function, numba.njit(**options, **_OPTIONS)(function))


def unchecked(compiled: _Function, signature: int = 0) -> _Function:
    """A kernel's machine code itself, past numba's look at the arguments' types.

    With cold caches that look costs more than a generation's arithmetic. Give it only arrays that
    pyoca has made.
    """
    if isinstance(compiled, Postponed):
        return compiled
    _kept.append(compiled)
    return cast(_Function, [*vars(compiled)["overloads"].values()][signature].entry_point)


def address_of(compiled: Any) -> int:
    """Where other machine code can call a kernel."""
    if isinstance(compiled, Postponed):
        return 0
    _kept.append(compiled)
    [code] = compiled.overloads.values()
    return int(code.library.get_pointer_to_function(code.fndesc.llvm_func_name))
