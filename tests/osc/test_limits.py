import json
import math
import time
from contextlib import ExitStack

import numpy as np
import pytest
import soundfile

from pyoca.osc import limits
from pyoca.osc.server import OscServer
from pyoca.osc.transport import Transport
from tests.serving import LOOPBACK, Client, bundle, until


@pytest.fixture
def pad(client):
    client.do("server/new", "bank", "pad")


@pytest.mark.parametrize(
    ("address", "words", "cause"),
    [
        ("/other/pad/freq", [1], "/pyoca/NAME/VERB"),
        ("pad", [], "/pyoca/NAME/VERB"),
        ("*/freq", [1], "no object named"),
        ("pda/freq", [1], "did you mean 'pad'"),
        ("pad/frq", [1], "did you mean 'freq'"),
        ("pad/__class__", [], "no verb or parameter"),
        ("pad/evolve", [], "no verb or parameter"),
        ("pad/freq", [math.nan], "freq must be a finite number"),
        ("pad/mul", [math.inf], "mul must be a finite number"),
        ("pad/freq", ["50+50"], "freq must be"),
        ("pad/freq", [b"blob"], "numbers or strings"),
        ("pad/size", [0.2], "whole number"),
        ("pad/size", [limits.SIZE + 1], "at most 4096"),
        ("pad/freqs", [100] * (limits.SIZE + 1), "at most 4096"),
        ("pad/rule", ["x" * 5000], "at most 4,096 bytes"),
        ("pad/step", [1, 2], "no arguments"),
        ("pad/cell", [1], "INDEX"),
        ("pad/settings", ["freq", 55, "state", "bogus"], "the state must be"),
        ("pad/settings", ["freq", 55, "state", "out", 9], "channel"),
        ("pad/settings", ["freq", 55, "clock", "nobody"], "no object named"),
        ("pad/settings", ["input", "mul", 0, "state", "out", "freq", -1], "freq must be"),
        ("pad/settings", ["input", "mul", 0, "freq", 55, "quantize", -1], "quantize"),
        ("pad/input", ["size", 0], "the slot must be"),
        ("pad/out", [2], "channel"),
        ("pad/watch", [1, "all"], "topic"),
        ("pad/clock", ["pad"], "loop"),
        ("server/new", ["bank"], "KIND NAME"),
        ("server/new", ["bnak", "x"], "did you mean 'bank'"),
        ("server/new", ["bank", "server"], "the name must be"),
        ("server/new", ["bank", "a/b"], "the name must be"),
        ("server/new", ["bank", "x", "nope"], "cellular-vox"),
    ],
)
def test_a_bad_message_is_refused_with_its_cause(client, pad, address, words, cause):
    before = client.get("pad/settings")
    assert cause in client.refused(address, *words)
    assert client.get("pad/settings") == before


def test_it_listens_on_loopback_only_by_default(osc):
    assert repr(osc) == f"OscServer(port={osc.port}, host='127.0.0.1')"


def test_a_port_in_use_is_one_line(osc):
    with pytest.raises(OSError, match=rf"^cannot listen on \S+ port {osc.port}: it is already in"):
        OscServer(osc.port)


def test_files_are_opened_only_under_the_media_folder(client, media):
    outside = media.parent / "outside.wav"
    outside.write_bytes((media / "tone.wav").read_bytes())
    (media / "link.wav").symlink_to(outside)
    client.do("server/new", "cellaut", "s")
    client.do("server/new", "conway", "w")
    for name in ("../outside.wav", str(outside), "link.wav"):
        for address in ("s/sounds", "s/init", "s/scale", "s/store", "s/recall", "w/input"):
            assert "outside the media folder" in client.refused(address, name)
    cause = client.refused("s/sounds", "missing.wav")
    assert cause.startswith("missing.wav: cannot be read")
    client.do("s/init", "row.cells")
    client.do("s/scale", "fifths.scl")
    assert client.get("s/scale") == ["fifths.scl"]


def test_a_snapshot_cannot_name_a_file_outside_or_replace_another_file(client, media):
    client.do("server/new", "cellaut", "s")
    client.do("s/store", "a.json")
    data = json.loads((media / "a.json").read_text())
    data["parameters"]["sounds"] = ["../outside.wav"]
    (media / "a.json").write_text(json.dumps(data))
    assert "outside the media folder" in client.refused("s/recall", "a.json")
    (media / "notes.json").write_text("{}")
    assert "not a pyoca snapshot" in client.refused("s/store", "notes.json")
    assert ".json" in client.refused("s/store", "tone.wav")
    assert (media / "notes.json").read_text() == "{}"


def test_without_a_media_folder_no_file_is_opened(audio, media):
    with OscServer(0) as osc, Client(osc.port) as client:
        client.do("server/new", "bank", "pad")
        assert "--media" in client.refused("pad/scale", str(media / "fifths.scl"))


