import numpy as np
import pytest

from pyoca.dsp.fft import Forward, Inverse
from tests.graph import decibels

LENGTHS = [factor << power for factor in (32, 96) for power in range(13)]


@pytest.mark.parametrize("length", LENGTHS)
def test_both_ways_agree_with_numpy_and_touch_only_their_own_rows(length):
    sounds = np.random.default_rng(length).standard_normal((3, length), np.float32)
    spectra, back = np.zeros((3, length + 2), np.float32), np.zeros((3, length + 5), np.float32)
    Forward(length, sounds, spectra).run(1, 3)
    expected = np.fft.rfft(sounds[1:].astype(float)).view(float)
    assert decibels(spectra[1:] - expected, expected) < -125
    assert not spectra[0].any()

    spectra[:, 1] = spectra[:, -1] = 9  # a real sound has no such parts
    Inverse(length, spectra, back).run(0, 2)
    assert decibels(back[1, :length] / length - sounds[1], sounds[1]) < -125
    assert not back[2].any()
    assert not back[:, length:].any()


@pytest.mark.parametrize("length", [0, 16, 48, 160, 288, 1000, 4096])
def test_a_length_that_does_not_fit_is_refused(length):
    with pytest.raises(ValueError, match=f"transform {length} samples"):
        Forward(length, np.zeros((1, 2048), np.float32), np.zeros((1, 2050), np.float32))
