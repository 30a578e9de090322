"""Read the column of cells that lies under the playhead."""

from pyoca import arrays, chance
from pyoca.automata.base import Automaton
from pyoca.automata.life import Life
from pyoca.jit import Array, Floats, kernel


def step_at(position: int, steps: int, direction: str, seed: int) -> int:
    """A bounce plays each end twice, so that every sweep has the same length."""
    sweep, step = divmod(position, steps)
    if direction == "random":
        return chance.key(~seed, position) % steps
    is_backward = direction == "backward" or (direction == "bounce" and sweep % 2)
    return steps - 1 - step if is_backward else step


@kernel(*(f"void({cell}[::1], f8, i8, i8, f8, f8[::1])" for cell in ("i4", "f8")), allocates=False)
def _raise_to(cells: Array, top: float, step: int, steps: int, gain: float, levels: Floats) -> None:
    """With a `top` of 0, only state 1 is alive."""
    for row in range(levels.size):
        cell = cells[row * steps + step] if row * steps + step < cells.size else 0
        level = gain * (1.0 * (cell == 1) if not top else 1.0 if cell > top else cell / top)
        levels[row] = level if level > levels[row] else levels[row]


def column(
    automaton: Automaton, step: int, steps: int, rows: int, ghost: float | None
) -> Floats:
    """With `ghost`, the first generation is heard in full, and the present one at that level."""
    levels, gain = arrays.zeros(rows), 1.0 if ghost is None else ghost
    top = 0.0 if isinstance(automaton, Life) else automaton._top
    if automaton._cells.ndim == 1:
        _raise_to(automaton._heard(), 1.0, step, steps, gain, levels)
    else:
        _raise_to(automaton._shown_cells().reshape(-1), top, step, steps, gain, levels)
    if ghost is not None:
        _raise_to(automaton._initial.reshape(-1), top, step, steps, 1.0, levels)
    return levels
