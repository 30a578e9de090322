"""No gesture hurts, any automaton is heard, and a loudness is held."""

import functools
import math
import random

import numpy as np
import pytest

from pyoca import (
    Alloy,
    CAOscBank,
    CellAut,
    Elementary,
    Growth,
    HistogramSynth,
    Life,
    Morph,
    Probabilistic,
    Voter,
)
from pyoca.automata import rules
from tests.graph import decibels, lufs, render, rms, second_levels, splatter
from tests.objects.gestures import RINGS, gesture
from tests.objects.making import BUILT_IN, WITH_RULES, make, name_of, pyo
from tests.release import SOUNDS

SR = 48_000
every_class = pytest.mark.parametrize("cls", BUILT_IN, ids=name_of)


def level(sound):
    return 20 * math.log10(rms(sound))


def loudest(server, instrument, seconds):
    return second_levels(render(server, instrument, seconds), SR).max()


@pytest.mark.parametrize("cls", [CAOscBank, CellAut, HistogramSynth], ids=name_of)
def test_a_preset_declares_its_loudest_second(boot, cls):
    server = boot(block=4096)
    for name, preset in cls._spec.presets.items():
        declared = preset.loudest + 20 * math.log10(preset.settings.get("mul", 1))
        assert loudest(server, make(cls, name), 12) == pytest.approx(declared, abs=1.2), name


def test_the_presets_since_the_first_release_are_within_3_lu(boot):
    server = boot(block=4096)
    released = {tuple(case.split()[:2]) for case in np.load(SOUNDS).files}
    found = {
        name: lufs(render(server, make(cls, name), 30))
        for cls in BUILT_IN
        for name in cls._spec.presets
        if (cls.__name__, name) not in released
    }
    assert len(found) >= 10
    assert max(found.values()) - min(found.values()) < 3, found


