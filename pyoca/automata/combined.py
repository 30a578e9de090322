"""Automata made of other automata. Each is heard as a ring."""

from collections.abc import Hashable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from pyoca import arrays, checks
from pyoca.automata import kernels
from pyoca.automata.base import Automaton, Index
from pyoca.automata.life import Life
from pyoca.jit import Array, Floats


def _automaton(name: str, value: object) -> Automaton:
    if not isinstance(value, Automaton):
        raise TypeError(checks.refusal(name, "an automaton", value))
    return value


class _View(Automaton):
    """Its cells are worked out from those of its parts."""

    @property
    def cells(self) -> Array:
        return self._view()

    @cells.setter
    def cells(self, cells: ArrayLike) -> None:
        raise AttributeError(f"set the cells of the automaton inside the {type(self).__name__}")

    def reset(self) -> None:
        self.generation = 0
        for part in self._parts().values():
            part.reset()

    def _view(self) -> Array:
        raise NotImplementedError

    def _advance(self) -> tuple[Hashable, Floats]:
        self.step()
        return self._fingerprint(), self._heard()

    def _reseed(self) -> None:
        for part in self._parts().values():
            part._reseed()

    def _resized(self, size: int) -> Self:
        twin = super()._resized(size)
        for name, part in self._parts().items():
            setattr(twin, name, part._resized(size))
        return twin

    def _adopt(self, old: Automaton) -> None:
        if type(old) is type(self):
            self.generation = old.generation
            for name, part in self._parts().items():
                part._adopt(getattr(old, name))


class Scan(_View):
    """A playhead that crosses a grid from left to right. `cells` is the column under it.

    Args:
        automaton: A two-dimensional automaton with whole states.
        every: The board advances after this many columns. None is once a sweep.
    """

    def __init__(self, automaton: Automaton, every: int | None = None) -> None:
        board = _automaton("automaton", automaton)
        if board._cells.ndim != 2 or board.states is None:
            raise ValueError(checks.refusal("automaton", "a grid with whole states", board))
        self._board = board
        rows, columns = board._shown_cells().shape
        self._every = columns if every is None else checks.integer("every", every, 1)
        states = 2 if isinstance(board, Life) else board.states
        super().__init__(rows, states=states, init="empty", seed=board.seed)

    @property
    def automaton(self) -> Automaton:
        """The board."""
        return self._board

    @property
    def column(self) -> int:
        """Where the playhead is."""
        return int(self.generation % self._board.cells.shape[1])

    def step(self) -> None:
        if (self.generation + 1) % self._every == 0:
            self._board.step()
        self.generation += 1

    def _view(self) -> Array:
        board, column = self._board, np.empty_like(self._cells)
        kernels.read_column(board._shown_cells(), self.generation, isinstance(board, Life), column)
        return column

    def _settings(self) -> dict[str, Any]:
        return {"automaton": self._board, "every": self._every}

    def _parts(self) -> dict[str, Automaton]:
        return {"_board": self._board}

    def _fingerprint(self) -> Hashable:
        return None if self.generation % self._every else self._board._fingerprint()

    def _check_cell(self, index: Any, state: Any) -> tuple[Index, float]:
        if not checks.is_sequence(index):
            return super()._check_cell(index, state)
        flat: Any
        flat, state = self._board._check_cell(index, state)
        return divmod(flat, self._board.cells.shape[1]), state

    def _set_cell(self, index: Index, state: float) -> None:
        self._board.cells[index if isinstance(index, tuple) else (index, self.column)] = state

    def _resized(self, size: int) -> Self:
        return super()._resized(checks.integer("size", size, 1, checks.MAX_SIDE))


class Morph(_View):
    """Runs two automata side by side, and crossfades their levels.

    Args:
        first, second: Automata with equally many levels.
        generations: How long `amount` takes to go from 0 to 1. None leaves it to you.
    """

    def __init__(self, first: Automaton, second: Automaton, generations: int | None = None) -> None:
        self._first, self._second = _automaton("first", first), _automaton("second", second)
        if first is second:
            raise ValueError("first and second must be two automata, not the same one")
        if first._width != second._width:
            raise ValueError(
                f"first and second must have one size, not {first._width} and {second._width}"
            )
        if generations is not None:
            generations = checks.integer("generations", generations, 1)
        self._generations = generations
        self._origin = (0, 0.0)  # a generation, and the amount at it
        super().__init__(first._width, states=None, init="empty", seed=first.seed)

    @property
    def first(self) -> Automaton:
        return self._first

    @property
    def second(self) -> Automaton:
        return self._second

    @property
    def amount(self) -> float:
        """0 is all `first` and 1 all `second`. A timed morph goes on from what you set."""
        generation, amount = self._origin
        if self._generations is None:
            return amount
        return min(1.0, amount + (self.generation - generation) / self._generations)

    @amount.setter
    def amount(self, amount: float) -> None:
        self._origin = (self.generation, checks.number("amount", amount, 0, 1))

    def step(self) -> None:
        self._first.step()
        self._second.step()
        self.generation += 1

    def reset(self) -> None:
        amount = self.amount if self._generations is None else 0
        super().reset()
        self.amount = amount

    @property
    def _first_bin(self) -> int:
        return min(self._first._first_bin, self._second._first_bin)

    def _adopt(self, old: Automaton) -> None:
        amount = self.amount  # taking over a late generation must not skip the morph
        super()._adopt(old)
        self._origin = (self.generation, amount)

    def _view(self) -> Array:
        levels, amount = arrays.zeros(len(self._cells)), self.amount
        arrays.add_into(self._first._heard(), levels, 1 - amount)
        arrays.add_into(self._second._heard(), levels, amount)
        return levels

    def _settings(self) -> dict[str, Any]:
        return {"first": self._first, "second": self._second, "generations": self._generations}

    def _parts(self) -> dict[str, Automaton]:
        return {"_first": self._first, "_second": self._second}

    def _fingerprint(self) -> Hashable:
        amount = self.amount
        if self._generations is not None and amount < 1:
            return None
        first = self._first._fingerprint() if amount < 1 else 0
        second = self._second._fingerprint() if amount > 0 else 0
        return None if first is None or second is None else (first or second) and (first, second)

    def _check_cell(self, index: Any, state: Any) -> tuple[Index, float]:
        self._second._check_cell(index, state)
        return self._first._check_cell(index, state)

    def _set_cell(self, index: Index, state: float) -> None:
        self._first._set_cell(index, state)
        self._second._set_cell(index, state)
