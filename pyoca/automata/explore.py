"""Search a family for rules that behave as asked, and are unlike each other."""

import logging
import math
import os
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np

from pyoca import chance, checks
from pyoca.automata import families, initial, rules, trials
from pyoca.automata.families import FAMILIES, Family
from pyoca.automata.rule_text import Phrase
from pyoca.automata.voter import GRID_SHAPE
from pyoca.jit import Floats
from pyoca.progress import progress

Range = tuple[float | None, float | None] | None

_USUAL_WORK = 2**28  # cells times generations times rules
_USUAL_TRIES = (96, 30_000)
_BATCH_WORK = 2**23
_LARGEST_BATCH = 256
_MOST_TRIES = 2_000_000
_MOST_HISTORY = 2**26  # cells times generations
_SEEDS = 10**6  # Pd saves only six digits of a number
_GRIDS = ("life", "generations", "hodgepodge")


class FoundRule(NamedTuple):
    """A rule that `explore` found. With this `init` and `seed`, it does what was measured.

    Attributes:
        density: The mean level of a cell, from 0 to 1. In Life, the share that is alive.
        activity: The share of cells that change in a generation.
        period: The length of its loop in generations, or infinity if none was seen.
        lively: Whether it does more than die, freeze, shift or loop briefly.
    """

    rule: int | str
    init: str
    seed: int
    density: float
    activity: float
    period: float
    lively: bool


class _Batch(NamedTuple):
    family: Family
    phrase: Phrase
    init: str
    candidates: Any
    measures: Floats


def explore(
    family: str,
    size: int | tuple[int, int],
    *,
    density: Range = None,
    activity: Range = None,
    period: Range = None,
    count: int = 12,
    seed: int | None = None,
    tries: int | None = None,
    generations: int = 256,
) -> list[FoundRule]:
    """Rules whose behaviour lies in the given ranges, as unlike each other as can be.

    Lively rules come first, unless a `period` is asked for. If fewer than `count` meet the
    ranges, it logs a warning and returns those that do.

    Args:
        family: "elementary", "totalistic", "continuous", "probabilistic", "life", "generations"
            or "hodgepodge". Options may follow, as in "totalistic radius 2 states 3".
        size: The cells of a ring, the rows of a Life board, the side of a hodgepodge machine, or
            (rows, columns).
        density, activity, period: (low, high), where None leaves an end open. See `FoundRule`.
        seed: Fixes the search.
        tries: How many rules to run. With None, as many as take about a second.
        generations: How long to run each. The second half is measured.

    Example:
        >>> sparse = explore("totalistic", 16, density=(0.1, 0.3), count=3, seed=1)
        >>> all(0.1 <= found.density <= 0.3 for found in sparse)
        True
    """
    ranges = {
        trials.DENSITY: _range("density", density, 1),
        trials.ACTIVITY: _range("activity", activity, 1),
        trials.PERIOD: _range("period", period, math.inf),
    }
    count = checks.integer("count", count, 1, 1_000)
    generations = checks.integer("generations", generations, 64, 2**16)
    batches = _survey(family, size, chance.seed_or_random(seed), tries, generations)
    measures = np.concatenate([batch.measures for batch in batches])
    fits = np.ones(len(measures), bool)
    for column, (low, high) in ranges.items():
        fits &= (low <= measures[:, column]) & (measures[:, column] <= high)
    if period is None and activity is None:
        fits &= measures[:, trials.ACTIVITY] > 0
    first_choice = fits & trials.is_lively(measures) if period is None else fits
    found = _most_varied(batches, measures, [first_choice, fits & ~first_choice], count)
    if len(found) < count:
        logging.getLogger("pyoca").warning(
            f"only {len(found)} of the {count} rules asked for meet the ranges, in "
            f"{len(measures):,} tries. Widen the ranges, or try another family or size"
        )
    return found


def _range(name: str, value: Any, most: float) -> tuple[float, float]:
    ends = [None, None] if value is None else checks.sequence(name, value, "(low, high)")
    if len(ends) != 2:
        raise ValueError(checks.refusal(name, "(low, high)", value))
    ends_of = f"each end of {name}"
    low, high = (
        limit if end is None else most if end == most else checks.number(ends_of, end, 0, most)
        for end, limit in zip(ends, (0, most), strict=True)
    )
    if low > high:
        raise ValueError(checks.refusal(name, "(low, high), the low end first", value))
    return low, high


