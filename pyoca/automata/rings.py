"""One-dimensional automata whose two ends are neighbours."""

import re
from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from pyoca import checks
from pyoca.automata import initial
from pyoca.automata.base import RING_SIZE, Automaton, Init
from pyoca.chance import uniform
from pyoca.jit import Array, Floats, Ints, helper, kernel, unchecked

# Tavares et al., tables 1 and 2. Their "Rule 110" is printed backwards and is Wolfram's 118.
PROBABILITIES = {
    "spots": (0.1, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0),
    "stripes": (0.1, 0.0, 0.5, 0.9, 0.0, 0.0, 0.8, 0.9),
    "stains": (0.1, 0.1, 0.5, 0.9, 0.1, 0.5, 0.8, 0.9),
    "relaxed110": (0.3, 0.7, 0.7, 0.3, 0.7, 0.7, 0.7, 0.3),
}


@helper
def _neighbourhood(left: Any, centre: Any, right: Any) -> Any:
    return np.int32(np.int32(4 * left + 2 * centre + right) & np.int32(7))


@helper
def _after(i: int, size: int) -> int:
    return i + 1 if i + 1 < size else 0  # several times as fast as a remainder


@kernel("void(i4[::1], i4, i4[::1])")
def _elementary(cells: Ints, rule: int, new: Ints) -> None:
    size = cells.size
    for i in range(size - 2):
        new[i + 1] = np.int32(rule >> _neighbourhood(cells[i], cells[i + 1], cells[i + 2])) & 1
    for i in (0, size - 1):
        new[i] = rule >> _neighbourhood(cells[i - 1], cells[i], cells[_after(i, size)]) & 1


@kernel("void(i4[:, ::1], i4)")
def _elementary_run(history: Ints, rule: int) -> None:
    for generation in range(1, len(history)):
        _elementary(history[generation - 1], rule, history[generation])


@kernel("void(i4[::1], i4[::1], i8, i4[::1])")
def _totalistic(cells: Ints, table: Ints, radius: int, new: Ints) -> None:
    size = cells.size
    total = 0
    for offset in range(-radius, radius + 1):
        total += cells[offset % size]
    entering, leaving = (radius + 1) % size, -radius % size
    for i in range(size):
        new[i] = table[min(max(total, 0), table.size - 1)]
        total += cells[entering] - cells[leaving]
        entering, leaving = _after(entering, size), _after(leaving, size)


@kernel("void(f8[::1], f8[::1], f8[::1])")
def _continuous(cells: Floats, table: Floats, new: Floats) -> None:
    last = table.size - 1
    for i in range(cells.size):
        mean = (cells[i - 1] + cells[i] + cells[_after(i, cells.size)]) / 3
        position = min(mean, 1.0) * last if mean > 0 else 0.0
        below = min(int(position), last - 1)
        new[i] = table[below] + (position - below) * (table[below + 1] - table[below])


@kernel("b1(i4[::1], f8[::1], i8, i4[::1])")
def _probabilistic(cells: Ints, odds: Floats, key: int, new: Ints) -> bool:
    by_chance = False
    for i in range(cells.size):
        p = odds[_neighbourhood(cells[i - 1], cells[i], cells[_after(i, cells.size)])]
        new[i] = uniform(key, i) < p
        by_chance |= 0 < p < 1
    return by_chance


_step_elementary, _step_totalistic = unchecked(_elementary), unchecked(_totalistic)
_step_continuous, _step_probabilistic = unchecked(_continuous), unchecked(_probabilistic)


def wolfram_number(rule: Any) -> int:
    if isinstance(rule, str):
        rule = re.sub(r"^\s*rule", "", rule, flags=re.IGNORECASE)
    return checks.integer("rule", rule, 0, 255)


def _unit_values(name: str, values: Any, accepts: str) -> Floats:
    items = checks.sequence(name, values, accepts)
    return np.array([checks.number(f"each value of {name}", item, 0, 1) for item in items])


class _Ring(Automaton):
    def __init__(self, size: int, states: int | None, init: Init, seed: int | None) -> None:
        initial.ring_shape(size)
        super().__init__(size, states=states, init=init, seed=seed)


class Elementary(_Ring):
    """Wolfram's two-state rules, numbered 0 to 255. See `Automaton` for the other arguments."""

    def __init__(
        self,
        rule: int | str = 30,
        size: int = RING_SIZE,
        *,
        init: Init = "centre",
        seed: int | None = None,
    ) -> None:
        self._rule = wolfram_number(rule)
        super().__init__(size, 2, init, seed)

    @property
    def rule(self) -> int:
        return self._rule

    @rule.setter
    def rule(self, rule: int | str) -> None:
        self._rule = wolfram_number(rule)

    def next_cells(self, cells: Array) -> Array:
        cells = cells if cells is self._cells else self._given(cells)
        new = np.empty(len(cells), np.int32)
        _step_elementary(cells, self._rule, new)
        return new

    def run(self, n: int) -> Array:
        if type(self) is not Elementary:  # a subclass may step in its own way
            return super().run(n)
        history = self._blank_history(n)
        if len(history):
            history[0] = self._cells
            _elementary_run(history, self._rule)
            self._cells = self.next_cells(history[-1])
            self.generation += len(history)
        return history

    def _settings(self) -> dict[str, Any]:
        return {"rule": self._rule, "size": len(self._cells)}

    def _stays_dead(self) -> bool:
        return self._rule % 2 == 0


