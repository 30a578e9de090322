"""One generation of any relative of Conway's Life."""

import numpy as np
from numpy.typing import NDArray

from pyoca.automata.life_rules import WALL, LifeRule
from pyoca.jit import Ints, kernel

SHORE = 12  # how far from the edge a thing that touches it is followed, to be removed


@kernel("void(i4[:, ::1], u1[::1], i4[::1], i4[:, ::1], i4, i4[:, ::1])")
def _step(
    cells: Ints, table: NDArray[np.uint8], widths: Ints, border: Ints, states: int, new: Ints
) -> None:
    rows, columns = cells.shape
    reach = max(1, widths.size // 2)
    live = np.zeros((rows + 2 * reach, columns + 2 * reach), np.int32)
    for y in range(rows):
        inside = live[y + reach, reach:]
        for x in range(columns):
            inside[x] = cells[y, x] == 1
    padded, flat = live.reshape(-1), cells.reshape(-1)
    for i in range(len(border)):
        padded[border[i, 0]] = flat[border[i, 1]] == 1
    if widths.size:  # running sums give any stretch of a row in two reads
        for y in range(len(live)):
            for x in range(live.shape[1] - 1):
                live[y, x + 1] += live[y, x]
    entries = np.empty(columns, np.uint32)
    for y in range(rows):
        row, out = cells[y], new[y]
        for x in range(columns):
            entries[x] = (row[x] == 1) & (widths.size > 0)
        for i in range(2 * reach + 1):
            line = live[y + i]
            if not widths.size:
                for x in range(columns):
                    entries[x] = 8 * entries[x] + 4 * line[x] + 2 * line[x + 1] + line[x + 2]
                continue
            first = reach - widths[i]
            last, before = line[reach + widths[i] + 1 :], line[first:]
            entries[0] += 2 * (line[reach + widths[i]] - (line[first - 1] if first else 0))
            for x in range(columns - 1):
                entries[x + 1] += 2 * (last[x] - before[x])
        for x in range(columns):
            out[x] = table[entries[x]]
        for x in range(columns):
            older = row[x] + 1 if row[x] + 1 < states else 0
            out[x] = out[x] if (row[x] == 0) | ((row[x] == 1) & (out[x] == 1)) else older


@kernel("void(i4[:, ::1], b1, i4[:, ::1])", allocates=False)
def _keep_walls(cells: Ints, wrap: bool, new: Ints) -> None:
    rows, columns = cells.shape
    for y in range(rows):
        for x in range(columns):
            if cells[y, x] == 1 and new[y, x] == WALL:
                new[y, x] = 0
            elif cells[y, x] == WALL:
                new[y, x] = WALL
                for place in range(9):
                    v, u = y + place // 3 - 1, x + place % 3 - 1
                    if (wrap or (0 <= v < rows and 0 <= u < columns)) and (
                        cells[v % rows, u % columns] == 1
                    ):
                        new[v % rows, u % columns] = 0


@kernel("i8(i4[:, ::1], i8)")
def absorb(cells: Ints, gap: int) -> int:
    """Remove what touches an edge, with all that lies within `gap` of it. Count the cells."""
    rows, columns = cells.shape
    found, count = np.empty(2 * SHORE * (rows + columns), np.int64), 0
    for y in range(rows):
        for x in range(0, columns, max(columns - 1, 1) if 0 < y < rows - 1 else 1):
            if cells[y, x]:
                cells[y, x], found[count] = 0, y * columns + x
                count += 1
    done = 0
    while done < count:
        y, x = found[done] // columns, found[done] % columns
        done += 1
        for v in range(max(y - gap, 0), min(y + gap + 1, rows)):
            for u in range(max(x - gap, 0), min(x + gap + 1, columns)):
                if cells[v, u] and min(v, u, rows - 1 - v, columns - 1 - u) < SHORE:
                    cells[v, u], found[count] = 0, v * columns + u
                    count += 1
    return count


def stepped(cells: Ints, rule: LifeRule, border: Ints) -> Ints:
    """`border` must have been made for this shape and the rule's reach."""
    new = np.empty_like(cells)
    _step(cells, rule.table, rule.widths, border, rule.states, new)
    if rule.has_walls:
        _keep_walls(cells, len(border) > 0, new)
    return new


def gap(rule: LifeRule) -> int:
    """Cells this near to each other share a neighbour, and so belong to one thing."""
    return min(2 * rule.reach, SHORE // 2)
