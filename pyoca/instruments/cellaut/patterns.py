"""Lay an automaton out as a step pattern: a row of `steps` cells for each sound."""

import itertools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from pyoca import arrays, checks
from pyoca.automata import initial, views
from pyoca.automata.base import Automaton
from pyoca.automata.combined import Scan
from pyoca.automata.life import Life
from pyoca.engine.changes import AUTOMATON
from pyoca.engine.values import Values
from pyoca.instruments.cellaut import rhythms
from pyoca.jit import Array

Planner = Callable[[Values, Values], Values]
_USUAL_ROWS = 8


def is_sampled(automaton: Automaton, steps: int | None) -> bool:
    """A hodgepodge machine needs room for its waves, so the steps are spread over its grid."""
    return bool(steps and automaton._by_histogram and automaton._cells.shape[1] != steps)


def rows_of(automaton: Automaton, steps: int | None, sounds: list[Any] | None) -> int:
    if steps is None:
        return automaton._width
    if is_sampled(automaton, steps):
        return len(sounds) if sounds else _USUAL_ROWS
    return len(automaton._cells) if automaton._cells.ndim == 2 else automaton._width // steps


def plan(changes: Values, values: Values, planner: Planner) -> Values:
    """As `planner`, which knows nothing of steps or typed rhythms."""
    old, steps, old_steps = values.get(AUTOMATON), values["steps"], values.get("_steps")
    typed = _typed_rows(changes.get("init"), steps)
    if not (steps or old_steps or typed):
        return planner(changes, values)
    is_sized = not isinstance(changes.get("size", checks.DefaultSize()), checks.DefaultSize)
    pinned = is_sized or values.get("_pinned", False)
    if typed:  # the first cells are put in last, when the shape and the states are known
        changes, values = {**changes, "init": None}, {**values, "init": None}
    if steps != old_steps and not isinstance(values["rule"], Automaton):
        changes = {"rule": values["rule"], **changes}  # a Life board gains or loses its playhead

    def attempt(size: int | None) -> Values:
        sized = {} if size is None or (old and size == old._width) else {"size": size}
        return planner({**changes, **sized}, {**values, **sized, "_pinned": pinned or bool(size)})

    is_fixed = isinstance(values["rule"], Automaton) or (
        old is not None and "rule" not in changes and old._by_histogram
    )
    if is_sized or is_fixed or not (steps or old_steps):
        planned = attempt(None)
    else:
        rows = _wanted_rows(changes, values, typed)
        is_grid = old is not None and "rule" not in changes and old._cells.ndim == 2
        planned = attempt(rows if is_grid else rows * (steps or 1))
        if steps and not is_grid and isinstance(planned.get(AUTOMATON), Scan):
            planned = attempt(rows)
    if not planned and steps == old_steps:
        return {}
    planned = {AUTOMATON: old, "_adopt": True, **planned, "_pinned": pinned, "_steps": steps}
    planned |= _fitted(planned[AUTOMATON], {**values, **planned})
    if typed:
        first = {"init": _first_cells(typed, planned[AUTOMATON], steps, values["sounds"])}
        planned |= planner(first, {**values, **planned, **first})
        planned |= _fitted(planned[AUTOMATON], {**values, **planned})
    return planned


def check(automaton: Automaton, steps: int | None) -> None:
    """Refuse an automaton that cannot be cut into rows of `steps`."""
    shape, width = automaton._cells.shape, automaton._width
    if steps and len(shape) == 2 and shape[1] != steps and not is_sampled(automaton, steps):
        raise ValueError(checks.refusal("steps", f"{shape[1]}, the columns of this grid", steps))
    if steps and len(shape) == 1 and width % steps:
        raise ValueError(
            f"size must be a multiple of steps, and {width} is not one of {steps}: "
            f"{width} sounds need {width * steps} cells"
        )


def relaid(old: Automaton, old_steps: int | None, new: Automaton, steps: int | None) -> Automaton:
    """A twin of `old` in the shape of `new`, in which each sound has kept its own cells.

    A row that has grown repeats itself.
    """
    old = old.automaton if isinstance(old, Scan) and steps else old
    if old._parts() or new._parts() or (old._cells.shape, old_steps) == (new._cells.shape, steps):
        return old
    if is_sampled(old, old_steps) or is_sampled(new, steps):
        return old
    length = old._cells.shape[1] if old._cells.ndim == 2 else old_steps or 1

    def lay(cells: Array) -> Array:
        laid = arrays.zeros(new._cells.shape, cells.dtype)
        rows = zip(cells.reshape(-1, length), laid.reshape(-1, steps or 1), strict=False)
        for source, target in rows:
            for at in range(0, target.size if length > 1 else 1, length):
                arrays.copy_into(source, target[at:])
        return laid

    twin = old._fork()
    twin._cells, twin._initial = lay(old._cells), lay(old._initial)
    return twin