def test_files_have_limits(client, media):
    soundfile.write(media / "long.wav", np.zeros(121 * 8000), 8000)
    soundfile.write(media / "wide.wav", np.zeros((100 * 8000, 7)), 8000)
    (media / "huge.rle").write_text("x = 5000, y = 16\no4998bo!")
    client.do("server/new", "cellaut", "s", "life")
    assert "too long" in client.refused("s/sounds", "long.wav")
    assert "600 s of sound" in client.refused("s/sounds", "wide.wav")
    assert "cells" in client.refused("s/init", "huge.rle")


def test_objects_and_snapshots_are_counted(client, monkeypatch):
    monkeypatch.setattr(limits, "OBJECTS", 2)
    for name in "ab":
        client.do("server/new", "bank", name)
    assert "at most 2 objects" in client.refused("server/new", "bank", "c")
    client.do("b/free")
    client.do("server/new", "bank", "c")
    for slot in range(limits.STORED):
        client.do("a/store", slot)
    assert "reuse a slot" in client.refused("a/store", "more")
    client.do("a/store", 0)


def test_work_is_limited_over_all_objects(client):
    for number in range(limits.OBJECTS):
        client.do("server/new", "bank", f"b{number}")
        client.do(f"b{number}/stop")
        client.send(f"b{number}/size", limits.SIZE)
        if errors := client.errors():
            break
    assert number > 0
    assert "too much work" in errors[0][1]
    assert client.get(f"b{number}/size") == [32]
    client.do("b0/size", 8)
    client.do(f"b{number}/size", limits.SIZE)


def test_work_counts_a_clock_and_a_single_generation(client):
    client.do("server/new", "histogram", "grid", "attack")
    client.do("server/new", "bank", "beat")
    assert "too much work" in client.refused("grid/time", 0.0002)
    client.do("grid/clock", "beat")
    assert "too much work" in client.refused("beat/time", 0.0002)
    client.do("grid/time", 0.0002)
    client.do("beat/free")
    assert client.get("grid/time") == ["none"]
    client.do("server/new", "conway", "w")
    heavy = "size", 4096, "neighbourhood", "harmonic", "harmonics", 64
    assert "one generation" in client.refused("w/settings", *heavy)


def test_bundles_are_limited(client):
    client.do("server/new", "histogram", "grid")
    client.raw(bundle(*[("grid/step",)] * limits.BUNDLE_MESSAGES))
    assert "split it" in client.errors()[0][1]
    client.raw(bundle(*[("server/list",)] * (limits.BUNDLE_MESSAGES + 1)))
    assert "at most 128 messages" in client.errors()[0][1]
    client.raw(bundle(("grid/freq", 50), at=time.time() + 86_400))
    [(address, cause)] = client.errors()
    assert (address, "ahead" in cause) == ("/pyoca/grid/freq", True)
    for _ in range(limits.SCHEDULED):
        client.raw(bundle(("grid/freq", 50), at=time.time() + 59))
        assert client.errors() == []
    client.raw(bundle(("grid/freq", 50), at=time.time() + 59))
    assert "can wait" in client.errors()[0][1]


def test_a_vanished_watcher_gives_up_its_place(client, osc, pad, monkeypatch):
    monkeypatch.setattr(limits, "WATCHERS", 2)
    monkeypatch.setattr(limits, "QUIET_SECONDS", 3600)
    client.do("pad/time", 0.01)
    for _ in range(2):
        with Client(osc.port) as other:
            other.do("pad/watch", 1)
    assert "limit of 2 watchers" in client.refused("pad/watch", 1)
    monkeypatch.setattr(limits, "QUIET_SECONDS", 0)
    client.do("pad/watch", 1)
    assert client.row("pad/levels")[0] < client.row("pad/levels")[0]


def test_other_clients_do_not_push_a_watcher_out(client, osc, pad, monkeypatch):
    monkeypatch.setattr(limits, "CLIENTS", 3)
    client.do("pad/watch", 1, "settings")
    with ExitStack() as stack:
        for _ in range(6):
            stack.enter_context(Client(osc.port)).do("server/reply", 0)
    client.do("pad/watch", 0, "settings")
    assert osc._protocol.rack.find("pad").feed.watchers == set()


def test_a_full_queue_drops_the_oldest(monkeypatch):
    monkeypatch.setattr(limits, "QUEUED_PACKETS", 1)
    transport = Transport(LOOPBACK, 0)
    try:
        with Client(transport.port) as client:
            client.raw(b"old")
            client.raw(b"new")
            assert until(transport.overrun) == (LOOPBACK, client.port)
        assert transport.receive(0)[0] == b"new"
        assert transport.receive(0) is None
    finally:
        transport.close()


def test_a_flood_ends_on_the_last_value(client, pad):
    for value in range(1, 5001):
        client.send("pad/freq", value)
        if not value % 200:  # the system's own buffer may be small
            assert client.errors() == []
    assert client.get("pad/freq") == [5000]
    client.do("pad/watch", 1, "voices")
    until(lambda: client.row("pad/voices")[1][0] == 5000)
