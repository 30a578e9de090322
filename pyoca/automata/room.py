"""Find a board on which a Life pattern behaves as it does on the endless plane.

The pattern is run for a while. An oscillator or a spaceship gets a torus that holds all its
phases. A gun gets edges that absorb its gliders, which would otherwise return and wreck it.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pyoca import checks
from pyoca.automata import boards, initial, life_kernels
from pyoca.automata.life_rules import LifeRule, read_rule
from pyoca.jit import Ints

_MARGIN = life_kernels.SHORE + 20
_SNUGGER_MARGINS = (6, 10, 16)
_FEWEST, _MOST = 8, 1_024  # generations
_WORK = 2**25  # cells times generations
_REMEMBERED = 2**16  # cells


class Room(NamedTuple):
    shape: initial.Shape
    absorbs: bool = False


def room_for(cells: Ints, rule: LifeRule, least: initial.Shape) -> Room:
    """`least` is kept if it will do."""
    search = _search if cells.size <= _REMEMBERED else _search.__wrapped__
    return search(cells.astype(np.uint8).tobytes(), cells.shape, rule.name, tuple(least))


def _grown(shape: initial.Shape, margin: int, least: initial.Shape) -> initial.Shape:
    sides = (min(side + 2 * margin, checks.MAX_SIDE) for side in shape)
    return tuple(map(max, sides, least))


def _box(cells: Ints) -> tuple[slice, slice]:
    rows, columns = (np.flatnonzero(cells.any(axis)) for axis in (1, 0))
    if not rows.size:
        return slice(0, 0), slice(0, 0)
    return slice(rows[0], rows[-1] + 1), slice(columns[0], columns[-1] + 1)


@lru_cache(maxsize=32)
def _search(raw: bytes, shape: initial.Shape, name: str, least: initial.Shape) -> Room:
    pattern, rule = np.frombuffer(raw, np.uint8).reshape(shape).astype(np.int32), read_rule(name)
    snug = initial.roomy(shape, least)
    if rule.table[0] or not pattern.any():  # nothing, or a pattern on a flashing ground
        return Room(snug)
    wide = _grown(shape, max(_MARGIN, 2 * rule.reach), snug)
    generations = min(_WORK // (math.prod(wide) * rule.reach), _MOST)
    if generations < _FEWEST:  # too large to try, and so large that a margin costs little
        return Room(wide)
    cells = first = initial.fitted(pattern, wide)
    home, lasting = _box(first), first == 1
    seen: set[int] = set()
    populations: list[int] = []
    at_home: list[int] = []
    extent, has_returned, has_escaped = np.array(shape), False, False
    border = boards.border(boards.PLANE, wide, rule.reach)
    for _ in range(generations):
        if not has_escaped:
            phase = cells[_box(cells)]
            populations.append(int(np.count_nonzero(phase)))
            extent = np.maximum(extent, phase.shape)
            if (mark := hash((phase.shape, phase.tobytes()))) in seen:
                break
            seen.add(mark)
        cells = life_kernels.stepped(cells, rule, border)
        has_escaped |= life_kernels.absorb(cells, life_kernels.gap(rule)) > 0
        at_home.append(hash(cells[home].tobytes()))
        lasting[home] &= cells[home] == 1
        has_returned |= np.array_equal(cells[home], first[home])
    else:
        if has_returned or lasting.any():
            sizes = (_grown(shape, margin, least) for margin in _SNUGGER_MARGINS)
            fits = (size for size in sizes if _stays_whole(pattern, rule, size, at_home))
            return Room(next(fits, wide), absorbs=True)
        return Room(snug if snug == least else wide)
    # A torus has no middle, so it is enough that no phase reaches around to itself.
    ample = _grown(tuple(map(int, extent)), 2 * rule.reach, snug)
    for size in (snug, ample):
        if size == wide or _ends_alike(pattern, rule, size, populations, cells):
            return Room(size)
    return Room(wide)


def _stays_whole(pattern: Ints, rule: LifeRule, shape: initial.Shape, at_home: list[int]) -> bool:
    """Whether absorbing edges this near leave the pattern's own place as it should be."""
    cells, border = initial.fitted(pattern, shape), boards.border(boards.PLANE, shape, rule.reach)
    home = _box(cells)
    for mark in at_home:
        cells = life_kernels.stepped(cells, rule, border)
        life_kernels.absorb(cells, life_kernels.gap(rule))
        if hash(cells[home].tobytes()) != mark:
            return False
    return True


def _ends_alike(
    pattern: Ints, rule: LifeRule, shape: initial.Shape, populations: list[int], last: Ints
) -> bool:
    """Whether a torus has the plane's populations, and then its `last` cells, wrapped around."""
    cells, border = initial.fitted(pattern, shape), boards.border(boards.TORUS, shape, rule.reach)
    for population in populations[:-1]:
        if np.count_nonzero(cells) != population:
            return False
        cells = life_kernels.stepped(cells, rule, border)
    places = (np.argwhere(last) - np.array(last.shape) // 2 + np.array(shape) // 2) % shape
    is_same = np.array_equal(cells[tuple(places.T)], last[last != 0])
    return is_same and int(np.count_nonzero(cells)) == populations[-1]
