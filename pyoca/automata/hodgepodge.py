"""The hodgepodge machine of Serquera and Miranda, alone or steered by a second automaton."""

from collections.abc import Hashable, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from pyoca import chance, checks
from pyoca.automata import initial, kernels
from pyoca.automata.base import Automaton, Init
from pyoca.automata.voter import GRID_SHAPE, Growth
from pyoca.jit import Array, Floats, Ints, Singles, helper, kernel, unchecked

Constants = tuple[int, int, int]  # k, r1, r2
Factors = tuple[float, float, float]  # the same, as the kernel uses them

_NO_SHARES = np.empty(0)
_HALF_UP = np.float32(0.501)  # a little over a half absorbs the error of a reciprocal


# numba widens every sum to 64 bits. The casts below narrow them again, which doubles the cells
# that fit in a vector.


@helper
def _packed(state: Any, ill: Any) -> Any:
    """One word with the state, an ill count and an infected count, so one sum gives S, B and A."""
    counts = np.int32(16) if state == ill else np.int32(state != 0)
    return np.int32(np.int32(state << 8) | counts)


@helper
def _next_state(state: Any, total: Any, ill: Any, factors: Factors) -> Any:
    k_and_a_half, per_infected, per_ill = factors
    a, b = np.float32(np.int32(total & 15)), np.float32(np.int32(np.int32(total >> 4) & 15))
    caught = np.int32(np.int32(a * per_infected + _HALF_UP) + np.int32(b * per_ill + _HALF_UP))
    worse = np.int32(np.float32(np.int32(total >> 8)) / a + k_and_a_half)
    new = caught if state == 0 else worse
    return np.int32(0) if state == ill else new if new < ill else ill


@kernel("i8(i4[:, ::1], i4[:, ::1], f4[::1], i4[:, ::1], f8[::1])", fast=True)
def _step(cells: Ints, zones: Ints, factors: Singles, new: Ints, shares: Floats) -> int:
    """Given room for the new histogram in `shares`, fill it and return the fingerprint too."""
    empty, occupied = (factors[0], factors[1], factors[2]), (factors[3], factors[4], factors[5])
    ill = np.int32(factors[6])
    rows, columns = cells.shape
    # Packed sums down each column, of the last three rows, the last two and the last one.
    sums = np.empty(columns + 2, np.int32)
    pairs, last = np.empty(columns, np.int32), np.empty(columns, np.int32)
    for x in range(columns):
        last[x] = _packed(cells[0, x], ill)
        pairs[x] = last[x] + _packed(cells[rows - 1, x], ill)
    for y in range(rows):
        below = cells[y + 1 if y + 1 < rows else 0]
        for x in range(columns):
            packed = _packed(below[x], ill)
            sums[x + 1], pairs[x], last[x] = pairs[x] + packed, last[x] + packed, packed
        sums[0], sums[columns + 1] = sums[columns], sums[1]
        for x in range(columns):
            total = np.int32(sums[x] + sums[x + 1] + sums[x + 2])
            new[y, x] = _next_state(cells[y, x], total, ill, occupied if zones[y, x] else empty)
    if not shares.size:
        return 0
    kernels.histogram(new.reshape(-1), shares)
    return kernels.fingerprint(new.reshape(-1))


_step_own = unchecked(_step)


def factors_of(states: int, zones: Sequence[Constants]) -> Singles:
    """Each zone's constants as the kernel uses them, and then the ill state."""
    factors = [
        factor for k, r1, r2 in (zones[0], zones[-1]) for factor in (k + 0.5, 1 / r1, 1 / r2)
    ]
    return np.array([*factors, states - 1], np.float32)


def _constants(states: int, values: Any, where: str = "") -> Constants:
    items = checks.sequence(where or "constants", values, "(k, r1, r2)")
    if len(items) != 3:
        raise ValueError(checks.refusal(where, "(k, r1, r2)", values))
    of = f" of {where}" if where else ""
    k = checks.integer(f"k{of}", items[0], 0)
    if k >= states:
        raise ValueError(f"k{of} must be below states ({states}), not {k}")
    r1, r2 = (checks.integer(f"r{i}{of}", items[i], 1, checks.MAX_STATES) for i in (1, 2))
    return k, r1, r2


class _Machine(Automaton):
    _by_histogram = True

    def _set_constants(self, zones: Sequence[Any], states: Any = None) -> None:
        """Take each zone's (k, r1, r2), for these states or else the present ones."""
        states = checks.integer("states", states or self._states, 2, checks.MAX_STATES)
        names = ("empty", "occupied") if len(zones) > 1 else ("",)
        self._zone_constants = [
            _constants(states, *each) for each in zip(zones, names, strict=True)
        ]
        self._factors = factors_of(states, self._zone_constants)

    def _altered(self, zones: Sequence[Any], states: int, shape: initial.Shape) -> Self:
        """A twin with other constants, states and shape."""
        twin = self._fork()
        twin._set_constants(zones, states)
        twin._states, twin._top = states, states - 1.0
        vars(twin).pop("_width", None)
        if shape != self._cells.shape:
            twin._reshape(shape)
            for part in twin._parts().values():
                part._reshape(shape)
        twin._cells, twin._initial = (c.clip(max=states - 1) for c in (twin._cells, twin._initial))
        return twin

    @property
    def _first_bin(self) -> int:
        return min(self._zone_constants)[0] if self._width == self._states else 0

    def _stays_dead(self) -> bool:
        return True


