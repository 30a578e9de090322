"""No block gives up the GIL or compiles, whatever changes arrive in it.

With an endless switch interval, a waiting thread only runs when the GIL is given up.
"""

import sys
import threading
import time

import numpy as np
from numba.core import event

from pyoca.objects.batch import together
from pyoca.objects.devices import boot
from tests.objects.changing import changes
from tests.objects.making import CLASSES, make

server, _ = boot("none")
server.start()
turns = 0


def rival():
    global turns
    while True:
        turns += 1
        time.sleep(1e-5)


def turns_during(work):
    time.sleep(0.0002)
    until = time.perf_counter() + 0.0003
    while time.perf_counter() < until:  # the rival wakes, and waits for the GIL
        pass
    before = turns
    work()
    return turns - before


def blocks():
    for _ in range(4):
        server.process()


threading.Thread(target=rival, daemon=True).start()
sys.setswitchinterval(1000)
large = np.ones(1 << 20)
assert any(turns_during(large.sum) for _ in range(50)), "the check cannot see the GIL given up"

with event.install_recorder("numba:compile") as compilations:
    for cls in CLASSES:
        made = make(cls, time=0.004)
        lanes = [made[name] for name in cls.engine.aux_streams]
        made._watch(lambda moment: None)
        for values in changes(cls, large=True):
            with together():  # so that the callback applies it
                made.change(**values).step().setCell(0, 1)
            assert not turns_during(blocks), (cls, values)
        print(cls.__name__)
assert not compilations.buffer
