"""`explore` finds rules that do what it says."""

import math

import numpy as np
import pytest

from pyoca import Elementary, explore
from pyoca.automata import rules
from pyoca.automata.families import FAMILIES
from tests.automata.liveliness import is_lively


def history_of(found, size):
    automaton = rules.build(found.rule, size, found.init, found.seed)
    board = getattr(automaton, "automaton", automaton)
    return board.run(256), board.states


@pytest.mark.parametrize(("rule", "lively"), [(0, 0), (4, 0), (170, 0), (51, 0), (30, 1), (45, 1)])
def test_the_judge_knows_the_dead_the_frozen_the_shifting_and_the_looping(rule, lively):
    assert is_lively(Elementary(rule, 31, init="random", seed=1).run(256)) == lively


@pytest.mark.parametrize("family", FAMILIES)
def test_a_found_rule_does_what_was_measured(family):
    found = explore(family, 24, count=4, seed=1, tries=240)
    assert len({each.rule for each in found}) == 4
    for each in found:
        history, states = history_of(each, 24)
        late = history[128:]
        levels = late == 1 if family in ("life", "generations") else late / ((states or 2) - 1)
        assert each.density == pytest.approx(levels.mean(), abs=1e-9 if states else 0.02)
        if states:
            assert each.activity == pytest.approx((late != history[127:-1]).mean())
        assert each.lively
        assert is_lively(history)


def test_every_range_is_kept_and_a_period_is_the_true_one():
    found = explore("totalistic", 16, density=(0.1, 0.4), period=(6, 16), seed=2, tries=4000)
    assert len(found) == 12
    for each in found:
        history, _ = history_of(each, 16)
        lags = [lag for lag in range(1, 17) if (history[-1] == history[-1 - lag]).all()]
        assert 6 <= each.period == lags[0] <= 16
        assert 0.1 <= each.density <= 0.4


def test_the_rules_are_further_apart_than_the_first_that_would_do():
    def nearest(found):
        places = np.array([(each.density, each.activity) for each in found])
        distances = np.linalg.norm(places - places[:, None], axis=2)
        return np.sort(distances, axis=1)[:, 1].mean()

    chosen = explore("totalistic", 32, seed=1, tries=3000)
    lucky = [explore("totalistic", 32, count=1, seed=seed, tries=24)[0] for seed in range(12)]
    assert nearest(chosen) > 1.5 * nearest(lucky)


def test_a_seed_gives_the_same_rules_on_any_number_of_cores(monkeypatch):
    found = explore("totalistic radius 2 states 3", 20, seed=3, tries=600)
    monkeypatch.setattr("os.cpu_count", lambda: 1)
    assert explore("totalistic radius 2 states 3", 20, seed=3, tries=600) == found
    assert all(each.rule.endswith("radius 2") for each in found)


def test_it_says_when_too_few_meet_the_ranges(caplog):
    found = explore("elementary", 8, period=(math.inf, None), seed=1, tries=600)
    assert found == []
    assert "only 0 of the 12 rules asked for meet the ranges, in 600 tries" in caplog.text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"family": "totalistik"}, "did you mean 'totalistic'"),
        ({"density": (0.5, 0.2)}, "density must be .* the low end first"),
        ({"activity": (0, 2)}, "each end of activity must be"),
        ({"size": 0}, "size must be"),
    ],
)
def test_a_bad_argument_is_refused_by_name(arguments, message):
    with pytest.raises(ValueError, match=message):
        explore(**{"family": "totalistic", "size": 16, **arguments})