class Hodgepodge(_Machine):
    """Cells go from healthy (0) through infected to ill (states - 1), and then recover.

    Among a cell and its eight neighbours, let A be infected, B ill, and S the sum of all. A
    healthy cell becomes round(A / r1) + round(B / r2), and an infected one round(S / A) + k.
    """

    def __init__(
        self,
        states: int = 200,
        k: int = 70,
        r1: int = 3,
        r2: int = 3,
        shape: tuple[int, int] = GRID_SHAPE,
        *,
        init: Init = "random",
        seed: int | None = None,
    ) -> None:
        states = checks.integer("states", states, 2, checks.MAX_STATES)
        self._set_constants([(k, r1, r2)], states)
        initial.grid_shape(shape)
        super().__init__(shape, states=states, init=init, seed=seed)

    @property
    def k(self) -> int:
        return self._zone_constants[0][0]

    @property
    def r1(self) -> int:
        return self._zone_constants[0][1]

    @property
    def r2(self) -> int:
        return self._zone_constants[0][2]

    def next_cells(self, cells: Array) -> Array:
        cells = cells if cells is self._cells else self._given(cells)
        new = np.empty_like(cells)
        _step(cells, cells, self._factors, new, _NO_SHARES)
        return new

    def _advance(self) -> tuple[Hashable, Floats]:
        if not self._built_in:
            return super()._advance()
        cells, shares = self._cells, np.empty(self._width)
        new = np.empty(cells.shape, np.int32)
        mark = _step_own(cells, cells, self._factors, new, shares)
        self._cells = new
        self.generation += 1
        return mark and (mark, self._draws), shares

    def _settings(self) -> dict[str, Any]:
        constants = {"k": self.k, "r1": self.r1, "r2": self.r2}
        return {"states": self._states, **constants, "shape": self._cells.shape}


class _Mask(Automaton):
    """Zones that never move."""

    def next_cells(self, cells: Array) -> Array:
        return cells

    def _reseed(self) -> None:
        pass


class Coupled(_Machine):
    """A hodgepodge machine with two sets of constants, chosen cell by cell by `control`.

    Args:
        empty: (k, r1, r2) where the control's cell is 0.
        occupied: (k, r1, r2) where it is 1.
        control: A `Growth`, a two-state `Voter`, or an array of 0 and 1 for fixed zones. It sets
            the shape. None is a `Growth` from the left half.
    """

    def __init__(
        self,
        states: int = 1000,
        empty: Constants = (100, 2, 2),
        occupied: Constants = (140, 2, 2),
        *,
        control: Automaton | ArrayLike | None = None,
        init: Init = "random",
        seed: int | None = None,
    ) -> None:
        states = checks.integer("states", states, 2, checks.MAX_STATES)
        self._set_constants([empty, occupied], states)
        seed = chance.seed_or_random(seed)
        if control is None:
            shape: Any = initial.as_array(init).shape if checks.is_sequence(init) else GRID_SHAPE
            control = Growth(shape=shape, init="half", seed=seed ^ 1)
        elif not isinstance(control, Automaton):
            mask = initial.checked("control", initial.as_array(control, "control"), 2)
            if mask.ndim != 2 or not 0 < min(mask.shape) <= max(mask.shape) <= checks.MAX_SIDE:
                side = f"from 1 to {checks.MAX_SIDE} cells a side"
                raise ValueError(f"control must be a grid {side}, not of shape {mask.shape}")
            control = _Mask(GRID_SHAPE, init=mask, seed=0)
        if control._cells.ndim != 2 or control.states != 2:
            raise ValueError(checks.refusal("control", "a grid of two states", control))
        rows, columns = control._shown_cells().shape
        if checks.is_sequence(init) and (given := initial.as_array(init).shape) != (rows, columns):
            raise ValueError(f"init has the shape {given}, but control has {(rows, columns)}")
        self._control = control
        super().__init__((rows, columns), states=states, init=init, seed=seed)

    @property
    def control(self) -> Automaton:
        """The automaton whose cells are the zones."""
        return self._control

    def next_cells(self, cells: Array) -> Array:
        cells = cells if cells is self._cells else self._given(cells)
        new = np.empty_like(cells)
        _step(cells, self._zones(cells), self._factors, new, _NO_SHARES)
        return new

    def step(self) -> None:
        super().step()
        self._control.step()

    def reset(self) -> None:
        super().reset()
        self._control.reset()

    def _zones(self, cells: Array) -> Array:
        zones = self._control._shown_cells()
        if zones.shape != cells.shape:
            raise ValueError(f"control has the shape {zones.shape}, but the cells {cells.shape}")
        return zones

    def _advance(self) -> tuple[Hashable, Floats]:
        if not self._built_in:
            return super()._advance()
        cells, shares = self._cells, np.empty(self._width)
        new = np.empty(cells.shape, np.int32)
        mark = _step(cells, self._zones(cells), self._factors, new, shares)
        self._cells = new
        self.generation += 1
        self._control.step()
        return mark and ((mark, self._draws), self._control._fingerprint()), shares

    def _settings(self) -> dict[str, Any]:
        constants = {"empty": self._zone_constants[0], "occupied": self._zone_constants[1]}
        return {"states": self._states, **constants, "control": self._control}

    def _parts(self) -> dict[str, Automaton]:
        return {"_control": self._control}

    def _reseed(self) -> None:
        super()._reseed()
        self._control._reseed()

    def _fingerprint(self) -> Hashable:
        own = super()._fingerprint()
        return own and (own, self._control._fingerprint())
