"""What TouchOSC and its kind send, and replies that are too long for one message."""

import time

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pythonosc.osc_message import OscMessage

from pyoca.engine.registry import SPECS
from pyoca.osc import controls, packets, server
from pyoca.osc.messages import Message, Reply
from tests.osc.test_protocol import still
from tests.serving import bundle, until


def faders(spec):
    found = {}
    for parameter in spec.declared:
        try:
            found[parameter.name] = controls.fader(parameter)
        except ValueError:
            continue
    return found


@pytest.fixture
def pad(client):
    still(client, "bank", "pad", "rule", 204, "size", 4, "init", "empty")


def test_a_button_or_an_impulse_is_one_step(client, pad):
    for count, press in enumerate([(1.0, 0.0), (1, 0), (True, False), (127.0, 0.0)], 1):
        for value in press:
            client.do("pad/step", value)
        assert client.cells("pad")[0] == count
    client.raw(b"/pyoca/pad/step\0,I\0\0")
    assert client.cells("pad")[0] == 5


def test_a_button_has_its_arguments_in_its_address(client, pad):
    for address in ("pad/freq/55", "pad/store/2", "pad/freq/66.5", "server/bpm/90"):
        client.do(address, 1.0)
        client.do(address, 0.0)
    assert client.get("pad/freq") + client.get("server/bpm") == [66.5, 90]
    client.do("pad/recall/2", 0.0)
    assert client.get("pad/freq") == [66.5]
    client.do("pad/recall/2", 1.0)
    assert client.get("pad/freq") == [55]
    client.do("pad/preset/lattice")
    assert client.get("pad/stretch") == [pytest.approx(0.3)]
    assert "a button's 1 and 0" in client.refused("pad/freq/55", "loud")


def test_toggles_set_cells_and_the_state_and_a_touch_does_nothing(client, pad):
    for address, value in (("cell/1", 1.0), ("cell/3", 0.9), ("cell/0/z", 1.0), ("state", 1.0)):
        client.do(f"pad/{address}", value)
    assert client.cells("pad")[1] + client.get("pad/state") == [0, 1, 0, 1, "out"]
    client.do("pad/cell/1", 0.0)
    client.do("pad/state", 0.0)
    assert client.cells("pad")[1] + client.get("pad/state") == [0, 0, 0, 1, "stop"]


@pytest.mark.parametrize(
    ("name", "sent", "kept"),
    [("rule", 109.6, 110), ("size", 12.4, 12), ("revive", 0.8, 1), ("freq", 109.5, 109.5)],
)
def test_a_fader_is_rounded_where_only_whole_numbers_will_do(client, pad, name, sent, kept):
    client.do(f"pad/{name}", sent)
    assert client.get(f"pad/{name}") == [kept]


def test_a_fader_that_stays_on_one_number_does_not_restart_the_cells(client, pad):
    client.do("pad/seed", 7.1)
    client.do("pad/step")
    client.do("pad/seed", 7.2)
    assert client.cells("pad")[0] == 1


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("freq", [20, 200, 2000]),
        ("mul", [0, 1, 2]),
        ("rule", [0, 128, 255]),
        ("mapping", ["additive", "geometric", "exponential"]),
    ],
)
def test_a_fader_from_0_to_1_covers_the_useful_range(client, pad, name, values):
    for position, value in zip((0.0, 0.5, 1.0), values, strict=True):
        client.do(f"pad/fader/{name}", position)
        assert client.get(f"pad/{name}") == pytest.approx([value])
        assert client.get(f"pad/fader/{name}") == pytest.approx([position], abs=0.01)
    assert "from 0 to 1" in client.refused("pad/fader", name, 1.5)


def test_the_tempo_has_a_fader_and_a_list_has_none(client, pad):
    client.do("server/fader/bpm", 0.5)
    assert client.get("server/bpm") == [140]
    assert "no range for a fader" in client.refused("pad/fader/freqs", 0.5)


@pytest.mark.parametrize("kind", SPECS)
def test_every_fader_is_accepted_from_end_to_end(client, kind):
    refused = []
    for name in faders(SPECS[kind]):
        client.do("server/new", kind, "x")
        for position in (0.0, 0.37, 1.0):
            client.send(f"x/fader/{name}", position)
            refused += [(position, *error) for error in client.errors()]
        client.do("x/free")
    assert refused == []


@given(st.floats(0, 1))
def test_a_faders_value_leads_back_to_itself(position):
    for fader in (fader for spec in SPECS.values() for fader in faders(spec).values()):
        value = fader.value(position)
        assert fader.value(fader.position(value)) == pytest.approx(value, abs=1e-9)


def test_long_settings_come_in_parts_that_can_be_sent_back(client):
    still(client, "bank", "pad", "freqs", *range(100, 4100))
    client.do("pad/settings")
    parts = [words for address, words in client.inbox if address == "/pyoca/pad/settings"]
    assert len(parts) > 10
    client.do("server/new", "bank", "copy")
    for words in parts:
        client.do("copy/settings", *words)
    assert client.whole("copy/freqs") == list(range(100, 4100))
    assert "in order" in client.refused("copy/settings", *parts[2])


@given(st.lists(st.integers(0, 99) | st.text("ab", max_size=40), max_size=9), st.integers(0, 300))
def test_every_part_fits_max_and_they_join_again(some, times):
    words, joiner, address = some * times, packets.Joiner(), f"/pyoca/{'n' * 32}/settings"
    sent = list(packets.encode_reply(Reply(address, words)))
    parts = [OscMessage(packet).params for packet in sent]
    assert max(map(len, sent)) <= 1000
    assert max(map(len, parts)) < 255
    *early, last = (joiner.whole(Message(address, part), ()) for part in parts)
    assert (any(early), last.words) == (False, words)


def test_where_waits_are_coarse_none_reaches_past_what_is_due(client, monkeypatch):
    """On Windows a wait on a lock may end 15.6 ms late, and only a sleep is exact."""
    monkeypatch.setattr(server, "_TICK_SECONDS", 0.016)
    for due in (0, 0.001, 0.0159, 0.016, 0.03, 1):
        assert (wait := server._unslept(due)) == 0 or wait + 0.0156 <= due
    client.raw(bundle(("server/new", "bank", "pad"), ("pad/time", 0.01), ("pad/watch", 1)))
    generations = [client.row("pad/levels")[0] for _ in range(8)]
    assert generations == list(range(generations[0], generations[0] + 8))
    client.raw(bundle(("pad/freq", 300), at=(due := time.time() + 0.05)))
    until(lambda: client.get("pad/freq") == [300])
    assert time.time() >= due - 0.001
