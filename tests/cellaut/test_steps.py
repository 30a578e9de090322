import itertools
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyoca import Elementary, Life
from pyoca.instruments.cellaut.rhythms import euclid
from tests.cellaut.playing import STEP, STILL, Playing

KIT = ["kick", "snare", "hat"]
BEAT = ["x...x...", "..x...x.", "xx.x.x.x"]


def typed(rows):
    return ["".join(".x"[bool(cell)] for cell in row) for row in rows]


def test_a_ring_is_cut_into_rows_and_advances_once_a_sweep():
    sweeps = Elementary(30, 24, init="random", seed=1).run(5).reshape(5, 3, 8)
    assert Playing(KIT, steps=8, init="random").typed(40) == typed(np.hstack(sweeps))


@pytest.mark.parametrize("rule", ["life", Life(shape=(3, 8), seed=1)], ids=["name", "object"])
def test_a_grid_has_a_column_for_each_step(rule):
    sweeps = Life(shape=(3, 8), seed=1).run(3)
    assert Playing(KIT, steps=8, rule=rule).typed(24) == typed(np.hstack(sweeps))


@pytest.mark.parametrize(
    ("direction", "heard"),
    [("forward", "xx.x..xx.x.."), ("backward", "..x.xx..x.xx"), ("bounce", "xx.x....x.xx")],
)
def test_direction(direction, heard):
    playing = Playing(["hat"], steps=6, rule=STILL, init="xx.x..", direction=direction)
    assert playing.typed(12) == [heard]


def test_a_random_direction_is_seeded_and_visits_every_step():
    def cells(seed):
        playing = Playing(["hat"], steps=4, rule=STILL, init="xxxx", direction="random", seed=seed)
        return [note.cell for (note,) in playing.chords(200)]

    assert cells(1) == cells(1) != cells(2)
    assert np.bincount(cells(1)) == pytest.approx([50] * 4, abs=18)


@pytest.mark.parametrize(
    ("init", "rows"),
    [
        (BEAT, BEAT),
        (", ".join(BEAT), BEAT),
        ("".join(BEAT), BEAT),
        ("X--- | x_x_", ["x...x.x."] * 3),
        ("euclid 3 8", ["x..x..x."] * 3),
        (["euclid", 3, 8, 1, "Euclid(5, 8)", "10000001"], [".x..x..x", "x.xx.xx.", "x......x"]),
    ],
)
def test_rhythms_can_be_typed(init, rows):
    assert Playing(KIT, steps=8, rule=STILL, init=init).typed(8) == rows


@settings(derandomize=True, deadline=None)
@given(st.integers(1, 64), st.integers(1, 64))
def test_euclidean_hits_are_as_even_as_can_be(hits, rests):
    places = np.flatnonzero(euclid(hits, hits + rests) * 2)
    assert (len(places), places[0]) == (2 * hits, 0)
    assert all(np.ptp(places[span:] - places[:-span]) <= 1 for span in range(1, hits + 1))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"init": "x..x"}, "init must have 8 steps, not 4"),
        ({"init": "euclid 5 16"}, "init must have 8 steps, not 16"),
        ({"init": [*BEAT[:2], "x."]}, "init[2] must have 8 steps, not 2"),
        ({"init": BEAT[:2]}, "one for each of 3 sounds, not 2"),
        ({"init": "euclid 9 8"}, "the hits of init"),
        ({"init": "x..x...o"}, "init must be a rhythm"),
        ({"init": "xoxo.x.x"}, "init must be a rhythm"),
        ({"init": "x-o-x-o-"}, "init must be a rhythm"),
        ({"size": 25}, "size must be a multiple of steps"),
        ({"rule": Life(shape=(3, 9))}, "steps must be 9"),
        ({"sounds": ["kick", "snar"]}, "'snar' (did you mean 'snare'?)"),
        ({"time": "1/0"}, "time must be"),
        ({"direction": "sideways"}, "direction must be"),
    ],
)
def test_a_mistake_is_refused_by_name_and_the_beat_goes_on(change, message):
    playing = Playing(KIT, steps=8, rule=STILL, init=BEAT)
    playing.typed(8)
    with pytest.raises(ValueError, match=re.escape(message)):
        playing.change({"velocity": 0, **change})
    assert playing.typed(8) == BEAT


def test_each_sound_keeps_its_row_when_the_pattern_changes_shape():
    playing = Playing(KIT, steps=8, rule=STILL, init=BEAT)
    playing.typed(16)
    playing.change({"steps": 16})
    assert playing.typed(16) == [row * 2 for row in BEAT]
    playing.change({"sounds": [*KIT, "clap"], "steps": 4})
    playing.set_cell((3, -1), 1)
    assert playing.typed(4) == [*(row[:4] for row in BEAT), "...x"]


def test_a_new_pattern_keeps_its_place_in_the_bar():
    playing = Playing(KIT, time="1/16", steps=8, rule=STILL, init="empty")
    playing.typed(3, 0.125)
    playing.change({"init": BEAT})
    assert playing.typed(8, 0.125) == [row[3:] + row[:3] for row in BEAT]


def test_ghost_notes_join_the_first_generation():
    playing = Playing(["hat"], steps=4, rule=240, init="x...", ghost=0.25)
    velocities = [sum(note.velocity for note in chord) for chord in playing.chords(12)]
    assert velocities == [1, 0, 0, 0, 1, 0.25, 0, 0, 1, 0, 0.25, 0]


@pytest.mark.parametrize("steps", [None, 8])
@pytest.mark.parametrize(
    "rule", [30, "0020121303", "stains", "tent", "life", "spiral", "attack", "voter"]
)
def test_every_family_of_rules_is_audible_and_moves(rule, steps):
    playing = Playing(rule=rule, steps=steps, init="random", time=5 * STEP)
    assert playing.sound(0.8).std() > 10 ** (-30 / 20)
    chords = [[note[:3] for note in chord] for chord in playing.chords(16, 5 * STEP)]
    assert any(chords)
    assert chords[:8] != chords[8:]


def test_a_world_that_dies_says_so_with_a_remedy():
    playing = Playing(KIT)
    playing.sound(0.1)
    assert "revive" in playing.warnings[0]


def test_the_groove_keeps_its_beat_and_changes_in_every_bar():
    playing = Playing(preset="groove", time=STEP / 2, swing=0)
    rows = np.array([[*row] for row in playing.typed(16 * 100, STEP / 2)]) == "x"
    bars = np.array(np.hsplit(rows, 100))
    assert bars[:, 0, ::4].all()
    assert all((one != other).any() for one, other in itertools.pairwise(bars))
    assert 0.2 < bars.mean((1, 2)).min() < bars.mean((1, 2)).max() < 0.5


@pytest.mark.parametrize("rule", [90, "stains", "life"])
def test_the_groove_keeps_its_beat_under_another_rule(rule):
    made, changed = Playing(preset="groove", rule=rule), Playing(preset="groove")
    changed.change({"rule": rule})
    for playing in (made, changed):
        playing.change({"ghost": 0})
        assert playing.typed(32, 0.125)[0] == "x..." * 8
