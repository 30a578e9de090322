"""How the edges of a Life board are joined, in Golly's notation: the T20,12 of B3/S23:T20,12."""

import re
from typing import NamedTuple

import numpy as np

from pyoca import checks
from pyoca.jit import Ints

_SIDE = r"(\d{1,10})(\*?)([-+]\d{1,10})?"
# Pd ends a message at a comma, so a space or an x will do.
_SUFFIX = re.compile(rf"([TPKCS])\s*{_SIDE}(?:[,\sX]+{_SIDE})?")


class Board(NamedTuple):
    """A side of 0 is left open. Pairs are for the top and bottom edges, then the left and right.

    `surface` is T (torus), P (plane), K (Klein bottle), C (cross-surface) or S (sphere).
    """

    surface: str
    rows: int = 0
    columns: int = 0
    twists: tuple[bool, bool] = (False, False)
    shifts: tuple[int, int] = (0, 0)

    def __str__(self) -> str:
        if self.surface == "S":
            return f"S{self.rows}"
        stars = ["*" * (twist and self.surface == "K") for twist in self.twists]
        shifts = [f"{shift:+}" if shift else "" for shift in self.shifts]
        return f"{self.surface}{self.columns}{stars[0]}{shifts[0]},{self.rows}{stars[1]}{shifts[1]}"


TORUS, PLANE = Board("T"), Board("P")


def read_board(text: str) -> Board:
    match = _SUFFIX.fullmatch(text.strip().upper())
    refusal = checks.refusal("a rule's board", "such as T20,12 or P40,40", text)
    if not match:
        raise ValueError(refusal)
    surface, width, first_star, first_shift, height, second_star, second_shift = match.groups()
    columns, rows = (
        checks.integer("each side of a rule's board", side, 0, checks.MAX_SIDE)
        for side in (width, height or width)
    )
    twists = (bool(first_star), bool(second_star))
    shifts = (int(first_shift or 0), int(second_shift or 0))
    if surface == "K":
        twists = (twists[0], not twists[0])
        # Only a twisted edge of even length can shift, and every shift comes to the same.
        across, down = (
            int(twist and shift != 0 and side % 2 == 0)
            for twist, shift, side in zip(twists, shifts, (columns, rows), strict=True)
        )
        shifts = (across, down)
    if (
        all(shifts)
        or (any(twists) and surface != "K")
        or (any(shifts) and surface not in "TK")
        or ((any(shifts) or surface in "KCS") and not rows * columns)
        or (surface == "S" and rows != columns)
    ):
        raise ValueError(refusal)
    return Board(surface, rows, columns, (True, True) if surface == "C" else twists, shifts)


def border(board: Board, shape: tuple[int, ...], reach: int) -> Ints:
    """For each cell within `reach` beyond the edges, the cell of the board that it mirrors.

    The rows are (flat index in the padded grid, flat index in the grid).
    """
    rows, columns = shape
    if board.surface == "P":
        return np.empty((0, 2), np.int32)
    beyond = np.pad(np.zeros(shape, bool), reach, constant_values=True)
    places = np.flatnonzero(beyond)
    y, x = (index - reach for index in np.divmod(places, beyond.shape[1]))
    if board.surface == "S":
        at_corner = (y // rows != 0) & (x // columns != 0)
        y, x = y.clip(0, rows - 1), x.clip(0, columns - 1)
        y, x = np.where(at_corner, y, x), np.where(at_corner, x, y)
    else:
        y, x = (
            _crossed(y, rows, x // columns, board.twists[1], board.shifts[1]),
            _crossed(x, columns, y // rows, board.twists[0], board.shifts[0]),
        )
    return np.stack([places, y * columns + x], axis=1).astype(np.int32)


def _crossed(along: Ints, length: int, crossings: Ints, twist: bool, shift: int) -> Ints:
    """Where a place along an edge comes to lie, once the edge is crossed."""
    if twist:
        return np.where(crossings % 2, length - 1 - shift - along, along) % length
    return (along + crossings * shift) % length
