"""The short forms and the words that stand for an automaton wherever a `rule` is asked for."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from pyoca import checks
from pyoca.automata import initial, life, life_rules
from pyoca.automata.base import Automaton
from pyoca.automata.combined import Morph, Scan
from pyoca.automata.hodgepodge import _Mask
from pyoca.automata.machines import MACHINES
from pyoca.automata.patterns import PATTERNS
from pyoca.automata.rings import PROBABILITIES, Continuous, Elementary, Probabilistic, Totalistic
from pyoca.automata.rule_text import Phrase, is_number, joined, parse
from pyoca.automata.voter import GRID_SHAPE, Growth, Voter

_ACCEPTS = (
    "an automaton, a number from 0 to 255, totalistic digits, eight probabilities, "
    "a Life rule, a rule's name or random"
)
SCAN_COLUMNS = 16
NAMES = (*PROBABILITIES, "tent", *life_rules.RULES, *MACHINES)
_SAME_AS = {"hodgepodge": "spiral", "coupled": "attack"}


class _Order:
    """What is asked of a builder. Each option is taken out as it is used."""

    def __init__(self, phrase: Phrase, size: int, init: Any, seed: int, columns: int) -> None:
        self.kind, self.words = kind_of(phrase)
        self.options, self.known = dict(phrase.options), ["init", "seed"]
        self.size, self.columns = size, columns
        self.start = {"seed": seed, **self.take("seed")}
        self.start["seed"] = checks.integer("seed", self.start["seed"], 0, 2**64 - 1)
        if "init" in self.options:
            self.start["init"] = _typed_cells(self.options.pop("init"))
        if init is not None:
            self.start["init"] = init

    def take(self, *names: str) -> dict[str, Any]:
        """Those of these options that were given: one word, or a list of them."""
        self.known += names
        found = {name: self.options.pop(name) for name in names if name in self.options}
        return {name: words[0] if len(words) == 1 else words for name, words in found.items()}

    def ring(self) -> dict[str, Any]:
        return {"size": self.size, **self.take("size"), **self.start}

    def shape(self, usual: Any = GRID_SHAPE) -> Any:
        sides = self.take("shape").get("shape", usual)
        return initial.grid_shape([sides] * 2) if isinstance(sides, str) else sides

    def part(self, word: Any, init: Any, seed: int, shape: Any = None) -> Automaton:
        """An automaton inside this one. With a shape, it is to be a grid."""
        phrase = parse(word) if not isinstance(word, Phrase) else word
        if shape is not None:
            sides = {} if shape is GRID_SHAPE else {"shape": list(shape)}
            phrase = Phrase(phrase.head, {**sides, "scan": ["off"], **phrase.options})
        return _built(_Order(phrase, self.size, init, seed, self.columns))


def _typed_cells(words: list[Any]) -> Any:
    """Never a file: hosts guard the parameters that name files, and `rule` is not one."""
    text = joined(words)
    if name := checks.find(text, [*initial.FILLS, *PATTERNS]):
        return name
    # Pd and Max would read a row as one number, so there it is spaced out in brackets.
    words = [str(word).strip("()").replace(" ", "") for word in words]
    if words and all(map(initial.is_digits, words)):
        if max(map(len, words)) == 1 or len(words) == 1:
            return "".join(words)
        return [[int(digit) for digit in row] for row in words]
    accepts = f"{', '.join(initial.FILLS)}, a pattern's name or rows of digits"
    raise ValueError(checks.refusal("a rule's init", accepts, text))


def _elementary(order: _Order) -> Automaton:
    text = joined(order.words or [30])
    if is_number(text) and float(text) > 999:
        raise ValueError(
            checks.refusal("rule", "from 0 to 255 when it is a number", text)
            + ": write a totalistic rule as a string or a list of digits, like 0 0 2 0 1 2 1 3 0 3"
        )
    return Elementary(text, **order.ring())


def _totalistic(order: _Order) -> Automaton:
    words = order.words or ["0020121303"]
    table = words[0] if len(words) == 1 else words
    return Totalistic(table, **order.take("radius"), **order.ring())


def _continuous(order: _Order) -> Automaton:
    return Continuous(order.words or (0, 1, 0), **order.ring())


def _probabilistic(order: _Order) -> Automaton:
    words = order.words or ["stains"]
    return Probabilistic(words if all(map(is_number, words)) else joined(words), **order.ring())


def _relaxed(order: _Order) -> Automaton:
    return Probabilistic.relaxed(joined(order.words), **order.take("amount"), **order.ring())


def _life(order: _Order) -> Automaton:
    rule = joined(order.words) or life.CONWAY
    rows = checks.integer("size", order.size, 1, checks.MAX_SIDE)
    shape = order.shape(free := checks.DefaultShape((rows, order.columns)))
    arguments = order.take("wrap", "absorb") | order.start
    board = life.Life(rule, shape, **arguments)
    is_bound = shape is not free or ":" in board.rule or isinstance(order.size, checks.DefaultSize)
    if len(board.cells) == rows or is_bound:
        return board
    # A pattern or an array may widen the board, but the rows are what was asked for.
    pattern = initial.pattern_in(arguments["init"])
    columns = initial.roomy(pattern.cells.shape, free)[1] if pattern else board.cells.shape[1]
    cells = initial.fitted(board.cells, (rows, columns))
    if np.count_nonzero(cells) < np.count_nonzero(board.cells):
        raise ValueError(f"init needs more rows than the size of {rows}")
    return life.Life(rule, cells.shape, **{**arguments, "init": cells})


def _machine(order: _Order) -> Automaton:
    machine = MACHINES[order.words[0]]
    pairs: dict[str, Any] = {}
    if machine.control:
        zones = order.take("empty", "occupied")
        for index, name in enumerate(("k", "r1", "r2") if zones else ()):
            pair = list(np.broadcast_to(getattr(machine, name), 2))
            for zone, constants in zones.items():
                if not isinstance(constants, list) or len(constants) != 3:
                    raise ValueError(checks.refusal(zone, "k, r1 and r2", constants))
                pair[zone == "occupied"] = constants[index]
            pairs[name] = pair
        if (word := order.take("control").get("control")) is not None:
            machine = machine._replace(
                control=lambda shape, seed: order.part(word, None, seed ^ 1, shape)
            )
    machine = machine._replace(**pairs | order.take("states", "k", "r1", "r2"))
    return machine.build(order.shape(), **order.start)


def _morph(order: _Order) -> Automaton:
    if len(order.words) != 2:
        accepts = "two rules, such as morph 30 (totalistic 0110)"
        raise ValueError(checks.refusal("a morph", accepts, joined(order.words)))
    order.size = order.ring()["size"]
    init, seed = order.start.get("init"), order.start["seed"]
    first, second = (order.part(word, init, seed ^ i) for i, word in enumerate(order.words))
    morph = Morph(first, second, **order.take("generations"))
    morph.amount = order.take("amount").get("amount", 0)
    return morph


_KINDS: dict[str, Callable[[_Order], Automaton]] = {
    "elementary": _elementary,
    "totalistic": _totalistic,
    "continuous": _continuous,
    "probabilistic": _probabilistic,
    "relaxed": _relaxed,
    "life": _life,
    "morph": _morph,
}
# These have no words but options. "voter" alone is a hodgepodge machine's name.
_PLAIN_GRIDS: dict[str, tuple[Any, tuple[str, ...]]] = {
    "voter-model": (Voter, ("states", "p")),
    "growth": (Growth, ("p",)),
    "mask": (lambda shape, **start: _Mask(shape, **{"init": "half", **start}), ()),
}
_FIRST_WORDS = (*NAMES, *_KINDS, *_PLAIN_GRIDS, *_SAME_AS, "random")


def kind_of(phrase: Phrase) -> tuple[str, list[Any]]:
    """Which builder a phrase is for, and the words that it gets."""
    words, text = phrase.head, joined(phrase.head)
    name = checks.find(text, [*NAMES, *_SAME_AS, *_PLAIN_GRIDS]) or ""
    name = _SAME_AS.get(name, name)
    if name in PROBABILITIES:
        return "probabilistic", [name]
    if name in MACHINES:
        return "machine", [name]
    if name in _PLAIN_GRIDS:
        return name, []
    if name:
        return ("continuous", []) if name == "tent" else ("life", [name])
    if words and (kind := checks.find(str(words[0]), _KINDS)):
        return kind, words[1:]
    if match := re.fullmatch(r"relaxed-*((rule)?\s*\d+)", text, re.IGNORECASE):
        return "relaxed", [match[1]]
    if len(words) > 1 and all(map(is_number, words)):
        # No totalistic rule of radius 1 has eight entries, so there is no doubt.
        if len(words) == 8 and "radius" not in phrase.options:
            return "probabilistic", words
        return ("continuous" if any(0 < float(word) < 1 for word in words) else "totalistic"), words
    if initial.is_digits(text) and len(text) > 3:
        return "totalistic", words
    if re.fullmatch(r"(rule)?\s*-?[\d.]+", text, re.IGNORECASE):
        return "elementary", words
    if re.search(r"/|^[BSR]\d|^MAP|history", text, re.IGNORECASE):
        return "life", words
    hint = checks.suggestion(text, _FIRST_WORDS)
    raise ValueError(checks.refusal("rule", _ACCEPTS, text) + hint)


def _built(order: _Order) -> Automaton:
    if order.kind in _PLAIN_GRIDS:
        grid, names = _PLAIN_GRIDS[order.kind]
        automaton: Automaton = grid(shape=order.shape(), **order.take(*names), **order.start)
    else:
        automaton = _KINDS.get(order.kind, _machine)(order)
    if automaton._cells.ndim == 2:
        every, usual = order.take("every"), order.kind == "life"
        if checks.flag("scan", order.take("scan").get("scan", usual or bool(every))):
            automaton = Scan(automaton, **every)
    for name in order.options:
        known = ", ".join(sorted(set(order.known)))
        raise ValueError(f"this rule has no option {name}: it takes {known}")
    return automaton


def phrase_of(rule: Any) -> Phrase:
    if isinstance(rule, Phrase):
        return rule
    rule = checks.plain(rule)
    if checks.is_sequence(rule):
        words = [checks.plain(word) for word in checks.sequence("rule", rule, _ACCEPTS)]
    elif isinstance(rule, int | float) and rule > 999:
        words = ["elementary", rule]  # as digits it would have lost its leading zeros
    else:
        words = [rule]
    if not all(isinstance(word, str | int | float) and type(word) is not bool for word in words):
        raise TypeError(checks.refusal("rule", _ACCEPTS, rule))
    if all(map(is_number, words)) and len(words) > 1:
        return Phrase(words, {})  # with every digit of its probabilities
    return parse(words)


def has_own_size(rule: Any) -> bool:
    phrase = phrase_of(rule)
    return ":" in joined(phrase.head) or not phrase.options.keys().isdisjoint(["size", "shape"])


def build(rule: Any, size: int, init: Any, seed: int, columns: int = SCAN_COLUMNS) -> Automaton:
    """The automaton for a short form. With `init` None, it starts as its class would.

    `size` and a Life board's `columns` hold unless the rule gives its own.
    """
    return _built(_Order(phrase_of(rule), size, init, seed, columns))
