import random
from fractions import Fraction

import pytest

from pyoca.engine.tempo import Grid, grid, tempo
from pyoca.objects import nodes, transport


class Sleeper:
    woken = 0

    def wake(self):
        self.woken += 1


def run(server, blocks):
    for _ in range(blocks):
        server.process()


def test_hours_of_tempo_changes_add_up_exactly():
    own, chance = Grid(44_100), random.Random(1)
    sample, beat, bpm = 0, Fraction(0), 120
    while sample < 4 * 3600 * 44_100:
        stretch = 64 * chance.randrange(1, 2000)
        sample, beat = sample + stretch, beat + Fraction(stretch * bpm, 60 * 44_100)
        own.move(sample, bpm=(bpm := chance.randrange(20, 999)))
    assert own.sample_at(float(beat)) == pytest.approx(sample, abs=1e-3)
    assert own.jumps == 0


@pytest.mark.parametrize(("beat", "beats", "line"), [(9, 3, 11), (11.5, 3, 12), (8, 5, 13)])
def test_a_new_metre_keeps_the_bar_that_has_begun(beat, beats, line):
    own = Grid(bpm=60)
    own.move(round(beat * 48_000), beats=beats)
    assert own.beat_at(beat * 48_000) == beat
    assert beat + beats - (beat - own.bar_origin) % beats == line


def test_a_stopped_grid_keeps_its_place():
    own = Grid(bpm=60)
    own.move(24_000, is_running=False)
    assert (own.beat_at(96_000), own.sample_at(1) > 1e15) == (0.5, True)
    own.move(96_000, is_running=True)
    assert own.sample_at(1) == 120_000


def test_a_change_made_inside_a_block_reaches_everything_in_the_next(server):
    transport.now(server)
    seen, sleeper = [], Sleeper()
    grid.listeners.add(sleeper)
    callbacks = [
        nodes.playing(nodes.caller(call))
        for call in (
            lambda: seen.append((transport.now(server), grid.samples_per_beat)),
            lambda: setattr(tempo, "bpm", 60),
            lambda: seen.append((transport.now(server), grid.samples_per_beat)),
        )
    ]
    run(server, 3)
    callbacks.clear()
    assert seen == [(0, 24_000)] * 2 + [(256, 48_000)] * 2 + [(512, 48_000)] * 2
    assert sleeper.woken == 1
    assert tempo.position == pytest.approx(256 / 24_000 + 512 / 48_000)


def test_nothing_runs_while_nothing_changes(server):
    tempo.bpm = 90
    server.process()
    assert grid.bpm == 90
    assert not any(stream.isPlaying() for stream in nodes.streams(server))


def test_the_position_waits_while_the_server_does_and_begins_again_with_it(boot):
    server = boot()
    run(server, 375)
    server.stop()
    assert tempo.position == 4
    tempo.bpm = 60
    server.start()
    run(server, 375)
    assert tempo.position == 6
    server.stop()
    server.shutdown()
    server.setSamplingRate(96_000)
    server.boot().start()
    run(server, 375)
    assert (tempo.position, tempo.bpm) == (1, 60)
    run(boot(sr=24_000), 375)
    assert tempo.position == 4


def test_the_position_can_be_set(server):
    run(server, 10)
    tempo.position = 16
    run(server, 375)
    assert tempo.position == 20


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("bpm", 0, "bpm must be a finite number from 20 to 999, not 0"),
        ("bpm", "fast", "bpm must be"),
        ("beats", 3.3, "beats must be a whole number, or a half"),
        ("position", float("nan"), "position must be"),
        ("sync", "lnk", "did you mean 'link'"),
        ("bmp", 124, "no 'bmp'.*bpm"),
    ],
)
def test_a_mistake_is_refused_by_name_and_changes_nothing(name, value, message):
    with pytest.raises((ValueError, AttributeError), match=message):
        setattr(tempo, name, value)
    assert repr(tempo) == "<tempo: 120 BPM, 4 beats in a bar>"
