"""Follows the cords of the .maxpat files, so that what they would send reaches a real server.

This is not Max. Each object does what Max's reference says, and only as far as the patches need.
A message is a list of atoms, and `["bang"]` is a bang.
"""

import json
import re
import time
from collections import defaultdict, deque

from pythonosc.osc_message import OscMessage

from pyoca.osc import DEFAULT_PORT
from tests.serving import message, udp_socket, until
from tools.patches.__main__ import FOLDER
from tools.patches.max_connect import REPLY_PORT

BANG = ["bang"]
LONGEST_LIST = 256


def read(name):
    """As Max does, look in the package's folders. A name with no ending is a patcher's."""
    [path] = FOLDER.glob(f"max/*/{name}" + ("" if name.endswith(".maxhelp") else ".maxpat"))
    return json.loads(path.read_text("utf-8"))["patcher"]


def atom(word):
    if re.fullmatch(r"-?\d+", word):
        return int(word)
    return float(word) if re.fullmatch(r"-?(\d+\.\d*|\.\d+)", word) else word


def atoms(text):
    return [atom(word) for word in text.replace(",", " ,").split()]


def method(name):
    signs = {"*": "times", "+": "plus", "==": "equals", "*~": "times~"}
    return f"_{re.sub('[.~]', '_', signs.get(name, name))}"


class Box:
    """Each class of object is the method of its name."""

    def __init__(self, host, data, arguments):
        text = data.get("text", "")
        for default, port in host.ports.items():
            text = text.replace(str(default), str(port))
        given = [*arguments, 0, 0]
        self.words = atoms(re.sub(r"#(\d)", lambda number: str(given[int(number[1]) - 1]), text))
        self.name = self.words.pop(0) if data["maxclass"] == "newobj" else data["maxclass"]
        self.host, self.text, self.x, self.arguments = (
            host,
            text,
            data["patching_rect"][0],
            arguments,
        )
        self.cords, self.held, self.right, self.last = defaultdict(list), [], [], None
        self.longest = self.words[1] if self.words[:1] == ["@zlmaxsize"] else LONGEST_LIST
        host.boxes.append(self)
        if self.name == "p":
            self._enclose(data["patcher"], arguments)
        elif self.name.startswith("pyoca."):
            self._enclose(read(self.name), self.words)
        elif self.name == "poly~":
            self.voices = [host.load(read(self.words[0])) for _ in range(self.words[1])]
            self.take = self._poly_
        else:
            self.take = getattr(self, method(self.name))

    def _enclose(self, patcher, arguments):
        boxes = self.inside = sorted(self.host.load(patcher, arguments), key=lambda box: box.x)
        inlets = [box for box in boxes if box.name == "inlet"]
        self.take = lambda inlet, words: inlets[inlet].out(0, words)
        for number, box in enumerate(box for box in boxes if box.name == "outlet"):
            box.take = lambda _, words, number=number: self.out(number, words)

    def out(self, outlet, words):
        for box, inlet in self.cords[outlet] if words else ():
            box.take(inlet, list(words))

    def _keep(self, _, words):
        self.held.append(words)

    _comment = _inlet = _outlet = _loadbang = _patcherargs = _r = _keep
    _print = _toggle = _multislider = _number = _metro = _in = _keep
    _adsr_ = _ezdac_ = _out_ = _thispoly_ = _times_ = _tri_ = _keep  # signals are not followed

    def _poly_(self, _, words):
        """Notes go to the voices in turn, and after `target 0` anything else goes to all."""
        if words[0] == "note":
            self.voices.append(self.voices.pop(0))
            voices, words = self.voices[-1:], words[1:]
        elif words[0] == "target":
            voices, self.last = [], words[1]
        else:
            voices = self.voices if self.last == 0 else []
        for box in (box for voice in voices for box in voice if box.name == "in"):
            box.out(0, words)

    def _delay(self, _, words):
        self.words = self.words if isinstance(words[0], str) else words
        self.last = None if words == ["stop"] else time.monotonic() + self.words[0] / 1000

    def _mtof(self, _, words):
        self.out(0, [440 * 2 ** ((words[0] - 69) / 12)])

    def _times(self, _, words):
        self.out(0, [words[0] * self.words[0]])

    def _plus(self, _, words):
        self.out(0, [words[0] + self.words[0]])

    def _equals(self, inlet, words):
        if inlet:
            self.words = words
        else:
            self.out(0, [int(words == self.words)])

    def _message(self, _, words):
        verb, *rest = words
        edits = {"set": rest, "append": self.words + rest, "prepend": rest + self.words}
        if verb in edits:
            self.words = edits[verb]
            return
        assert words == BANG or not isinstance(verb, str)
        part = []
        for word in [*self.words, ","]:
            if word == ",":
                self.out(0, part)
            part = [] if word == "," else [*part, verb if word == "$1" else word]

    def _s(self, _, words):
        for box in self.host.find("r", self.words):
            box.out(0, words)

    def _deferlow(self, _, words):
        self.host.deferred.append((self, words))

    def _t(self, _, words):
        for outlet, kind in reversed(list(enumerate(self.words))):
            self.out(outlet, {"b": BANG, "i": words[:1], "f": words[:1], "l": words}[kind])

    def _unpack(self, _, words):
        for outlet, word in reversed(list(enumerate(words[: len(self.words)]))):
            assert type(word) is {"i": int, "f": float, "s": str}[self.words[outlet]]
            self.out(outlet, [word])

    def _route(self, _, words):
        if words[0] in self.words:
            self.out(self.words.index(words[0]), words[1:] or BANG)
        else:
            self.out(len(self.words), words)

    _sel = _route

    def _prepend(self, _, words):
        self.out(0, (self.words + words)[:LONGEST_LIST])

    def _sprintf(self, _, words):
        self.out(0, [self.words[0] % tuple(words)])

    def _regexp(self, _, words):
        self.out(1, [atom(group) for group in re.search(self.words[0], words[0]).groups()])

    def _i(self, inlet, words):
        self.words = self.words if words == BANG else words
        if not inlet:
            self.out(0, self.words or [0])

    def _gate(self, inlet, words):
        if not inlet:
            self.last = words[0]
        elif self.last:
            self.out(self.last - 1, words)

    def _change(self, _, words):
        if words != self.words:
            self.words = words
            self.out(0, words)

    _zl_change = _change

    def _counter(self, _, words):
        low, high = self.words
        self.last = low if self.last in (None, high) else self.last + 1
        self.out(0, [self.last])

    def _coll(self, _, words):
        if words == ["dump"]:
            for line in self.held:
                self.out(0, line[1:])
        else:
            self.held = [] if words == ["clear"] else [*self.held, words]

    def _zl_slice(self, _, words):
        self.out(1, words[self.words[0] : self.longest])
        self.out(0, words[: self.words[0]])

    def _zl_filter(self, _, words):
        self.out(0, [word for word in words if word not in self.words])

    def _zl_join(self, inlet, words):
        if inlet:
            self.right = words
        else:
            self.out(0, (words + self.right)[: self.longest])

    def _zl_group(self, inlet, words):
        if inlet:
            self.last = min(words[0], self.longest)
            return
        self.held = [] if words == ["zlclear"] else self.held + words
        if len(self.held) >= self.last:
            row, self.held = self.held[: self.last], self.held[self.last :]
            self.out(0, row)

    def _udpsend(self, _, words):
        if words[0] in ("host", "port"):
            self.words[words[0] == "port"] = words[1]
        else:
            self.host.sender.sendto(message(*words).dgram, tuple(self.words))

    def _udpreceive(self, _, words):
        assert words == ["port", self.host.receiver.getsockname()[1]]


