"""On JACK's audio thread: change everything from other threads, and drop objects as they play."""

import faulthandler
import gc
import sys
import threading
import time

import numpy as np
from numba.core import event

from pyoca import CellAut
from pyoca.objects import housekeeping
from pyoca.objects.devices import BlockReader, boot
from tests.graph import splatter
from tests.objects.changing import changes
from tests.objects.making import CLASSES, make, pyo

faulthandler.dump_traceback_later(400, exit=True)  # so that a hang shows where it is
server, _ = boot("jack")
server.start()
count = [0]
counter = pyo.CallAlways(lambda: count.__setitem__(0, count[0] + 1))


def wait_blocks(blocks):
    target, deadline = count[0] + blocks, time.monotonic() + 60
    while count[0] < target:
        assert time.monotonic() < deadline, "the audio thread has stopped"
        time.sleep(0.001)


def streams_at_rest():
    for _ in range(100):
        gc.collect()
        wait_blocks(4)
        if not housekeeping.kept:
            break
    return server.getNumberOfStreams()


def check_tour(cls):
    tour = list(changes(cls))
    made = make(cls)
    tap, blocks = BlockReader(made), []
    recorder = pyo.CallAlways(lambda: blocks.append(tap.read()[0]))
    wait_blocks(12)
    for values in tour:
        start = len(blocks) - 3
        made.change(**values)
        wait_blocks(12)
        click = splatter(np.concatenate(blocks[start:]).astype(float), 16_000, 48_000)
        assert click < 3e-3, (cls, values, click)
    recorder.stop()
    assert np.abs(blocks).max() > 0.05


def check_changes_are_whole(cls):
    made, seen = make(cls, time=0.001), set()
    made._watch(lambda event: seen.add((event.values["time"], event.values["mul"])))

    def hammer(first):
        for turn in range(2000):
            level = (first + turn % 7) / 10_000 + 0.001
            made.change(time=level, mul=level)
            if turn % 100 == 0:
                made.snapshot()

    threads = [threading.Thread(target=hammer, args=(first,)) for first in (1, 11)]
    made.change(time=0.001, mul=0.001)
    wait_blocks(3)
    seen.clear()
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert len(seen) > 1
    assert all(smooth == mul for smooth, mul in seen)


def check_dropping(cls):
    for turn in range(200):
        made = make(cls, time=0.003).out()
        made.me = made if turn % 2 else None
        held = (made * 0.1).out(), made["hit"]
        if turn % 10 == 0:
            wait_blocks(1)
            gc.collect(1)
    assert held


first = make(CellAut, midi=1)  # MIDI output keeps one stream for as long as the server is booted
wait_blocks(12)
housekeeping.catch_up()
del first
bare = streams_at_rest()
with event.install_recorder("numba:compile") as compilations:
    for cls in CLASSES:
        check_tour(cls)
        sys.setswitchinterval(1e-5)  # so that threads do switch in the middle of blocks
        check_changes_are_whole(cls)
        check_dropping(cls)
        sys.setswitchinterval(0.005)
        assert streams_at_rest() == bare, (cls, server.getNumberOfStreams() - bare)
        print(cls.__name__)
assert not compilations.buffer
playing_at_exit = [make(cls).out() for cls in CLASSES]
wait_blocks(3)
