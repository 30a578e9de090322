"""Cells that copy their neighbours: the voter and growth models of Serquera and Miranda."""

from typing import Any

import numpy as np

from pyoca import arrays, checks
from pyoca.automata import initial
from pyoca.automata.base import Automaton, Init
from pyoca.chance import bits
from pyoca.jit import Array, Ints, kernel

GRID_SHAPE = checks.DefaultShape((128, 128))


@kernel("b1(i4[:, ::1], f8, b1, i8, i4[:, ::1])")
def _step(cells: Ints, p: float, growing: bool, key: int, new: Ints) -> bool:
    rows, columns = cells.shape
    threshold = np.int64(p * 2.0**32)
    padded = np.empty(columns + 2, np.int32)
    undecided = 0
    for y in range(rows):
        above, row, below, out = cells[y - 1], cells[y], cells[(y + 1) % rows], new[y]
        for x in range(columns):
            padded[x + 1] = row[x]
        padded[0], padded[columns + 1] = row[columns - 1], row[0]
        for x in range(columns):
            own, north, south, west, east = row[x], above[x], below[x], padded[x], padded[x + 2]
            draw = np.int64(bits(key, y * columns + x))
            chosen = (north if draw & 1 else south) if draw & 2 else (west if draw & 1 else east)
            free = (own == 0) | (not growing)
            out[x] = chosen if free & ((draw >> 32) & 0xFFFFFFFF >= threshold) else own
            undecided += free & ((north != own) | (south != own) | (west != own) | (east != own))
    return undecided > 0 and p < 1


class _Copying(Automaton):
    _growing = False

    def __init__(
        self, states: int, p: float, shape: tuple[int, int], init: Init, seed: int | None
    ) -> None:
        self.p = p
        initial.grid_shape(shape)
        super().__init__(shape, states=checks.integer("states", states, 2), init=init, seed=seed)

    @property
    def p(self) -> float:
        """A cell copies a neighbour when its random number is above this. Higher is slower."""
        return self._p

    @p.setter
    def p(self, p: float) -> None:
        self._p = checks.number("p", p, 0, 1)

    def next_cells(self, cells: Array) -> Array:
        cells = cells if cells is self._cells else self._given(cells)
        new = np.empty_like(cells)
        self._draws += _step(cells, self._p, self._growing, self._key(), new)
        return new

    def _stays_dead(self) -> bool:
        return True


class Voter(_Copying):
    """Each cell takes the state of a random orthogonal neighbour, with probability 1 - p."""

    def __init__(
        self,
        states: int = 2,
        p: float = 0.5,
        shape: tuple[int, int] = GRID_SHAPE,
        *,
        init: Init = "random",
        seed: int | None = None,
    ) -> None:
        super().__init__(states, p, shape, init, seed)

    def _settings(self) -> dict[str, Any]:
        return {"states": self._states, "p": self._p, "shape": self._cells.shape}


class Growth(_Copying):
    """A two-state voter model whose occupied cells never empty."""

    _growing = True

    def __init__(
        self,
        p: float = 0.5,
        shape: tuple[int, int] = GRID_SHAPE,
        *,
        init: Init = "centre",
        seed: int | None = None,
    ) -> None:
        super().__init__(2, p, shape, init, seed)

    def _settings(self) -> dict[str, Any]:
        return {"p": self._p, "shape": self._cells.shape}

    def _reseed(self) -> None:
        # Random cells would fill the grid at once, so it grows from its beginning again.
        self._cells = arrays.copy(self._initial)
