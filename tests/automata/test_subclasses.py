"""What a user's subclass may do: nothing reaches a kernel unchecked, and all can be stored."""

import json
import threading

import numpy as np
import pytest

from pyoca import (
    Automaton,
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
from pyoca.automata import state

BUILT_IN = [Elementary, Totalistic, Continuous, Probabilistic, Life, Hodgepodge, Coupled, Voter]


def showing(base, name, change):
    view = property(lambda self: change(getattr(base, name).fget(self)))
    return type("Own", (base,), {name: view})


def stored(automaton, present=None):
    text = json.dumps(state.describe(automaton), allow_nan=False)
    return state.rebuild(json.loads(text), present or automaton)


class Gain(Automaton):
    gain = 2

    def next_cells(self, cells):
        return cells * self.gain


def test_levels_of_another_length_set_the_width():
    own = showing(Hodgepodge, "levels", lambda levels: list(levels[70:118:2]))(seed=1)
    plain = Hodgepodge(seed=1)
    assert (own._width, own._first_bin) == (24, 0)
    np.testing.assert_array_equal(own._advance()[1], plain._advance()[1][70:118:2])


def test_levels_that_change_their_length_are_padded_cut_and_clipped():
    rows = iter([[0, 0, 0], [2, np.nan], [-1, 0.5, 1, 1]])
    own = showing(Elementary, "levels", lambda _: next(rows))()
    assert own._width == 3
    assert [own._heard().tolist() for _ in range(2)] == [[1, 0, 0], [0, 0.5, 1]]


@pytest.mark.parametrize("junk", [None, "abc", [], [[1], [1, 2]], np.ones((2, 2, 2)), [1j], 3])
@pytest.mark.parametrize("name", ["levels", "cells"])
def test_what_is_not_a_row_of_numbers_is_refused_by_name(name, junk):
    with pytest.raises(ValueError, match=f"the {name} of Own must be a row of numbers"):
        showing(Elementary, name, lambda _: junk)()._heard()


def test_cells_of_another_shape_and_type_are_heard_as_they_are():
    own = showing(Elementary, "cells", lambda cells: np.tile(cells, 2).astype(bool))(init="011")
    assert own._heard().tolist() == [0, 1, 1, 0, 1, 1]


def test_a_board_or_control_that_shrinks_is_not_read_past_its_end():
    shrinking = showing(Growth, "cells", lambda cells: cells[:rows, :rows])
    rows = 4
    scan = Scan(shrinking(shape=(4, 4), init=np.ones((4, 4))))
    machine = Coupled(control=shrinking(shape=(4, 4)))
    rows = 2
    assert scan.run(4).tolist() == [[1, 1, 0, 0]] * 4
    for advance in (machine.step, machine._advance):
        with pytest.raises(ValueError, match=r"control has the shape \(2, 2\)"):
            advance()


@pytest.mark.parametrize("cls", BUILT_IN)
def test_next_cells_takes_any_array_of_cells_or_refuses_it(cls):
    automaton, twin = cls(seed=1), cls(seed=1)
    awkward = np.asfortranarray(automaton.cells, float)
    np.testing.assert_array_equal(automaton.next_cells(awkward), twin.next_cells(twin.cells))
    for junk in (automaton.cells[:0], automaton.cells[None], None):
        with pytest.raises(ValueError, match="of numbers"):
            automaton.next_cells(junk)


@pytest.mark.parametrize("cls", [*BUILT_IN, Gain])
@pytest.mark.parametrize("init", ["random", "empty"])
def test_advancing_in_one_call_is_a_step_a_fingerprint_and_levels(cls, init):
    quick, slow = cls(init=init, seed=1), cls(init=init, seed=1)
    for generation in range(5):
        if generation == 3:
            quick.cells[..., 0] = slow.cells[..., 0] = 1
        fingerprint, levels = quick._advance()
        slow.step()
        assert (fingerprint, quick.generation) == (slow._fingerprint(), slow.generation)
        np.testing.assert_array_equal(levels, slow.levels)
        np.testing.assert_array_equal(quick.cells, slow.cells)


@pytest.mark.parametrize(("states", "gain"), [(None, 3), (None, -np.inf), (None, np.nan), (3, -7)])
def test_a_rule_that_leaves_its_range_is_stored_as_it_is(states, gain):
    own = Gain(states=states, init=[1, 1])
    own.gain = gain
    own.step()
    np.testing.assert_array_equal(stored(own).cells, [gain, gain])


def test_a_built_in_rule_holds_wild_cells_only_if_it_was_stored_with_them():
    ring = Elementary(init="010")
    data = {**state.describe(ring), "cells": [0, 7, 0]}
    with pytest.raises(ValueError, match="from 0 to 1, not 7"):
        state.rebuild(data, None)
    ring.cells[1] = 7
    assert stored(ring).cells.tolist() == [0, 7, 0]


def test_own_rules_return_to_their_places_at_the_stored_size():
    class Blend(Morph):
        pass

    def pair(size):
        first, second = (Gain(size, states=None, seed=seed) for seed in (1, 2))
        first.gain, second.gain, first.lock = 0.5, 0.9, threading.Lock()
        blend = Blend(first, second)
        blend.amount = 0.5
        return blend

    original = pair(5)
    original.run(3)
    np.testing.assert_array_equal(stored(original, pair(9)).run(3), original.run(3))


def test_many_large_grids_in_a_small_file_are_refused_before_they_are_built():
    data = state.describe(Life(init="empty"))
    data["cells"] = {"type": "int32", "shape": [2048, 2048], "zlib": ""}
    for _ in range(4):
        data = {"type": "morph", "cells": [0], "settings": {"first": data, "second": data}}
    with pytest.raises(ValueError, match="a snapshot holds at most"):
        state.rebuild(data, None)
