"""Pd in real time goes on, whatever happens to a box."""

import os
import signal

import pytest

from tests import graph
from tests.pd.hosting import SR, TONE, Bench, processes, until


def plays(pd, freq):
    sound = pd.record(0.2)
    return graph.amplitudes(sound, [freq], SR)[0] > 1.3 * graph.rms(sound) > 0.01


def test_messages_wait_for_dsp_and_a_crash_loses_nothing(pd):
    pd.open("piece.pd", Bench(TONE))
    # Far more than a pipe holds.
    pd.send(*(f"in0 freq {100 + step / 100}" for step in range(10_000)), "in0 freq 500")
    pd.send("pd dsp 1")
    pd.wait_until_ready()
    assert plays(pd, 500)
    pd.send("pd dsp 0", *(f"in0 freq {100 + step / 100}" for step in range(10_000)))
    pd.send("in0 freq 600", "pd dsp 1")
    assert pd.ask("freq") == "600"
    assert pd.complaints == []

    pd.send("in0 freq 700")
    os.kill(*pd.engines(), signal.SIGSEGV)
    pd.wait_until_ready(times=2)
    assert plays(pd, 700)
    assert "pyoca~: the engine crashed (Segmentation fault)" in pd.lines
    assert pd.printed("replies0", "ready") == ["1", "0", "1"]


def test_a_box_with_no_latency_outlives_the_loss_of_its_supervisor(pd):
    pd.open("piece.pd", Bench(f"{TONE} freq 500 latency 0"))
    pd.send("pd dsp 1")
    pd.wait_until_ready()
    [orphan] = pd.engines()
    os.kill(*pd.supervisors(), signal.SIGKILL)
    pd.wait_until_ready(times=2)
    assert plays(pd, 500)
    assert pd.printed("replies0", "latency") == ["0", "0"]
    assert orphan not in processes()


def test_an_engine_that_keeps_crashing_waits_until_it_is_mended(pd, folder):
    script = folder / "piece.py"
    script.write_text("import os\nos._exit(3)\n")
    pd.open("piece.pd", Bench("piece.py"))
    pd.send("pd dsp 1")
    until(lambda: pd.printed("pyoca~", "it keeps crashing"), "the box to give up")
    assert pd.printed("pyoca~", "the engine crashed") == ["(exit status 3)"] * 5
    script.write_text("from pyo import *\ntone = Sine(500, mul=0.1).out()\n")
    pd.send("in0 restart")
    pd.wait_until_ready()
    assert plays(pd, 500)


def test_an_engine_that_is_stuck_is_replaced(pd):
    pd.open("piece.pd", Bench(f"{TONE} freq 500"))
    pd.send("pd dsp 1")
    pd.wait_until_ready()
    [stuck] = pd.engines()
    os.kill(stuck, signal.SIGSTOP)
    pd.wait_until_ready(times=2)
    assert plays(pd, 500)
    assert "pyoca~: the engine got stuck" in pd.lines
    assert stuck not in processes()


def test_pd_does_not_wait_for_an_engine_that_loads(pd, folder):
    (folder / "slow.py").write_text("import threading\nthreading.Event().wait()\n")
    pd.open("piece.pd", Bench("slow.py"))
    pd.send("pd dsp 1")
    assert not pd.record(0.3).any()
    family = [*pd.supervisors(), *until(pd.engines, "the engine")]
    pd.send("pd-piece.pd menuclose 1")
    until(lambda: not processes().keys() & family, "the box's processes to end")


def test_a_retyped_box_plays_its_new_kind_and_leaves_no_process(pd):
    pd.open("piece.pd", bench := Bench("cellaut"))
    pd.send("pd dsp 1", "in0 mul 0")
    pd.wait_until_ready()
    family = [*pd.supervisors(), *pd.engines()]
    pd.retype("piece.pd", bench.players[0], f"pyoca~ {TONE} freq 500")
    pd.wait_until_ready(times=2)
    assert plays(pd, 500)
    until(lambda: not processes().keys() & family, "the old processes to end")
    assert pd.complaints == []


def test_the_sound_goes_on_while_a_file_loads(pd, folder):
    os.mkfifo(folder / "pipe")  # reading it takes as long as the test likes
    (folder / "piece.py").write_text(
        "from pyoca import CAOscBank\n"
        "from pyoca.osc.media import Media\n"
        "drone = CAOscBank(size=1, rule=204, init='1', freq=500).out()\n"
        "find = Media.find\n"
        "Media.find = lambda self, name: find(self, open('pipe').read())\n"
    )
    (folder / "fifth.scl").write_text("A fifth\n1\n3/2\n")
    pd.open("piece.pd", Bench("piece.py"))
    pd.send("pd dsp 1")
    pd.wait_until_ready()
    pd.send("in0 drone scale fifth.scl", "in0 drone freq 700")
    assert plays(pd, 500)
    (folder / "pipe").write_text("fifth.scl")
    assert pd.ask("drone freq") == "700"
    assert pd.complaints == []


@pytest.mark.parametrize("ending", ["quit", "kill"])
def test_no_process_outlives_pd(pd, ending):
    pd.open("piece.pd", Bench("bank"))
    pd.send("pd dsp 1")
    pd.wait_until_ready()
    pd.open("loading.pd", Bench("bank"))
    until(lambda: len(pd.engines()) == 2, "the second engine")
    family = [*pd.supervisors(), *pd.engines()]
    pd.quit() if ending == "quit" else pd.process.kill()
    until(lambda: not processes().keys() & family, "the boxes' processes to end")


def test_a_first_compilation_is_announced(start, tmp_path):
    environment = {n: value for n, value in os.environ.items() if not n.startswith("NUMBA")}
    pd = start(environment=environment | {"NUMBA_CACHE_DIR": str(tmp_path / "empty")})
    pd.open("piece.pd", Bench("bank"))
    pd.send("pd dsp 1")
    until(lambda: pd.printed("pyoca~", "compiling"), "the announcement")
    assert not pd.printed("replies0", "ready")


def test_a_script_that_fails_and_is_slow_to_end_leaves_only_its_error(pd, folder):
    (folder / "piece.py").write_text(
        "import atexit, threading\natexit.register(threading.Event().wait)\n1 / 0\n"
    )
    pd.open("piece.pd", Bench("piece.py"))
    pd.send("pd dsp 1")
    until(lambda: pd.printed("pyoca~", "piece.py stopped"), "the refusal")
    until(lambda: not pd.engines(), "the engine to end")
    pd.record(0.2)
    assert pd.printed("pyoca~")[-1].startswith("piece.py stopped")
