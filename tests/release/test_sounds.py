"""Every default and preset sounds as it was released, to within -60 dB."""

import numpy as np
import pytest

from tests.release import SOUNDS, sounds

with np.load(SOUNDS) as data:
    PINNED = dict(data)


@pytest.mark.parametrize("case", PINNED, ids=lambda case: case.replace(" ", "-"))
def test_the_sound_is_as_released(case):
    whole, parts = sounds.difference(sounds.fingerprint(sounds.play(case)), PINNED[case])
    assert whole < -60, f"by {sounds.PART_SECONDS} s: {parts.round().tolist()}"


@pytest.mark.parametrize("error", ["gain", "hum", "click"])
def test_a_fingerprint_measures_the_difference_between_sounds(error):
    seconds = np.arange(sounds.SECONDS * 8000) / 8000
    sound = np.sin(2 * np.pi * 440 * seconds)
    change = {"gain": sound, "hum": np.sin(2 * np.pi * 50 * seconds), "click": seconds == 3}[error]
    changed = sound + 0.001 * change * np.linalg.norm(sound) / np.linalg.norm(change)
    whole, _ = sounds.difference(sounds.fingerprint(changed), sounds.fingerprint(sound))
    assert whole == pytest.approx(-60, abs=0.7)
