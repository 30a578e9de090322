"""The Max files: their structure, and their messages replayed against a real server."""

import json
from collections import Counter

import pytest

from pyoca import CAOscBank, Elementary
from pyoca.engine.registry import SPECS
from pyoca.osc.server import OscServer
from tests.patches.max import BANG, Box, Max, atoms, method, read
from tests.serving import Client, peak
from tools.patches.__main__ import FOLDER

OBJECTS = ["pyoca.connect", *(f"pyoca.{kind}" for kind in SPECS)]
HELP = [f"{name}.maxhelp" for name in OBJECTS]
NAMES = ["pyoca-example", "pyoca-notes", "pyoca-voice", *OBJECTS, *HELP]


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
                assert hasattr(Box, method(kind))
        cords = [line["patchline"].values() for line in patcher["lines"]]
        for (source, outlet), (target, inlet) in cords:
            assert outlet < boxes[source]["numoutlets"]
            assert inlet < boxes[target]["numinlets"]
        # Max would order two cords from one outlet by where their boxes happen to lie.
        sources = [tuple(source) for source, _ in cords]
        messages = [(box, n) for box, n in sources if boxes[box]["outlettype"][n] != "signal"]
        assert len(set(messages)) == len(messages)
        joined = {end[0] for cord in cords for end in cord}
        for box in map(boxes.get, boxes.keys() - joined):
            assert box["maxclass"] == "comment" or box["text"].split()[0] in OBJECTS


def test_it_is_a_package_that_says_it_has_not_been_opened_in_max():
    package = FOLDER / "max"
    info = json.loads((package / "package-info.json").read_text())
    assert (package / "examples" / info["homepatcher"]).is_file()
    for folder, ending in (("patchers", "maxpat"), ("help", "maxhelp")):
        assert {p.name for p in (package / folder).iterdir()} == {f"{n}.{ending}" for n in OBJECTS}
    for text in (info, *map(read, ["pyoca-example", "pyoca-notes", *HELP])):
        assert "not been opened in Max" in str(text)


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


def messages_in(boxes):
    yield from (box for box in boxes if box.name == "message")
    for menu in (box.inside for box in boxes if box.name == "p"):
        yield from messages_in(menu)


@pytest.mark.parametrize("name", HELP)
def test_a_help_file_sounds_at_a_click_and_each_of_its_messages_is_accepted(host, audio, name):
    boxes = host.open(read(name))
    [slider] = host.find("multislider")
    host.until(lambda: slider.held)
    next(box for box in boxes if box.text.endswith("out")).take(0, BANG)
    host.until(lambda: peak(audio) > 0.001 and len({tuple(row) for row in slider.held}) > 1)
    connect = host.make("pyoca.connect")
    clicked = list(messages_in(boxes))
    assert len(clicked) > 5
    for box in (box for box in clicked if box.text):
        box.take(0, BANG)
        del connect.seen[2][:]
        send(connect, "list")
        host.until(lambda: any(words[0] == "list" for words in connect.seen[2]))
        assert host.printed("pyoca-error") == [], box.text


def test_the_synthesizer_plays_timed_and_tied_notes(host):
    host.open(read("pyoca-notes"))
    [notes], [synth] = host.find("pyoca.cellaut"), host.find("poly~")

    def held():
        """The frequency and level of each voice that is on."""
        voices = ({box.name: box.held for box in voice} for voice in synth.voices)
        states = (v["tri~"][-1] + v["adsr~"][-1] for v in voices if v["tri~"])
        return sorted([round(freq, 1), level] for freq, level in states if level)

    host.until(held)
    send(notes, "settings time none swing 0 rule 204 size 3 sounds 57 69.5 81 init 1 1 0")
    send(notes, "velocity 0.5", "revive 0", "notes tied", "reset")
    host.until(lambda: held() == [[220, 0.5], [452.9, 0.5]])
    send(notes, "cell 0 0", "step")
    host.until(lambda: held() == [[452.9, 0.5]])
    send(notes, "cell 1 0", "cell 2 1", "settings notes live time 1 gate 0.5", "step")
    host.until(lambda: held() == [[880, 0.5]])
    host.until(lambda: held() == [])
    assert host.printed("pyoca-error") == []


def test_of_two_connections_one_speaks_until_it_is_closed(host, client):
    first, second = host.make("pyoca.connect"), host.make("pyoca.connect")
    pad = host.make("pyoca.bank pad")
    send(pad, "time none", "reset")
    host.until(lambda: any("none" in reply for reply in pad.seen[1]))
    assert first.seen[0] == second.seen[0] == [[1]]
    send(pad, "reset", "step", "freq 70")
    has(host, client, "pad/freq", 70)
    assert client.cells("pad")[0] == 1
    host.close(first)
    del pad.seen[0][:]
    host.until(lambda: send(pad, "levels") or pad.seen[0])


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


def test_a_new_server_gets_the_settings_and_the_tempo(host, client):
    connect = host.make("pyoca.connect")
    pad = host.make("pyoca.bank pad lattice")
    send(connect, "bpm 90")
    has(host, client, "server/bpm", 90)
    client.do("pad/freqs", *range(100, 700))  # so that they come in parts
    send(pad, "freq 70")
    host.until(lambda: any(70 in reply for reply in pad.seen[1]))
    host.until(lambda: not host.find("coll")[1].held)
    client.do("server/bpm", 120)
    with OscServer(0) as other, Client(other.port) as second:
        send(connect, f"connect 127.0.0.1 {other.port}")
        has(host, second, "pad/stretch", 0.3)
        has(host, second, "pad/freq", 70)
        has(host, second, "server/bpm", 90)
        assert second.whole("pad/freqs") == list(range(100, 700))


def test_a_box_controls_a_scripts_object_and_leaves_its_settings(host, osc):
    pad = osc.expose("pad", CAOscBank(freq=70, size=4))
    host.make("pyoca.connect")
    box = host.make("pyoca.bank pad")
    send(box, "stretch 2")
    host.until(lambda: pad.stretch == 2 and box.seen[0])
    assert (pad.freq, len(box.seen[0][-1])) == (70, 4)
