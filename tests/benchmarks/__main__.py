"""Run the benchmarks, each in a process of its own, and print Markdown tables."""

import argparse
import os
import platform
import sys
import traceback
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from multiprocessing import get_context
from pathlib import Path

from tests.benchmarks.report import table

BENCHMARKS = {
    "blocks": "The five defaults beside plain pyo",
    "instruments": "Each default beside plain pyo",
    "busy": "Beside a busy Python thread",
    "partials": "A bank beside Csound's adsynt2",
    "channels": "Eight channels beside one",
    "capacity": "The most partials in real time",
    "blend": "blend beside librosa",
    "automata": "Automata beside numpy and CellPyLib",
    "random_rules": "Finding a random rule",
    "exploring": "explore beside numpy",
    "voices": "CellAut with silent voices",
    "scaling": "Ten times the work",
    "startup": "Importing an instrument",
    "memory": "Peak memory of the command line",
    "osc": "The OSC server",
    "pd_boxes": "[pyoca~] on JACK's dummy driver",
    "sync": "Following Ableton Link and MIDI clock",
    "soak": "Live coding on JACK's dummy driver",
}


def machine():
    processor = platform.processor() or platform.machine()
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        processor = next(line for line in lines if "model name" in line).split(": ")[1]
    parts = [f"{processor}, {os.cpu_count()} cores", platform.system()]
    parts.append(f"Python {platform.python_version()}")
    for package in ("numba", "numpy", "pyo", "librosa", "cellpylib"):
        with suppress(PackageNotFoundError):
            parts.append(f"{package} {version(package)}")
    return ", ".join(parts) + "."


def main():
    parser = argparse.ArgumentParser(
        prog="python -m tests.benchmarks",
        description=__doc__,
        epilog="\n".join(f"  {name:13}{title}" for name, title in BENCHMARKS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("names", nargs="*", metavar="NAME", help="with none, all of those below")
    parser.add_argument("--soak", type=float, default=600, metavar="S", help="the soak's length")
    parser.add_argument(
        "--long", type=float, default=3600, metavar="S", help="the length of memory's long sound"
    )
    parser.add_argument(
        "--release", type=Path, metavar="DIR", help="a checkout of 0.1.0, as the peer of pd_boxes"
    )
    options = parser.parse_args()
    for name in options.names:
        if name not in BENCHMARKS:
            parser.error(f"there is no benchmark {name!r}; choose from {', '.join(BENCHMARKS)}")

    os.environ["PYO_GUI_WX"] = "0"
    print(machine(), flush=True)
    failed = False
    for name in options.names or BENCHMARKS:
        print(f"\n### {BENCHMARKS[name]}\n", flush=True)
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            try:
                print(pool.submit(table, name, options).result(), flush=True)
            except Exception as error:
                traceback.print_exc()
                print(f"Failed: {error!r}")
                failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
