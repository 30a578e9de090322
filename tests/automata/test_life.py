import cellpylib
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyoca import Life

GLIDER = [[0, 1, 0], [0, 0, 1], [1, 1, 1]]
counts = st.sets(st.integers(0, 8))


def plain_step(cells, birth, survival, states, wrap):
    padded = np.pad(cells == 1, 1, "wrap" if wrap else "constant")
    new = np.zeros_like(cells)
    for (y, x), state in np.ndenumerate(cells):
        neighbours = padded[y : y + 3, x : x + 3].sum() - (state == 1)
        if state == 0:
            new[y, x] = neighbours in birth
        else:
            new[y, x] = 1 if state == 1 and neighbours in survival else (state + 1) % states
    return new


def test_life_agrees_with_cellpylib():
    life = Life(shape=(14, 19), seed=1)
    expected = cellpylib.evolve2d(life.cells[None].copy(), 20, cellpylib.game_of_life_rule)
    assert expected[-1].any()
    np.testing.assert_array_equal(life.run(20), expected)


@settings(derandomize=True, deadline=None, max_examples=80, database=None)
@given(counts, counts, st.integers(2, 6), st.booleans(), st.integers(1, 6), st.integers(1, 40))
def test_any_life_like_or_generations_rule_agrees_with_a_plain_loop(
    birth, survival, states, wrap, rows, columns
):
    rule = f"B{''.join(map(str, birth))}/S{''.join(map(str, survival))}/C{states}"
    cells = np.random.default_rng(columns).integers(states, size=(rows, columns))
    for actual in Life(rule, init=cells, wrap=wrap).run(4):
        np.testing.assert_array_equal(actual, cells)
        cells = plain_step(cells, birth, survival, states, wrap)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("b3/s23", "B3/S23"),
        ("S23/B3", "B3/S23"),
        ("23/3", "B3/S23"),
        (" B3 / S32 ", "B3/S23"),
        ("B2/S", "B2/S"),
        ("345/2/4", "B2/S345/C4"),
        ("/2/3", "B2/S/C3"),
        ("B2/S/C3", "B2/S/C3"),
        ("HighLife", "B36/S23"),
        ("Brian's Brain", "B2/S/C3"),
    ],
)
def test_rules_are_read_in_every_common_spelling(typed, meant):
    assert Life(typed).rule == meant


@pytest.mark.parametrize("rule", ["WireWorld", "B2x/S12", "R5,C2,S3,B4,N#", "B9/S23"])
def test_unsupported_rules_are_refused_by_name(rule):
    with pytest.raises(ValueError, match=f"'{rule}' is not supported"):
        Life(rule)


@pytest.mark.parametrize(
    ("name", "period"),
    [
        ("block", 1),
        ("beehive", 1),
        ("blinker", 2),
        ("toad", 2),
        ("beacon", 2),
        ("pulsar", 3),
        ("pentadecathlon", 15),
    ],
)
def test_oscillators_have_their_known_periods(name, period):
    first, *later = Life(shape=(24, 24), init=name).run(period + 1)
    assert first.any()
    assert [(cells == first).all() for cells in later] == [False] * (period - 1) + [True]


@pytest.mark.parametrize(("name", "shift"), [("glider", (1, 1)), ("lwss", (0, 2))])
def test_spaceships_travel_at_their_known_speeds_across_the_edges(name, shift):
    history = Life(init=name).run(81)[::4]
    np.testing.assert_array_equal(history[1:], np.roll(history[:-1], shift, (1, 2)))


def test_the_gun_fires_a_glider_every_30_generations():
    history = Life(shape=(90, 110), init="gosper-gun").run(121)
    assert history[::30].sum(axis=(1, 2)).tolist() == [36, 41, 46, 51, 56]


def test_diehard_vanishes_at_generation_130():
    history = Life(shape=(64, 64), init="diehard").run(131)
    assert history[129].any()
    assert not history[130].any()


def test_the_r_pentomino_settles_with_116_cells_at_generation_1103():
    life = Life(shape=(600, 600), init="r-pentomino")
    for _ in range(1103):
        life.step()
    assert life.cells.sum() == 116


def test_a_pattern_widens_a_default_board_but_not_a_given_one():
    assert Life(init="glider").cells.shape == (16, 16)
    assert Life(init="gosper-gun").cells.shape[1] > 36
    with pytest.raises(ValueError, match=r"'gosper-gun' is \(9, 36\) and does not fit"):
        Life(shape=(16, 16), init="gosper-gun")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("glider.rle", "#N Glider\r\nx = 3, y = 3, rule = B3/S23\r\nbo$2bo$3o!"),
        ("glider.cells", "!Name: Glider\n.O\n..O\nOOO\n"),
    ],
)
@pytest.mark.parametrize("kind", [str, lambda path: path])
def test_a_pattern_file_is_placed_in_the_middle(tmp_path, name, text, kind):
    (tmp_path / name).write_bytes(text.encode())
    life = Life(shape=(5, 7), init=kind(tmp_path / name))
    np.testing.assert_array_equal(life.cells, np.pad(GLIDER, ((1, 1), (2, 2))))


def test_a_files_rule_is_used_unless_one_is_given(tmp_path):
    path = tmp_path / "brain.rle"
    path.write_text("x = 2, y = 2, rule = /2/3\nAB$AB!")
    assert Life(init=path).rule == "B2/S/C3"
    assert Life("345/2/4", init=path).rule == "B2/S345/C4"


def test_a_pattern_with_an_unsupported_rule_loads_under_another(tmp_path):
    path = tmp_path / "odd.rle"
    path.write_text("x = 3, y = 1, rule = WireWorld\n3o!")
    with pytest.raises(ValueError, match=r"odd\.rle.*WireWorld.*Give a rule"):
        Life(init=path)
    assert Life("B3/S23", init=path).cells.sum() == 3


def test_levels_are_each_rows_share_of_live_cells_without_the_dying():
    life = Life("B2/S/C3", init=[[1, 1, 1, 1], [1, 2, 2, 0], [0, 0, 0, 2]])
    assert life.levels.tolist() == [1, 0.25, 0]
