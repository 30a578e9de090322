"""An instrument's cells as the picture that [pyoca.grid] shows, and a click on it as a cell."""

from typing import Any

import numpy as np

from pyoca import checks
from pyoca.automata.base import Automaton
from pyoca.automata.combined import Scan
from pyoca.jit import Array

VERBS = {
    "cells": "Report ROWS COLUMNS LEVEL... for pyoca.grid.",
    "draw": "Set the cell at ROW COLUMN of that picture to a LEVEL from 0 to 1.",
}
MOST_ROWS, MOST_COLUMNS, MOST_IN_A_RING = 64, 96, 384


def picture(player: Any) -> Array:
    """Levels in rows and columns. Of more cells than it can show, it shows every nth."""
    cells, states = _cells(player)
    board = _laid_out(cells, player)
    return np.clip(board[_strides(board)] / ((states or 2) - 1), 0, 1)


def playhead(player: Any) -> int | None:
    """The column of the picture that is being played, if they are played in turn."""
    automaton, steps = player.automaton, player.settings.get("steps")
    if not steps and not isinstance(automaton, Scan):
        return None
    board = _laid_out(_cells(player)[0], player)
    column = (player.event().step or 0) * board.shape[1] // steps if steps else automaton.column
    return int(column // _strides(board)[1].step)


def drawn(player: Any, words: list[Any]) -> list[Any]:
    """The arguments of `cell` that stand for ROW COLUMN LEVEL."""
    if len(words) != 3:
        raise ValueError(f"draw takes ROW COLUMN LEVEL, and got {len(words)}")
    cells, states = _cells(player)
    board = _laid_out(cells, player)
    down, across = _strides(board)
    rows, columns = board[down, across].shape
    row = down.step * checks.integer("the row", words[0], 0, rows - 1)
    column = across.step * checks.integer("the column", words[1], 0, columns - 1)
    level = checks.number("the level", words[2], 0, 1)
    place = [row, column] if cells.ndim == 2 else [row * board.shape[1] + column]
    return [*place, round(level * (states - 1)) if states else level]


def _cells(player: Any) -> tuple[Array, int | None]:
    """The cells, and how many states they have."""
    automaton = player.automaton
    if not isinstance(automaton, Automaton):  # a world of partials
        return automaton.levels > 0, 2
    if isinstance(automaton, Scan):
        automaton = automaton.automaton
    return automaton.cells, automaton.states


def _laid_out(cells: Array, player: Any) -> Array:
    """A ring that is played in steps has a row for each sound."""
    steps = player.settings.get("steps")
    if cells.ndim == 1 and steps and cells.size % steps == 0:
        return np.reshape(cells, (-1, steps))
    return np.atleast_2d(cells)


def _strides(board: Array) -> tuple[slice, slice]:
    rows, columns = board.shape
    most_columns = MOST_COLUMNS if rows > 1 else MOST_IN_A_RING
    return slice(0, None, -(-rows // MOST_ROWS)), slice(0, None, -(-columns // most_columns))
