"""Random rules, `mutate`, `undo`, `toward`, and patterns that bring their rule."""

import json

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from pyoca import Alloy, CAOscBank, CellAut, Elementary, HistogramSynth, Life, Totalistic, blend
from pyoca.automata.families import FAMILIES
from pyoca.objects.watching import watching
from tests.automata.liveliness import is_lively
from tests.graph import Playback, decibels, render, rms
from tests.objects.making import WITH_RULES, make, name_of


@pytest.fixture(params=WITH_RULES, ids=name_of)
def cls(request):
    return request.param


def future(instrument):
    automaton = instrument.automaton._fork()
    return getattr(automaton, "automaton", automaton).run(256)


def rows(server, instruments, count):
    seen = [[] for _ in instruments]
    for instrument, events in zip(instruments, seen, strict=True):
        instrument._watch(events.append)
    while min(map(len, seen)) < count:
        server.process()
    return [np.array([event.levels for event in events[:count]]) for events in seen]


@pytest.mark.parametrize("size", [8, 9, 12, 16, 32, 300])
@pytest.mark.parametrize("kind", [CellAut, CAOscBank, Alloy], ids=name_of)
def test_a_random_rule_is_lively_and_varied_at_any_size(server, kind, size):
    made = [make(kind, rule="random", size=size, seed=seed) for seed in range(20)]
    assert sum(is_lively(future(each)) for each in made) >= 19
    assert len({each.rule for each in made}) >= 12


@pytest.mark.parametrize("family", FAMILIES)
def test_a_random_rule_reads_as_itself_and_its_seed_repeats_it(server, family):
    first, again = (CAOscBank(f"random {family}", 16, seed=5) for _ in range(2))
    copy = CAOscBank(first.rule, 16, seed=5)
    assert again.rule == first.rule
    assert "random" not in str(first.rule)
    np.testing.assert_array_equal(future(copy), future(first))
    assert is_lively(future(first))


@pytest.mark.parametrize("rule", ["random", "random life"])
def test_a_random_rule_suits_the_cells_of_a_step_pattern(server, rule):
    drums = CellAut(["kick", "snare", "hat"] * 3, rule=rule, steps=12, seed=1)
    assert drums.automaton.cells.size == 108
    assert is_lively(future(drums))


def test_each_random_rule_on_a_playing_object_is_another(server, cls):
    instrument, found = make(cls, time=0.01), set()
    for _ in range(4):
        instrument.rule = "random"
        assert rms(render(server, instrument, 0.3)) > 1e-3
        assert is_lively(future(instrument))
        found.add(instrument.rule)
    assert len(found) >= 3


def test_mutations_stay_lively_and_undo_retraces_them(server, cls):
    instrument, trail = make(cls, time=0.01), []
    for _ in range(5):
        render(server, instrument, 0.05)
        trail.append((instrument.rule, instrument.automaton.cells.copy()))
        instrument.mutate()
        assert instrument.rule not in [rule for rule, _ in trail]
        assert is_lively(future(instrument))
    render(server, instrument, 0.05)
    for rule, cells in reversed(trail):
        instrument.undo()
        assert instrument.rule == rule
        np.testing.assert_array_equal(instrument.automaton.cells, cells)
    with pytest.raises(ValueError, match="nothing to undo"):
        instrument.undo()


def test_a_mutation_is_as_far_as_its_amount_and_keeps_the_cells(server):
    def distance(amount, seed):
        bank = CAOscBank("0020121303", 64, init="random", seed=seed)
        cells = bank.automaton.cells.copy()
        np.testing.assert_array_equal(bank.mutate(amount).automaton.cells, cells)
        return sum(a != b for a, b in zip(bank.rule, "0020121303", strict=True))

    assert [distance(0.1, seed) for seed in range(5)] == [1] * 5
    assert [distance(0.5, seed) for seed in range(5)] == [5] * 5
    assert distance(0, 1) == 0


