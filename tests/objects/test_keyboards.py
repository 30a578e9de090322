"""A note for each key, and the streams that follow each partial."""

import json

import numpy as np
import pytest

from pyoca import CAOscBank, HistogramSynth
from tests.graph import Playback, decibels, render
from tests.objects.making import name_of, pyo

SR = 48_000
both = pytest.mark.parametrize("cls", [CAOscBank, HistogramSynth], ids=name_of)


def keys(server, *samples):
    """A stream for each list of the samples on which its key is struck."""
    pulses = np.zeros((len(samples), SR))
    for row, struck in zip(pulses, samples, strict=True):
        row[struck] = 1
    return Playback(server, pulses)


@both
def test_a_key_restarts_its_own_voice_and_no_other(server, cls):
    struck = keys(server, [1000], [1000, 20_011])
    chord = cls(freq=[110, 165], poly=True, trigger=struck.output, seed=1)
    alone = [cls(freq=f, trigger=struck.output[n], seed=1) for n, f in enumerate((110, 165))]
    sound, *expected = render(server, [chord, *alone], 0.9, each=struck)
    assert decibels(sound - np.vstack(expected), sound) < -90


@both
def test_without_poly_any_key_restarts_all(server, cls):
    struck = keys(server, [1000], [20_011])
    shared, own = (
        cls(freq=[110, 165], poly=poly, trigger=struck.output, seed=1) for poly in (False, True)
    )
    one, other = render(server, [shared, own], 0.9, each=struck)
    assert decibels(one[0, :20_011] - other[0, :20_011], one) < -90
    assert decibels(one[0, 20_011:] - other[0, 20_011:], one) > -20


@both
def test_a_trigger_begins_the_first_generation_on_its_sample(server, cls):
    struck = keys(server, [7001])
    instrument, events = cls(trigger=struck.output, time=0.05, seed=1), []
    instrument._watch(events.append)
    render(server, instrument, 0.25, each=struck)
    found = [(event.sample, event.generation) for event in events]
    assert found == [(0, 0), (2400, 1), (4800, 2), (7001, 0), (9401, 1), (11_801, 2)]


@both
def test_every_voice_takes_a_change_and_is_in_a_snapshot(server, cls):
    struck = keys(server, [1000], [9000])
    chord = cls(freq=[110, 165], poly=True, trigger=struck.output, seed=1)
    render(server, chord, blocks=60, each=struck)
    chord.change(rule="stains", fade=0.05)
    render(server, chord, blocks=30)
    data = json.loads(json.dumps(chord.snapshot()))
    assert [voice["automaton"]["type"] for voice in (data, *data["voices"])] == [
        "probabilistic"
    ] * 2
    sound, same = render(server, [chord, cls(freq=[1, 1], poly=True).restore(data)], 0.5)
    assert decibels(same - sound, sound) < -80


def test_amp_and_freq_are_each_partials_own(server):
    bank = CAOscBank(204, init=[1, 0, 1], freq=100, smooth=0.1, glide=0.05, time=None)
    amp = render(server, bank["amp"], blocks=40)[:, ::256]
    rise = -np.expm1(-256 * np.arange(1, 41) / (0.1 * SR)) / 3
    assert amp == pytest.approx(np.outer([1, 0, 1], rise), abs=1e-4)
    bank.freq = 200
    freq = render(server, bank["freq"], blocks=40)[:, ::256]
    glide = 200 - 100 * np.exp(-256 * np.arange(1, 41) / (0.05 * SR))
    assert freq == pytest.approx(np.outer([1, 2, 3], glide), rel=1e-3)


def test_freq_follows_a_signal(server):
    wobble = pyo.Sine(2, mul=50, add=200)
    bank = CAOscBank(204, init=[1, 1], freq=wobble)
    given, freq = render(server, [wobble, bank["freq"]], 0.5)
    assert freq[:, 1024:] == pytest.approx(given[:, 1024:] * [[1], [2]], rel=0.03)


def test_envelopes_for_keys_are_not_mistaken_for_speakers(server):
    with pytest.raises(ValueError, match="cannot be an envelope for each key"):
        HistogramSynth(freq=[110, 165, 220], poly=True, channels=2, mul=pyo.Sig([1, 0, 0]))
