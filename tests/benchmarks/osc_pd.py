"""How long Pd is held up by making an object that sounds from the server's replies."""

import shutil
import tempfile
import time
from pathlib import Path

from pyoca.osc.server import OscServer
from tests.benchmarks.report import figure
from tests.patches.pd import MISSING, Pd, bench
from tests.serving import running_audio

BOXES = ("bank~", "cellaut~", "alloy~", "conway~", "histogram~")
SECONDS = 1.5


def stopwatch():
    """Prints the longest real time between two ticks of a fast metro."""
    p, *_ = bench(connects=False)
    tick = p.obj("loadbang") >> "metro 1.3" >> "t b b"
    clock = tick[0] >> "realtime"
    tick[1] >> clock[1]
    highest = clock >> "max"
    longest = highest >> "t f f"
    longest[1] >> highest[1]
    longest[0] >> "change" >> "print test-gap"
    return p


def longest_gap(port, *boxes):
    with tempfile.TemporaryDirectory() as folder, Pd(Path(folder), port) as pd:
        pd.build(bench()[0], "connection")
        pd.complaints()
        pd.build(stopwatch(), "stopwatch")
        pd.build(bench(*boxes, connects=False)[0])
        time.sleep(SECONDS)
        return pd.numbers("gap")[0]


def rows():
    if not shutil.which("pd"):
        yield "making a box in Pd", "not measured", MISSING
        return
    with running_audio(), OscServer(0) as osc:
        idle = f"{figure(longest_gap(osc.port))} ms with no box"
        for box in BOXES:
            gap = longest_gap(osc.port, f"pyoca.{box}")
            yield f"Pd's longest pause on making `[pyoca.{box}]`", f"{figure(gap)} ms", idle
