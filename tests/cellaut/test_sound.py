import itertools
import json

import numpy as np
import pytest

from pyoca.instruments.cellaut.drums import drum
from pyoca.instruments.cellaut.spec import SPEC
from tests.cellaut.playing import SR, STILL, Playing
from tests.graph import decibels, lufs, rms


@pytest.mark.parametrize("sr", [22_050, 48_000, 96_000])
@pytest.mark.parametrize(
    ("name", "hertz", "seconds"),
    [
        ("kick", (45, 90), (0.1, 0.3)),
        ("tom", (100, 160), (0.1, 0.3)),
        ("snare", (150, 3000), (0.04, 0.15)),
        ("clap", (900, 2500), (0.04, 0.15)),
        ("rim", (450, 2000), (0.01, 0.04)),
        ("hat", (7000, 13_000), (0.02, 0.06)),
        ("open-hat", (7000, 13_000), (0.15, 0.4)),
    ],
)
def test_each_drum_has_its_register_and_its_length(name, hertz, seconds, sr):
    hit = drum(name, sr)
    spectrum, energy = np.cumsum(np.abs(np.fft.rfft(hit)) ** 2), np.cumsum(hit**2)
    assert hertz[0] < np.searchsorted(spectrum, spectrum[-1] / 2) * sr / hit.size < hertz[1]
    assert seconds[0] < np.searchsorted(energy, 0.99 * energy[-1]) / sr < seconds[1]
    assert np.abs(hit[-sr // 100 :]).max() < 1e-3
    assert abs(hit.mean()) < 5e-3


def test_a_drum_plays_whole_and_a_closed_hat_cuts_off_an_open_one():
    kick = Playing(["kick"], iterations=1).sound(0.5)[0]
    assert kick[: round(0.45 * SR)] == pytest.approx(drum("kick", SR), abs=1e-9)
    hats = {"steps": 2, "time": 0.05, "iterations": 2, "rule": STILL}
    ringing, cut = (
        Playing(["open-hat", sound], init=["x.", ".x"], **hats).sound(0.3)[0, -4800:]
        for sound in (None, "hat")
    )
    assert rms(ringing) > 3e-3
    assert not cut.any()


@pytest.mark.parametrize("channels", [2, 4, 8])
def test_notes_take_their_cells_place_at_equal_power(channels):
    def powers(cell, **values):
        init = np.eye(channels, dtype=int)[cell]
        return Playing([60] * channels, rule=STILL, init=init, **values).sound(0.02).var(axis=1)

    mono = powers(0)[0]
    placed = np.array([powers(cell, channels=channels) for cell in range(channels)])
    assert placed.sum(axis=1) == pytest.approx(mono, rel=1e-6)
    assert placed.max(axis=1) == pytest.approx(mono, rel=1e-6)
    assert (np.diff(placed.argmax(axis=1)) % channels == 1).all()
    assert powers(0, channels=channels, spread=0)[:2] == pytest.approx([mono / 2] * 2)


@pytest.mark.parametrize("preset", SPEC.presets)
def test_a_preset_knows_its_loudest_second(preset):
    playing = Playing(preset=preset, mul=1)
    sound = playing.sound(40)[0]
    energy = np.cumsum(sound**2)
    loudest = 10 * np.log10((energy[SR:] - energy[:-SR]).max() / SR)
    assert loudest == pytest.approx(SPEC.presets[preset].loudest, abs=1)
    assert np.abs(sound).max() < 0.9
    assert not playing.warnings


@pytest.mark.parametrize("preset", ["groove", "bassline", "arpeggio"])
def test_the_parts_of_a_track_are_equally_loud(preset):
    assert lufs(Playing(preset=preset).sound(16)) == pytest.approx(-20, abs=1)


@pytest.mark.parametrize(("first", "second"), [*itertools.permutations(SPEC.presets, 2)])
def test_any_preset_can_follow_any_other(first, second):
    changed, fresh = Playing(preset=first), Playing(preset=second)
    changed.sound(0.05)
    changed.change({"seed": 1}, preset=second)
    for playing in (changed, fresh):
        playing.sound(0.02)
    assert changed.width == fresh.width
    assert np.array_equal(changed.automaton.cells, fresh.automaton.cells)


@pytest.mark.parametrize(
    "values",
    [
        {"rule": 110, "size": 13, "notes": "births"},
        {"notes": "tied", "dynamics": "age", "swing": 0.4, "chance": 0.7},
        {"notes": "deaths", "gate": 5, "polyphony": 3},
        {"rule": "life", "direction": "random", "pick": "random"},
        {"rule": "spiral", "steps": 5},
        *({"preset": name} for name in ("groove", "bassline", "arpeggio")),
    ],
    ids=str,
)
def test_a_snapshot_goes_on_with_the_same_notes_and_sound(values):
    original, twin = Playing(**{"time": 0.0317, **values}), Playing(seed=9)
    original.sound(0.735)
    twin.restore(json.loads(json.dumps(original.capture()())))
    original.events = []
    assert decibels(twin.sound(1) - (sound := original.sound(1)), sound) < -100
    played, again = (
        [(event.sample - start, event.starts, event.note[:4]) for event in playing.events]
        for playing, start in ((original, round(0.735 * SR)), (twin, 0))
    )
    assert played == again != []


def test_a_new_size_leaves_ringing_notes_as_they_were():
    plain, grown = (Playing(time=1, size=8) for _ in range(2))
    for playing in (plain, grown):
        playing.sound(0.1)
    grown.change({"size": 9})
    assert grown.sound(0.2) == pytest.approx(plain.sound(0.2), abs=1e-6)


def test_a_preset_on_the_bar_has_its_first_hit():
    fresh, changed = Playing(preset="groove"), Playing(preset="bassline", velocity=0)
    changed.sound(0.5)
    changed.change({}, "bar", preset="groove")
    first = fresh.sound(0.02)
    assert rms(changed.sound(1.52)[:, -first.size :]) > 0.9 * rms(first)


def _counted(function, calls):
    return lambda: (calls.append(1), function())


def test_python_sees_only_the_blocks_with_a_generation():
    playing = Playing(size=64, init="random", time=0.1, gate=0.37, swing=0.3)
    playing.is_listening = lambda: False
    renderer, blocks = playing.renderer, []
    for name in ("begin", "play_routine"):
        setattr(renderer, name, _counted(getattr(renderer, name), blocks))
    playing.sound(1)
    assert len(blocks) == 10
