"""Live-code at random on a real audio thread, and see what is left behind."""

import gc
import logging
import os
import random
import subprocess
import time
import warnings
from collections import defaultdict
from contextlib import suppress
from logging.handlers import BufferingHandler

import pyo

from pyoca import hush, tempo
from tests import jack
from tests.benchmarks.graphs import BLOCK
from tests.benchmarks.pacing import SR
from tests.benchmarks.report import Unavailable
from tests.objects.gestures import gesture
from tests.objects.making import BUILT_IN, make

SLOTS = 5
PAUSE = 0.05  # seconds between actions
STAGES = 5
LATE = 1.5 * BLOCK / SR  # since the block before
SNAPSHOTS = defaultdict(list)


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
    cls = chance.choice(BUILT_IN)
    values = {
        "channels": chance.choice([None, 2, 8]),
        "name": chance.choice([None, None, "a", "b"]),
    }
    if "poly" in cls._spec.parameters and chance.random() < 0.3:
        keys = pyo.Metro(0.4, poly=2).play()
        values |= {"poly": True, "freq": [110, 165], "trigger": keys}
    return make(cls, chance.choice([None, *cls._spec.presets]), **values)


def our_change(sound, chance):
    roll = chance.random()
    if roll < 0.02:
        hush()
    elif roll < 0.1:
        sound.change(loudness=chance.choice([None, -30]), spread=chance.random(), fade=0.2)
    elif roll < 0.2:
        sound.time = chance.choice([chance.uniform(0.02, 0.3), "1/16", "1/8t"])
    elif roll < 0.25:
        tempo.bpm = chance.uniform(90, 150)
    else:
        stored = SNAPSHOTS[type(sound)]
        with suppress(ValueError):  # a refusal is part of a set too
            gesture(sound, stored, chance)
        del stored[:-4]


def live_code(seconds, new, change, chance, punctuality):
    """Return the objects made, the blocks played and how many of those were late."""
    slots, made = [None] * SLOTS, 0
    blocks, late = punctuality.blocks, punctuality.late
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        slot, action = chance.randrange(SLOTS), chance.random()
        if action < 0.4:
            slots[slot] = new(chance).out()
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
    warnings.filterwarnings("ignore", "this object has been replaced")
    errors = BufferingHandler(10_000)
    errors.setLevel(logging.ERROR)
    logging.getLogger("pyoca").addHandler(errors)
    plain = plain_sound, plain_change
    ours = our_sound, our_change
    plan = [("plain pyo", plain)] + [(f"pyoca, {n + 1} of {STAGES}", ours) for n in range(STAGES)]
    for name, actions in plan:
        made, blocks, late = live_code(seconds / STAGES, *actions, chance, punctuality)
        if actions is ours:  # so that each stage ends with the same two named objects
            for kept in "ab":
                make(BUILT_IN[0], name=kept)
            time.sleep(1)
        gc.collect()
        time.sleep(0.5)  # dropped objects are freed between blocks
        left = f"{megabytes():.1f} MB", str(server.getNumberOfStreams()), str(len(errors.buffer))
        yield name, f"{made:,}", f"{late:,} of {blocks:,} ({late / blocks:.2%})", *left


def rows(options):
    if not jack.is_installed():
        raise Unavailable(jack.MISSING)
    length = f"{options.soak / STAGES:g} s each"
    yield length, "objects made", "late blocks", "memory after", "streams after", "errors so far"
    with jack.dummy_server(SR, BLOCK, realtime=True) as environment:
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
