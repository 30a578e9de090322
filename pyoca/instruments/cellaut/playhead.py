"""Read the column of cells that lies under the playhead."""

from typing import Any, cast

from pyoca import arrays, chance
from pyoca.automata.base import Automaton
from pyoca.automata.life import Life
from pyoca.instruments.cellaut.patterns import is_sampled
from pyoca.instruments.cellaut.pointers import tail
from pyoca.jit import Array, Floats, helper, kernel

_CREST = 0.6


def step_at(position: int, steps: int, direction: str, seed: int) -> int:
    """A bounce plays each end twice, so that every sweep has the same length."""
    sweep, step = divmod(position, steps)
    if direction == "random":
        return chance.key(~seed, position) % steps
    is_backward = direction == "backward" or (direction == "bounce" and sweep % 2)
    return steps - 1 - step if is_backward else step


@helper
def _index(shape: tuple[int, int], row: int, step: int, rows: int, steps: int) -> int:
    """Rows and steps are spread evenly over a grid that has other sides than theirs."""
    down, across = -(-row * shape[0] // rows), -(-step * shape[1] // steps)
    return min(down, shape[0] - 1) * shape[1] + min(across, shape[1] - 1)


@kernel(
    *(f"void({cell}[:, ::1], f8, f8, i8, i8, f8, f8[::1])" for cell in ("i4", "f8")),
    allocates=False,
)
def _raise_to(
    cells: Array, floor: float, top: float, step: int, steps: int, gain: float, levels: Floats
) -> None:
    """States from `floor` to `top` are levels from 0 to 1. With a `top` of 0, only 1 is alive."""
    for row in range(levels.size):
        cell = tail(cells, 0)[_index(cells.shape, row, step, levels.size, steps)]
        level = 1.0 * (cell == 1) if not top else min((cell - floor) / (top - floor), 1.0)
        levels[row] = max(gain * level, levels[row])


def cell_at(automaton: Automaton, row: int, step: int, rows: int, steps: int) -> int:
    """The number of the cell that a sound plays on a step."""
    shape = automaton._cells.shape if automaton._cells.ndim == 2 else (rows, steps)
    return int(cast(Any, _index).py_func(shape, row, step, rows, steps))


def column(automaton: Automaton, step: int, steps: int, rows: int, ghost: float | None) -> Floats:
    """With `ghost`, the first generation is heard in full, and the present one at that level."""
    levels, gain, first = arrays.zeros(rows), 1.0 if ghost is None else ghost, automaton._initial
    top = 0.0 if isinstance(automaton, Life) else automaton._top
    # Hardly a cell of a hodgepodge machine is 0, so only the crests of its waves play.
    floor = _CREST * top if is_sampled(automaton, steps) else 0.0
    if first.ndim == 1:
        _raise_to(automaton._heard().reshape(-1, steps), 0.0, 1.0, step, steps, gain, levels)
    else:
        _raise_to(automaton._shown_cells(), floor, top, step, steps, gain, levels)
    if ghost is not None and (first.ndim == 2 or first.size == rows * steps):
        cells = first if first.ndim == 2 else first.reshape(-1, steps)
        _raise_to(cells, floor, top, step, steps, 1.0, levels)
    return levels
