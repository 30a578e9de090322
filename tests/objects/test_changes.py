"""How changes reach the sound: from any thread, in order, and with the work left to the caller."""

import math
import sys
import threading
import tracemalloc

import numpy as np
import pytest

from pyoca import Automaton, CAOscBank, CellAut, HistogramSynth, Voter
from pyoca.engine.player import Player
from pyoca.objects import housekeeping
from pyoca.objects.batch import together
from tests.graph import amplitudes, render
from tests.objects.making import BUILT_IN, WITH_RULES, make, name_of, pyo

SR = 48_000


def test_a_rule_and_a_size_from_two_threads_both_apply(server):
    bank, interval = CAOscBank(30, size=6000, time=None), sys.getswitchinterval()

    def assign(barrier, name, value):
        barrier.wait()
        setattr(bank, name, value)

    sys.setswitchinterval(1e-6)
    try:
        for turn in range(60):
            wanted, barrier = {"rule": 90 + turn, "size": 6001 + turn}, threading.Barrier(2)
            threads = [threading.Thread(target=assign, args=(barrier, *i)) for i in wanted.items()]
            for thread in threads:
                thread.start()
            for thread in threads:
                thread.join()
            assert {"rule": bank.automaton.rule, "size": bank.automaton.cells.size} == wanted
    finally:
        sys.setswitchinterval(interval)


@pytest.mark.parametrize(("name", "first", "second"), [("freq", 200, 300), ("rule", 0, 51)])
def test_a_later_waiting_change_replaces_an_earlier_one(server, name, first, second):
    bank, events = CAOscBank(204, init=[1], time=0.01), []
    before = getattr(bank, name)
    bank._watch(events.append)
    bank.change(quantize=4, **{name: first}).change(quantize=16, **{name: second})
    render(server, bank, 0.2)
    assert [event.values[name] for event in events] == [before] * 16 + [second] * 5


def test_a_sliders_moves_wait_as_one_change(server):
    bank = CAOscBank(time=1)
    for freq in range(100, 1100):
        bank.change(quantize=4, freq=freq)
    render(server, bank, blocks=1)
    (waiting,) = bank._bridge.player.renderer.mailbox.waiting
    assert waiting.values["freq"] == 1099


def test_a_waiting_change_applies_when_the_iterations_end(server):
    notes = CellAut(time=0.01, iterations=3).change(quantize=16, rule=90)
    render(server, notes, 0.1)
    assert notes.automaton.rule == 90


@pytest.mark.parametrize("cls", WITH_RULES, ids=name_of)
def test_a_new_rule_starts_afresh_when_no_cell_is_alive(server, cls):
    instrument = make(cls, rule=0, init="centre", time=None).step().step()
    assert not instrument.automaton.cells.any()
    instrument.rule = 90
    assert instrument.automaton.cells.sum() == 1


def test_the_histogram_is_averaged_over_smooth(server):
    """Two bins swap their shares, and the ratio of their partials follows one exponential."""

    class Swapping(Automaton):
        def next_cells(self, cells):
            return np.ones_like(cells) if self.generation == 9 else cells

    rule = Swapping((8, 8), states=3, init=np.zeros((8, 8), int))
    synth = HistogramSynth(rule, time=0.01, freq=1000, smooth=0.5)
    sound = render(server, synth, 1)[0]
    for later in (0.3, 0.6):
        middle = round((0.1 + later) * SR)
        old, new = amplitudes(sound[middle - 480 : middle + 480], [1000, 2000], SR)
        assert new / old == pytest.approx(math.expm1(later / 0.5), rel=0.05)


def test_a_block_that_finds_the_player_taken_is_silent_and_the_next_goes_on(server):
    bank = CAOscBank(204, init=[1])
    render(server, bank, blocks=4)
    bank._bridge.wake()
    with bank._bridge._lock:
        assert not render(server, bank, blocks=2).any()
    assert render(server, bank, blocks=1).any()


@pytest.mark.parametrize("cls", WITH_RULES, ids=name_of)
def test_the_caller_builds_a_large_change(server, cls):
    large = {"rule": Voter(300, shape=(512, 512))} if cls is HistogramSynth else {"size": 60_000}
    instrument = make(cls, time=None)
    render(server, instrument, blocks=2)
    with together():  # which keeps it back until the block
        instrument.change(**large)
    tracemalloc.start()
    server.process()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert instrument.automaton.cells.size >= 60_000
    assert peak < 60_000 * 8 * 5  # a few rows of levels


def test_what_cannot_keep_up_says_so_once_and_only_live(server, reports, monkeypatch):
    synth = HistogramSynth(Voter(shape=(2048, 2048)), time=0.0002)
    render(server, synth, blocks=1)
    assert reports() == []
    monkeypatch.setattr(housekeeping, "has_own_thread", True)
    render(server, synth, blocks=9)
    assert [report.getMessage() for report in reports()] == [
        "HistogramSynth: it is too slow to play live. Try a longer time, or a smaller size"
    ]


@pytest.mark.parametrize(
    "cls", [c for c in WITH_RULES if "a" not in c._spec.parameters], ids=name_of
)
def test_a_player_alone_renders_the_sound_that_pyo_plays(server, cls):
    values = {"seed": 1, "mul": 0.5, "add": 0.1}
    player = Player(cls.engine, values, SR, 256)
    alone = np.hstack([player.render().copy() for _ in range(100)])
    assert render(server, cls(**values), blocks=100) == pytest.approx(alone, abs=1e-6)


@pytest.mark.parametrize("cls", BUILT_IN, ids=name_of)
def test_a_block_in_which_nothing_happens_is_one_call(server, cls):
    instrument, calls = make(cls, time=10), []
    assert render(server, instrument, blocks=20).any()
    sys.setprofile(
        lambda frame, what, _: calls.append(frame.f_code.co_name) if what == "call" else 0
    )
    server._server.process()
    sys.setprofile(None)
    assert len(calls) == 1, calls


def test_subtracting_from_it_and_dividing_it(server):
    plain, by_number, by_signal = (make(CAOscBank) for _ in range(3))
    for bank, (divisor, less) in [(by_number, (4, 0.5)), (by_signal, map(pyo.Sig, (4, 0.5)))]:
        bank.setDiv(divisor)
        bank.setSub(less)
    sound, *others = render(server, [plain, by_number, by_signal], 0.2)
    for other in others:
        assert other[:, 256:] == pytest.approx(sound[:, 256:] / 4 - 0.5, abs=1e-6)
