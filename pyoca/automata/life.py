"""Conway's Life and its relatives."""

from typing import Any

import numpy as np

from pyoca import checks
from pyoca.automata import boards, initial, life_kernels
from pyoca.automata.base import Automaton, Init
from pyoca.automata.defaults import Default, default, unmarked
from pyoca.automata.life_rules import WALL, LifeRule, read_rule
from pyoca.automata.room import room_for
from pyoca.formats.paths import shown
from pyoca.formats.patterns import Pattern
from pyoca.jit import Array

CONWAY: str = default("B3/S23")
WRAPS: bool = default(True)
_STAYS: bool = default(False)
_RANDOM_DENSITY = 0.35
_HISTORY_WALL = 6


def rule_of(pattern: Pattern) -> LifeRule:
    """The rule that a pattern names, or else Conway's."""
    try:
        return read_rule(pattern.rule or CONWAY)
    except ValueError as error:
        raise ValueError(f"{shown(pattern.name)}: {error}. Give a rule to use instead.") from None


class Life(Automaton):
    """A relative of Conway's Life on a grid. State 1 is alive; higher states are dying.

    Args:
        rule: "B3/S23", "23/3", "B2/S/C3", "B2-a/S12", "R5,C2,S33-57,B34-45", "B3/S23:T20,12" or
            a name such as "highlife". If it is left out, a file in `init` gives it.
        shape: (rows, columns). If it is left out, a pattern gets the room that it needs.
        wrap: Whether opposite edges are neighbours. If not, all beyond them is dead.
        absorb: Whether what touches an edge is removed whole. It turns `wrap` off.
        init: As for `Automaton`, or a pattern's name such as "glider".
    """

    _by_histogram = False

    def __init__(
        self,
        rule: str = CONWAY,
        shape: tuple[int, int] = checks.DefaultShape((16, 16)),
        *,
        wrap: bool = WRAPS,
        absorb: bool = _STAYS,
        init: Init = "random",
        seed: int | None = None,
    ) -> None:
        pattern = initial.pattern_in(init)
        self._rule = rule_of(pattern) if pattern and isinstance(rule, Default) else read_rule(rule)
        self._wrap = checks.flag("wrap", unmarked(wrap))
        self._absorb = checks.flag("absorb", unmarked(absorb))
        sides: Any = initial.grid_shape(shape)
        is_free, board = isinstance(shape, checks.DefaultShape), self._rule.board
        start: Any = pattern or init
        if board:
            sides = self._on_board(board, sides, is_free, pattern)
            if not isinstance(wrap, Default) and self._wrap == (board.surface == "P"):
                raise ValueError(f"wrap={self._wrap} does not fit the board of {self._rule}")
            self._wrap = board.surface != "P"
            start = initial.at_origin(pattern, sides) if pattern else init
        elif pattern and is_free:
            sides, absorbs = room_for(self._states_of(pattern), self._rule, sides)
            if isinstance(absorb, Default) and (isinstance(wrap, Default) or not self._wrap):
                self._absorb = absorbs
        elif is_free:
            sides = shape
        self._wrap &= not self._absorb
        super().__init__(sides, states=self._rule.states, init=start, seed=seed)
        self._border = self._border_for(self._cells.shape)

    @property
    def rule(self) -> str:
        return str(self._rule)

    @property
    def wrap(self) -> bool:
        return self._wrap

    @property
    def absorb(self) -> bool:
        return self._absorb

    def next_cells(self, cells: Array) -> Array:
        border = self._border
        if cells is not self._cells or cells.shape != self._border_shape:
            cells = self._given(cells)
            if cells.shape != self._border_shape:
                border = boards.border(self._edges(cells.shape), cells.shape, self._rule.reach)
        new = life_kernels.stepped(cells, self._rule, border)
        if self._absorb:
            life_kernels.absorb(new, life_kernels.gap(self._rule))
        return new

    def _on_board(
        self, board: boards.Board, shape: initial.Shape, is_free: bool, pattern: Pattern | None
    ) -> initial.Shape:
        if pattern and is_free:
            shape = initial.roomy(pattern.cells.shape, shape)
        sides = (board.rows or shape[0], board.columns or shape[1])
        if sides != shape and not is_free:
            raise ValueError(f"shape is {shape}, but the board of {self._rule} is {sides}")
        return sides

    def _edges(self, shape: initial.Shape) -> boards.Board:
        board = self._rule.board
        if not self._wrap:
            return boards.PLANE
        return board if board and shape == (board.rows, board.columns) else boards.TORUS

    def _border_for(self, shape: initial.Shape) -> Array:
        self._border_shape = shape
        return boards.border(self._edges(shape), shape, self._rule.reach)

    def _reshape(self, shape: initial.Shape) -> None:
        if self._rule.board:
            self._on_board(self._rule.board, shape, False, None)
        super()._reshape(shape)
        self._border = self._border_for(shape)

    def _states_of(self, pattern: Pattern) -> Array:
        if self._rule.has_walls:
            return np.where(pattern.cells == _HISTORY_WALL, WALL, pattern.cells % 2)
        return pattern.with_states(self._rule.states)

    def _random_cells(self, shape: tuple[int, ...], span: float = 0, offset: float = 0) -> Array:
        return super()._random_cells(shape, 1.0, _RANDOM_DENSITY)

    def _settings(self) -> dict[str, Any]:
        settings = {"rule": self.rule, "shape": self._cells.shape, "wrap": self._wrap}
        return {**settings, "absorb": True} if self._absorb else settings

    def _stays_dead(self) -> bool:
        return not self._rule.table[0]
