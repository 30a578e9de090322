"""Compile kernels once, at import, for exact argument types.

A kernel with a signature can never compile again, and keeps the GIL while it runs. Together
these make it safe in the audio callback, where numpy's own routines are not.
"""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from pyoca import collector, kernel_cache

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Array = NDArray[Any]

_Function = TypeVar("_Function", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}
# Fused multiply-adds and reordered sums, but NaN and infinity keep their meaning.
_FAST = {"contract", "reassoc", "nsz"}


def _compile(function: Any, signatures: Iterable[Any], options: Any, is_kept: bool) -> Any:
    compiled = numba.njit(**options)(function)
    if is_kept:
        compiled._cache = kernel_cache.DiskCache(function)
    for signature in signatures:
        compiled.compile(signature)
    compiled.disable_compile()
    return compiled


def kernel(
    *signatures: str, fast: bool = False, allocates: bool = True, nogil: bool = False
) -> Callable[[_Function], _Function]:
    """Compile for these signatures now, or load the result from the disk cache.

    A kernel that makes no arrays can say so, and is then spared all counting of references.
    `nogil` is for long work on other threads, and never for the audio callback.
    """

    def build(function: _Function) -> _Function:
        function.__qualname__ += f"_{kernel_cache.stamp(function)}"  # it names the cache too
        options = _OPTIONS | {"fastmath": fast and _FAST, "_nrt": allocates, "nogil": nogil}
        with collector.paused():
            try:
                compiled = _compile(function, signatures, options, is_kept=True)
            except (RuntimeError, OSError):  # nowhere to keep a cache
                kernel_cache.announce()
                compiled = _compile(function, signatures, options, is_kept=False)
        return cast(_Function, compiled)

    return build


def helper(function: _Function) -> _Function:
    """Mark a function that only kernels call."""
    compiled = numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)
    return cast(_Function, compiled)