class Totalistic(_Ring):
    """A cell's next state is looked up by the sum of its neighbourhood (Comajuncosas, 1998).

    Args:
        rule: Digits, or a list of states. The first is for a sum of 0, the reverse of Wolfram's
            codes. Its length, (2 * radius + 1) * (states - 1) + 1, sets the number of states.
        radius: Neighbours on each side.
    """

    def __init__(
        self,
        rule: str | Sequence[int] = "0020121303",
        size: int = RING_SIZE,
        *,
        radius: int = 1,
        init: Init = "random",
        seed: int | None = None,
    ) -> None:
        self._radius = checks.integer("radius", radius, 1, checks.MAX_RING // 2 - 1)
        accepts = "a string of digits or a list of states"
        if isinstance(rule, str) and not initial.is_digits(rule.strip()):
            raise ValueError(checks.refusal("rule", accepts, rule))
        entries = checks.sequence(
            "rule", [*rule.strip()] if isinstance(rule, str) else rule, accepts
        )
        span = 2 * self._radius + 1
        top, spare = divmod(len(entries) - 1, span)
        if spare or not top:
            lengths = ", ".join(str(span * n + 1) for n in (1, 2, 3))
            raise ValueError(
                f"a totalistic rule of radius {radius} has {lengths}... entries "
                f"(for 2, 3, 4... states), not {len(entries)}"
            )
        name = f"each entry of a rule with {top + 1} states"
        self._table = np.array([checks.integer(name, entry, 0, top) for entry in entries], np.int32)
        super().__init__(size, top + 1, init, seed)

    @property
    def rule(self) -> str | list[int]:
        entries: list[int] = self._table.tolist()
        return "".join(map(str, entries)) if self._top < 10 else entries

    @property
    def radius(self) -> int:
        return self._radius

    def next_cells(self, cells: Array) -> Array:
        cells = cells if cells is self._cells else self._given(cells)
        new = np.empty(len(cells), np.int32)
        _step_totalistic(cells, self._table, self._radius, new)
        return new

    def _settings(self) -> dict[str, Any]:
        return {"rule": self.rule, "size": len(self._cells), "radius": self._radius}

    def _stays_dead(self) -> bool:
        return bool(self._table[0] == 0)


class Continuous(_Ring):
    """Cells from 0 to 1 read `table`, interpolated, at their neighbourhood's mean."""

    def __init__(
        self,
        table: Sequence[float] = (0, 1, 0),
        size: int = RING_SIZE,
        *,
        init: Init = "random",
        seed: int | None = None,
    ) -> None:
        accepts = "two or more values from 0 to 1"
        self._table = _unit_values("table", table, accepts)
        if self._table.size < 2:
            raise ValueError(checks.refusal("table", accepts, table))
        super().__init__(size, None, init, seed)

    @property
    def table(self) -> tuple[float, ...]:
        return tuple(self._table.tolist())

    def next_cells(self, cells: Array) -> Array:
        cells = cells if cells is self._cells else self._given(cells)
        new = np.empty(len(cells))
        _step_continuous(cells, self._table, new)
        return new

    def _settings(self) -> dict[str, Any]:
        return {"table": self.table, "size": len(self._cells)}

    def _stays_dead(self) -> bool:
        return bool(self._table[0] == 0)


class Probabilistic(_Ring):
    """Each neighbourhood has a probability of giving a live cell (Tavares et al., 2021).

    Args:
        rule: "spots", "stripes", "stains", "relaxed110", or eight probabilities indexed by
            4 * left + 2 * self + right.
    """

    def __init__(
        self,
        rule: str | Sequence[float] = "stains",
        size: int = checks.DefaultSize(20),
        *,
        init: Init = "random",
        seed: int | None = None,
    ) -> None:
        if isinstance(rule, str):
            rule = PROBABILITIES[checks.choice("rule", rule, PROBABILITIES)]
        accepts = "a name or eight probabilities"
        self._odds = _unit_values("rule", rule, accepts)
        if self._odds.size != 8:
            raise ValueError(checks.refusal("rule", accepts, rule))
        super().__init__(size, 2, init, seed)

    @classmethod
    def relaxed(
        cls,
        rule: int | str,
        amount: float = 0.3,
        size: int = checks.DefaultSize(20),
        *,
        init: Init = "random",
        seed: int | None = None,
    ) -> Self:
        """A Wolfram rule that each cell disobeys with probability `amount`."""
        code, slip = wolfram_number(rule), checks.number("amount", amount, 0, 1)
        odds = [1 - slip if code >> bit & 1 else slip for bit in range(8)]
        return cls(odds, size, init=init, seed=seed)

    @property
    def rule(self) -> tuple[float, ...]:
        """The eight probabilities."""
        return tuple(self._odds.tolist())

    def next_cells(self, cells: Array) -> Array:
        cells = cells if cells is self._cells else self._given(cells)
        new = np.empty(len(cells), np.int32)
        self._draws += _step_probabilistic(cells, self._odds, self._key(), new)
        return new

    def _settings(self) -> dict[str, Any]:
        return {"rule": self.rule, "size": len(self._cells)}

    def _stays_dead(self) -> bool:
        return bool(self._odds[0] == 0)