def _varieties(family: Any, size: Any) -> tuple[list[Phrase], int]:
    """The family's templates, and the size to build them with."""
    if not isinstance(family, str):
        checks.choice("family", family, FAMILIES)
    phrase = rules.phrase_of(family)
    name = checks.choice("family", str(Phrase(phrase.head, {})), FAMILIES)
    if name in _GRIDS and (checks.is_sequence(size) or name == "hodgepodge"):
        shape = initial.grid_shape(size if checks.is_sequence(size) else (size, size))
        sides = {} if name == "hodgepodge" and shape == GRID_SHAPE else {"shape": list(shape)}
        return families.templates(name, sides | phrase.options, 0), shape[0]
    (cells,) = initial.ring_shape(size)
    return families.templates(name, phrase.options, cells), cells


def _survey(family: Any, size: Any, seed: int, tries: Any, generations: int) -> list[_Batch]:
    """Each batch has first cells of its own, and gives the same result on any number of cores."""
    varieties, rows = _varieties(family, size)
    example = families.family_of(rules.build(varieties[0], rows, None, 0))
    work = example.board.cells.size * generations
    if work > _MOST_HISTORY:
        raise ValueError(f"cells times generations must be at most {_MOST_HISTORY:,}, not {work:,}")
    usual = int(np.clip(_USUAL_WORK // work, *_USUAL_TRIES))
    tries = usual if tries is None else checks.integer("tries", tries, 1, _MOST_TRIES)
    each = int(np.clip(min(_BATCH_WORK // work, tries // 12), 1, _LARGEST_BATCH))

    def run(number: int) -> _Batch:
        key, phrase = chance.key(seed, number), varieties[number % len(varieties)]
        init = "centre" if example.board.cells.ndim == 1 and number % 4 == 0 else "random"
        family = families.family_of(rules.build(phrase, rows, init, key % _SEEDS))
        candidates = family.drawn(np.random.default_rng(key), min(each, tries - number * each))
        measures = family.measure(candidates, family.board.cells, generations)
        return _Batch(family, phrase, init, candidates, measures)

    batches: list[_Batch] = []
    numbers, pool = range(math.ceil(tries / each)), ThreadPoolExecutor(os.cpu_count())
    try:
        with progress("exploring", len(numbers), after=1) as report:
            for batch in pool.map(run, numbers):
                batches.append(batch)
                report(len(batches))
    finally:
        pool.shutdown(cancel_futures=True)
    return batches


def _most_varied(
    batches: list[_Batch], measures: Floats, tiers: list[Any], count: int
) -> list[FoundRule]:
    """Take in turn the rule that behaves least like any that was taken before."""
    places = measures[:, [trials.DENSITY, trials.ACTIVITY, trials.NOVELTY, trials.ROUGHNESS]]
    loops = np.log2(measures[:, trials.PERIOD].clip(max=512)) / 18
    places = np.column_stack([places, loops])
    starts = np.cumsum([0, *(len(batch.measures) for batch in batches)])
    found: dict[int | str, FoundRule] = {}
    taken: list[Floats] = []
    for tier in map(np.flatnonzero, tiers):
        points = places[tier]
        distances = np.full(len(tier), np.inf)
        for place in taken:
            distances = np.minimum(distances, np.linalg.norm(points - place, axis=1))
        for _ in tier:
            if len(found) == count:
                break
            at = distances.argmax()
            number = np.searchsorted(starts, tier[at], "right") - 1
            rule = _described(batches[number], tier[at] - starts[number])
            if rule.rule not in found:
                found[rule.rule] = rule
                taken.append(points[at])
                distances = np.minimum(distances, np.linalg.norm(points - points[at], axis=1))
            distances[at] = -1
    return list(found.values())


def _described(batch: _Batch, index: int) -> FoundRule:
    measures = batch.measures[index]
    density, activity, period = measures[[trials.DENSITY, trials.ACTIVITY, trials.PERIOD]].tolist()
    return FoundRule(
        batch.family.named(batch.candidates[index], batch.phrase),
        batch.init,
        batch.family.board.seed,
        density,
        activity,
        period if math.isinf(period) else int(period),
        bool(trials.is_lively(measures)),
    )
