"""Link and MIDI clock from another process. How close the phase is, the benchmark tells."""

import os
import sys

import numpy as np
import pytest

from pyoca import tempo
from tests.tempo import stage


def report_of(source):
    if reason := stage.missing(source):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    return stage.follow(source, 1.7)


def assert_in_step(heard, first, count):
    assert heard["steps"] == list(range(first, first + count))
    assert heard["bars"] == [step for step in heard["steps"] if step % 16 == 0]


def test_midi_clock_on_jack_starts_stops_continues_and_may_vanish():
    report = report_of("jack")
    assert report["stopped"]["steps"] == []
    for name, first in [("steady", 0), ("continued", 132), ("changed", 148), ("gone", 164)]:
        assert_in_step(report[name], first, 16)
        assert np.abs(report[name]["errors"][4:]).max() < 0.5  # ms, in JACK's own time
    assert report["bpm"] == pytest.approx(140, abs=0.05)


def test_midi_clock_through_rtmidi_starts_stops_and_continues():
    """It is timed by the wall's clock, which a busy machine lets the dummy driver fall behind."""
    report = report_of("rtmidi")
    assert len(report["stopped"]["steps"]) <= 1
    assert report["steady"]["bars"][0] == 0
    assert report["continued"]["bars"][0] == pytest.approx(144, abs=1)
    assert report["bpm"] == pytest.approx(140, rel=0.2)
    assert len(report["gone"]["steps"]) > 10


def test_link_shares_the_tempo_both_ways_and_the_bar():
    report = report_of("link")  # which waits until both sides have each tempo
    assert report["bpm"] == pytest.approx(150, abs=0.01)
    stages = [report[name] for name in ("steady", "changed", "proposed", "gone")]
    bars = [step % 16 for heard in stages for step in heard["bars"]]
    assert bars.count(0) > len(bars) / 2  # a busy machine has dropouts


@pytest.mark.parametrize(("source", "module"), [("link", "aalink"), ("midi", "rtmidi")])
def test_a_missing_extra_says_how_to_install_it(server, monkeypatch, source, module):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ImportError, match=rf"pip install 'pyoca\[{source}\]'"):
        tempo.sync = source
    tempo.bpm = 60
    for _ in range(375):
        server.process()
    assert (tempo.sync, tempo.position) == (None, 2)
