"""The Max files: their structure, and their messages replayed against a real server."""

from collections import Counter

import pytest

from pyoca import CAOscBank, Elementary
from pyoca.engine.registry import SPECS
from pyoca.osc.server import OscServer
from tests.patches.max import BANG, Box, Max, atoms, read
from tests.serving import Client, peak

NAMES = ["pyoca-example", "pyoca.connect", *(f"pyoca.{kind}" for kind in SPECS)]


def patchers(patcher):
    yield patcher
    for data in patcher["boxes"]:
        if "patcher" in data["box"]:
            yield from patchers(data["box"]["patcher"])


def ports(patcher):
    classes = Counter(data["box"]["maxclass"] for data in patcher["boxes"])
    return classes["inlet"], classes["outlet"]


@pytest.mark.parametrize("name", NAMES)
def test_every_box_is_known_and_every_cord_joins_real_ports(name):
    for patcher in patchers(read(name)):
        boxes = {data["box"]["id"]: data["box"] for data in patcher["boxes"]}
        assert len(boxes) == len(patcher["boxes"])
        for box in boxes.values():
            kind = box["text"].split()[0] if box["maxclass"] == "newobj" else box["maxclass"]
            if kind == "p" or kind in NAMES:
                inside = box.get("patcher") or read(kind)
                assert ports(inside) == (box["numinlets"], box["numoutlets"])
            else:
                assert hasattr(Box, f"_{kind.replace('.', '_')}")
        cords = [line["patchline"].values() for line in patcher["lines"]]
        for (source, outlet), (target, inlet) in cords:
            assert outlet < boxes[source]["numoutlets"]
            assert inlet < boxes[target]["numinlets"]
        # Max would order two cords from one outlet by where their boxes happen to lie.
        assert len({tuple(source) for source, _ in cords}) == len(cords)
        joined = {end[0] for cord in cords for end in cord}
        assert {boxes[box]["maxclass"] for box in boxes.keys() - joined} <= {"comment"}


@pytest.fixture
def host(osc):
    with Max(osc.port) as host:
        yield host


def send(box, *messages):
    for text in messages:
        box.take(0, atoms(text))


def has(host, client, address, *words):
    def arrived():
        client.send(address)
        return not client.errors() and client.next(address) == pytest.approx(list(words))

    host.until(arrived)


def test_the_example_shows_cells_and_each_of_its_messages_is_accepted(host, client, audio):
    boxes = host.open(read("pyoca-example"))
    sliders = host.find("multislider")
    assert len(sliders) == len(SPECS)
    host.until(lambda: all(len({tuple(row) for row in slider.held}) > 1 for slider in sliders))
    assert host.find("toggle")[0].held == [[1]]
    has(host, client, "mix/b", "drone")
    for box in (box for box in boxes if box.name == "message"):
        box.take(0, BANG)
        if box.text == "out":
            host.until(lambda: peak(audio) > 0.001)
        elif box.text == "stop":
            [(instrument, _)] = box.cords[0]
            has(host, client, f"{instrument.words[0]}/state", "stop")
            host.until(lambda: peak(audio) == 0)
            send(instrument, "start")  # the next one may listen to it
    send(instrument, "last")
    [[address, *_]] = host.until(lambda: host.printed("pyoca-error"))
    assert address == "/pyoca/grid/last"


def test_instances_work_side_by_side_and_a_long_row_is_one_list(host):
    host.make("pyoca.connect")
    wide, other = host.make("pyoca.bank wide"), host.make("pyoca.bank other lattice")
    send(wide, "settings time none rule 30 size 400 init centre", "reset")
    first, second = Elementary(30, 400).run(2).tolist()
    host.until(lambda: any("none" in reply for reply in wide.seen[1]))
    send(wide, "levels")
    host.until(lambda: wide.seen[0][-1:] == [first])
    send(wide, "bang")
    send(other, "stretch")
    host.until(lambda: wide.seen[0][-1] == second)
    host.until(lambda: ["stretch", pytest.approx(0.3)] in other.seen[1])
    assert ["generation", 1] in wide.seen[1]
    assert "stretch" not in [reply[0] for reply in wide.seen[1]]
    assert host.printed("pyoca-error") == []


def test_the_papers_three_messages(host):
    host.make("pyoca.connect")
    world = host.make("pyoca.conway world")
    send(world, "time none", "seed 300 0.5 5000 0.25")
    host.until(lambda: any("none" in reply for reply in world.seen[1]))
    send(world, "play", "evolve", "play")
    host.until(lambda: ["partials"] in world.seen[1])
    assert ["partials", 300, 0.5, 5000, 0.25] in world.seen[1]


def test_an_error_is_printed_once(host):
    connect = host.make("pyoca.connect")
    host.make("pyoca.alloy mix nonsense")
    pad = host.make("pyoca.bank pad")
    host.until(lambda: len(pad.seen[0]) > 1)
    send(pad, "frq 5")
    host.until(lambda: len(connect.seen[1]) > 1)
    keep, verb = host.printed("pyoca-error")
    assert keep[0] == "/pyoca/server/keep"
    assert "did you mean 'freq'" in verb[1]


def test_a_new_server_gets_the_settings(host):
    connect = host.make("pyoca.connect")
    pad = host.make("pyoca.bank pad lattice")
    send(pad, "freq 70")
    host.until(lambda: any(70 in reply for reply in pad.seen[1]))
    host.until(lambda: not host.find("coll")[0].held)
    with OscServer(0) as other, Client(other.port) as second:
        send(connect, f"connect 127.0.0.1 {other.port}")
        has(host, second, "pad/freq", 70)
        has(host, second, "pad/stretch", 0.3)


def test_a_box_controls_a_scripts_object_and_leaves_its_settings(host, osc):
    pad = osc.expose("pad", CAOscBank(freq=70, size=4))
    host.make("pyoca.connect")
    box = host.make("pyoca.bank pad")
    send(box, "stretch 2")
    host.until(lambda: pad.stretch == 2 and box.seen[0])
    assert (pad.freq, len(box.seen[0][-1])) == (70, 4)
