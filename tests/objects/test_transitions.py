"""Presets, recalls and fades on a playing object."""

import numpy as np
import pytest

from pyoca import CAOscBank, CellAut, tempo
from tests.graph import amplitudes, decibels, render, splatter
from tests.objects.making import BUILT_IN, make, name_of, pyo

SR = 48_000
every_class = pytest.mark.parametrize("cls", BUILT_IN, ids=name_of)


def tone(**values):
    return CAOscBank(**{"rule": 204, "init": [1], "freq": 1000, "time": 0.1, **values})


def strengths(sound, times, frequencies):
    """(times, frequencies)"""
    starts = [round(time * SR) - 240 for time in times]
    return np.array([amplitudes(sound[at : at + 480], frequencies, SR) for at in starts])


@every_class
def test_a_preset_on_a_playing_object_has_the_presets_settings(server, cls):
    instrument = make(cls, time=0.37)
    for name in cls._spec.presets:
        render(server, instrument, blocks=4)
        instrument.change(preset=name, **{"seed": 1} if "seed" in cls._spec.parameters else {})
        now, fresh = (thing.snapshot()["parameters"] for thing in (instrument, make(cls, name)))
        assert now | {"channels": None} == fresh | {"channels": None}, name


def test_a_preset_then_sounds_as_a_new_one_does(server):
    bank = CAOscBank.preset("tent")
    render(server, bank, blocks=50)
    bank.change(preset="cellular-vox", time=None)
    sounds = render(server, [bank, CAOscBank.preset("cellular-vox", time=None)], 1)
    found, expected = (amplitudes(s[0, SR // 2 :], 80 * np.arange(1, 33), SR) for s in sounds)
    assert decibels(found - expected, expected) < -60


def test_a_number_glides_over_the_fade(server):
    bank = tone(mul=1)
    render(server, bank, 0.2)
    sound = render(server, bank.change(mul=0.2, fade=1), 1.5)[0]
    found = strengths(sound, [0.25, 0.5, 0.75, 1.2], [1000])[:, 0]
    assert found == pytest.approx([0.8, 0.6, 0.4, 0.2], abs=0.01)
    assert bank.mul == 0.2


def test_a_frequency_passes_through_those_between(server):
    bank = tone(glide=0)
    render(server, bank, 0.2)
    heard = render(server, bank.change(freq=2000, fade="beat")["freq"], 0.6)[0]
    assert np.all(np.diff(heard) >= 0)
    assert 1300 < heard[SR // 4] < 1600
    assert heard[-1] == 2000


def test_what_cannot_glide_crossfades(server):
    bank = tone(size=2, init=[1, 0])
    render(server, bank, 0.2)
    sound = render(server, bank.change(init=[0, 1], fade=1), 1.3)[0]
    old, new = strengths(sound, [0.02, 0.25, 0.5, 0.75, 1.1], [1000, 2000]).T
    assert 2 * new == pytest.approx([0, 0.156, 0.5, 0.844, 1], abs=0.01)
    assert old + new == pytest.approx(0.5, abs=0.01)


@pytest.mark.parametrize("way", ["change", "restore", "load"])
def test_it_waits_for_the_bar_and_then_fades(server, tmp_path, way):
    tempo.bpm = 120
    tone(size=2, init=[0, 1]).save(tmp_path / "a.json")
    bank, stored = tone(size=2, init=[1, 0]), tone(size=2, init=[0, 1]).snapshot()
    start = render(server, bank, blocks=75)[0]
    timing = {"quantize": "bar", "fade": "1/8"}
    if way == "change":
        bank.change(init=[0, 1], **timing)
    else:
        getattr(bank, way)(stored if way == "restore" else tmp_path / "a.json", **timing)
    sound = np.concatenate([start, render(server, bank, 2.2)[0]])
    new = strengths(sound, [1.99, 2.125, 2.26], [2000])[:, 0]
    assert new == pytest.approx([0, 0.25, 0.5], abs=0.01)
    assert splatter(sound[4096:], 6000, SR) < 1e-3


def test_a_recall_of_another_preset_neither_clicks_nor_clips(server):
    vox = CAOscBank.preset("cellular-vox")
    tent = CAOscBank.preset("tent")
    before = render(server, tent, blocks=200)
    sound = np.hstack([before, render(server, tent.restore(vox.snapshot()), 1)])[0]
    assert np.abs(sound).max() < 0.8
    assert splatter(sound[4096:], 12_000, SR) < 1e-3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"preset": "tnet"}, "did you mean 'tent'"),
        ({"preset": "tent", "fade": -1}, "fade"),
        ({"preset": "tent", "fade": "1/0"}, "fade"),
        ({"preset": "tent", "quantize": "barr"}, "quantize"),
        ({"preset": "tent", "freq": "H9"}, "freq"),
        ({"channels": 2}, "channels is fixed"),
    ],
)
def test_a_bad_transition_is_refused_and_the_sound_goes_on(server, arguments, message):
    bank, twin = make(CAOscBank), make(CAOscBank)
    with pytest.raises((ValueError, TypeError), match=message):
        bank.change(**arguments)
    assert np.array_equal(*render(server, [bank, twin], 0.3))


