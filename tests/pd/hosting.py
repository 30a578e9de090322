"""Real Pd with no window: rendering under -batch, and playing in real time."""

import os
import re
import signal
import socket
import subprocess
import threading
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import soundfile

from tools.patches import pd_file
from tools.patches.graph import Patch

SR, LATENCY = 48_000, 384
TONE = "bank size 1 rule 204 init centre glide 0"
PATIENCE = 180  # seconds; the first run on a machine compiles the kernels

_FLAGS = ["-nogui", "-nrt", "-nomidi", "-noprefs", "-stderr"]
_CHATTER = re.compile(r"pd~ version|pyoca~: compiling|\w+\d: |test-|saved to|.*\.wav: |.* receive~")


def until(condition, what):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.01)
    return value


def onsets(sound):
    """Where sound follows at least a hundred samples of none."""
    loud = np.flatnonzero(np.abs(sound) > 1e-5)
    return loud[np.diff(loud, prepend=-101) > 100]


def processes():
    """The parent of each process that is alive."""
    listing = subprocess.check_output(["ps", "-A", "-o", "pid=,ppid=,stat="], text=True)
    rows = map(str.split, listing.splitlines())
    return {int(pid): int(parent) for pid, parent, state in rows if not state.startswith("Z")}


def children(*parents):
    return sorted(pid for pid, parent in processes().items() if parent in parents)


class Bench(Patch):
    """Box n takes what is sent to in`n`, prints its messages, and sounds in out`2n`, out`2n+1`."""

    def __init__(self, *texts, first=0):
        super().__init__("A test.")
        self.players = [self._player(number, text) for number, text in enumerate(texts, first)]

    def at(self, seconds, message):
        """`message` is RECEIVER WORDS..., and may hold several after semicolons."""
        self.obj("loadbang") >> f"delay {1000 * seconds}" >> self.msg(f"; {message}")
        return self

    def _player(self, number, text):
        box = self.obj(text if text.startswith("clone") else f"pyoca~ {text}")
        self.obj(f"r in{number}") >> box
        for side in range(2):
            box[side] >> f"send~ out{2 * number + side}"
        box[2] >> f"print levels{number}"
        box[3] >> f"print replies{number}"
        return box


class Console:
    def __init__(self):
        self.lines = []

    def printed(self, label, selector=""):
        start = f"{label}: {selector}"
        return [line[len(start) :].strip() for line in self.lines if line.startswith(start)]

    def numbers(self, label, selector=""):
        return [list(map(float, line.split())) for line in self.printed(label, selector)]

    @property
    def complaints(self):
        return [line for line in self.lines if not _CHATTER.match(line)]