@every_class
@pytest.mark.parametrize("seed", range(3))
def test_no_gesture_clips_or_passes_the_presets_level_by_3_db(boot, cls, seed):
    server, chance, snapshots = boot(block=512), random.Random(seed), []
    own = functools.cache(lambda name: loudest(server, make(cls, name), 8))
    instrument = make(cls, chance.choice(list(cls._spec.presets)))
    heard = render(server, instrument, 1)
    for _ in range(8):
        before = instrument.guard
        words = gesture(instrument, snapshots, chance)
        heard = np.hstack([heard[:, -SR // 2 :], render(server, instrument, blocks=150)])
        assert np.abs(heard).max() < 1, words
        assert second_levels(heard, SR).max() < max(own(before), own(instrument.guard)) + 3, words


@every_class
@pytest.mark.parametrize("seed", range(3))
def test_no_gesture_clicks(server, cls, seed):
    """A click shows above 16 kHz, so this keeps to sounds that have nothing there."""
    chance, snapshots = random.Random(seed), []
    dark = [
        name
        for name in cls._spec.presets
        if splatter(render(server, make(cls, name), 1)[0, 4096:], 16_000, SR) < 2e-4
    ]
    instrument = make(cls, chance.choice(dark))
    heard = render(server, instrument, blocks=40)
    for _ in range(12):
        words = gesture(instrument, snapshots, chance, dark, rule=RINGS, size=[3, 7, 12])
        heard = np.hstack([heard[:, -1024:], render(server, instrument, blocks=120)])
        assert max(splatter(row, 16_000, SR) for row in heard) < 3e-3, words


def test_a_dense_rule_is_kept_down_to_the_drone_and_mul_still_scales(server):
    own = loudest(server, CAOscBank.preset("cellular-vox"), 4)
    drone, halved = (CAOscBank.preset("cellular-vox", mul=mul) for mul in (8, 4))
    bare = CAOscBank.preset("cellular-vox", guard=None)
    render(server, drone, 1)
    for each in (drone, halved, bare):
        each.rule = 30
    sound, half, unguarded = render(server, [drone, halved, bare], 4)
    assert second_levels(sound, SR).max() == pytest.approx(own, abs=2)
    assert half == pytest.approx(sound / 2, abs=1e-6)
    assert second_levels(unguarded, SR).max() > own + 15


def test_a_preset_that_is_only_tuned_or_timed_keeps_its_dynamics(server):
    pair = [CAOscBank.preset("triangles", guard=guard) for guard in ("triangles", None)]
    for each in pair:
        each.change(freq=70, time=0.05, curve=0.5)
    assert np.array_equal(*render(server, pair, 1))


FAMILIES = {
    "elementary": 30,
    "totalistic": "0112310231",
    "probabilistic": "stains",
    "continuous": "tent",
    "life": "life",
    "generations": "brians-brain",
    **{name: name for name in rules.NAMES[rules.NAMES.index("spiral") :]},
    "Voter": lambda: Voter(shape=(24, 24), seed=1),
    "Life": lambda: Life(init="glider"),
    "Growth": lambda: Growth(seed=1),
    "Morph": lambda: Morph(Elementary(30, 16), Probabilistic(size=16, seed=1), 20),
}


@pytest.mark.parametrize("cls", WITH_RULES, ids=name_of)
@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_is_heard_and_follows_its_cells(boot, cls, family):
    server, rule = boot(block=1024), FAMILIES[family]
    inputs = {p.name: pyo.Noise(0.2) for p in cls._spec.declared if p.is_required}
    going, halted = (
        make(cls, rule=rule() if callable(rule) else rule, time=0.02, **inputs) for _ in range(2)
    )
    first = render(server, [going, halted], 0.5)
    halted.loop = 1  # it goes on sounding generations, but always the first
    sound, still = render(server, [going, halted], 2.5)
    assert np.array_equal(*first)
    assert level(sound) > -40
    assert np.abs(sound).max() < 1
    assert decibels(sound - still, sound) > -20


@every_class
def test_loudness_is_held_before_mul(boot, cls):
    server = boot(block=1024)
    instrument = make(cls, loudness=-30, mul=2)
    assert level(render(server, instrument, 6)[:, 2 * SR :]) == pytest.approx(-24, abs=1)
    instrument.loudness = -40
    assert level(render(server, instrument, 5)[:, SR:]) == pytest.approx(-34, abs=1)


@every_class
def test_without_loudness_the_level_goes_back(boot, cls):
    server = boot(block=1024)
    held, free = make(cls, loudness=-50), make(cls)
    render(server, held, 1)
    held.loudness = None
    sound, expected = (sound[:, 2 * SR :] for sound in render(server, [held, free], 3))
    assert decibels(sound - expected, expected) < -60


@every_class
def test_a_loudness_out_of_reach_does_not_clip(server, cls):
    assert np.abs(render(server, make(cls, loudness=0), 2)).max() < 1


def test_loudness_turns_up_no_silence_and_meets_the_return_gently(server):
    gate = pyo.SigTo(0.3, 0.01, 0.3)
    alloy = Alloy(pyo.Sine(300, mul=gate), pyo.Sine(1400, mul=gate), loudness=-20, seed=1)
    render(server, alloy, 3)
    gate.value = 0
    assert not render(server, alloy, 5)[:, SR:].any()
    gate.value = 0.3
    assert second_levels(render(server, alloy, 2), SR).max() < -17


def test_a_loudness_outlasts_presets_and_evens_them_out(boot):
    server = boot(block=1024)
    bank = CAOscBank.preset("cellular-vox", rule=30, loudness=-20)
    for preset in ("triangles", "cellular-vox", "tent"):
        assert level(render(server, bank, 6)[:, 3 * SR :]) == pytest.approx(-20, abs=1.5)
        bank.change(preset=preset)


def test_hot_inputs_that_mul_turns_down_are_not_limited(server):
    inputs = pyo.Sine(300, mul=2), pyo.Sine(1400, mul=2)
    pair = [
        Alloy.preset("spots", *inputs, size=12, mul=0.2, seed=1, guard=g) for g in ("spots", None)
    ]
    guarded, free = render(server, pair, 1)
    assert decibels(guarded - free, free) < -100