@every_class
def test_mul_turns_both_sides_of_a_crossfade_down(server, cls):
    first, second, *_ = cls._spec.presets
    pair = [make(cls, first) for _ in range(2)]
    render(server, pair, blocks=40)
    for instrument in pair:
        instrument.change(preset=second, fade=8, **{"seed": 1} if "seed" in dir(instrument) else {})
    render(server, pair, blocks=40)
    pair[1].mul = pair[0].mul / 4
    sound, quarter = render(server, pair, 0.5)
    assert decibels(4 * quarter - sound, sound) < -80


def test_a_number_reaches_both_sides_of_a_crossfade(server):
    bank = tone()
    render(server, bank.change(rule=4, fade=4), blocks=2)
    render(server, bank.change(rule=204, fade=4), blocks=40)
    sound = render(server, bank.change(freq=2000), 0.6)[0]
    assert strengths(sound, [0.5], [1000, 2000])[0, 0] < 1e-3


def test_a_fade_goes_on_through_a_new_size(server):
    bank = tone()
    render(server, bank, blocks=40)
    start = render(server, bank.change(mul=0, fade=2), blocks=75)[0]
    sound = np.concatenate([start, render(server, bank.change(table=[1]), 1)[0]])
    assert strengths(sound, [0.3, 0.6, 1.2], [1000])[:, 0] == pytest.approx([0.85, 0.7, 0.4], 0.01)


def test_a_fade_begins_where_a_signal_left_mul(server):
    bank = tone(mul=pyo.Sig(0.1))
    render(server, bank, blocks=40)
    sound = render(server, bank.change(mul=0, fade=1), 1)[0]
    assert strengths(sound, [0.01, 0.5], [1000])[:, 0] == pytest.approx([0.099, 0.05], abs=1e-3)


@pytest.mark.parametrize("names", [("cellular-vox", "lattice"), ("lattice", "cellular-vox")])
def test_under_a_fader_each_preset_keeps_its_own_level(server, names):
    plain = CAOscBank.preset(names[0])
    faded = CAOscBank.preset(names[0], mul=pyo.Sig(plain.mul / 2))
    render(server, [plain, faded], blocks=40)
    sound, half = render(server, [each.change(preset=names[1]) for each in (plain, faded)], 0.5)
    assert decibels(2 * half - sound, sound) < -80


def test_a_recall_takes_mul_back_from_a_signal_without_a_jump(server):
    bank, stored = tone(mul=pyo.Sig(0.1)), tone(mul=0.2).snapshot()
    render(server, bank, blocks=40)
    assert np.abs(render(server, bank.restore(stored, fade=0.5), 1)).max() < 0.21


def test_a_preset_ends_a_glide_and_starts_a_piece_from_its_top(server):
    bank, notes = tone(), CellAut(time=0.001)
    bank.set("freq", 880, 0.3)
    render(server, notes, 0.1)
    bank.change(preset="tent")
    assert render(server, notes.change(preset="paper"), 0.5)[0, -100:].any()
    assert (bank.freq, notes.finished) == (100, False)