class Max:
    """As in Max, packets leave by one socket and only those to the reply port come in."""

    def __init__(self, port):
        self.sender, self.receiver = udp_socket(), udp_socket()
        self.receiver.setblocking(False)
        self.ports = {DEFAULT_PORT: port, REPLY_PORT: self.receiver.getsockname()[1]}
        self.boxes, self.deferred = [], deque()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.sender.close()
        self.receiver.close()

    def find(self, name, words=None):
        return [box for box in self.boxes if box.name == name and words in (None, box.words)]

    def load(self, patcher, arguments=()):
        boxes = {data["box"]["id"]: Box(self, data["box"], arguments) for data in patcher["boxes"]}
        for line in patcher["lines"]:
            (source, outlet), (target, inlet) = line["patchline"].values()
            boxes[source].cords[outlet].append((boxes[target], inlet))
        return list(boxes.values())

    def open(self, patcher):
        """Return the boxes of the top level."""
        start, boxes = len(self.boxes), self.load(patcher)
        for box in self.boxes[start:]:
            if box.name == "loadbang":
                box.out(0, BANG)
        for box in self.boxes[start:]:
            if box.name == "patcherargs":
                box.out(0, box.arguments or box.words)
        return boxes

    def make(self, text):
        """Type an object. `seen[n]` gathers what leaves by its outlet n."""
        data = {"id": "", "maxclass": "newobj", "text": text, "patching_rect": [0]}
        start, [box] = len(self.boxes), self.open({"boxes": [{"box": data}], "lines": []})
        box.seen, box.parts = [], self.boxes[start:]
        for outlet in range(3):
            spy = Box(self, {**data, "text": "print spy"}, ())
            box.cords[outlet].append((spy, 0))
            box.seen.append(spy.held)
        return box

    def close(self, box):
        """Delete an object that `make` has made."""
        self.boxes = [other for other in self.boxes if other not in box.parts]

    def printed(self, label):
        return [words for box in self.find("print", [label]) for words in box.held]

    def until(self, condition):
        """Let time pass, with a beat of the metro at every look."""

        def look():
            self._receive()
            for metro in self.find("metro"):
                metro.out(0, BANG if metro.held[-1:] == [[1]] else [])
            for delay in self.find("delay"):
                if delay.last and delay.last < time.monotonic():
                    delay.last = None
                    delay.out(0, BANG)
            self.flush()
            return condition()

        return until(look)

    def flush(self):
        while self.deferred:
            box, words = self.deferred.popleft()
            box.out(0, words)

    def _receive(self):
        while True:
            try:
                packet = self.receiver.recv(65_536)
            except BlockingIOError:
                return
            reply = OscMessage(packet)
            assert len(packet) <= 1000
            for box in self.find("udpreceive"):
                box.out(0, [reply.address, *reply.params])
