"""Conway's Life, its relatives, and their Generations forms."""

import re
from typing import Any, NamedTuple, cast

import numpy as np

from pyoca import checks
from pyoca.automata import initial
from pyoca.automata.base import Automaton, Init
from pyoca.formats.paths import PathLike, names_file
from pyoca.formats.patterns import read_pattern
from pyoca.jit import Array, Ints, kernel

RULES = {
    "life": "B3/S23",
    "highlife": "B36/S23",
    "seeds": "B2/S",
    "day-and-night": "B3678/S34678",
    "brians-brain": "B2/S/C3",
    "star-wars": "B2/S345/C4",
}
_SPELLINGS = [
    r"B(?P<birth>[0-8]*)/?S(?P<survival>[0-8]*)(?:/[CG]?(?P<states>\d{1,5}))?",
    r"S(?P<survival>[0-8]*)/?B(?P<birth>[0-8]*)(?:/[CG]?(?P<states>\d{1,5}))?",
    r"(?P<survival>[0-8]*)/(?P<birth>[0-8]*)(?:/(?P<states>\d{1,5}))?",
]
_RANDOM_DENSITY = 0.35


class _Rule(NamedTuple):
    birth: int  # bit n is set if n neighbours will do
    survival: int
    states: int

    def __str__(self) -> str:
        birth, survival = ("".join(str(n) for n in range(9) if m >> n & 1) for m in self[:2])
        return f"B{birth}/S{survival}" + (f"/C{self.states}" if self.states > 2 else "")


class _DefaultRule(str):
    """A rule that the caller did not give, so a pattern file may decide it."""


def _parse(rule: Any) -> _Rule:
    accepts = "a Life-like or Generations rule such as B3/S23, 23/3 or B2/S/C3"
    if not isinstance(rule, str):
        raise TypeError(checks.refusal("rule", accepts, rule))
    text = RULES.get(checks.find(rule, RULES) or "", "".join(rule.upper().split()))
    for spelling in _SPELLINGS:
        if match := re.fullmatch(spelling, text):
            birth, survival = (
                sum(1 << int(n) for n in set(match[half])) for half in ("birth", "survival")
            )
            states = checks.integer("the rule's states", match["states"] or 2, 2, 256)
            return _Rule(birth, survival, states)
    hint = checks.suggestion(rule, RULES)
    raise ValueError(f"rule {rule[:60]!r} is not supported: it must be {accepts}{hint}")


@kernel("void(i4[:, ::1], i4, i4, i4, b1, i4[:, ::1])")
def _step(cells: Ints, birth: int, survival: int, states: int, wrap: bool, new: Ints) -> None:
    rows, columns = cells.shape
    live = np.zeros(columns + 2, np.int32)  # in each column of three rows
    for y in range(rows):
        above, row, below, out = cells[y - 1], cells[y], cells[(y + 1) % rows], new[y]
        has_above, has_below = wrap or y > 0, wrap or y < rows - 1
        for x in range(columns):
            live[x + 1] = (has_above & (above[x] == 1)) + (has_below & (below[x] == 1))
            live[x + 1] += row[x] == 1
        if wrap:
            live[0], live[columns + 1] = live[columns], live[1]
        for x in range(columns):
            state = row[x]
            neighbours = live[x] + live[x + 1] + live[x + 2] - (state == 1)
            if state == 0:
                out[x] = birth >> neighbours & 1
            elif state == 1 and survival >> neighbours & 1:
                out[x] = 1
            else:
                out[x] = state + 1 if state + 1 < states else 0


class Life(Automaton):
    """A Life-like or Generations rule on a grid. State 1 is alive; higher states are dying.

    Args:
        rule: "B3/S23", "23/3", "B2/S/C3", "345/2/4", or a name such as "highlife". If it is
            left out and `init` is a file that names a rule, the file's rule is used.
        shape: (rows, columns).
        wrap: Whether opposite edges are neighbours. If not, all beyond them is dead.
        init: As for `Automaton`, or a pattern's name such as "glider".
    """

    _by_histogram = False

    def __init__(
        self,
        rule: str = _DefaultRule("B3/S23"),
        shape: tuple[int, int] = checks.DefaultShape((16, 16)),
        *,
        wrap: bool = True,
        init: Init = "random",
        seed: int | None = None,
    ) -> None:
        self._rule = _parse(rule)
        if isinstance(rule, _DefaultRule) and names_file(init):
            named = read_pattern(cast(PathLike, init)).rule
            try:
                self._rule = _parse(named or rule)
            except ValueError as error:
                raise ValueError(f"{init!s}: {error}. Give a rule to use instead.") from None
        self._wrap = checks.flag("wrap", wrap)
        initial.grid_shape(shape)
        super().__init__(shape, states=self._rule.states, init=init, seed=seed)

    @property
    def rule(self) -> str:
        return str(self._rule)

    @property
    def wrap(self) -> bool:
        return self._wrap

    def next_cells(self, cells: Array) -> Array:
        cells = cells if cells is self._cells else self._given(cells)
        new = np.empty_like(cells)
        _step(cells, *self._rule, self._wrap, new)
        return new

    def _random_cells(self, shape: tuple[int, ...], span: float = 0, offset: float = 0) -> Array:
        return super()._random_cells(shape, 1.0, _RANDOM_DENSITY)

    def _settings(self) -> dict[str, Any]:
        return {"rule": self.rule, "shape": self._cells.shape, "wrap": self._wrap}

    def _stays_dead(self) -> bool:
        return self._rule.birth % 2 == 0
