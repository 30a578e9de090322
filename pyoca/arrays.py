"""Array chores for the audio callback: numpy's versions let go of the GIL on large arrays."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from pyoca.jit import Array, Floats, kernel


@kernel("void(u1[::1])")
def _clear(raw: NDArray[np.uint8]) -> None:
    for i in range(raw.size):
        raw[i] = 0


@kernel("void(u1[::1], u1[::1])")
def _copy(source: NDArray[np.uint8], target: NDArray[np.uint8]) -> None:
    for i in range(min(source.size, target.size)):
        target[i] = source[i]


def _bytes(array: Array) -> NDArray[np.uint8]:
    return array.reshape(-1).view(np.uint8)


def zeros(shape: int | tuple[int, ...], dtype: DTypeLike = np.float64) -> NDArray[Any]:
    array = np.empty(shape, dtype)
    _clear(_bytes(array))
    return array


def copy_into(source: Array, target: Array) -> None:
    """Copy as many leading items as both have. They must be contiguous and of one type."""
    _copy(_bytes(source), _bytes(target))


def copy(array: Array) -> Array:
    twin = np.empty_like(array)
    copy_into(array, twin)
    return twin


def resized(array: Array, size: int) -> Array:
    """A copy cut, or padded with zeros, to `size` items."""
    result = zeros(size, array.dtype)
    copy_into(array, result)
    return result


@kernel("void(f8[::1], f8)")
def fill(values: Floats, value: float) -> None:
    for i in range(values.size):
        values[i] = value


@kernel("void(f8[::1], f8)")
def scale(values: Floats, factor: float) -> None:
    for i in range(values.size):
        values[i] *= factor


@kernel("void(f8[::1], f8[::1], f8)")
def add_into(source: Floats, target: Floats, gain: float) -> None:
    for i in range(min(source.size, target.size)):
        target[i] += gain * source[i]


def scaled(values: Floats, factor: float) -> Floats:
    result = copy(values)
    scale(result, factor)
    return result


@kernel("void(f8[::1], f8[::1], f8[:, ::1])", allocates=False)
def _pair(first: Floats, second: Floats, pairs: Floats) -> None:
    for i in range(len(pairs)):
        pairs[i, 0], pairs[i, 1] = first[i], second[i]


def paired(first: Floats, second: Floats) -> Floats:
    pairs = np.empty((min(first.size, second.size), 2))
    _pair(first, second, pairs)
    return pairs
