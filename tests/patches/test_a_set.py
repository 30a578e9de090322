"""The messages of a live set, typed into Pd's boxes and into Max's, and sent to a second server."""

import pytest

from pyoca.osc.server import OscServer
from tests.patches.max import Max, atoms
from tests.patches.pd import bench
from tests.serving import Client, until

BOXES = ("pyoca.cellaut drums", "pyoca.bank pad cellular-vox", "pyoca.histogram grid")
CONNECTION = len(BOXES)
# The box, its message, and then what the server answers at an address.
SET = [
    (CONNECTION, "bpm 480", "server/bpm", [480]),
    (0, "preset groove quantize bar", "drums/time", ["1/16"]),
    (0, "settings sounds kick . hat steps 4 init x... .... euclid 2 4", "drums/steps", [4]),
    (0, "settings direction bounce chance 0.5 time 1/8t", "drums/time", ["1/8t"]),
    (1, "store 1", "pad/mul", None),
    (1, "preset tent fade 2 bars", "pad/rule", ["tent"]),
    (1, "recall 1 fade 0.5 quantize 1 beat", "pad/guard", ["cellular-vox"]),
    (1, "settings channels 2 spread 0.5 loudness -30", "pad/channels", [2]),
    (1, "time 2 bars", "pad/time", ["2 bars"]),
    (1, "rule life seed 3", "pad/loudness", [-30]),
    (2, "keys 2", "grid/poly", [1]),
    (2, "key 69 100", "grid/freq", [440, 261.6256]),
    (2, "key 69 0", "grid/keys", [2]),
    (0, "out", "drums/state", ["out"]),
    (CONNECTION, "hush 1 beat", "drums/state", ["stop"]),
]
NAMES = [box.split()[1] for box in BOXES]


def answer(client, address):
    client.send(address)
    return None if client.errors() else client.next(address)


def perform(client, send, wait, reported, settle=lambda: None):
    """`reported` gives the settings that a box last put out."""
    for box, message, address, expected in SET:
        send(box, message)
        wait(lambda: expected is None or answer(client, address) == pytest.approx(expected))  # noqa: B023
    wait(lambda: all(reported(box).endswith("state stop") for box in range(len(BOXES))))
    settle()
    with OscServer(0) as other, Client(other.port) as second:
        send(CONNECTION, f"connect 127.0.0.1 {other.port}")
        for name in NAMES:
            settings = client.get(f"{name}/settings")
            wait(lambda: answer(second, f"{name}/settings") == settings)  # noqa: B023


def test_in_pd(pd, client):
    p, *_ = bench(*BOXES)
    p.obj(f"r in{CONNECTION}") >> p.boxes[0]
    pd.build(p)

    def reported(box):
        return ["", *(x for x in pd.printed(f"test-replies{box}") if x.startswith("settings"))][-1]

    def answers():
        return sum(sent.startswith("drums watch") for sent in pd.sent())

    def settle():
        """A box repeats to a new server the messages that it has had no answer since."""
        before = answers()
        until(lambda: answers() > before)

    perform(client, lambda box, text: pd.send(f"in{box} {text}"), until, reported, settle)
    assert pd.numbers("replies0", "playhead")[0] in range(16)
    assert [line for line in pd.console if "error" in line and "recv" not in line] == []


def test_in_max(osc, client):
    with Max(osc.port) as host:
        connect = host.make("pyoca.connect")
        boxes = [*map(host.make, BOXES), connect]

        def reported(box):
            last = [[], *(words for words in boxes[box].seen[1] if words[0] == "settings")][-1]
            return " ".join(map(str, last))

        perform(client, lambda box, text: boxes[box].take(0, atoms(text)), host.until, reported)
        assert any(words[0] == "playhead" for words in boxes[0].seen[1])
        assert host.printed("pyoca-error") == []