def render(patches, folder, bench, seconds, *, sr=SR, inputs=(), environment=None):
    """The (channels, samples) of all the boxes, and the console. Every box hears the inputs."""
    length, count = round(seconds * sr), 2 * len(bench.players)
    start, writer = bench.obj("loadbang"), bench.obj("soundfiler")
    for number, samples in enumerate(inputs):
        soundfile.write(folder / f"input{number}.wav", samples, sr, "FLOAT")
        bench.obj(f"array define input{number}")
        order = start >> "t b b"
        order[1] >> bench.msg(f"read -resize input{number}.wav input{number}") >> writer
        source = order[0] >> f"tabplay~ input{number}"
        for box in bench.players:
            source >> box[number]
    for number in range(count):
        bench.obj(f"array define tape{number} {length}")
        start >> (bench.players[number // 2][number % 2] >> f"tabwrite~ tape{number}")
    end = start >> f"delay {1000 * seconds + 5}" >> "t b b"
    tapes = " ".join(f"tape{number}" for number in range(count))
    end[1] >> bench.msg(f"write -bytes 4 tape.wav {tapes}") >> writer
    end[0] >> bench.msg("; pd quit")
    start >> bench.msg("; pd dsp 1")
    (folder / "render.pd").write_text(pd_file.text(bench))
    console = batch(patches, folder / "render.pd", sr, environment)
    return soundfile.read(folder / "tape.wav")[0].T, console


def batch(patches, path, sr=SR, environment=None):
    search = ["-path", patches] if patches else []
    command = ["pd", *_FLAGS, "-nosound", "-batch", "-r", str(sr), *search, path]
    result = subprocess.run(
        command, capture_output=True, text=True, timeout=PATIENCE, env=environment, check=True
    )
    console = Console()
    console.lines = [line.strip() for line in result.stderr.splitlines()]
    return console


def _remote_control(port):
    p = Patch("Sends RECEIVER MESSAGE on, and records two channels.")
    link = p.obj("loadbang") >> p.msg(f"connect 127.0.0.1 {port}") >> "netsend"
    order = link[1] >> "list" >> "t l l"
    send = (order[0] >> "list split 1")[1] >> "list trim" >> "send"
    order[1] >> "unpack s" >> send[1]
    p.obj("r mark") >> "print test-mark"
    start = p.obj("r record") >> "unpack f f f f"
    begin = start[0] >> "t f b"
    for side in range(2):
        p.obj(f"array define tape{side}")
        start[1] >> f"array size tape{side}"
        source = start[2 + side] >> p.msg("set out$1") >> "receive~"
        begin[1] >> (source >> f"tabwrite~ tape{side}")
    full = begin[0] >> "delay" >> p.msg("write -bytes 4 tape.wav tape0 tape1")
    full >> "soundfiler" >> "print test-recorded"
    return p


class Live(Console):
    """Pd on its own clock, played through a socket."""

    def __init__(self, patches, folder, audio=("-nosound",), environment=None):
        super().__init__()
        self.folder = folder
        with socket.create_server(("127.0.0.1", 0)) as listener:
            listener.settimeout(PATIENCE)
            control = folder / "control.pd"
            control.write_text(pd_file.text(_remote_control(listener.getsockname()[1])))
            command = ["pd", *_FLAGS, *audio, "-r", str(SR), "-path", patches, control]
            self.process = subprocess.Popen(
                command, stderr=subprocess.PIPE, env=environment, start_new_session=True
            )
            self._reader = threading.Thread(target=self._read, daemon=True)
            self._reader.start()
            self._socket = listener.accept()[0]
            self._socket.settimeout(PATIENCE)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
        self._reader.join()
        self._socket.close()
        print(*self.complaints, sep="\n")  # pytest shows them if the test fails

    def send(self, *messages):
        """Each is RECEIVER MESSAGE. Return when Pd has had them."""
        marks = len(self.printed("test-mark"))
        self._socket.sendall("".join(f"{text};\n" for text in (*messages, "mark 1")).encode())
        until(lambda: len(self.printed("test-mark")) > marks, "Pd")

    def open(self, path, patch=None):
        path = Path(self.folder, path)
        if patch:
            path.write_text(pd_file.text(patch))
        folder = str(path.parent).replace(" ", r"\ ")
        self.send(f"pd open {path.name} {folder}")

    def retype(self, name, box, text):
        """With the mouse and the keyboard."""

        def click(x, y):
            return f"mouse {x} {y} 1 0", f"mouseup {x} {y} 1"

        keys = (f"key 1 {ord(letter)} 0" for letter in text)
        gestures = "vis 1", "editmode 1", *click(box.x + 20, box.y + 8), *keys, *click(2, 2)
        self.send(*(f"pd-{name} {gesture}" for gesture in gestures))

    def wait_until_ready(self, box=0, times=1):
        until(lambda: len(self.printed(f"replies{box}", "ready 1")) >= times, "the engine")

    def ask(self, question, box=0):
        """The words of the reply."""
        label, count = f"replies{box}", len(self.printed(f"replies{box}", f"{question} "))
        self.send(f"in{box} {question}")
        return until(lambda: self.printed(label, f"{question} ")[count:], question)[0]

    def record(self, seconds):
        return self.record_two(seconds, 0, 1)[0]

    def record_two(self, seconds, first, second):
        count = len(self.printed("test-recorded"))
        self.send(f"record {1000 * seconds + 5} {round(seconds * SR)} {first} {second}")
        until(lambda: len(self.printed("test-recorded")) > count, "the recording")
        return soundfile.read(self.folder / "tape.wav")[0].T

    def quit(self):
        self._socket.sendall(b"pd quit;\n")

    def supervisors(self):
        return children(self.process.pid)

    def engines(self):
        return children(*self.supervisors())

    def _read(self):
        with self.process.stderr as lines:
            for line in lines:
                self.lines.append(line.decode(errors="replace").strip())
