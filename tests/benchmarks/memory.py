"""The most memory that the command line holds, for a short and a long stereo sound."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile

from tests.benchmarks.report import Unavailable, figure

PYOCA = [sys.executable, "-c", "from pyoca.cli.main import main; main()"]


def write_noise(path, sr, seconds):
    second = np.random.default_rng(sr).integers(-8000, 8000, (sr, 2), np.int16)
    with soundfile.SoundFile(path, "w", sr, 2) as file:
        for _ in range(seconds):
            file.write(second)


def peak(arguments, out, seconds):
    with tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen([*PYOCA, *arguments, "-o", out], stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        log.seek(0)
        if process.returncode:
            raise RuntimeError(log.read())
    written = soundfile.info(out)
    if written.channels != 2 or written.duration < seconds - 0.1:
        raise RuntimeError(f"expected {seconds} s of stereo, not {written}")
    out.unlink()
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def measure(seconds):
    with tempfile.TemporaryDirectory() as folder:
        a, b, out = (Path(folder, f"{name}.wav") for name in ("a", "b", "out"))
        write_noise(a, 48_000, seconds)
        write_noise(b, 44_100, seconds)
        commands = ["blend", a, b], ["render", "bank", "--freq", "100,101", "--dur", str(seconds)]
        return [peak(command, out, seconds) for command in commands]


def rows(options):
    if not hasattr(os, "wait4"):
        raise Unavailable("this system does not report the memory of a child process")
    measure(1)  # compiling takes more memory than running, and happens once
    lengths = 60, round(options.long)
    yield "stereo", *(f"{seconds:,} s" for seconds in lengths)
    commands = "`pyoca blend`, 48 and 44.1 kHz", "`pyoca render bank`"
    for command, *peaks in zip(commands, *map(measure, lengths), strict=True):
        yield command, *(figure(megabytes, " MB") for megabytes in peaks)
