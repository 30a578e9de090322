"""The notations for relatives of Conway's Life, each read into one table."""

import base64
import math
import re
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyoca import checks
from pyoca.automata.boards import Board, read_board
from pyoca.formats.patterns import HISTORY
from pyoca.jit import Ints

RULES = {
    "life": "B3/S23",
    "highlife": "B36/S23",
    "seeds": "B2/S",
    "day-and-night": "B3678/S34678",
    "brians-brain": "B2/S/C3",
    "star-wars": "B2/S345/C4",
}
WALL = 2  # the state of a History rule's boundary cells
_ACCEPTS = "a Life rule such as B3/S23, 23/3, B2/S/C3, B2-a/S12 or R5,C2,S33-57,B34-45"
_MAX_RANGE = 500

# A 3 x 3 block is a number of nine bits, whose highest is the north-west cell.
_CENTRE = 16
_CLOCKWISE = (128, 64, 8, 1, 2, 4, 32, 256)  # from north
_BLOCKS = {"": 0b111_111_111, "v": 0b010_111_010, "h": 0b110_111_011}
# Hensel's letters, each with one arrangement of its neighbours as places in _CLOCKWISE.
_ARRANGEMENTS = """
    c7 e0  a07 c17 e06 i26 k27 n15  a067 c157 e026 i017 j016 k025 n167 q015 r267 y257
    a0167 c1357 e0246 i1267 j0256 k0257 n0157 q0125 r0267 t2567 w0156 y1257 z1256
"""

_COUNTS = r"(?:[0-8]-?[aceijknqrtwyz]*+)*+"
_BIRTH, _SURVIVAL = rf"(?P<birth>{_COUNTS})", rf"(?P<survival>{_COUNTS})"
_ENDING = r"(?P<early>[vh]?)(?:[/_][cg]?(?P<states>\d{1,5}))?(?P<late>[vh]?)"
_SPELLINGS = [
    rf"b{_BIRTH}[/_]?s{_SURVIVAL}{_ENDING}",
    rf"s{_SURVIVAL}[/_]?b{_BIRTH}{_ENDING}",
    rf"{_SURVIVAL}[/_]{_BIRTH}{_ENDING}",
    rf"b(?=\d){_BIRTH}(?P<survival>){_ENDING}",
]
_MAP = re.compile(r"MAP([A-Za-z\d+/]{86}|[A-Za-z\d+/]{22}|[A-Za-z\d+/]{6})=*(?:/C?(\d{1,5}))?")
_SPANS = r"(?:\d{1,7}(?:(?:\.\.|-)\d{1,7})?(?:,(?=\d))?+)*+"
_RANGED = re.compile(
    rf"R(\d{{1,5}}),C(\d{{1,5}}),(?:M([01]),)?S({_SPANS}),B({_SPANS})(?:,N([MNC]))?"
)
_EVANS = re.compile(",".join([r"(\d{1,7})"] * 5))
_NO_WIDTHS = np.empty(0, np.int32)