@pytest.mark.parametrize("rule", ["B3/S23", "B2-a/S12", "tent", "attack", "011010 radius 2"])
def test_a_mutation_reads_as_the_rule_that_is_playing(server, rule):
    bank = CAOscBank(rule, 16, seed=1).mutate(0.2)
    assert repr(CAOscBank(bank.rule, 16, seed=1).automaton) == repr(bank.automaton)
    assert repr(CAOscBank(rule, 16, seed=1).automaton) != repr(bank.automaton)


def test_an_automaton_of_ones_own_is_mutated_on_a_twin(server):
    own = Totalistic(size=24, seed=1)
    bank = CAOscBank(own).mutate()
    assert bank.rule is bank.automaton is not own
    assert bank.undo().automaton is own
    with pytest.raises(ValueError, match="a Voter has no rule to mutate"):
        CAOscBank("voter-model").mutate()


def test_undo_keeps_a_size_that_came_later(server):
    notes = CellAut(rule=90, size=9)
    notes.rule, notes.size = 30, 13
    assert (notes.undo().rule, notes.automaton.rule, notes.automaton.cells.size) == (90, 90, 13)


def test_a_mutation_waits_for_its_bar(server):
    notes, seen = CellAut(rule=30, size=31, time=0.01), []
    with watching(notes, lambda event: seen.append(event.values["rule"])):
        notes.mutate(quantize=8)
        render(server, notes, 0.1)
    assert seen[:9] == [30] * 8 + [notes.rule] != [30] * 9


@pytest.mark.parametrize("amount", [0, 0.25, 1])
@pytest.mark.parametrize("more", [{}, {"steps": 4}], ids=["chords", "steps"])
def test_morph_mixes_the_levels_that_each_rule_would_give(server, amount, more):
    more = {"time": 0.01, "init": "random", "seed": 1, "loop": 7, **more}
    made = [CellAut(rule=30, toward="life", morph=amount, **more)]
    made += [CellAut(rule=30, **more), CellAut(rule="life", **more)]
    mixed, first, second = rows(server, made, 40)
    assert (first != second).any()
    np.testing.assert_allclose(mixed, (1 - amount) * first + amount * second)


def test_the_ends_of_a_morph_sound_as_each_rule_does(server, cls):
    first, second = ("spiral", "quasi") if cls is HistogramSynth else (30, "0112310231")
    made = [make(cls, rule=rule, time=0.02) for rule in (first, second)]
    made += [make(cls, rule=first, toward=second, morph=end, time=0.02) for end in (0, 1)]
    one, other, at_0, at_1 = render(server, made, 1)
    assert decibels(one - other, one) > -20
    assert decibels(at_0 - one, one) < -80
    assert decibels(at_1 - other, other) < -80


@pytest.mark.parametrize("kind", [CAOscBank, HistogramSynth], ids=name_of)
def test_a_signal_moves_the_morph_between_generations(server, kind):
    fader = Playback(server, np.arange(48_000) >= 12_000)
    rules = ("spiral", "quasi") if kind is HistogramSynth else (30, "tent")
    more = {"time": 10, "smooth": 0.005, "init": "random"}
    made = [make(kind, rule=rule, **more) for rule in rules]
    made.append(make(kind, rule=rules[0], toward=rules[1], morph=fader.output, **more))
    one, other, moved = (sound[0] for sound in render(server, made, 0.6, each=fader))
    assert decibels((moved - one)[:11_000], one) < -60
    assert decibels((moved - other)[24_000:], other) < -60 < decibels(one - other, one)


def test_a_snapshot_holds_where_the_second_rule_is(server, cls):
    instrument = make(cls, toward="random", morph=0.5, time=0.01)
    render(server, instrument, blocks=40)
    twin = make(cls).restore(json.loads(json.dumps(instrument.snapshot())))
    assert twin.toward == instrument.toward != "random"
    theirs, ours = render(server, [instrument, twin], 0.3)
    assert decibels(ours - theirs, theirs) < -60 or cls is Alloy  # its inputs start anew
    np.testing.assert_array_equal(*rows(server, [instrument, twin], 10))


