"""`pyoca play --keys`, played and recorded through JACK."""

import json
import sys
from pathlib import Path

import numpy as np
import pytest

from tests.graph import amplitudes, rms

SR = 48_000
ON, OFF, BEND = 0x90, 0x80, 0xE0
A4, E5 = 440, 440 * 2 ** (7 / 12)


def play(pyoca, words, *messages):
    """What the first line said, and the two speakers until the last message."""
    pyoca.command = [sys.executable, Path(__file__).with_name("keyboard.py"), json.dumps(messages)]
    return pyoca.ok(f"play {words} --keys"), np.load(pyoca.folder / "heard.npy")


def between(sound, start, end, channel=0):
    return sound[round(start * SR) : round(end * SR), channel]


def test_a_key_sets_pitch_and_level_and_its_envelope_is_its_own(on_jack):
    said, sound = play(
        on_jack,
        "bank --rule 204 --init 1 --glide 0 --envelope 0.2,0.1,0.5,0.2",
        (0.1, (ON, 69, 64)),
        (0.7, (ON, 76, 127)),
        (1.3, (OFF, 76, 0)),
        (1.8, (BEND, 127, 127)),
        (2.1, (OFF, 69, 0)),
        (2.5, (BEND, 0, 64)),
    )
    assert "MIDI from 'keyboard:keys'" in said
    soft, hard = 0.25 * 64 / 127, 0.25

    def levels(start, end, pitches=(A4, E5)):
        return pytest.approx(amplitudes(between(sound, start, end), pitches, SR), abs=0.012)

    assert not between(sound, 0, 0.1).any()
    assert levels(0.19, 0.23) == [soft, 0]  # half way up the attack, to twice the sustain
    assert levels(0.5, 0.7) == [soft, 0]
    assert levels(1.1, 1.3) == [soft, hard]
    assert levels(1.39, 1.43) == [soft, hard / 2]
    assert levels(1.6, 1.8) == [soft, 0]
    assert levels(1.9, 2.1, [A4, A4 * 2 ** (2 / 12)]) == [0, soft]
    assert np.abs(between(sound, 2.35, 2.5)).max() < 1e-4


@pytest.mark.parametrize("flags", ["", "--channels 2"])
def test_a_new_key_leaves_a_held_histogram_alone_and_a_full_chord_does_not_clip(on_jack, flags):
    chord = [(1.3, (ON, key, 127)) for key in (36, 40, 43, 48)]
    words = f"histogram --preset attack --voices 4 --envelope 0.01,0.01,1,0.05 --seed 1 {flags}"
    _, sound = play(
        on_jack, words, (0.1, (ON, 69, 100)), (0.7, (ON, 70, 100)), *chord, (1.8, (OFF, 0, 0))
    )

    def spectrum(start, base):
        return amplitudes(between(sound, start, start + 0.2), base * np.arange(1, 9), SR)

    def likeness(one, other):
        return np.linalg.norm(one - other) / np.linalg.norm(one)

    first, held, second = spectrum(0.15, A4), spectrum(0.75, A4), spectrum(0.75, A4 * 2 ** (1 / 12))
    assert likeness(first, second) < 0.15
    assert likeness(first, held) > 0.3
    assert np.abs(sound).max() < 1
    assert rms(between(sound, 1.4, 1.8)) > 0.04
    assert np.array_equal(sound[:, 0], sound[:, 1]) == (not flags)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("histogram --voices 4", "only with --keys"),
        ("histogram --keys --envelope 1,2", "attack, decay, sustain and release"),
        ("histogram --keys --envelope 1,1,2,1", "the sustain must be"),
        ("bank --keys --root C3 --scale major", "--root none"),
        ("alloy --keys", "No such option"),
    ],
)
def test_what_keys_cannot_do_is_refused(pyoca, words, cause):
    assert cause in pyoca.refused(f"play {words}")
