"""Nanoseconds for one cell and one generation."""

import numpy as np

from pyoca import Elementary, Hodgepodge
from tests.benchmarks.report import beside
from tests.benchmarks.timing import fastest, peer, repeated

GENERATIONS = 200


def numpy_hodgepodge(cells, states, k, r1, r2):
    def around(values):
        values = values + np.roll(values, 1, 0) + np.roll(values, -1, 0)
        return values + np.roll(values, 1, 1) + np.roll(values, -1, 1)

    healthy, ill = cells == 0, cells == states - 1
    a, b = around((~healthy & ~ill).astype(np.int32)), around(ill.astype(np.int32))
    caught = np.floor(a / r1 + 0.5) + np.floor(b / r2 + 0.5)
    worse = np.floor(around(cells) / np.maximum(a, 1) + 0.5) + k
    new = np.minimum(np.where(healthy, caught, worse), states - 1)
    return np.where(ill, 0, new).astype(np.int32)


def hodgepodge():
    constants = 200, 70, 3, 3
    machine = Hodgepodge(*constants, (256, 256), seed=1)
    cells = machine.run(100)[-1].copy()
    np.testing.assert_array_equal(numpy_hodgepodge(cells, *constants), machine.cells)
    jobs = machine.step, lambda: numpy_hodgepodge(cells, *constants)
    times = fastest(*(repeated(job, 20) for job in jobs), rounds=50)
    return [seconds * 1e9 / (20 * cells.size) for seconds in times]


def elementary():
    ring, cellpylib = Elementary(30, 1024, init="random", seed=1), peer("cellpylib")
    first = ring.cells[None].copy()

    def evolve():
        return cellpylib.evolve(
            first, GENERATIONS, lambda cells, _, __: cellpylib.nks_rule(cells, 30), memoize=True
        )

    if cellpylib:
        np.testing.assert_array_equal(evolve(), ring.run(GENERATIONS))
    # Ours is over so soon that it is repeated, to time it and not the cold cache.
    jobs = repeated(lambda: ring.run(GENERATIONS), 20), repeated(ring.step, 20 * GENERATIONS)
    running, stepping, theirs = fastest(*jobs, cellpylib and evolve)
    unit = 1e9 / (GENERATIONS * first.size)
    return running * unit / 20, stepping * unit / 20, theirs and theirs * unit


def rows(_):
    yield "per cell and generation", "pyoca", "peer", "speed"
    yield "hodgepodge, 256 x 256; whole-array numpy", *beside(*hodgepodge(), " ns")
    running, stepping, theirs = elementary()
    work = "rule 30, 1,024 cells, by `{}`; CellPyLib, memoised"
    yield work.format("run"), *beside(running, theirs, " ns")
    yield work.format("step"), *beside(stepping, theirs, " ns")
