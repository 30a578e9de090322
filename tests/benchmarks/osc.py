"""How late and how evenly generations reach a client, and what a flood of messages leaves."""

import os
import subprocess
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing import get_context
from unittest import mock

import numpy as np

from pyoca import CAOscBank, OscServer
from pyoca.objects import devices
from pyoca.osc.feeds import Outbox
from tests import jack
from tests.benchmarks import osc_pd, osc_work
from tests.benchmarks.report import figure
from tests.serving import Client, Served, running_audio

TIME, GENERATIONS = 0.0123, 1500  # they fall all over the block
WINDOWS_TICK = 0.0156
RATE, BURST, WARM_UP, FLOOD = 5000, 10, 5, 30  # messages a second and at once, and seconds


@contextmanager
def running_jack():
    with jack.dummy_server() as environment:
        os.environ.update(environment)
        server, _ = devices.boot("jack")
        server.start()
        try:
            yield server
        finally:
            server.stop()
            server.shutdown()


@contextmanager
def coarse_waits():
    """As on Windows, a wait on a lock times out only at a tick of the system's timer."""
    exact = Outbox.wait

    def wait(outbox, seconds):
        late = -(time.monotonic() + seconds) % WINDOWS_TICK if seconds else 0
        exact(outbox, seconds and seconds + late)

    with (
        mock.patch.object(Outbox, "wait", wait),
        mock.patch("pyoca.osc.server._TICK_SECONDS", 0.016),
        running_audio() as server,
    ):
        yield server


def arrivals(port):
    """In a process of its own, as a host would be. The monotonic clock is the whole system's."""
    with Client(port) as client:
        client.send("pad/watch", 1)
        return {client.receive()[1][0]: time.monotonic() for _ in range(GENERATIONS)}


def spread(seconds):
    middle, most = 1000 * np.percentile(seconds, [50, 99])
    return f"median {figure(middle)} ms, 99% within {figure(most)} ms"


def timing(label, audio):
    with (
        audio() as server,
        OscServer(0) as osc,
        ProcessPoolExecutor(1, get_context("spawn")) as pool,
    ):
        sr, block, began = server.getSamplingRate(), server.getBufferSize(), {}

        def note(moment):
            began[moment.generation] = time.monotonic() + moment.sample % block / sr

        pad = CAOscBank(time=TIME)
        pad._watch(note)
        osc.expose("pad", pad)
        heard = pool.submit(arrivals, osc.port).result()
        pad.stop()
    delays = [when - began[generation] for generation, when in heard.items()]
    lost = max(heard) - min(heard) + 1 - len(heard)
    yield f"delay, {label}", spread(delays), f"{lost} of {GENERATIONS:,} lost"
    yield f"jitter, {label}", spread(np.abs(np.diff(list(heard.values())) - TIME)), ""


def megabytes(process):
    command = ["ps", "-o", "rss=", "-p", str(process.pid)]
    return int(subprocess.run(command, check=True, capture_output=True).stdout) * 1024 / 1e6


def pour(client, seconds):
    """Return the rate that was reached, and the last value."""
    start = time.monotonic()
    for count in range(RATE * seconds):
        if count % BURST == 0:
            time.sleep(max(start + count / RATE - time.monotonic(), 0))
        client.send("pad/freq", value := 100 + count / 1024)
    return RATE * seconds / (time.monotonic() - start), value


def flood():
    with Served() as served, Client(served.port) as client:
        client.do("server/new", "bank", "pad")
        pour(client, WARM_UP)
        errors, before = client.errors(), megabytes(served.process)
        rate, last = pour(client, FLOOD)
        end = time.monotonic()
        errors += client.errors()
        behind, after = time.monotonic() - end, megabytes(served.process)
        ending = "ends on" if client.get("pad/freq") == [last] else "MISSES"
    label = f"{rate:,.0f} messages a second for {FLOOD} s"
    yield label, f"{figure(1000 * behind)} ms behind at the end", f"{len(errors)} errors"
    yield "memory meanwhile", f"{before:.1f} to {after:.1f} MB", f"{ending} the last value"


def rows(options):
    yield "what", "measured", "besides"
    yield from timing("no sound card", running_audio)
    yield from timing("waits as coarse as on Windows", coarse_waits)
    if jack.is_installed():
        yield from timing("JACK's dummy driver", running_jack)
    else:
        yield "delay and jitter on JACK", "not measured", jack.MISSING
    yield from flood()
    yield from osc_work.rows()
    yield from osc_pd.rows()