def test_a_bad_second_rule_is_refused_by_name(server):
    bank = CAOscBank(toward=Elementary(90, 5), morph=1)
    with pytest.raises(ValueError, match=r"toward: rule must be .* 'stains'"):
        bank.toward = "stians"
    assert rms(render(server, bank, 0.1)) > 1e-3


def test_blend_takes_a_second_rule():
    a, b = np.random.default_rng(1).normal(size=(2, 8000))
    morphed = blend(a, b, 8000, rule=30, toward=90, morph=1, time=0.05)
    np.testing.assert_array_equal(morphed, blend(a, b, 8000, rule=90, time=0.05))


GESTURES = st.sampled_from([
    "mutate", "undo", "reset", {"rule": "random"}, {"rule": "life"}, {"rule": "halves"},
    {"rule": 90}, {"toward": "random"}, {"toward": "quasi"}, {"toward": "life"}, {"toward": None},
    {"morph": 0.7}, {"seed": 3}, {"init": "random"}, {"init": "glider"}, {"size": 24},
    {"steps": 4}, {"steps": None}, {"k": 40}, {"states": 150}, {"grid": 24}, "recall",
])  # fmt: skip
TIMINGS = st.sampled_from([{}, {"quantize": 2}, {"fade": 0.02}])


@settings(max_examples=25, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(st.lists(st.tuples(GESTURES, TIMINGS), min_size=4, max_size=10))
def test_any_gestures_leave_what_plays_and_what_is_set_alike(server, cls, gestures):
    instrument = make(cls, time=0.004)
    stored = instrument.snapshot()
    for gesture, timing in gestures:
        try:
            if gesture == "reset":
                stored = instrument.reset().snapshot()
            elif gesture == "recall":
                instrument.restore(stored, **timing)
            elif isinstance(gesture, str):
                getattr(instrument, gesture)(**timing)
            elif gesture.keys() <= cls._spec.parameters.keys():
                instrument.change(**gesture, **timing)
        except ValueError:
            continue
        server.process()
    assert np.isfinite(render(server, instrument, blocks=8)).all()
    playing = instrument.snapshot()["parameters"]
    assert (playing["rule"], playing["toward"]) == (instrument.rule, instrument.toward)
    assert ("toward" in instrument.snapshot()["automaton"]) == (instrument.toward is not None)
    instrument.stop()


@pytest.fixture
def replicator(tmp_path):
    path = tmp_path / "replicator.rle"
    path.write_text("x = 5, y = 5, rule = B36/S23\n2b3o$bo2bo$o3bo$o2bo$3o!")
    return path


@pytest.mark.parametrize("kind", [CellAut, CAOscBank, Alloy], ids=name_of)
def test_a_pattern_plays_with_init_alone_under_its_own_rule(server, kind, replicator):
    instrument = make(kind, init=replicator)
    assert instrument.rule == instrument.automaton.automaton.rule == "B36/S23"
    instrument.init = "gosper-gun"
    gun = future(instrument)
    assert instrument.rule == "B3/S23"
    assert (gun[240] >= gun[0]).all()
    np.testing.assert_array_equal(gun[210], gun[240])
    playing = make(kind).change(init=replicator)
    assert playing.rule == "B36/S23"
    assert playing.undo().rule == kind._spec.defaults["rule"]


def test_a_rule_that_was_chosen_is_kept_for_a_pattern(server, replicator):
    notes = CellAut(rule="seeds", init=replicator).change(init=replicator)
    assert notes.automaton.automaton.rule == Life("seeds").rule
    with pytest.raises(ValueError, match="a ring has only one"):
        CellAut(rule=30, init=replicator)


@pytest.mark.parametrize("rule", ["B3/S23:T20,12", "life shape 12 20"])
def test_a_rule_with_its_own_board_gets_it_on_a_playing_object(server, rule):
    bank = CAOscBank("life wrap off", 8).change(rule=rule)
    assert (bank.size, bank.automaton.automaton.cells.shape) == (12, (12, 20))
