"""How long `rule = "random"` takes, and how often an independent judge finds the result lively."""

import time

import numpy as np
import pyo

from pyoca import Alloy, CAOscBank, CellAut, HistogramSynth, Scan
from tests.automata.liveliness import is_lively
from tests.benchmarks.graphs import manual_server
from tests.benchmarks.report import figure

SEEDS = 100
GENERATIONS = 512
RINGS = 8, 9, 10, 11, 12, 16, 32, 128, 1024
SIDES = 8, 9, 12, 16, 32, 128
INSTRUMENTS = {
    "CellAut": (RINGS, lambda size, seed: CellAut(size=size, seed=seed)),
    "CAOscBank": (RINGS, lambda size, seed: CAOscBank(size=size, seed=seed)),
    "Alloy": (RINGS, lambda size, seed: Alloy(pyo.Sig(0), pyo.Sig(0), size=size, seed=seed)),
    "HistogramSynth": (SIDES, lambda side, seed: HistogramSynth(grid=side, seed=seed)),
}


def trial(server, make, size, seed, rule="random"):
    """Seconds, whether it is lively, and the rule. A twin repeats the search, to time it twice."""
    times = []
    for _ in range(2):
        instrument = make(size, seed)
        start = time.perf_counter()
        instrument.rule = rule
        times.append(time.perf_counter() - start)
        server.process()
    automaton = instrument.automaton._fork()
    board = automaton.automaton if isinstance(automaton, Scan) else automaton
    return min(times), is_lively(board.run(GENERATIONS)), instrument.rule


def rows(_):
    yield (
        f"{SEEDS} seeds at each size",
        "median",
        "slowest",
        "lively, at worst",
        "different, at worst",
    )
    for name, (sizes, make) in INSTRUMENTS.items():
        times, lively, different = [], [], []
        for size in sizes:
            with manual_server() as server:
                trials = [trial(server, make, size, seed) for seed in range(SEEDS)]
            seconds, verdicts, rules = zip(*trials, strict=True)
            times += seconds
            lively.append(np.mean(verdicts))
            different.append(len(set(rules)) / SEEDS)
        yield (
            f"{name}, {sizes[0]} to {sizes[-1]:,}",
            *(figure(seconds * 1e3, " ms") for seconds in (np.median(times), max(times))),
            *(f"{min(shares):.0%}" for shares in (lively, different)),
        )
