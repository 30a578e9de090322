"""Cells around speakers."""

import numpy as np
import pytest

from pyoca import Alloy, CAOscBank, CellAut, HistogramSynth
from tests.graph import amplitudes, decibels, render, rms, splatter
from tests.objects.making import BUILT_IN, make, name_of, pyo

SR = 48_000
every_class = pytest.mark.parametrize("cls", BUILT_IN, ids=name_of)


def gains(server, size, **values):
    """(speakers, cells) of a bank whose cells are all alive."""
    sound = render(server, CAOscBank(204, init=[1] * size, **values), 0.6)[:, SR // 5 :]
    return np.array([amplitudes(row, 100 * np.arange(1, size + 1), SR) for row in sound]) * size


def test_stereo_runs_from_left_to_right_at_equal_power(server):
    angles = np.linspace(0, np.pi / 2, 5)
    expected = np.array([np.cos(angles), np.sin(angles)])
    assert gains(server, 5, channels=2) == pytest.approx(expected, abs=1e-3)
    angles = np.linspace(np.pi / 8, 3 * np.pi / 8, 5)
    expected = np.array([np.cos(angles), np.sin(angles)])
    assert gains(server, 5, channels=2, spread=0.5) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("channels", [3, 8, 64])
def test_a_ring_has_each_cell_between_two_neighbours(server, channels):
    found = gains(server, 64, channels=channels)
    assert np.square(found).sum(0) == pytest.approx(1, abs=1e-2)
    assert np.square(found).sum(1) == pytest.approx(64 / channels, rel=0.02)
    for cell in found.T:
        assert np.ptp(np.flatnonzero(cell > 0.01)) in (0, 1, channels - 1)


@every_class
def test_with_no_spread_it_is_the_plain_sound_in_front(server, cls):
    ring, plain = render(server, [make(cls, channels=6, spread=0), make(cls)], 1)
    assert ring.shape[0] == 6
    assert not ring[2:].any()
    assert decibels(ring[:2] - plain / np.sqrt(2), plain) < -60


@every_class
@pytest.mark.parametrize("channels", [1, 2, 8])
def test_the_speakers_together_have_the_plain_sounds_power(server, cls, channels):
    inputs = {p.name: pyo.Noise(0.2) for p in cls._spec.declared if p.is_required}
    ring, plain = render(server, [make(cls, channels=channels, **inputs), make(cls, **inputs)], 2)
    assert rms(ring) * np.sqrt(channels) == pytest.approx(rms(plain), rel=0.06)
    if channels > 1:
        assert min(map(rms, ring)) > 0
        assert decibels(ring[0] - ring[1], ring) > -15


@every_class
def test_moving_spread_does_not_click(server, cls):
    instrument = make(cls, channels=4, spread=0)
    turn = {20: 1, 40: 0.3, 60: pyo.Sine(2, mul=0.5, add=0.5)}
    sound = render(
        server, instrument, 1, each=lambda n: n in turn and instrument.setSpread(turn[n])
    )
    assert max(splatter(row[2048:], 12_000, SR) for row in sound) < 2e-3


def test_a_note_and_a_band_take_their_cells_place(server):
    left, right = render(server, CellAut(rule=204, init=[0, 0, 1], channels=2), 0.3)
    assert rms(left) < 1e-6 < 0.01 < rms(right)
    ends = pyo.Sine([600, 23_400], mul=0.3).mix(1)
    sound = render(server, Alloy(ends, ends, channels=2), 0.5)[:, 4800:]
    found = np.array([amplitudes(row, [600, 23_400], SR) for row in sound])
    assert found == pytest.approx(0.3 * np.eye(2), abs=0.01)


def test_mul_may_be_a_list_for_the_speakers_and_too_many_are_refused(server):
    scaled, plain = render(server, [make(CAOscBank, channels=2, mul=m) for m in ([1, 0.5], 1)], 0.3)
    assert scaled == pytest.approx(plain * [[1], [0.5]], abs=1e-6)
    with pytest.raises(ValueError, match=r"channels must be .* 64"):
        HistogramSynth(channels=65)


@pytest.mark.parametrize("tilt", [-6, 3])
def test_the_banks_tilt_is_in_decibels_for_each_octave(server, tilt):
    found = gains(server, 8, tilt=tilt)[0]
    assert np.diff(20 * np.log10(found[[0, 1, 3, 7]])) == pytest.approx(tilt, abs=0.01)
    assert found.sum() / 8 == pytest.approx(1, abs=1e-3)
