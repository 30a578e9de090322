import json
import time

import numpy as np
import pytest

import pyoca
from pyoca import CAOscBank, CellAut, Elementary, SpectralWorld
from pyoca.engine.registry import SPECS
from pyoca.osc import limits
from pyoca.osc.server import OscServer
from tests.serving import Client, bundle, typed, until
from tools.patches.examples import parameter_message

SETTABLE = [(kind, p) for kind, spec in SPECS.items() for p in spec.declared if p.is_textual]


def still(client, kind, name, *settings):
    client.raw(bundle(("server/new", kind, name), (f"{name}/settings", "time", "none", *settings)))
    assert client.errors() == []
    until(lambda: client.cells(name)[1])


def test_ping_gives_the_version_and_an_id_that_changes_with_the_server(client):
    client.send("server/ping")
    version, boot = client.next("server/pong")
    with OscServer(0) as other, Client(other.port) as second:
        second.send("server/ping")
        assert second.next("server/pong")[1] != boot
    assert version == pyoca.__version__
    assert np.float32(boot) == boot


def test_replies_can_go_to_another_port(client, osc):
    with Client(osc.port) as listener:
        client.send("server/reply", listener.port)
        client.send("server/new", "bank", "pad")
        client.send("pad/watch", 1)
        client.send("pad/nonsense")
        assert listener.next("server/error")[0] == "/pyoca/pad/nonsense"
        assert len(listener.row("pad/levels")[1]) == 32
    client.do("server/reply", 0)
    assert "server's own" in client.refused("server/reply", osc.port)


def test_new_is_harmless_when_repeated(client):
    client.do("server/new", "bank", "pad", "lattice")
    client.do("pad/freq", 55)
    client.do("server/new", "bank", "pad", "lattice")
    client.do("server/new", "bank", "pad")
    assert client.get("pad/freq") == [55]
    assert client.get("pad/state") == ["start"]
    assert "taken by a bank" in client.refused("server/new", "alloy", "pad")
    assert client.get("server/list") == ["bank", "pad"]


@pytest.mark.parametrize("kind", SPECS)
def test_every_parameter_can_be_set_and_read(client, kind):
    client.do("server/new", kind, "x")
    for parameter in (p for k, p in SETTABLE if k == kind):
        name, *words = typed(parameter_message(parameter))
        client.do(f"x/{name}", *words)
        answer = client.get(f"x/{name}")
        if name not in ("sounds", "root"):  # note names come back as numbers
            assert answer == pytest.approx(words), name


@pytest.mark.parametrize("kind", SPECS)
def test_every_preset_can_be_made_or_switched_to_and_copied_by_its_settings(client, kind):
    def settings(name):
        words = client.get(f"{name}/settings")
        if kind != "conway":
            del words[words.index("seed") : words.index("seed") + 2]
        return words

    client.do("server/new", kind, "switched")
    for preset in SPECS[kind].presets:
        client.do("server/new", kind, "made", preset)
        client.do("switched/preset", preset)
        client.do("server/new", kind, "copy")
        client.do("copy/settings", *client.get("made/settings"))
        for name in ("switched", "copy"):
            kept = (p for k, p in SETTABLE if k == kind and not (p.fixed and name == "switched"))
            for parameter in (p.name for p in kept if p.name != "seed"):
                assert client.get(f"{name}/{parameter}") == client.get(f"made/{parameter}")
        assert settings("copy") == settings("made")
        client.do("made/free")
        client.do("copy/free")


def test_settings_leave_out_a_first_row_that_no_longer_fits(client):
    client.do("server/new", "bank", "pad", "lattice")
    client.do("pad/size", 12)
    client.do("server/new", "bank", "copy", "lattice")
    client.do("copy/settings", *client.get("pad/settings"))
    assert client.get("copy/size") == [12]


def test_settings_are_all_or_none(client):
    client.do("server/new", "conway", "w")
    assert "low" in client.refused("w/settings", "size", 9, "low", -1)
    client.do("w/settings", "neighbourhood", "interval", "interval", 3)
    assert client.get("w/size") + client.get("w/interval") == [32, 3]


def test_pd_floats_mean_what_was_typed(client):
    client.do("server/new", "cellaut", "s")
    client.do("s/settings", "size", 1.0, "time", 0.0002, "release", 0.0, "rule", 30.0)
    assert "list of digits" in client.refused("s/rule", 20121303.0)
    client.do("s/seed", str(2**40 + 1))
    assert client.get("s/seed") == [str(2**40 + 1)]


