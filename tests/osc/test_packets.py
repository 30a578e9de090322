import struct
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pythonosc.osc_message import OscMessage

from pyoca.engine.registry import SPECS
from pyoca.osc import packets
from pyoca.osc.verbs import object_verbs
from tests.serving import bundle, message, until

seeded = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=300,
    suppress_health_check=list(HealthCheck),
)

HEAD = b"#bundle\0" + bytes(7) + b"\1"
PING = message("server/ping").dgram
NAMES = sorted({name for spec in SPECS.values() for name in spec.parameters})
texts = st.text(st.characters(codec="utf-8", exclude_characters="\0"), max_size=12)
plausible = st.sampled_from(
    [
        *SPECS,
        *NAMES,
        "none",
        "life",
        "spiral",
        "random",
        "glider",
        "out",
        "tone.wav",
        "a.json",
        "A3",
        "fade",
        "quantize",
        "bar",
        "1/16",
        "part",
        "input",
        "state",
    ]
)
words = st.lists(
    st.integers(-2, 40)
    | st.integers(-(2**63) + 1, 2**63 - 1)
    | st.floats(width=32)
    | st.floats(0, 1, width=32)
    | st.booleans()
    | st.none()
    | texts
    | plausible,
    max_size=4,
)
VERBS = sorted({verb for spec in SPECS.values() for verb in object_verbs(spec)} - {"free"})
verbs = st.sampled_from([*NAMES, *VERBS])
messages = st.builds(
    lambda kind, verb, words: message(f"{kind}/{verb}", *words),
    st.sampled_from(list(SPECS)),
    verbs,
    words,
)
valid = st.recursive(messages, lambda inner: st.lists(inner, max_size=3).map(lambda p: bundle(*p)))


@st.composite
def damaged(draw):
    packet = bytearray(draw(valid).dgram)
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(packet)))
        packet[at : at + draw(st.sampled_from([0, 1, 4, 1000]))] = draw(st.binary(max_size=4))
    return bytes(packet)


def nested(depth):
    packet = PING
    for _ in range(depth):
        packet = HEAD + struct.pack(">i", len(packet)) + packet
    return packet


@pytest.mark.parametrize(
    ("packet", "cause"),
    [
        (b"", "not an OSC message"),
        (b"/no/end", "not an OSC message"),
        (b"#bundle\0", "time tag"),
        (HEAD + struct.pack(">i", -4), "size"),
        (HEAD + struct.pack(">i", 0), "size"),
        (HEAD + struct.pack(">i", 400) + PING, "size"),
        (nested(2000), "nested"),
        (b"/a\0\0iiii", "no type tags"),
        (b"/a\0\0,f\0\0\x40", "do not match"),
        (b"/a\0\0,s\0\0abcd", "do not match"),
        (b"/a\0\0,]\0\0", "do not match"),
        (b"/a\0\0,s\0\0\xff\0\0\0", "UTF-8"),
        (b"/a\0\0,q\0\0", "'q'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_malformed_packet_is_answered_with_the_cause(client, packet, cause):
    client.raw(packet)
    [(_, answer)] = client.errors()
    assert cause in answer


def test_every_way_of_writing_arguments_is_read():
    packet = message("/a", 0.1, 30.0, 2**40, True, None, "é", [1, 2]).dgram
    assert packets.decode(packet) == {0: [("/a", [0.1, 30, 2**40, True, "none", "é", 1, 2])]}
    assert packets.decode(b"/a\0\0") == {0: [("/a", [])]}


@seeded
@given(st.lists(st.integers(-(2**24), 2**24) | st.floats(-(2**99), 2**99, width=32) | texts))
def test_python_osc_reads_what_is_encoded(words):
    packet = packets.encode("/a", *words)
    assert OscMessage(packet).params == words
    for read, word in zip(packets.decode(packet)[0][0].words, words, strict=True):
        assert read == word or np.float32(read) == word


@seeded
@given(st.binary(max_size=64) | damaged())
def test_any_bytes_are_decoded_or_refused(packet):
    with suppress(packets.PacketError):
        for group in packets.decode(packet).values():
            for address, words in group:
                assert address.startswith("/")
                assert all(isinstance(word, int | float | str) for word in words)


def test_no_packet_stops_the_server_or_the_sound(client):
    for kind in SPECS:
        client.do("server/new", kind, kind)
    client.do("server/new", "bank", "bystander")

    @settings(seeded, max_examples=600)
    @given(messages | valid | damaged())
    def survives(packet):
        client.raw(packet)
        assert [cause for _, cause in client.errors() if "internal error" in cause] == []
        client.inbox.clear()

    survives()
    generation = client.cells("bystander")[0]
    until(lambda: client.cells("bystander")[0] > generation)
