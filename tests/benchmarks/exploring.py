"""Rules that `explore` runs and measures in a second, beside numpy, which only runs them."""

import time

import numpy as np

from pyoca import Totalistic, explore
from tests.benchmarks.report import figure
from tests.benchmarks.timing import fastest

CELLS, GENERATIONS = 32, 256
TRIES, NUMPY_TRIES = 20_000, 1_000
FAMILIES = "elementary", "totalistic", "continuous", "probabilistic"


def numpy_totalistic(tables, first):
    """The last generation of every rule, with all of them in one array."""
    cells = np.tile(first, (len(tables), 1))
    for _ in range(GENERATIONS - 1):
        sums = cells + np.roll(cells, 1, 1) + np.roll(cells, -1, 1)
        cells = np.take_along_axis(tables, sums, 1)
    return cells


def numpy_rate():
    rng = np.random.default_rng(1)
    tables, first = rng.integers(4, size=(NUMPY_TRIES, 10)), rng.integers(4, size=CELLS)
    ours = Totalistic(tables[0], init=first).run(GENERATIONS)[-1]
    np.testing.assert_array_equal(numpy_totalistic(tables, first)[0], ours)
    return NUMPY_TRIES / fastest(lambda: numpy_totalistic(tables, first), rounds=5)[0]


def search(family):
    """Rules a second, and how many cores were busy."""
    start, work = time.perf_counter(), time.process_time()
    explore(family, CELLS, tries=TRIES, generations=GENERATIONS, seed=1)
    seconds = time.perf_counter() - start
    return TRIES / seconds, (time.process_time() - work) / seconds


def rows(_):
    yield f"{CELLS} cells, {GENERATIONS} generations", "rules a second", "cores", "beside numpy"
    for family in FAMILIES:
        rate, cores = max(search(family) for _ in range(3))
        ratio = figure(rate / numpy_rate(), "x") if family == "totalistic" else ""
        yield family, figure(rate), figure(cores), ratio
