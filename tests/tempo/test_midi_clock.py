"""The follower on pulses whose true times are known. test_sync.py runs it on JACK."""

import numpy as np
import pytest

from pyoca.engine.midi_clock import Arrival, MidiClock
from pyoca.engine.tempo import Grid

SR, BLOCK = 48_000, 256
PULSE, START, CONTINUE, STOP = [0xF8], [0xFA], [0xFB], [0xFC]


def pulse_times(*stretches, start=0.1):
    """Each stretch is (beats, first tempo, last tempo)."""
    tempos = np.concatenate([np.linspace(a, b, 24 * beats) for beats, a, b in stretches])
    return start + np.append(0, np.cumsum(2.5 / tempos))[:-1]


def played(times):
    return [(times[0] - 0.001, START), *((time, PULSE) for time in times)]


def follow(messages, seconds, dropout=(np.inf, np.inf), latency=0.0):
    """The grid, and a function from seconds to its beat. A dropout's blocks are never run."""
    grid = Grid(SR, bpm=100)
    clock, waiting, now, path = MidiClock(grid), sorted(messages, reverse=True), 0, []
    for wall in np.arange(0, seconds, BLOCK / SR):
        is_dropped = dropout[0] <= wall < dropout[1]
        while waiting and waiting[-1][0] < wall + BLOCK / SR:
            time, message = waiting.pop()
            if not is_dropped:
                clock.hear(message, Arrival(now / SR + time - wall, time), now, latency)
        if not is_dropped:
            clock.check(now)
            path.append((wall, grid.beat_at(now)))
            now += BLOCK
    return grid, lambda seconds: np.interp(seconds, *np.array(path).T)


def errors(beat_at, times):
    """In milliseconds, at each pulse."""
    return np.abs(beat_at(times) - np.arange(len(times)) / 24) * 24 * np.gradient(times) * 1000


@pytest.mark.parametrize("bpm", [21, 93.7, 124, 300, 900])
@pytest.mark.parametrize(("jitter", "limit"), [(0, 0.15), (0.001, 0.8), (0.003, 2.5)])
def test_it_locks_more_tightly_than_the_pulses_jitter(bpm, jitter, limit):
    jitter = min(jitter, 1 / bpm)  # pulses never overtake each other
    times = pulse_times((24, bpm, bpm))
    shaken = times + np.random.default_rng(1).uniform(-jitter, jitter, times.size)
    grid, beat_at = follow(played(shaken), times[-1] + 0.1)
    assert errors(beat_at, times)[24 * 8 :].max() < limit
    assert grid.jumps == 1


@pytest.mark.parametrize(
    ("change", "limit"),
    [((8, 140, 140), 9), ((8, 118, 118), 3), ((32, 120, 160), 3), ((8, 60, 60), 85)],
    ids=str,
)
def test_it_follows_a_change_of_tempo_without_a_jump(change, limit):
    times = pulse_times((8, 120, 120), change, (4, change[2], change[2]))
    grid, beat_at = follow(played(times), times[-1] + 0.1)
    assert errors(beat_at, times)[48:].max() < limit
    assert errors(beat_at, times)[-24:].max() < 1
    assert grid.jumps == 1


def test_pulses_that_are_held_up_do_not_shake_it():
    times = pulse_times((16, 120, 120))
    late = np.where((times > 4) & (times < 4.08), 4.08, times)
    assert errors(follow(played(late), 8.2)[1], times)[48:].max() < 0.2


@pytest.mark.parametrize("length", [0.006, 0.012, 0.03, 0.05, 0.1])
def test_it_finds_its_place_again_after_a_dropout_that_loses_pulses(length):
    times = pulse_times((16, 120, 120))
    beat_at = follow(played(times), 8.2, dropout=(4.01, 4.01 + length))[1]
    assert errors(beat_at, times)[-96:].max() < 0.2


def test_stop_song_position_and_continue():
    first, idle, second, third = (pulse_times((2, 120, 120), start=s) for s in (0.1, 1.1, 2.1, 4))
    messages = [
        *played(first), (1.09, STOP), (2.09, CONTINUE), (3.09, STOP),
        (3.5, [0xF2, 2, 1]), (3.9, CONTINUE),
        *((time, PULSE) for time in [*idle, *second, *third]),
    ]  # fmt: skip
    beat_at = follow(messages, 5)[1]
    assert beat_at(1.2) == beat_at(2.0) < 2
    assert beat_at([2.6, 4.5]) == pytest.approx([3, 130 / 4 + 1], abs=1e-3)


def test_the_last_tempo_goes_on_when_the_pulses_cease_and_until_they_return():
    times = pulse_times((40, 133, 133))
    grid, beat_at = follow(played(times[(times < 4) | (times > 14)]), times[-1] + 1)
    assert errors(beat_at, times)[48:].max() < 0.5
    assert (grid.bpm, grid.jumps) == (pytest.approx(133, abs=1e-6), 1)


def test_pulses_with_no_start_give_the_tempo_and_no_jump():
    grid, _ = follow([(time, PULSE) for time in pulse_times((4, 90, 90))], 3.5)
    assert (grid.bpm, grid.jumps) == (pytest.approx(90), 0)


def test_latency_puts_it_ahead_but_keeps_the_first_beat():
    times = pulse_times((8, 120, 120))
    beat_at = follow(played(times), 4.2, latency=0.02)[1]
    assert beat_at(18 * BLOCK / SR) == 0  # the block in which the first pulse came
    assert beat_at(3.1 - 0.02) == pytest.approx(6, abs=1e-3)
