"""A real OSC server on a free loopback port, and a client that is only a socket."""

import os
import re
import select
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from pythonosc.osc_bundle_builder import IMMEDIATELY, OscBundleBuilder
from pythonosc.osc_message import OscMessage
from pythonosc.osc_message_builder import OscMessageBuilder

from pyoca.objects import devices, nodes
from pyoca.osc import host

LOOPBACK = "127.0.0.1"
PATIENCE = 8  # seconds; only a failing test waits this long
ERROR = "/pyoca/server/error"


def until(condition, what="the condition"):
    """Wait for a true value, and return it."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.01)
    return value


def udp_socket():
    udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    udp.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2**22)
    udp.bind((LOOPBACK, 0))
    udp.settimeout(PATIENCE)
    return udp


def free_port():
    with udp_socket() as udp:
        return udp.getsockname()[1]


def message(address, *words):
    """An address with no leading slash is under /pyoca."""
    builder = OscMessageBuilder(address if address.startswith("/") else f"/pyoca/{address}")
    for word in words:
        builder.add_arg(word)
    return builder.build()


def typed(text):
    """Words as Pd sends them."""
    return [float(w) if re.fullmatch(r"-?\d+\.?\d*", w) else w for w in text.split()]


def bundle(*parts, at=IMMEDIATELY):
    builder = OscBundleBuilder(at)
    for part in parts:
        builder.add_content(message(*part) if type(part) is tuple else part)
    return builder.build()


class Client:
    def __init__(self, port):
        self.socket, self.server = udp_socket(), (LOOPBACK, port)
        self.port = self.socket.getsockname()[1]
        self.inbox = []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.socket.close()

    def raw(self, packet):
        self.socket.sendto(getattr(packet, "dgram", packet), self.server)

    def send(self, address, *words):
        self.raw(message(address, *words))

    def receive(self):
        reply = OscMessage(self.socket.recv(65_536))
        return reply.address, reply.params

    def next(self, address):
        """The arguments of the next reply to this address. Others wait in the inbox."""
        address = address if address.startswith("/") else f"/pyoca/{address}"
        deadline, start = time.monotonic() + PATIENCE, 0
        while address not in (addresses := [seen for seen, _ in self.inbox[start:]]):
            assert time.monotonic() < deadline, f"gave up waiting for {address}"
            start = len(self.inbox)
            self.inbox.append(self.receive())
        return self.inbox.pop(start + addresses.index(address))[1]

    def errors(self):
        """What was refused of all that has been sent."""
        self.send("server/ping")
        self.next("server/pong")
        errors = [tuple(words) for address, words in self.inbox if address == ERROR]
        self.inbox = [reply for reply in self.inbox if reply[0] != ERROR]
        return errors

    def do(self, address, *words):
        self.send(address, *words)
        assert not (errors := self.errors()), errors

    def play(self, *messages):
        """Each is an address and its words, as they would be typed in Pd."""
        for text in messages:
            self.do(*typed(text))

    def refused(self, address, *words):
        self.send(address, *words)
        [(where, cause)] = self.errors()
        assert where == message(address).address
        return cause

    def get(self, address):
        self.do(address)
        return self.next(address)

    def whole(self, address):
        """As `get`, for an answer that may come in parts."""
        words = self.get(address)
        if words[:1] != ["part"]:
            return words
        _, _, total, *words = words
        while len(words) < total:
            _, offset, _, *more = self.next(address)
            assert offset == len(words)
            words += more
        return words

    def row(self, address):
        """The generation, and a row that may come in parts."""
        generation, offset, total, *values = self.next(address)
        assert offset == 0
        while len(values) < total:
            again, offset, _, *more = self.next(address)
            assert (again, offset) == (generation, len(values))
            values += more
        return generation, values

    def cells(self, name):
        self.do(f"{name}/levels")
        return self.row(f"{name}/levels")


@contextmanager
def running_audio():
    """A pyo server in this process that keeps time with no sound card."""
    server, _ = devices.boot("none")
    server.start()
    done = threading.Event()
    clock = threading.Thread(target=host.keep_time, args=(server, done.is_set))
    clock.start()
    try:
        yield server
    finally:
        done.set()
        clock.join()
        server.stop()
        server.shutdown()


def peak(server):
    """The level of the last block that went to the server's speakers."""
    return float(np.abs(host.speakers(server)).max())


@contextmanager
def taping(server):
    """Yields a function that waits for so many seconds more, and gives them by the channel."""
    blocks, output = [], host.speakers(server)
    listener = nodes.playing(nodes.caller(lambda: blocks.append(bytes(output))))

    def take(seconds):
        start = len(blocks)
        stop = start + round(seconds * server.getSamplingRate() / server.getBufferSize())
        until(lambda: len(blocks) >= stop, "the sound")
        samples = np.frombuffer(b"".join(blocks[start:stop]), np.float32)
        return samples.reshape(-1, server.getNchnls()).T.astype(float)

    try:
        yield take
    finally:
        listener.stop()


def serve_command(*arguments):
    return [sys.executable, "-m", "pyoca", "serve", *map(str, arguments)]


class Served:
    """`pyoca serve` in a process of its own."""

    def __init__(self, *arguments, port=0, audio="none", environment=None, checkout=None):
        self.process = subprocess.Popen(
            serve_command("--port", port, "--audio", audio, *arguments),
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            cwd=checkout or Path(__file__).parents[1],
            env=environment or os.environ,
        )
        try:
            assert select.select([self.process.stdout], [], [], 5 * PATIENCE)[0]
            self.greeting = self.process.stdout.readline()
            assert self.greeting, self.process.stderr.read()
            self.port = int(re.search(r"port (\d+)", self.greeting)[1])
        except BaseException:
            self.__exit__()
            raise

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.process.returncode is None:
            self.process.kill()
            self.process.communicate()

    def interrupt(self):
        """Press Ctrl-C, and return the exit status and what was printed."""
        self.process.send_signal(signal.SIGINT)
        out, err = self.process.communicate(timeout=PATIENCE)
        return self.process.returncode, out, err
