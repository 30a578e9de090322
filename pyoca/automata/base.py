"""What every automaton is."""

import copy
import os
from collections.abc import Hashable
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from pyoca import arrays, chance, checks
from pyoca.automata import initial, kernels, views
from pyoca.formats.patterns import Pattern
from pyoca.jit import Array, Floats

Init = str | os.PathLike[str] | ArrayLike | Pattern
Index = int | tuple[int, int]

RING_SIZE = checks.DefaultSize(32)


class Automaton:
    """A ring or grid of cells. Subclass it and write `next_cells` to play your own rule.

    Args:
        size: Cells on the ring, or (rows, columns) of a grid.
        states: How many states a cell has. None makes cells real numbers from 0 to 1.
        init: "centre", "random", "empty", "half", a pattern's name, an array, a digit string
            or a pattern file.
        seed: Fixes every random choice. None picks one, kept in `seed`.

    Example:
        >>> class Drift(Automaton):
        ...     def next_cells(self, cells):
        ...         return np.roll(cells, 1)
        >>> Drift(4, init="centre").run(2).tolist()
        [[0, 0, 1, 0], [0, 0, 0, 1]]
    """

    # What a user's subclass returns is checked before any kernel sees it.
    _built_in: ClassVar[bool] = False
    _shows_own: ClassVar[bool] = False  # whether it has its own `cells` or `levels`

    def __init_subclass__(cls, **more: Any) -> None:
        super().__init_subclass__(**more)
        cls._built_in = cls.__module__.startswith("pyoca.")
        theirs = [base for base in cls.__mro__ if not base.__module__.startswith("pyoca.")]
        cls._shows_own = any(vars(base).keys() & {"cells", "levels"} for base in theirs)

    def __init__(
        self,
        size: int | tuple[int, int] = RING_SIZE,
        *,
        states: int | None = 2,
        init: Init = "random",
        seed: int | None = None,
    ) -> None:
        shape = initial.grid_shape(size) if checks.is_sequence(size) else initial.ring_shape(size)
        if states is not None:
            states = checks.integer("states", states, 2, checks.MAX_STATES)
        self._states = states
        self._top = 1.0 if states is None else states - 1.0
        self._seed = chance.seed_or_random(seed)
        self._draws = 0
        flexible = isinstance(size, checks.DefaultSize | checks.DefaultShape)
        cells = initial.first_cells(init, shape, flexible, self._states_of)
        self._initial = (
            self._random_cells(shape) if cells is None else initial.checked("init", cells, states)
        )
        self._initial_draws = self._draws
        self._cells = arrays.copy(self._initial)
        self.generation = 0

    def next_cells(self, cells: Array) -> ArrayLike:
        """Return the generation that follows `cells`, in the same shape."""
        raise NotImplementedError(f"{type(self).__name__} must define next_cells(self, cells)")

    @property
    def cells(self) -> Array:
        """The current states. Each generation is a new array."""
        return self._cells

    @cells.setter
    def cells(self, cells: ArrayLike) -> None:
        self._take(initial.checked("cells", initial.as_array(cells, "cells"), self._states))

    @property
    def states(self) -> int | None:
        """How many states a cell has, or None if cells are real numbers."""
        return self._states

    @property
    def seed(self) -> int:
        return self._seed

    @property
    def levels(self) -> Floats:
        """The row that instruments play, from 0 to 1.

        On a ring, each state over the highest. On a two-state grid, each row's share of live
        cells. On a grid with more states, each state's share of the cells.
        """
        cells = self._shown_cells() if self._shows_own else self.cells
        levels = np.empty(int(self._top) + 1 if self._by_histogram else len(cells))
        if cells.ndim == 1:
            kernels.ring_levels(cells, self._top, levels)
        elif self._states is None:
            levels[:] = np.nan_to_num(cells).clip(0, 1).mean(axis=1)
        elif self._by_histogram:
            kernels.histogram(cells.reshape(-1), levels)
        else:
            kernels.live_shares(cells, levels)
        return levels

    def step(self) -> None:
        """Advance one generation."""
        cells: Any = self.next_cells(self._cells)
        if self._built_in and "next_cells" not in self.__dict__:
            self._cells = cells
        else:
            self._take(cells)
        self.generation += 1

    def reset(self) -> None:
        """Return to generation 0. Random rules then repeat what they did."""
        self._cells = arrays.copy(self._initial)
        self._draws = self._initial_draws
        self.generation = 0

    def run(self, n: int) -> Array:
        """Return the cells of `n` generations, beginning with the current one, and advance `n`."""
        history = self._blank_history(n)
        for row in history:
            row[:] = self.cells
            self.step()
        return history

    def random(self) -> Floats:
        """A random number from 0 up to 1 for each cell, fixed by `seed`."""
        values = np.empty(self._cells.shape)
        chance.fill_uniform(self._key(), values.reshape(-1))
        self._draws += 1
        return values

    def __repr__(self) -> str:
        settings = ", ".join(f"{name}={value!r}" for name, value in self._settings().items())
        return f"{type(self).__name__}({settings}) at generation {self.generation}"

    def __str__(self) -> str:
        return f"{self!r}\n{views.text(self.cells / self._top)}"

    def _repr_png_(self) -> bytes:
        """Jupyter's hook: a grid as it is, or the next generations of a ring."""
        cells = self.cells
        if cells.ndim == 1:
            cells = copy.deepcopy(self).run(views.GENERATIONS)
        return views.png(cells / self._top)

    # The rest is how instruments and snapshots handle an automaton.

    @cached_property
    def _by_histogram(self) -> bool:
        return self._cells.ndim == 2 and self._top > 1

    @cached_property
    def _width(self) -> int:
        """How many levels there are."""
        if self._shows_own:
            return len(self._own_levels())
        return int(self._top) + 1 if self._by_histogram else len(self._cells)

    def _heard(self) -> Floats:
        """`levels` as kernels need them: always `_width` numbers from 0 to 1."""
        if not self._shows_own:
            return self.levels
        levels = arrays.zeros(self._width)
        kernels.ring_levels(self._own_levels(), 1.0, levels)
        return levels

    def _advance(self) -> tuple[Hashable, Floats]:
        """`step`, and then `_fingerprint` and `_heard`, in as few calls as it can be done."""
        self.step()
        cells = self._cells
        if cells.ndim > 1 or not self._built_in:
            return self._fingerprint(), self._heard()
        levels = np.empty(len(cells))
        read = kernels.levels_of_states if self._states else kernels.levels_of_reals
        mark = read(cells, self._top, levels)
        return (mark, self._draws) if mark or not self._stays_dead() else 0, levels

    def _own_levels(self) -> Floats:
        levels = self._conformed("levels", self.levels, 1, np.float64)
        initial.ring_shape(len(levels))
        return levels

    def _shown_cells(self) -> Array:
        """`cells` as kernels need them."""
        if not self._shows_own:
            return self.cells
        return self._conformed("cells", self.cells, self._cells.ndim, self._cells.dtype)

    def _given(self, cells: Any) -> Array:
        """The argument of `next_cells` as kernels need it."""
        return self._conformed("cells", cells, self._cells.ndim, self._cells.dtype)

    def _conformed(self, name: str, value: Any, ndim: int, dtype: Any) -> Array:
        try:
            array = np.asarray(value)
        except ValueError:
            array = np.asarray(None)
        if array.ndim != ndim or not array.size or array.dtype.kind not in "biuf":
            accepts = f"a {'row' if ndim == 1 else 'grid'} of numbers"
            raise ValueError(checks.refusal(f"the {name} of {type(self).__name__}", accepts, value))
        array = np.ascontiguousarray(array, dtype)
        return array if array.flags.writeable else array.copy()

    @property
    def _first_bin(self) -> int:
        """Levels below this one count background cells, which would drown the others."""
        return 0

    def _settings(self) -> dict[str, Any]:
        """The constructor's arguments, but for `init` and `seed`."""
        shape = self._cells.shape
        return {"size": shape[0] if len(shape) == 1 else shape, "states": self._states}

    def _parts(self) -> dict[str, "Automaton"]:
        """The automata inside this one, by attribute."""
        return {}

    def _cell_count(self) -> int:
        return self._cells.size + sum(part._cell_count() for part in self._parts().values())

    def _states_of(self, pattern: Pattern) -> Array:
        return pattern.with_states(self._states)

    def _stays_dead(self) -> bool:
        """Whether it is certain that nothing is born among dead cells."""
        return False

    def _blank_history(self, n: int) -> Array:
        return np.empty((checks.integer("n", n, 0), *self.cells.shape), self.cells.dtype)

    def _take(self, cells: ArrayLike) -> None:
        new = self._given(cells)
        if new.shape != self._cells.shape:
            raise ValueError(f"cells must keep the shape {self._cells.shape}, not {new.shape}")
        self._cells = new

    def _key(self) -> int:
        return chance.key(self._seed, self._draws)

    def _random_cells(self, shape: tuple[int, ...], span: float = 0, offset: float = 0) -> Array:
        cells = np.empty(shape, np.float64 if self._states is None else np.int32)
        kernels.randomise(self._key(), span or float(self._states or 1), offset, cells.reshape(-1))
        self._draws += 1
        return cells

    def _reseed(self) -> None:
        self._cells = self._random_cells(self._cells.shape)

    def _fingerprint(self) -> Hashable:
        """Equal for two generations with one future, 0 when dead for good, None when not telling.

        Random rules count a draw only when chance had a say, so a repeated fingerprint is a
        true cycle and never a coincidence.
        """
        cells = kernels.fingerprint(self._cells.reshape(-1))
        return 0 if cells == 0 and self._stays_dead() else (cells, self._draws)

    def _check_cell(self, index: Any, state: Any) -> tuple[Index, float]:
        shape = self._cells.shape
        if checks.is_sequence(index) and len(index) == len(shape) == 2:
            row, column = (
                checks.integer("index", i, -n, n - 1) for i, n in zip(index, shape, strict=True)
            )
            index = row % shape[0] * shape[1] + column % shape[1]
        size = self._cells.size
        read = checks.number if self._states is None else checks.integer
        state = int(state) if isinstance(state, bool | np.bool_) else state
        return checks.integer("index", index, -size, size - 1), read("state", state, 0, self._top)

    def _set_cell(self, index: Index, state: float) -> None:
        self._cells.reshape(-1)[index] = state

    def _fork(self) -> Self:
        """A twin that shares no cells. Unlike a deep copy, it is safe in the audio callback."""
        twin = copy.copy(self)
        twin._cells = arrays.copy(self._cells)
        for name, part in self._parts().items():
            setattr(twin, name, part._fork())
        return twin

    def _resized(self, size: int) -> Self:
        """The same rule with `size` levels."""
        if self._by_histogram:
            raise ValueError(f"size is fixed by the states of a {type(self).__name__}")
        twin = self._fork()
        twin._reshape((size, *self._initial.shape[1:]))
        return twin

    def _reshape(self, shape: tuple[int, ...]) -> None:
        self._initial = initial.fitted(self._initial, shape)
        self._cells = arrays.copy(self._initial)
        vars(self).pop("_width", None)

    def _adopt_parts(self, old: "Automaton") -> None:
        """Go on from the parts of `old` too, where they have the same shape."""
        for name, part in self._parts().items():
            if (before := old._parts().get(name)) and before._cells.shape == part._cells.shape:
                part._adopt(before)

    def _adopt(self, old: "Automaton") -> None:
        """Go on from where `old` is, keeping its cells as far as they fit."""
        self.generation = old.generation
        self._draws = max(self._draws, old._draws)
        if self._cells.ndim != old._cells.ndim:
            return
        # Between real and whole states, a level keeps its meaning and a number does not.
        factor = 1.0 if self._states else 1 / old._top
        if self._states and old._states is None:
            factor = float(self._states)
        source, target = np.atleast_2d(old._shown_cells(), self._cells)
        kernels.carry_over(source, factor, self._top, target)
        has_own_cells = old.cells is old._cells  # a Scan or a Morph has no first row to pass on
        if has_own_cells and old._initial.shape == self._initial.shape:
            self._initial = np.empty_like(self._initial)
            source, target = np.atleast_2d(old._initial, self._initial)
            kernels.carry_over(source, factor, self._top, target)
