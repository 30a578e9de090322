"""Create, change, replace and drop objects on a real audio thread, and see what is left behind."""

import gc
import logging
import os
import random
import subprocess
import time
from logging.handlers import BufferingHandler

import pyo

from tests import jack
from tests.benchmarks.graphs import BLOCK, DEFAULTS
from tests.benchmarks.pacing import SR
from tests.benchmarks.report import Unavailable

SLOTS = 5
PAUSE = 0.05  # seconds between actions
STAGES = 5
LATE = 1.5 * BLOCK / SR  # since the block before


class Punctuality:
    """Counts the blocks that begin late."""

    def __init__(self):
        self.blocks = self.late = self._last = 0
        self._callback = pyo.CallAlways(self._note).play()

    def _note(self):
        now = time.perf_counter()
        self.blocks += 1
        self.late += now - self._last > LATE
        self._last = now


def plain_sound(chance):
    partials = pyo.Sine([chance.uniform(100, 2000) for _ in range(16)], mul=0.01)
    return pyo.Freeverb(partials.mix(1))


def plain_change(sound, chance):
    sound.size = chance.random()


def our_sound(chance):
    return chance.choice(list(DEFAULTS.values()))()


def our_change(sound, chance):
    sound.time = chance.uniform(0.02, 0.3)
    if type(sound).__name__ in ("CellAut", "CAOscBank", "Alloy"):
        sound.rule = chance.choice([30, 110, "stains", "life", "0020121303"])
        sound.size = chance.randint(4, 24)


def live_code(seconds, make, change, chance, punctuality):
    """Return the objects made, the blocks played and how many of those were late."""
    slots, made = [None] * SLOTS, 0
    blocks, late = punctuality.blocks, punctuality.late
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        slot, action = chance.randrange(SLOTS), chance.random()
        if action < 0.4:
            slots[slot] = make(chance).out()
            made += 1
        elif action < 0.5:
            slots[slot] = None
        elif slots[slot] is not None:
            change(slots[slot], chance)
        time.sleep(PAUSE)
    return made, punctuality.blocks - blocks, punctuality.late - late


def megabytes():
    command = ["ps", "-o", "rss=", "-p", str(os.getpid())]
    return int(subprocess.run(command, check=True, capture_output=True).stdout) * 1024 / 1e6


def stages(server, seconds):
    chance, punctuality = random.Random(1), Punctuality()
    errors = BufferingHandler(10_000)
    logging.getLogger("pyoca").addHandler(errors)
    plain = plain_sound, plain_change
    ours = our_sound, our_change
    plan = [("plain pyo", plain)] + [(f"pyoca, {n + 1} of {STAGES}", ours) for n in range(STAGES)]
    for name, actions in plan:
        made, blocks, late = live_code(seconds / STAGES, *actions, chance, punctuality)
        gc.collect()
        time.sleep(0.5)  # dropped objects are freed between blocks
        left = f"{megabytes():.1f} MB", str(server.getNumberOfStreams()), str(len(errors.buffer))
        yield name, f"{made:,}", f"{late:,} of {blocks:,} ({late / blocks:.2%})", *left


def rows(options):
    if not jack.is_installed():
        raise Unavailable(jack.MISSING)
    length = f"{options.soak / STAGES:g} s each"
    yield length, "objects made", "late blocks", "memory after", "streams after", "errors so far"
    with jack.dummy_server(SR, BLOCK) as environment:
        os.environ.update(environment)
        server = pyo.Server(sr=SR, buffersize=BLOCK, duplex=0, audio="jack", verbosity=1)
        server.deactivateMidi()
        if not server.boot().getIsBooted():
            raise Unavailable("this pyo cannot connect to JACK")
        server.start()
        try:
            yield from stages(server, options.soak)
        finally:
            server.stop()
            server.shutdown()
