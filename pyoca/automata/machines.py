"""Hodgepodge machines by name. The paper gives no constants, so these were found by trial."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from pyoca import checks
from pyoca.automata import initial
from pyoca.automata.base import Automaton
from pyoca.automata.hodgepodge import Coupled, Hodgepodge, _Mask
from pyoca.automata.voter import GRID_SHAPE, Growth, Voter

Control = Callable[[Any, int], Automaton]  # is given the shape and the seed


class Machine(NamedTuple):
    """With a `control`, a constant may be a pair: that of the empty zone, then the occupied."""

    states: int
    k: Any
    r1: Any
    r2: Any
    control: Control | None = None

    def build(self, shape: Any = GRID_SHAPE, **start: Any) -> Automaton:
        if self.control is None:
            ((k, r1, r2),) = by_zone(1, k=self.k, r1=self.r1, r2=self.r2)
            return Hodgepodge(self.states, k, r1, r2, shape, **start)
        empty, occupied = by_zone(2, k=self.k, r1=self.r1, r2=self.r2)
        control = self.control(shape, start["seed"])
        return Coupled(self.states, empty, occupied, control=control, **start)


def by_zone(zones: int, **constants: Any) -> list[Any]:
    """Each zone's (k, r1, r2), from constants that are one for all or one for each."""
    columns = []
    for name, value in constants.items():
        values = list(value) if checks.is_sequence(value) else [value]
        if len(values) not in (1, zones):
            accepts = "one number or a pair" if zones > 1 else "one number without zones"
            raise ValueError(checks.refusal(name, accepts, value))
        columns.append(values * (zones // len(values)))
    return list(zip(*columns, strict=True))


def _halves(shape: Any, _: int) -> Automaton:
    return _Mask(shape, init="half", seed=0)


def _growth(init: str) -> Control:
    return lambda shape, seed: Growth(shape=shape, init=init, seed=seed ^ 1)


def _patches(shape: Any, seed: int) -> Voter:
    """A small voter model's zones drift far enough to hear; a large one's average out."""
    sides: Any = (48, 48) if shape is GRID_SHAPE else initial.grid_shape(shape)
    coarse = Voter(shape=(4, 4), seed=seed ^ 2).cells
    coarse[0, 0], coarse[2, 2] = 0, 1
    cells = coarse[np.ix_(*(np.arange(side) * 4 // side for side in sides))]
    return Voter(p=0.2, shape=sides, init=cells, seed=seed ^ 1)


# With k far apart, the faster zone's waves overrun the other zone and drain its bins.
_CLOSE = Machine(1000, (100, 106), 2, 2)

MACHINES = {
    "spiral": Machine(200, 70, 3, 3),
    "quasi": Machine(1000, 100, 2, 2),
    "halves": _CLOSE._replace(control=_halves),
    "crossfade": _CLOSE._replace(control=_growth("centre")),
    "attack": Machine(1000, (100, 140), 2, 2, _growth("half")),
    "voter": _CLOSE._replace(control=_patches),
    "planted": _CLOSE._replace(control=_growth("empty")),
    "beside": Machine(200, (70, 20), (3, 2), (3, 2), _halves),
}
