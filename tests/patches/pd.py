"""Real Pd with no window, played through a socket as a user would play it with a mouse."""

import itertools
import os
import re
import shutil
import signal
import socket
import subprocess
import threading
from collections import defaultdict
from contextlib import contextmanager

import pytest
import soundfile

from pyoca.cli.patches import copy_patches
from pyoca.osc import DEFAULT_PORT
from tests.serving import LOOPBACK, PATIENCE, until
from tools.patches import pd_file, pd_objects
from tools.patches.graph import Patch

SR = 48_000
MISSING = (
    "Pd is missing: install it with `apt-get install puredata-core puredata-extra`, "
    "or put the `pd` of https://puredata.info on the PATH"
)
_RECORDING = 0.4  # seconds
_CHATTER = re.compile(
    r"pyoca: (connected|waiting)|test-|verbose\(|(bonk|sigmund~) version|tape.wav"
)


def require():
    if shutil.which("pd") is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(MISSING)


def _remote_control(port, sr):
    p = Patch("Sends RECEIVER MESSAGE on, and records what reaches the speakers.")
    link = p.obj("loadbang") >> p.msg(f"connect {LOOPBACK} {port}") >> "netsend"
    order = link[1] >> "list" >> "t l l"
    send = (order[0] >> "list split 1")[1] >> "list trim" >> "send"
    order[1] >> "unpack s" >> send[1]
    p.obj("r pyoca-send") >> "print test-sent"
    p.obj(f"array define tape {round(_RECORDING * sr)}")
    start = p.obj("r record") >> "delay" >> "t b b"
    tape = p.obj("catch~ speakers") >> "tabwrite~ tape"
    start[1] >> tape
    full = start[0] >> f"delay {1000 * _RECORDING + 10}"
    full >> p.msg("write -bytes 4 tape.wav tape") >> "soundfiler" >> "print test-recorded"
    return p


def _speakers():
    p = Patch("Stands in for dac~, and keeps its left channel.")
    p.obj("inlet~") >> "throw~ speakers"
    p.obj("inlet~")
    return p


def _spied_cells():
    p = pd_objects.cells()
    area = p.obj("loadbang") >> "metro 100" >> "array sum $0-bars" >> "change"
    area >> "list prepend $0" >> "print test-bars"
    return p


class Pd:
    """It plays a copy of the patches in which `port` is the default port."""

    def __init__(self, folder, port, sr=SR):
        copy_patches(folder, force=True)
        self.sr = sr
        self.folder, self.console, self._marks = folder / "pd", [], itertools.count()
        for path in self.folder.glob("*.pd"):
            text = path.read_text().replace(str(DEFAULT_PORT), str(port))
            path.write_text(text.replace(" dac~;", " speakers~;"))
        self._write("pyoca.cells", _spied_cells())
        self._write("speakers~", _speakers())
        with socket.create_server((LOOPBACK, 0)) as listener:
            listener.settimeout(PATIENCE)
            control = self._write("control", _remote_control(listener.getsockname()[1], sr))
            flags = f"-nogui -nrt -nosound -nomidi -noprefs -stderr -r {sr}".split()
            self._process = subprocess.Popen(["pd", *flags, control], stderr=subprocess.PIPE)
            self._reader = threading.Thread(target=self._read)
            self._reader.start()
            try:
                self._socket = listener.accept()[0]
            except OSError:
                self._end()
                raise

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._end()
        self._socket.close()

    def send(self, *messages):
        """Each is RECEIVER MESSAGE."""
        self._socket.sendall("".join(f"{message};\n" for message in messages).encode())

    def open(self, name):
        folder = str(self.folder).replace(" ", r"\ ")
        self.send(f"pd open {name}.pd {folder}")

    def close(self, name):
        self.send(f"pd-{name}.pd menuclose 1")

    def build(self, patch, name="test"):
        self._write(name, patch)
        self.open(name)

    @contextmanager
    def stalled(self):
        self._process.send_signal(signal.SIGSTOP)
        try:
            yield
        finally:
            self._process.send_signal(signal.SIGCONT)

    def click(self, window, box):
        place = f"{box.x + 8} {box.y + 8}"
        self.send(f"pd-{window} mouse {place} 1 0", f"pd-{window} mouseup {place} 1")

    def printed(self, label):
        """What each [print LABEL] has printed."""
        return [line[len(label) + 2 :] for line in self.console if line.startswith(f"{label}: ")]

    def numbers(self, label, selector=""):
        """The last list that [print LABEL] has printed after this selector, or None."""
        lines = [line for line in self.printed(f"test-{label}") if line.startswith(selector)]
        return [float(word) for word in lines[-1][len(selector) :].split()] if lines else None

    def names(self, label):
        """The names that a box has told."""
        replies = self.printed(f"test-{label}")
        return [reply.split()[1] for reply in replies if reply.startswith("name ")]

    def sent(self):
        """NAME VERB VALUE... for each message to the server."""
        return [words.removeprefix("list ") for words in self.printed("test-sent")]

    def pictures(self):
        """For each [pyoca.cells], the different areas that its bars have filled."""
        seen = defaultdict(set)
        for display, area in map(str.split, self.printed("test-bars")):
            seen[display].add(area)
        return list(seen.values())

    def complaints(self):
        """All that is amiss in the console, once the server has answered what was sent so far."""
        until(lambda: self.printed("pyoca")[-1:] == ["connected"], "the connection")
        mark = f"/pyoca/mark{next(self._marks)}/stop"
        self.send(f"pyoca-send {mark.split('/')[2]} stop")
        until(lambda: any(mark in line for line in self.console), "the server's answer")
        return [x for x in self.console if not _CHATTER.match(x) and "/pyoca/mark" not in x]

    def record(self, after=0.15):
        """What reaches the speakers, from `after` seconds of Pd's own time on."""
        count = len(self.printed("test-recorded"))
        self.send(f"record {1000 * after}")
        until(lambda: len(self.printed("test-recorded")) > count, "the recording")
        return soundfile.read(self.folder / "tape.wav")[0]

    def _write(self, name, patch):
        path = self.folder / f"{name}.pd"
        path.write_text(pd_file.text(patch))
        return path

    def _read(self):
        with self._process.stderr as lines:
            for line in lines:
                self.console.append(line.decode(errors="replace").strip())

    def _end(self):
        self._process.kill()
        self._process.wait()
        self._reader.join()


def bench(*boxes, connects=True):
    """Each box takes what is sent to in0, in1..., and prints its last two outlets."""
    p = Patch("A test.")
    if connects:
        p.obj("pyoca.connect")
    p.obj("loadbang") >> p.msg("; pd dsp 1")
    made = []
    for number, text in enumerate(boxes):
        box, sounds = p.obj(f"r in{number}") >> text, "~" in text
        if sounds:
            box >> "throw~ speakers"
        box[sounds + 0] >> f"print test-levels{number}"
        box[sounds + 1] >> f"print test-replies{number}"
        made.append(box)
    return p, *made
