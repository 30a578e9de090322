"""What every automaton needs done to its cells, whatever its rule."""

from typing import Any

import numpy as np

from pyoca import chance
from pyoca.jit import Array, Floats, Ints, helper, kernel, unchecked

_HASH_WEIGHTS = np.array([chance.key(1, i) % 2**32 for i in range(512)], np.uint32)


@kernel("i8(i4[::1])", "i8(f8[::1])", allocates=False)
def fingerprint(cells: Array) -> int:
    """A hash of the cells that is 0 when all are 0. Real cells count to a millionth."""
    total = np.uint64(0)
    for start in range(0, cells.size, _HASH_WEIGHTS.size):
        run = cells[start : start + _HASH_WEIGHTS.size]
        total *= np.uint64(0x9E3779B97F4A7C15)
        for i in range(run.size):
            millionths = np.int32(np.float32(run[i]) * np.float32(1e6))
            state = np.uint32(millionths if cells.itemsize == 8 else np.int32(run[i]))
            total += np.uint64(state) * np.uint64(_HASH_WEIGHTS[i])
    return np.int64(total >> np.uint64(1))  # type: ignore[return-value]


@kernel("i8(i4[::1], f8, f8[::1])", "i8(f8[::1], f8, f8[::1])", allocates=False)
def ring_levels(cells: Array, top: float, levels: Floats) -> int:
    """Also return the fingerprint, which spares a generation one call."""
    for i in range(min(cells.size, levels.size)):
        level = cells[i] / top
        levels[i] = min(level, 1.0) if level > 0 else 0.0  # NaN becomes 0
    return fingerprint(cells)


levels_of_states, levels_of_reals = unchecked(ring_levels), unchecked(ring_levels, 1)


@kernel("void(i4[:, ::1], f8[::1])")
def live_shares(cells: Ints, shares: Floats) -> None:
    for y in range(min(len(cells), shares.size)):
        live = 0
        for x in range(cells.shape[1]):
            live += cells[y, x] == 1
        shares[y] = live / cells.shape[1]


@helper
def _capped(state: Any, top: Any) -> Any:
    """A user's rule may give any number, and must not make us write outside an array."""
    return np.int64(np.uint32(state) if np.uint32(state) < top else top)


@kernel("void(i4[::1], f8[::1])")
def histogram(cells: Ints, shares: Floats) -> None:
    # Four tallies, because runs of equal cells would otherwise wait on one counter.
    counts = np.zeros(4 * shares.size, np.int32)
    top, whole = np.uint32(shares.size - 1), cells.size // 4
    for group in range(whole):
        for tally in range(4):
            counts[4 * _capped(cells[4 * group + tally], top) + tally] += 1
    for i in range(4 * whole, cells.size):
        counts[4 * _capped(cells[i], top)] += 1
    for state in range(shares.size):
        i = 4 * state
        shares[state] = (counts[i] + counts[i + 1] + counts[i + 2] + counts[i + 3]) / cells.size


@kernel("void(i4[:, ::1], i8, b1, i4[::1])")
def read_column(cells: Ints, x: int, only_live: bool, column: Ints) -> None:
    x %= cells.shape[1]
    for y in range(column.size):
        column[y] = 0
    for y in range(min(len(cells), column.size)):
        column[y] = cells[y, x] == 1 if only_live else cells[y, x]


@kernel("void(i8, f8, f8, i4[::1])", "void(i8, f8, f8, f8[::1])")
def randomise(key: int, span: float, offset: float, cells: Array) -> None:
    for i in range(cells.size):
        cells[i] = chance.uniform(key, i) * span + offset


@kernel(
    "void(i4[:, ::1], f8, f8, i4[:, ::1])",
    "void(i4[:, ::1], f8, f8, f8[:, ::1])",
    "void(f8[:, ::1], f8, f8, i4[:, ::1])",
    "void(f8[:, ::1], f8, f8, f8[:, ::1])",
)
def carry_over(source: Array, factor: float, top: float, target: Array) -> None:
    """Copy the corner that two grids share."""
    for y in range(min(source.shape[0], target.shape[0])):
        for x in range(min(source.shape[1], target.shape[1])):
            state = source[y, x] * factor
            target[y, x] = min(state, top) if state > 0 else 0