def test_watching_gives_each_generation_of_the_automaton(client):
    new = ("server/new", "bank", "pad"), ("pad/watch", 1)
    client.raw(bundle(*new, ("pad/settings", *typed("rule 30 size 400 init centre time 0.01"))))
    expected = Elementary(30, 400).run(200)
    generation, levels = until(lambda: len((row := client.row("pad/levels"))[1]) == 400 and row)
    for later in range(generation, generation + 12):
        assert (generation, levels) == (later, expected[later].tolist())
        generation, levels = client.row("pad/levels")
    client.do("pad/watch", 0)


def test_long_rows_fit_max(client):
    name = "n" * 32
    still(client, "bank", name, "size", 1000)
    client.send(f"{name}/levels")
    assert max(len(client.socket.recv(65_536)) for _ in range(7)) <= 1000


def test_a_sequencer_sends_its_notes(client):
    still(client, "cellaut", "s", "sounds", "C4", "D4", "E4", "F4", "G4", "velocity", 0.5)
    client.do("s/watch", 1)
    client.do("s/reset")
    assert client.next("s/note")[:2] == [64, 0.5]
    client.do("s/notes", "tied")
    client.do("s/step")
    assert [client.next("s/note") for _ in range(3)] == [[p, 0.5, 0] for p in (62, 64, 65)]
    client.do("s/step")
    assert [client.next("s/note")[:2] for _ in range(2)] == [[64, 0], [65, 0]]


def test_a_swung_note_comes_after_the_next_reply(client):
    still(client, "cellaut", "s", "swing", 0.75)
    client.raw(bundle(("s/time", 70), ("s/watch", 1), ("s/step",)))
    client.row("s/levels")
    client.cells("s")
    assert "/pyoca/s/note" not in dict(client.inbox)


def test_voices_follow_a_change_with_no_new_generation(client):
    still(client, "bank", "pad", "size", 2, "init", 3, 0, "freq", 100)
    client.do("pad/watch", 1, "voices")
    assert client.row("pad/voices")[1] == [100, 0.5, 200, 0]
    client.do("pad/freq", 150)
    until(lambda: client.row("pad/voices")[1] == [150, 0.5, 300, 0])
    client.do("pad/table", 0, 1)
    until(lambda: client.row("pad/voices")[1] == pytest.approx([300, 0.5, 600, 0]))


def test_step_cell_and_reset(client):
    still(client, "cellaut", "s", "rule", 90, "size", 5, "init", "centre")
    client.do("s/step")
    assert client.cells("s") == (1, [0, 1, 0, 1, 0])
    client.do("s/cell", 0.0, 1.0)
    assert client.cells("s") == (1, [1, 1, 0, 1, 0])
    assert "index" in client.refused("s/cell", 5, 1)
    client.do("s/reset")
    until(lambda: client.cells("s") == (0, [0, 0, 1, 0, 0]))


def test_the_papers_three_messages(client):
    pairs = [(440 * 2 ** ((pitch - 69) / 12), 0.1) for pitch in (56, 57, 61, 63, 74, 78, 80, 83)]
    world = SpectralWorld()
    world.seed(pairs)
    still(client, "conway", "w")
    client.do("w/seed", *np.ravel(pairs).tolist())
    for _ in range(3):
        client.do("w/play")
        assert client.row("w/partials")[1] == pytest.approx(np.ravel(world.partials))
        client.do("w/evolve")
        world.evolve()
    assert "odd" in client.refused("w/seed", 440, 0.1, 550)


@pytest.mark.parametrize("source", ["pad", "tone.wav"])
def test_a_conway_hears_another_object_or_a_file(client, source):
    still(client, "bank", "pad", "size", 1, "init", "3", "freq", 441)
    still(client, "conway", "w", "rate", 10)
    client.do("w/input", "input", source)

    def partials():
        client.do("w/play")
        return client.row("w/partials")[1][::2]

    until(lambda: any(abs(frequency - 441) < 1 for frequency in partials()))
    assert client.get("w/input") == [source]


def test_one_object_clocks_another_until_it_is_freed(client):
    still(client, "cellaut", "beat")
    still(client, "bank", "pad")
    client.do("pad/clock", "beat")
    for generation in (1, 2, 3):
        client.do("beat/step")
        until(lambda: client.cells("pad")[0] == generation)  # noqa: B023
    assert "loop" in client.refused("beat/clock", "pad")
    client.do("beat/free")
    assert client.get("pad/clock") == ["none"]


