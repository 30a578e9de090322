import numpy as np
import pytest

from pyoca import (
    Continuous,
    Coupled,
    Elementary,
    Growth,
    Hodgepodge,
    Life,
    Morph,
    Probabilistic,
    Scan,
    Totalistic,
    Voter,
)
from pyoca.automata import rules


def build(rule, size=12, init=None):
    return rules.build(rule, size, init, 7)


@pytest.mark.parametrize(
    "rule", [30, "30", 30.0, "30.0", "Rule 30", " rule30 ", np.int64(30), np.float32(30)]
)
def test_a_number_is_an_elementary_rule_however_it_is_typed(rule):
    np.testing.assert_array_equal(build(rule).run(8), Elementary(30, 12).run(8))


@pytest.mark.parametrize(
    ("rule", "meant"),
    [
        ("0020121303", lambda: Totalistic("0020121303", 12, seed=7)),
        ("0110", lambda: Totalistic("0110", 12, seed=7)),
        ([0, 1, 1, 0], lambda: Totalistic("0110", 12, seed=7)),
        (np.array([0.0, 1.0, 1.0, 0.0]), lambda: Totalistic("0110", 12, seed=7)),
        (np.full(8, 0.5), lambda: Probabilistic([0.5] * 8, 12, seed=7)),
        ("Stains", lambda: Probabilistic("stains", 12, seed=7)),
        ("relaxed110", lambda: Probabilistic.relaxed(118, size=12, seed=7)),
        ("relaxed rule 110", lambda: Probabilistic.relaxed(110, size=12, seed=7)),
        ("relaxed 30", lambda: Probabilistic.relaxed(30, size=12, seed=7)),
        ("tent", lambda: Continuous((0, 1, 0), 12, seed=7)),
        ("b3/s23", lambda: Scan(Life("B3/S23", (12, 16), seed=7))),
        ("23/3", lambda: Scan(Life("B3/S23", (12, 16), seed=7))),
        ("Star Wars", lambda: Scan(Life("345/2/4", (12, 16), seed=7))),
        ("spiral", lambda: Hodgepodge(200, 70, 3, 3, seed=7)),
        ("quasi", lambda: Hodgepodge(1000, 100, 2, 2, seed=7)),
        ("attack", lambda: Coupled(seed=7)),
        ([0, 0.3, 1, 0], lambda: Continuous((0, 0.3, 1, 0), 12, seed=7)),
        ("continuous 0 1 1 0", lambda: Continuous((0, 1, 1, 0), 12, seed=7)),
        ("Elementary 90 size 9 init random", lambda: Elementary(90, 9, init="random", seed=7)),
        ("(0110 size 9)", lambda: Totalistic("0110", 9, seed=7)),
        ("011010 radius 2", lambda: Totalistic("011010", 12, radius=2, seed=7)),
        (
            ["totalistic", 0.0, 1.0, 1.0, 0.0, 1.0, 0.0, "radius", 2.0],  # as Pd sends it
            lambda: Totalistic("011010", 12, radius=2, seed=7),
        ),
        ("relaxed 30 amount 0.1 seed 2", lambda: Probabilistic.relaxed(30, 0.1, 12, seed=2)),
        ("life shape 9 20 wrap off", lambda: Scan(Life(shape=(9, 20), wrap=False, seed=7))),
        ("highlife every 2", lambda: Scan(Life("B36/S23", (12, 16), seed=7), 2)),
        ("B3/S23 scan off absorb on", lambda: Life(shape=(12, 16), absorb=True, seed=7)),
        (["B3/S23:T20", 9], lambda: Scan(Life(shape=(9, 20), seed=7))),
        ("R2,C2,S5-9,B6-8", lambda: Scan(Life("R2,C2,S5-9,B6-8", (12, 16), seed=7))),
        (
            "hodgepodge states=90, k=20, r2=1, grid=9",
            lambda: Hodgepodge(90, 20, 3, 1, (9, 9), seed=7),
        ),
        ("voter model states 5 p 0.2 shape 6 7", lambda: Voter(5, 0.2, (6, 7), seed=7)),
        ("growth shape 9 every 3", lambda: Scan(Growth(shape=(9, 9), seed=7), 3)),
        (
            "coupled states 300 empty 30 2 2 occupied 90 3 4 shape 9 control (growth p 0.8)",
            lambda: Coupled(
                300, (30, 2, 2), (90, 3, 4), control=Growth(0.8, (9, 9), seed=6), seed=7
            ),
        ),
        (
            "coupled k 90 200 r1 1 control (mask init 011 110 001)",
            lambda: Coupled(
                1000, (90, 1, 2), (200, 1, 2), control=[[0, 1, 1], [1, 1, 0], [0, 0, 1]], seed=7
            ),
        ),
        (
            "mask init (0 1 1) (0 0 1)",
            lambda: Growth(1, init=[[0, 1, 1], [0, 0, 1]]),
        ),
        (
            "morph 30 (totalistic 0110) generations 20",
            lambda: Morph(Elementary(30, 12), Totalistic("0110", 12, seed=6), 20),
        ),
    ],
)
def test_a_short_form_runs_as_its_long_form(rule, meant):
    np.testing.assert_array_equal(build(rule).run(40), meant().run(40))


@pytest.mark.parametrize("name", rules.NAMES)
def test_every_name_gives_a_repeatable_automaton_that_changes(name):
    history = build(name).run(20)
    np.testing.assert_array_equal(build(name).run(20), history)
    assert (history[1:] != history[0]).any()


def test_init_reaches_the_automaton():
    assert build(30, 4, "1001").cells.tolist() == [1, 0, 0, 1]


def test_a_pattern_may_widen_a_scanned_board_but_the_size_sets_its_rows():
    board = build("life", 12, "gosper-gun").automaton
    assert (board.cells.shape, board.cells.sum()) == ((12, 44), 36)
    with pytest.raises(ValueError, match="more rows than the size of 4"):
        build("life", 4, "gosper-gun")


@pytest.mark.parametrize(
    ("rule", "error", "message"),
    [
        (256, ValueError, "from 0 to 255"),
        ("-1", ValueError, "from 0 to 255"),
        (float("nan"), ValueError, "rule must be"),
        (20121304.0, ValueError, "as a string or a list of digits"),
        ("stain", ValueError, "did you mean 'stains'"),
        ("", ValueError, "rule must be"),
        ("B2-x/S12", ValueError, "'B2-x/S12' is not supported"),
        ("R5,C2,S33-57", ValueError, "'R5 C2 S33-57' is not supported"),
        ("WireWorld", ValueError, "WireWorld"),
        ("30 radius 2", ValueError, "no option radius: it takes init, seed, size"),
        ("spiral k 3 k 4", ValueError, "gives k twice"),
        ("spiral k 3 4", ValueError, "one number without zones"),
        ("halves empty 3 4", ValueError, "empty must be k, r1 and r2"),
        ("coupled control 30", ValueError, "no option scan|a grid of two states"),
        ("life wrap", TypeError, "wrap must be"),
        ("life init glider.rle", ValueError, "a rule's init must be"),
        ("morph 30", ValueError, "two rules"),
        ("morph (30 90", ValueError, "matching brackets"),
        ("(" * 9999, ValueError, "matching brackets"),
        ("totalistik 0110", ValueError, "did you mean 'totalistic'"),
        ([], ValueError, "rule must hold"),
        (None, TypeError, "rule must be"),
        (True, TypeError, "rule must be"),
    ],
)
def test_anything_else_is_refused_with_a_reason(rule, error, message):
    with pytest.raises(error, match=message):
        build(rule)
