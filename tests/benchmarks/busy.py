"""The graphs of `blocks` beside a Python thread that never rests.

A block is timed from when it is due, so its wait for the GIL counts.
"""

import sys
import threading
from contextlib import contextmanager

from tests.benchmarks.blocks import HEADING, compared, five, plain_five
from tests.benchmarks.graphs import BLOCK, graph
from tests.benchmarks.pacing import paced

SECONDS = 3


def beside_a_busy_thread(player):
    @contextmanager
    def play(block):
        done = threading.Event()

        def spin():
            while not done.is_set():
                sum(n * n for n in range(100))

        thread = threading.Thread(target=spin)
        with player(block) as render:
            thread.start()
            try:
                yield render
            finally:
                done.set()
                thread.join()

    return play


def rows(_):
    yield "switch interval", *HEADING
    players = [beside_a_busy_thread(graph(make)) for make in (five, plain_five)]
    for interval in (sys.getswitchinterval(), 0.001):
        sys.setswitchinterval(interval)
        ours, theirs = paced(players, BLOCK, SECONDS, turns=3)
        yield f"{interval * 1e3:g} ms", str(BLOCK), *compared(ours.since_due, theirs.since_due)