def test_input_slots_go_by_name_or_number(client):
    still(client, "alloy", "mix")
    client.do("mix/input", 1, "tone.wav")
    client.do("mix/input", "a", 0)
    assert client.get("mix/a") + client.get("mix/b") == [0, "tone.wav"]
    assert "channel" in client.refused("mix/a", 99)
    assert "no object named" in client.refused("mix/a", "nobody")
    client.do("mix/b", "none")
    assert client.get("mix/b") == ["none"]


def test_a_bundle_lands_in_one_block_and_in_order(client, osc):
    seen = {}
    for name in "ab":
        obj = osc.expose(name, CAOscBank(time=None))
        obj._watch(lambda m, name=name, s=obj._bridge.server: seen.setdefault(
            (name, m.generation), s.getCurrentTimeInSamples()
        ))  # fmt: skip
    until(lambda: client.cells("a")[1] and client.cells("b")[1])
    for generation in range(1, 21):
        freqs = [("a/freq", 100 + n) for n in range(40)]
        client.raw(bundle(("a/step",), bundle(*freqs), ("b/step",), ("a/freq",)))
        assert client.next("a/freq") == [139]
        until(lambda: ("a", generation) in seen and ("b", generation) in seen)  # noqa: B023
        assert seen["a", generation] == seen["b", generation]


def test_a_bundle_waits_for_its_time_without_holding_up_others(client):
    client.do("server/new", "bank", "pad")
    client.raw(bundle(("pad/freq", 400), at=time.time() + 55))
    due = time.time() + 0.2
    client.raw(bundle(("pad/freq", 300), ("pad/freq",), at=due))
    assert client.next("pad/freq") == [300]
    assert time.time() >= due - 0.001


def test_store_and_recall_in_memory(client):
    still(client, "alloy", "mix", "rule", "stains", "seed", 3)
    client.raw(bundle(("mix/step",), ("mix/store", 1), ("mix/step",)))
    future = client.cells("mix")
    client.do("mix/settings", "rule", 90, "size", 7)
    client.do("mix/recall", 1.0)
    client.do("mix/step")
    assert client.cells("mix") == future
    assert client.get("mix/rule") == ["stains"]
    assert "nothing is stored" in client.refused("mix/recall", 2)


def test_store_and_recall_in_a_file(client, media):
    still(client, "cellaut", "s", "sounds", "tone.wav", 60, 62, "scale", "fifths.scl")
    client.do("s/step")
    client.do("s/store", "verse.json")
    assert json.loads((media / "verse.json").read_text())["parameters"]["sounds"][0] == "tone.wav"
    still(client, "cellaut", "other")
    client.do("other/recall", "verse.json")
    assert client.cells("other") == client.cells("s")
    assert client.get("other/sounds") == ["tone.wav", 60, 62]
    still(client, "bank", "pad")
    assert "kind" in client.refused("pad/recall", "verse.json")


def test_a_kept_object_goes_when_its_keeper_does(client, monkeypatch):
    client.do("server/new", "bank", "lasting")
    for name in ("lasting", "brief", "brief"):
        client.do("server/keep", "bank", name)
    assert client.next("lasting/kept")[1] == 0
    first = client.next("brief/kept")
    assert client.next("brief/kept") == first == [first[0], 1]
    monkeypatch.setattr(limits, "QUIET_SECONDS", 0.05)
    until(lambda: client.get("server/list") == ["bank", "lasting"])
    client.do("server/keep", "bank", "brief")
    assert client.next("brief/kept")[0] != first[0]


def test_an_exposed_object_is_the_scripts_own(client, osc):
    pad = osc.expose("pad", CAOscBank(freq=70))
    client.do("server/new", "bank", "pad")
    assert client.get("pad/freq") == [70]
    client.do("pad/freq", 80)
    client.do("pad/out")
    assert pad.freq == 80
    assert pad.isOutputting()
    client.do("pad/stop")
    assert not pad.isPlaying()
    client.do("pad/start")
    osc.close()
    assert pad.isPlaying()


def test_exposing_again_hands_over_the_watchers(client, osc):
    osc.expose("s", CellAut(size=3, time=0.02))
    client.do("s/watch", 1)
    osc.expose("s", CellAut(size=5, time=0.02))
    until(lambda: len(client.row("s/levels")[1]) == 5)
    with pytest.raises(TypeError, match="five instruments"):
        osc.expose("x", 3)
    with pytest.raises(ValueError, match="name"):
        osc.expose("server", CellAut())
