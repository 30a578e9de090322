"""How Pd's objects find the server, keep their settings and report trouble."""

import pytest

from pyoca import CAOscBank, Elementary
from pyoca.osc import limits
from pyoca.osc.server import OscServer
from tests.patches.pd import Pd, bench, require
from tests.serving import Client, Served, free_port, peak, until
from tools.patches.graph import Patch


def has(client, address, *words):
    def arrived():
        client.send(address)
        return not client.errors() and client.next(address) == pytest.approx(list(words))

    until(arrived, f"{address} to be {words}")


def test_instances_work_side_by_side(pd, client):
    pd.build(bench("pyoca.bank one", "pyoca.bank 2 lattice", "pyoca.cellaut", "pyoca.cellaut~")[0])
    pd.send("in0 freq 55", "in1 freq 66", "in2 size 3", "in3 size 5")
    has(client, "one/freq", 55)
    has(client, "2/freq", 66)
    has(client, "2/stretch", 0.3)
    until(lambda: [len(pd.numbers(f"levels{n}") or ()) for n in (2, 3)] == [3, 5])
    pd.send("in1 freq")
    assert until(lambda: pd.numbers("replies1", "freq")) == [66]
    assert pd.numbers("replies0", "freq") is None
    assert pd.complaints() == []


def test_a_long_row_comes_as_one_list_and_a_bang_is_a_step(pd):
    pd.build(bench("pyoca.bank wide")[0])
    pd.send("in0 settings time none rule 30 size 200 init centre")
    rows = Elementary(30, 200).run(2).tolist()
    until(lambda: pd.printed("test-replies0"))
    pd.send("in0 reset")
    until(lambda: pd.numbers("levels0") == rows[0])
    pd.send("in0 bang")
    until(lambda: pd.numbers("levels0") == rows[1])


def test_errors_appear_in_the_console(pd):
    pd.build(bench("pyoca.bank pad", "pyoca.alloy mix nonsense")[0])
    until(lambda: pd.printed("test-levels0"))
    pd.send("in0 frq 5", "in0 rule 0020121303")
    until(lambda: sum(" alloy mix" in sent for sent in pd.sent()) > 3)
    preset, verb, rule = pd.complaints()  # the preset's is printed once, however often it is asked
    assert preset.startswith("pyoca error: /pyoca/server/hold: the preset must be")
    assert verb.startswith("pyoca error: /pyoca/pad/frq: ")
    assert "did you mean 'freq'" in verb
    assert "list of digits" in rule


def test_an_instrument_with_no_connection_says_so(pd):
    p = Patch("A test.")
    p.obj("pyoca.bank")
    pd.build(p)
    assert until(lambda: pd.printed("pyoca")) == ["add a [pyoca.connect] to the patch"]


def test_pd_can_start_first_and_outlives_the_server(tmp_path):
    require()
    port = free_port()
    with Pd(tmp_path, port) as pd, Client(port) as client:
        pd.build(bench("pyoca.bank pad lattice", "pyoca.cellaut beat", "pyoca.alloy~ mix")[0])
        pd.send("in0 freq 70", "in0 clock beat", "in0 out", "in1 scale dorian", "in2 size 7")
        until(lambda: pd.printed("pyoca") == ["waiting for a server: run pyoca serve"])
        for freq, time in ((70, 0.2), (80, 0.05)):
            with Served(port=port):
                has(client, "pad/freq", freq)
                has(client, "pad/stretch", 0.3)
                has(client, "pad/clock", "beat")
                has(client, "pad/state", "out")
                has(client, "beat/scale", "dorian")
                has(client, "beat/time", time)
                has(client, "mix/size", 7)
                heard = len(pd.printed("test-levels0"))
                client.do("pad/freq", 80)  # what another client sets is remembered too
                until(lambda: any("freq 80" in words for words in pd.printed("test-replies0")))
                until(lambda: len(pd.printed("test-levels0")) > heard)  # noqa: B023
                assert pd.complaints() == []
            pd.send("in1 time 0.05")  # and so is what the server has missed


def test_closing_a_patch_frees_its_objects_and_another_connection_takes_over(
    pd, client, audio, monkeypatch
):
    pd.build(bench("pyoca.bank stays")[0], "first")
    pd.build(bench("pyoca.cellaut goes")[0], "second")
    pd.send("in0 out")
    has(client, "goes/state", "out")
    pd.close("second")
    monkeypatch.setattr(limits, "QUIET_SECONDS", 3)
    until(lambda: client.get("server/list") == ["bank", "stays"])
    pd.send("in0 freq 90", "in0 stop")
    has(client, "stays/freq", 90)
    until(lambda: peak(audio) == 0)


def test_a_box_controls_a_scripts_object_and_leaves_its_settings(pd, osc):
    pad = osc.expose("pad", CAOscBank(freq=70, size=4))
    pd.build(bench("pyoca.bank pad")[0])
    pd.send("in0 stretch 2")
    until(lambda: pad.stretch == 2)
    assert (pad.freq, len(until(lambda: pd.numbers("levels0")))) == (70, 4)


def test_a_connect_message_moves_the_objects_to_another_server(pd, client):
    p, _ = bench("pyoca.bank pad")
    p.obj("r address") >> p.boxes[0]
    pd.build(p)
    pd.send("in0 freq 70")
    until(lambda: any("freq 70" in words for words in pd.printed("test-replies0")))
    with OscServer(0) as other, Client(other.port) as second:
        pd.send(f"address connect 127.0.0.1 {other.port}")
        has(second, "pad/freq", 70)


def test_a_freed_object_returns_without_the_messages_sent_just_before(pd, client):
    pd.build(bench("pyoca.bank pad")[0])
    until(lambda: pd.numbers("levels0"))
    pd.send("in0 store 1", "in0 recall 1", "in0 free")
    until(lambda: "pad free" in pd.sent())
    until(lambda: any("pad watch" in sent for sent in pd.sent()[pd.sent().index("pad free") :]))
    assert pd.complaints() == []
    assert pd.sent().count("pad recall 1") == 1
