"""What it costs to place 1,024 partials around a ring of speakers, paced."""

from functools import partial

from tests.benchmarks.graphs import TONES, full_bank, graph
from tests.benchmarks.pacing import paced
from tests.benchmarks.report import figure

SECONDS = 2


def rows(_):
    yield "share of a core", "block", "1 channel", "8 channels", "cost"
    for block in (256, 64):
        for name in ("sines", "sines with vibrato"):
            players = [
                graph(partial(full_bank, 1024, TONES[name], channels=count), channels=count)
                for count in (1, 8)
            ]
            one, eight = (100 * each.work.mean() for each in paced(players, block, SECONDS))
            shares = figure(one, "%"), figure(eight, "%")
            yield f"1,024 {name}", str(block), *shares, figure(eight / one, "x")