@dataclass(frozen=True, eq=False)
class LifeRule:
    """Attributes:
    name: How it is written, without its board.
    table: Whether a cell is alive next, by its 3 x 3 block. With `widths`, by twice the live
        cells within them, plus its own life.
    widths: Of a Larger than Life rule, how far each row of the neighbourhood reaches.
    has_walls: Whether cells of the state `WALL` stay, and kill their neighbours.
    """

    name: str
    table: NDArray[np.uint8]
    states: int
    widths: Ints
    has_walls: bool = False
    board: Board | None = None

    def __str__(self) -> str:
        return f"{self.name}:{self.board}" if self.board else self.name

    @property
    def reach(self) -> int:
        return max(1, len(self.widths) // 2)


def read_rule(rule: Any) -> LifeRule:
    if not isinstance(rule, str):
        raise TypeError(checks.refusal("rule", _ACCEPTS, rule))
    text, colon, suffix = rule.strip().partition(":")
    found = _without_board(text) if len(text) < 4_096 else None
    if found is None:
        hint = checks.suggestion(rule, RULES)
        raise ValueError(f"rule {rule[:60]!r} is not supported: it must be {_ACCEPTS}{hint}")
    board = read_board(suffix) if colon else None
    if board and found.reach > 1 and (board.surface not in "TP" or any(board.shifts)):
        raise ValueError(f"the board of rule {rule[:60]!r} must be a plain torus or plane")
    return replace(found, board=board)


@lru_cache(maxsize=64)
def _without_board(text: str) -> LifeRule | None:
    if history := HISTORY.search(text):
        plain = _without_board(text[: history.start()])
        if plain is None or plain.states > 2 or plain.widths.size:
            return None
        name = "Life" if plain.name == RULES["life"] else plain.name
        return replace(plain, name=f"{name}History", states=WALL + 1, has_walls=True)
    if match := _MAP.fullmatch(text):
        return _mapped(match[1], _states(match[2]))
    listed = re.sub(r"[,\s]+", ",", text.strip().upper())
    if match := _EVANS.fullmatch(listed):
        listed = "R{0},C0,M1,S{3}..{4},B{1}..{2},NM".format(*match.groups())
    if match := _RANGED.fullmatch(listed):
        return _ranged(listed, *match.groups())
    joined = "".join(RULES.get(checks.find(text, RULES) or "", text).lower().split())
    joined = re.sub(r"^g(\d+)/?(b.*)", r"\2/\1", joined)  # the states may come first
    for spelling in _SPELLINGS:
        if match := re.fullmatch(spelling, joined):
            return _counted(match)
    return None


def _states(digits: str | int | None) -> int:
    return checks.integer("the rule's states", digits or 2, 2, 256)


def _with_states(states: int) -> str:
    return f"/C{states}" if states > 2 else ""


@cache
def letters() -> dict[int, dict[str, list[int]]]:
    """For each count of neighbours, the blocks that each letter stands for."""
    found: dict[int, dict[str, list[int]]] = {count: {} for count in range(9)}
    found[0][""], found[8][""] = [0], [sum(_CLOCKWISE)]
    for letter, *places in map(list, _ARRANGEMENTS.split()):
        blocks = [
            sum(_CLOCKWISE[(mirror * int(place) + turn) % 8] for place in places)
            for turn in (0, 2, 4, 6)
            for mirror in (1, -1)
        ]
        found[8 - len(places)][letter] = [sum(_CLOCKWISE) - block for block in blocks]
        found[len(places)][letter] = blocks
    return found


def chosen_letters(half: str) -> dict[int, set[str]] | None:
    """The letters that a rule's half takes for each count, or None if one does not exist."""
    chosen: dict[int, set[str]] = {}
    for digit, minus, named in re.findall(r"(\d)(-?)(\D*)", half):
        every = set(letters()[int(digit)])
        if not every.issuperset(named):
            return None
        taken = every - set(named) if minus or not named else set(named)
        chosen.setdefault(int(digit), set()).update(taken)
    return chosen


def written_letters(chosen: dict[int, set[str]]) -> str:
    words = []
    for count, taken in sorted(item for item in chosen.items() if item[1]):
        left = "".join(sorted(set(letters()[count]) - taken))
        words.append(f"{count}{left and min(''.join(sorted(taken)), '-' + left, key=len)}")
    return "".join(words)


def _counted(match: re.Match[str]) -> LifeRule | None:
    birth, survival = chosen_letters(match["birth"]), chosen_letters(match["survival"])
    kind = match["early"] + match["late"]
    if birth is None or survival is None or kind not in _BLOCKS:
        return None
    counted = _BLOCKS[kind] - _CENTRE
    halves = match["birth"] + match["survival"]
    if kind and not set(halves) <= set("0123456"[: counted.bit_count() + 1]):
        return None
    table = np.zeros(512, np.uint8)
    for own, chosen in ((0, birth), (_CENTRE, survival)):
        for count, taken in chosen.items():
            table[[own + block for letter in taken for block in letters()[count][letter]]] = 1
    states = _states(match["states"])
    name = f"B{written_letters(birth)}/S{written_letters(survival)}"
    name += _with_states(states) + kind.upper()
    return LifeRule(name, table[np.arange(512) & _BLOCKS[kind]], states, _NO_WIDTHS)


def _mapped(code: str, states: int) -> LifeRule:
    """A MAP rule lists the outcome of every block."""
    bits = np.unpackbits(np.frombuffer(base64.b64decode(code + "=="), np.uint8))
    counted = next(mask for mask in _BLOCKS.values() if 2 ** mask.bit_count() == bits.size)
    blocks = np.arange(512) & counted
    table = bits[np.searchsorted(np.unique(blocks), blocks)]
    return LifeRule(f"MAP{code}{_with_states(states)}", table, states, _NO_WIDTHS)


def _ranged(
    name: str, reach: str, states: str, middle: str | None, survival: str, birth: str, kind: str
) -> LifeRule:
    radius = checks.integer("the rule's range", reach, 1, _MAX_RANGE)
    heights = range(-radius, radius + 1)
    if kind == "N":
        widths = [radius - abs(y) for y in heights]
    elif kind == "C":
        widths = [math.isqrt(radius * radius + radius - y * y) for y in heights]
    else:
        widths = [radius] * len(heights)
    table = np.zeros((2 * sum(widths) + len(widths) + 1, 2), np.uint8)
    for own, spans in enumerate((birth, survival)):
        uncounted = own if middle != "1" else 0
        for low, high in re.findall(r"(\d+)(?:[-.]+(\d+))?", spans):
            table[int(low) + uncounted : int(high or low) + uncounted + 1, own] = 1
    count = _states(max(int(states), 2))
    return LifeRule(name, table.reshape(-1), count, np.array(widths, np.int32))
