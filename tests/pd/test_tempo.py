"""Boxes that are given one tempo stay in step, whenever each began."""

import numpy as np

from tests.pd.hosting import SR, Bench, onsets


def assert_in_step(pd, bpm):
    bar = 3 * SR * 60 / bpm
    pd.record(0.2)
    first, second = (onsets(sound) for sound in pd.record_two(3.1 * bar / SR, 0, 2))
    assert first.tolist() == second.tolist()
    assert np.abs(np.diff(first[-3:]) - bar).max() <= 1


def test_a_late_box_of_another_latency_joins_the_bar_and_keeps_it_through_a_change(pd, click):
    pd.open("first.pd", Bench(f"{click} time bar bpm 611 beats 3"))
    pd.send("pd dsp 1")
    pd.wait_until_ready()
    pd.open("second.pd", Bench(f"{click} time bar bpm 611 beats 3 latency 1024", first=1))
    pd.wait_until_ready(1)
    assert_in_step(pd, 611)
    pd.send("in1 bpm 823")
    pd.record(0.13)
    pd.send("in0 bpm 823")
    assert_in_step(pd, 823)
    assert pd.complaints == []


def test_a_box_of_another_tempo_is_left_alone(render, click):
    bench = Bench(f"{click} time beat bpm 600", f"{click} time beat bpm 450", f"{click} time beat")
    sound, _ = render(bench.at(0.33, "in2 bpm 600"), 0.85)
    fast, slow, joined = (onsets(row).tolist() for row in sound[::2])
    assert set(np.diff(fast)) == {4800}
    assert set(np.diff(slow)) == {6400}
    assert joined[-4:] == fast[-4:]
