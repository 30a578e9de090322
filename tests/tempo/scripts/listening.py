"""Run the player in another process, and note each of its clicks as JACK carries it."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager

import jack
import numpy as np

from tests.jack import dummy_server

SR, BLOCK = 48_000, 256


class Player:
    def __init__(self, process):
        self._process = process

    def bpm(self, new=""):
        print(new, file=self._process.stdin, flush=True)
        return float(self._process.stdout.readline())


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@contextmanager
def playing(source, on_click):
    """`on_click(client, offset, begins_bar)` is called in JACK's cycle."""
    with dummy_server(SR, BLOCK, synchronous=True) as environment:
        os.environ.update(environment)
        command = [sys.executable, "-m", "tests.tempo.scripts.player", source]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        if sys.platform == "linux":  # rtmidi's wheel has a JACK library too old for this server
            environment["LD_PRELOAD"] = "libjack.so.0"
        with subprocess.Popen(command, env=environment, **pipes) as process:
            player = Player(process)
            player.bpm()
            ear = jack.Client("ear", no_start_server=True)
            port = ear.inports.register("input")

            @ear.set_process_callback
            def listen(_):
                samples = port.get_array()
                for offset in np.flatnonzero(samples > 0.1):
                    on_click(ear, int(offset), bool(samples[offset] > 0.5))

            with ear:
                ear.connect("player:output_1", port)
                yield player
        assert process.returncode == 0