def text(ring: Automaton, steps: int, names: Sequence[str]) -> str:
    """As `str(ring)`, but with a line for each sound."""
    rows = views.text((ring.cells / ring._top).reshape(-1, steps)).splitlines()
    is_named = names and len(rows) * steps == ring._width  # or else several share a line
    labels = itertools.cycle(names if is_named else [""])
    return "\n".join([repr(ring), *(f"{row} {next(labels)}".rstrip() for row in rows)])


def _typed_rows(init: Any, steps: int | None) -> list[list[float]] | None:
    rows: list[Any] | None = rhythms.read(init)
    if rows is None and steps and (initial.is_digits(init) or checks.is_sequence(init)):
        cells = np.atleast_2d(initial.as_array(init))
        if cells.ndim > 2 or not cells.size or not (cells >= 0).all():
            raise ValueError(checks.refusal("init", "rows of states, none below 0", init))
        rows = cells.tolist()
    return rows


def _wanted_rows(changes: Values, values: Values, typed: list[list[float]] | None) -> int:
    old, sounds = values.get(AUTOMATON), values["sounds"]
    is_fresh = old is None or "size" in changes
    rows = _USUAL_ROWS if is_fresh or old is None else rows_of(old, values.get("_steps"), sounds)
    if values.get("_pinned") and not is_fresh:
        return rows
    if sounds:
        return len(sounds) if is_fresh or "sounds" in changes else rows
    if typed and len(typed) > 1:
        return len(typed)
    if typed and (is_fresh or len(typed[0]) != values["steps"]):
        return max(1, len(typed[0]) // (values["steps"] or 1))
    return rows


def _fitted(automaton: Automaton, values: Values) -> Values:
    """With steps, a board needs no playhead of its own, and a short form's is cut to length."""
    steps, is_own = values["steps"], isinstance(values["rule"], Automaton)
    if not (steps and isinstance(automaton, Scan)):
        check(automaton, steps)
        return {}
    board = automaton.automaton
    if not is_own:
        cells = np.count_nonzero(board._initial)
        board._reshape((len(board._cells), steps))
        if board._initial_draws:
            board._draws = 0
            board._initial = board._random_cells(board._initial.shape)
            board.reset()
        elif np.count_nonzero(board._initial) < cells:
            raise ValueError(f"init {values['init']} needs more columns than the {steps} steps")
    check(board, steps)
    return {AUTOMATON: board, **({"rule": board} if is_own else {})}


def _first_cells(
    typed: list[list[float]], automaton: Automaton, steps: int | None, sounds: list[Any] | None
) -> Array:
    board = automaton.automaton if isinstance(automaton, Scan) else automaton
    rows, is_ring = rows_of(automaton, steps, sounds), board._cells.ndim == 1
    if not steps and is_ring and len(typed) > 1:
        raise ValueError(f"init has {len(typed)} rhythms, which need steps={len(typed[0])}")
    length = steps or len(typed[0])
    if steps and len(typed) == 1:
        whole = len(typed[0]) == rows * steps
        typed = np.reshape(typed, (rows, steps)).tolist() if whole else typed * rows
    if steps and len(typed) != rows:
        raise ValueError(
            f"init must have one rhythm, or one for each of {rows} sounds, not {len(typed)}"
        )
    for index, row in enumerate(typed):
        if len(row) != length:
            name = "init" if row is typed[index - 1] else f"init[{index}]"
            raise ValueError(f"{name} must have {length} steps, not {len(row)}")
    cells = np.array(typed)
    cells = np.where(cells == rhythms.HIT, 1 if isinstance(board, Life) else board._top, cells)
    if is_sampled(board, steps):  # each step fills the patch whose corner the playhead reads
        down, across = (
            np.arange(side) * n // side
            for side, n in zip(board._cells.shape, cells.shape, strict=True)
        )
        return np.asarray(cells[np.ix_(down, across)])
    return cells.reshape(-1) if is_ring else cells
