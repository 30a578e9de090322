"""Note values on every instrument, against exact arithmetic."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest

from pyoca import CAOscBank, CellAut, tempo
from pyoca.objects.watching import watching
from tests.graph import pulses, render
from tests.objects.making import CLASSES, make, name_of, pyo

every_class = pytest.mark.parametrize("cls", CLASSES, ids=name_of)
BEAT = Fraction(60 * 48_000, 124)


@pytest.fixture(autouse=True)
def dance_tempo():
    tempo.bpm = 124


def nearest(sample):
    return math.floor(sample + Fraction(1, 2))


def ticks(server, instruments, seconds, each=None):
    """The server's samples on which each one's generations begin."""
    start = now(server)
    streams = render(server, [thing["trig"] for thing in instruments], seconds, each=each)
    return [[start + sample for sample in pulses(stream[0])] for stream in streams]


def now(server):
    return server._server.getCurrentTimeInSamples()


def run(server, blocks):
    for _ in range(blocks):
        server.process()


def multiples(beats, first, last):
    return [nearest(n * beats * BEAT) for n in range(first, last + 1)]


@every_class
def test_time_takes_a_note_value_whenever_the_object_is_made(server, cls):
    run(server, 50)
    made = [make(cls, time=time) for time in ("1/16", "1/8t", "1/4.", "bar")]
    assert ticks(server, made, 1.8) == [
        multiples(Fraction(1, 4), 3, 17),
        multiples(Fraction(1, 3), 2, 12),
        multiples(Fraction(3, 2), 1, 2),
        multiples(4, 1, 1),
    ]
    assert made[1].time == "1/8t"


@every_class
def test_time_changes_between_seconds_and_note_values_on_the_bar(server, cls):
    tempo.beats = 2
    thing = make(cls, time=0.3)
    changes = {10: "1/8", 200: "1/4t", 400: 0.25}

    def change(block):
        if block in changes:
            thing.change(quantize="bar", time=changes[block])

    (heard,) = ticks(server, [thing], 3.5, change)
    assert heard == [
        *range(0, 4 * 14_400, 14_400),
        *multiples(Fraction(1, 2), 4, 7),
        *multiples(Fraction(2, 3), 6, 8),
        *(nearest(6 * BEAT) + 12_000 * n for n in range(3)),
    ]


@every_class
def test_quantize_and_fade_take_note_values(server, cls):
    """The gain is read from the ratio to a twin. It falls in a straight line."""
    thing, twin = (make(cls, time=0.07) for _ in range(2))
    run(server, 20)
    thing.change(quantize="beat", fade="1/8", mul=0)
    faded, whole = (sound[0] for sound in render(server, [thing, twin], 0.8))
    gain = np.clip(1 - (np.arange(faded.size) + 20 * 256 - nearest(BEAT)) / float(BEAT / 2), 0, 1)
    assert np.abs(whole[(gain > 0) & (gain < 1)]).max() > 0.01
    assert np.abs(faded - gain * whole).max() < 2e-4 * np.abs(whole).max()


@every_class
@pytest.mark.parametrize("name", ["time", "quantize", "fade"])
def test_a_bad_note_value_is_refused_by_name_and_the_sound_goes_on(server, cls, name):
    thing = make(cls, time="1/4")
    with pytest.raises(ValueError, match=f"{name} must be .*note value.*'1/0'"):
        thing.change(mul=0, **{name: "1/0"})
    assert (thing.mul, ticks(server, [thing], 1)) == (1, [multiples(1, 0, 2)])


@every_class
def test_a_crossfade_a_recall_a_reset_and_a_pause_keep_the_grid(server, cls):
    thing = make(cls, time="1/16")
    saved, preset = thing.snapshot(), next(iter(cls._spec.presets))
    moves = {
        30: lambda: thing.change(preset=preset, time="1/16", fade="1/8"),
        60: lambda: thing.restore(saved, quantize="beat", fade="1/16"),
        110: thing.reset,
        140: lambda: thing.restore(saved),
        170: thing.stop,
        220: thing.play,
    }
    (heard,) = ticks(server, [thing], 1.5, lambda block: moves.get(block, int)())
    steps = multiples(Fraction(1, 4), 0, 12)
    assert heard == [step for step in steps if not 170 <= step / 256 < 220]


@every_class
def test_an_object_that_takes_a_name_misses_no_step(server, cls):
    made = [make(cls, time="1/16", name="part")]

    def replace(block):
        if block in (30, 100):
            made.append(make(cls, time="1/16", name="part"))

    assert ticks(server, made, 1, replace) == [multiples(Fraction(1, 4), 0, 8)]


def test_an_hour_of_tempo_changes_moves_no_step_by_a_sample(boot):
    sr, block, chance = 8000, 1024, random.Random(5)
    server, heard, made = boot(sr, block), [], []
    expected, beat, bpm = [], Fraction(0), 124

    def add(thing):
        born, samples = now(server), []
        thing._watch(lambda event: samples.append(born + event.sample))
        made.append(thing)
        heard.append((born, samples))

    while (start := now(server)) < 3600 * sr:
        if start >= len(made) * 1200 * sr:
            add(CellAut(["."], "1/8t") if len(made) % 2 else CAOscBank(size=2, time="1/8t"))
        run(server, blocks := chance.randrange(1, 200))
        per_beat = Fraction(60 * sr, bpm)
        after = beat + blocks * block / per_beat
        for step in range(math.ceil(3 * beat), math.ceil(3 * after)):
            expected.append(nearest(start + (Fraction(step, 3) - beat) * per_beat))
        beat = after
        tempo.bpm = bpm = chance.randrange(60, 180)
    assert len(heard) == 3
    for born, samples in heard:
        assert samples == [sample for sample in expected if born <= sample < now(server)]


def steps_heard(server, sequencer, seconds, each=None):
    """(sixteenth of the grid, step of the pattern, generation)."""
    heard = []

    def note(event):
        heard.append((round(tempo.position * 4), event.step, event.generation))

    with watching(sequencer, note):
        render(server, sequencer, seconds, each=each)
    return heard


def test_a_step_pattern_keeps_its_place_in_the_bar(server):
    run(server, 100)
    hats = CellAut(["hat"], "1/16", steps=16, init="euclid 5 16")
    saved = hats.snapshot()
    moves = {
        50: lambda: setattr(tempo, "bpm", 170),
        100: hats.reset,
        150: hats.stop,
        200: hats.play,
        250: lambda: hats.restore(saved),
        300: lambda: hats.change(rule=90, fade="beat"),
        350: lambda: setattr(tempo, "position", 101.3),
        400: lambda: hats.change(sounds=["kick", "hat"]),
        450: hats.step,
    }
    heard = steps_heard(server, hats, 3, lambda block: moves.get(block, int)())
    assert len(heard) > 28
    assert [step for _, step, _ in heard] == [place % 16 for place, _, _ in heard]


def test_a_pattern_evolves_on_the_bar_line_whenever_it_was_made(server):
    run(server, 100)
    heard = steps_heard(server, CellAut(["hat"], "1/16", steps=16, init="euclid 5 16"), 4)
    assert heard == [(place, place % 16, place // 16) for place in range(5, 38)]


def test_a_pattern_begins_again_with_a_new_metre(server):
    hats = CellAut(["hat"], "1/4", steps=3, rule=204, init="x..")
    run(server, 400)  # into the second bar of four
    tempo.beats = 3
    heard = steps_heard(server, hats, 2)
    assert [(place // 4, step) for place, step, _ in heard] == [(5, 1), (6, 2), (7, 0), (8, 1)]


def test_a_clock_that_pauses_goes_on_at_its_old_tempo(boot):
    server, notes = boot(8000, 500), []
    metro = pyo.Metro(0.125).play()
    sequencer = CellAut([60], rule=204, init="1", clock=metro, swing=0.33, on_note=notes.append)
    run(server, 16)
    metro.stop()
    run(server, 16 * 30)
    metro.play()
    del notes[:]
    run(server, 16)
    swung = [31 + (n + 0.33 * (n % 2)) * 0.125 for n in range(8)]
    assert [note.time for note in notes] == pytest.approx(swung, abs=1e-3)
    assert max(note.duration for note in notes) < 0.17
    sequencer.stop()
