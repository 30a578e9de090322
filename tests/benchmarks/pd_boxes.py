"""Pd and its children together on JACK's dummy driver: processor, memory and stalls."""

import shutil
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
import soundfile

from pyoca.cli.patches import copy_patches
from pyoca.engine.registry import SPECS
from pyoca.osc import DEFAULT_PORT
from tests import jack
from tests.benchmarks.report import Unavailable, figure
from tests.pd.hosting import Bench, Live, until
from tests.serving import Served
from tools.patches.graph import Patch

SETTLING, SECONDS = 8, 15


@contextmanager
def running_pd(folder):
    with (
        jack.dummy_server() as environment,
        Live(folder / "pd", folder, ("-jack",), environment) as pd,
    ):
        yield pd


def processor_seconds(pids):
    threads = (path for pid in pids for path in Path(f"/proc/{pid}/task").glob("*/schedstat"))
    return sum(int(path.read_text().split()[0]) for path in threads) / 1e9


def megabytes(pids, *fields):
    lines = (Path(f"/proc/{pid}/smaps_rollup").read_text().splitlines()[1:] for pid in pids)
    words = (line.split() for text in lines for line in text)
    return sum(int(size) for field, size, _ in words if field[:-1] in fields) * 1024 / 1e6


def share(pids):
    """Of one core, in percent."""
    time.sleep(SETTLING)
    start, before = time.monotonic(), processor_seconds(pids)
    time.sleep(SECONDS)
    return 100 * (processor_seconds(pids) - before) / (time.monotonic() - start)


def _roll_call():
    p = Patch("Prints the number of each box whose engine is running.")
    p.obj("r pyoca~-places") >> "list split 1" >> "print test-box"
    return p


def piece(folder, name, serve=False, checkout=None):
    """The share and the memory of an example that has been switched on."""
    with ExitStack() as stack:
        text, others = (folder / f"pd/{name}.pd").read_text(), []
        if serve:
            served = stack.enter_context(Served(checkout=checkout))
            text, others = text.replace(str(DEFAULT_PORT), str(served.port)), [served.process.pid]
        switch = "#X obj 0 0 r switch;\n#X obj 0 0 s \\$0-on;\n#X connect 0 0 1 0;\n"
        pd = stack.enter_context(running_pd(folder))
        (folder / "pd/copy.pd").write_text(
            f"{text}#N canvas 0 0 9 9 s 0;\n{switch}#X restore 0 0 pd s;"
        )
        pd.open("roll.pd", _roll_call())
        pd.open("pd/copy.pd")
        pd.send("pd dsp 1", "switch 1")
        until(lambda: len(set(pd.printed("test-box"))) == len(pd.supervisors()), "the engines")
        family = [pd.process.pid, *pd.supervisors(), *pd.engines(), *others]
        cost = share(family)
        assert not pd.printed("pyoca~"), pd.lines
        return cost, megabytes(family, "Pss")


def _stopwatch():
    p = Patch("Prints the longest that Pd's scheduler has stood still since it was last asked.")
    tick, clock, longest = p.obj("loadbang") >> "metro 1" >> "t b b", p.obj("realtime"), p.obj("f")
    tick[1] >> clock[1]
    tick[0] >> clock
    greater = clock >> "max"
    most = greater >> "t f f"
    report = p.obj("r stall") >> "delay 20" >> "t b b"
    report[0] >> p.msg("0") >> greater[1]
    most[1] >> greater[1]
    most[0] >> longest[1]
    report[1] >> longest >> "print test-stall"
    return p


def stalls(folder):
    noise = np.random.default_rng(0).uniform(-0.1, 0.1, (44_100 * 120, 2))
    soundfile.write(folder / "long.flac", noise, 44_100)
    with running_pd(folder) as pd:

        def longest():
            count = len(pd.printed("test-stall"))
            pd.send("stall bang")
            [[milliseconds]] = until(lambda: pd.numbers("test-stall")[count:], "the stopwatch")
            return figure(milliseconds, " ms")

        pd.open("stopwatch.pd", _stopwatch())
        pd.send("pd dsp 1")
        longest()
        time.sleep(2)
        yield "no box", longest()
        start = time.monotonic()
        pd.open("box.pd", bench := Bench("cellaut"))
        yield "creating a box", longest()
        pd.wait_until_ready()
        yield f"its engine loading, for {time.monotonic() - start:.1f} s", longest()
        time.sleep(2)
        yield "playing", longest()
        pd.send("in0 sounds long.flac A3")
        pd.ask("sounds")
        yield "loading and resampling two minutes of FLAC", longest()
        pd.retype("box.pd", bench.players[0], "pyoca~ bank")
        yield "retyping it", longest()
        pd.wait_until_ready(times=2)
        longest()
        pd.send("pd-box.pd menuclose 1")
        yield "deleting it", longest()


def boxes(folder):
    with running_pd(folder) as pd:
        pd.send("pd dsp 1")
        for number, kind in enumerate(SPECS):
            before = {*pd.supervisors(), *pd.engines()}
            bench = Bench(kind, first=number)
            noise = bench.obj("noise~")
            for inlet in range(2):
                noise >> bench.players[0][inlet]
            pd.open(f"{kind}.pd", bench)
            pd.wait_until_ready(number)
            pair = {*pd.supervisors(), *pd.engines()} - before
            cost, own = share(pair), megabytes(pair, "Private_Dirty")
            memory = f"{own:.0f} MB of its own, {megabytes(pair, 'Rss'):.0f} MB resident"
            yield f"[pyoca~ {kind}]", figure(cost, "% of a core"), memory
            pd.send(f"pd-{kind}.pd menuclose 1")


def rows(options):
    if not (sys.platform == "linux" and shutil.which("pd") and jack.is_installed()):
        raise Unavailable("it needs Linux, Pd and JACK")
    yield "what", "measured", "besides"
    with tempfile.TemporaryDirectory() as name:
        copy_patches(folder := Path(name), force=True)
        runs = {}
        if options.release:
            shutil.copytree(options.release / "patches/pd", folder / "release/pd")
            runs["on the OSC objects and server of 0.1.0"] = piece(
                folder / "release", "pyoca-example", serve=True, checkout=options.release
            )
        runs["on the OSC objects and server"] = piece(folder, "pyoca-example", serve=True)
        runs["in four boxes"] = piece(folder, "pyoca~-piece")
        runs["in one script"] = piece(folder, "pyoca~-script")
        peer, _ = next(iter(runs.values()))
        for label, (cost, memory) in runs.items():
            measured = f"{cost:.1f}% of a core, {cost / peer:.2f} of the first"
            yield f"the piece {label}", measured, f"{memory:.0f} MB"
        yield from boxes(folder)
        for label, longest in stalls(folder):
            yield f"Pd's longest wait: {label}", longest, ""
