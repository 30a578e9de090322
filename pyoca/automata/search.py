"""Find one lively rule, at random or near another, quickly enough to do so while playing."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from pyoca import checks
from pyoca.automata import families, rules, trials
from pyoca.automata.base import Automaton
from pyoca.automata.families import FAMILIES, Family, Rng
from pyoca.automata.rule_text import Phrase, joined
from pyoca.jit import Array

_GLANCE, _TRIAL, _LONGEST_TRIAL = 64, 256, 4_096  # generations
_LONG_TRIAL_WORK = 2**17  # cells times generations
_WORK = 2**13  # cells times rules, for each variety or distance
_FEWEST_TRIES = 8


class Mutant(NamedTuple):
    """With `has_new_cells`, no rule nearby was lively on the cells that it had."""

    automaton: Automaton
    rule: int | str
    has_new_cells: bool


def is_random(rule: Any) -> bool:
    first = rule[0] if isinstance(rule, list | tuple) and rule else rule
    return isinstance(first, str) and first.lstrip("( \t\n")[:6].lower() == "random"


def random_rule(
    rule: Any, usual: Sequence[str], size: Callable[[], int], build: Callable[[Any], Automaton],
    key: int,
) -> int | str:  # fmt: skip
    """The rule that "random" or "random FAMILY OPTION..." stands for. `usual` are the families.

    It is lively as `build` makes it, on a ring of `size()`. `key` chooses among those that are.
    If none is, as on a ring of two cells, it is the one with the longest loop.
    """
    phrase, rng = rules.phrase_of(rule), np.random.default_rng(key)
    name = joined(phrase.head)[len("random") :].strip(" -")
    names = [checks.choice("the family", name, FAMILIES)] if name else list(usual)
    if phrase.options:
        del names[1:]
    ring = size() if "totalistic" in names else 0
    varieties = [each for name in names for each in families.templates(name, phrase.options, ring)]
    hunt, refusals = _Hunt(), []
    for index in rng.permutation(len(varieties)):
        try:
            family = families.family_of(build(varieties[index]))
        except ValueError as error:  # such as an init with more states than this variety has
            refusals.append(error)
            continue
        cells = family.sample(family.board.cells)
        if hunt.finds(family, _batches(family, cells, rng), cells, varieties[index]):
            break
    if hunt.best is None:
        raise refusals[0]
    family, candidate, variety = hunt.best
    return family.named(candidate, variety)


def mutant(
    automaton: Automaton, amount: float, key: int, phrase: Phrase | None, earlier: Sequence[Any]
) -> Mutant:
    """A lively rule about `amount` away, or as little further as it has to be.

    It keeps the options of `phrase`, and is none of the `earlier` rules.
    """
    rng, automaton = np.random.default_rng(key), automaton._fork()
    phrase = phrase or Phrase(["hodgepodge"], {})  # only a machine's first word is kept
    hunt = _Hunt(lambda family, candidate: family.named(candidate, phrase) not in earlier)
    for family, distance, cells in _places_to_look(automaton, amount, rng):
        sample = family.sample(cells)
        if hunt.finds(family, _batches(family, sample, rng, distance), sample, cells):
            break
    if hunt.best is None:
        raise ValueError("this rule has no other near it")
    family, candidate, cells = hunt.best
    present, was_tried = family.board.cells, family.sample(cells).shape == cells.shape
    has_new_cells = was_tried and not np.array_equal(cells, present)
    new = family.applied(candidate, cells if has_new_cells else present)
    return Mutant(new, family.named(candidate, phrase), has_new_cells)


def _places_to_look(
    automaton: Automaton, amount: float, rng: Rng
) -> Iterator[tuple[Family, float, Array]]:
    """The present cells are best, but may be dead, or too many to try."""
    family = families.family_of(automaton)
    board = family.board._fork()
    board._seed = int(rng.integers(2**32))
    present, fresh = board.cells, board._random_cells(board.cells.shape)
    if family.sample(present).shape != present.shape:
        present = fresh
    for distance in (amount, amount + 0.15, amount + 0.3):
        yield family, distance, present
    if hasattr(family, "softened"):
        family = family.softened()
        yield family, amount, present
    for distance in (amount, amount + 0.3, amount + 0.6):
        yield family, distance, fresh


def _batches(family: Family, cells: Array, rng: Rng, amount: float | None = None) -> Iterator[Any]:
    for _ in range(
        0, max(_FEWEST_TRIES, min(_WORK // cells.size, family.most_tries)), family.batch
    ):
        if amount is None:
            yield family.drawn(rng, family.batch)
        else:
            yield family.near(rng, amount, family.batch)


class _Hunt:
    """`best` is the family, rule and note of the lively one, or else of the nearest to it."""

    def __init__(self, allows: Callable[[Family, Any], bool] = lambda *_: True) -> None:
        self._allows = allows
        self.best: tuple[Family, Any, Any] | None = None
        self._score = -1.0

    def finds(self, family: Family, batches: Iterator[Any], cells: Array, note: Any) -> bool:
        longest = min(max(_LONG_TRIAL_WORK // cells.size, _TRIAL), _LONGEST_TRIAL)
        for batch in batches:
            for index, measures in enumerate(family.measure(batch, cells, _GLANCE)):
                survived = 0
                for generations in sorted({_TRIAL, longest}):
                    loop = min(measures[trials.PERIOD], measures[trials.RECURRENCE])
                    if loop <= trials.SHORT_LOOP:
                        break
                    (measures,) = family.measure(batch[index : index + 1], cells, generations)
                    if not trials.is_lively(measures):
                        break
                    survived = generations
                score = min(measures[trials.PERIOD], _TRIAL) * measures[trials.NOVELTY] + survived
                score += min(measures[trials.PERIOD], _TRIAL) / _TRIAL
                is_found = survived == longest
                if (is_found or score > self._score) and self._allows(family, batch[index]):
                    self.best, self._score = (family, batch[index], note), score
                    if is_found:
                        return True
        return False
