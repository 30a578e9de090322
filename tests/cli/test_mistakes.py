"""A mistake gets one line and a failing status, and leaves every file as it was."""

import re
import struct
import sys

import numpy as np
import pytest

MISTAKES = {
    "rendr": "'render'",
    "render": "cellaut, bank, alloy, conway, histogram",
    "render bank": "--out",
    "render bank -o x.wav --frq 3": "--freq",
    "render bank -o x.wav --preset latice": "did you mean 'lattice'",
    "render bank -o x.wav --rule stain": "did you mean 'stains'",
    "render bank -o x.wav --rule B2-z/S12": "'B2-z/S12' is not supported",
    "render bank -o x.wav --time fast": "time must be",
    "render bank -o x.wav --dur nan": "dur must be",
    "render bank -o x.txt": "x.txt: the extension must be one of .wav",
    "render bank -o x.mid": "only cellaut",
    "render bank -o in.wav --picture x.gif": "x.gif: the extension",
    "render cellaut -o x.wav --scale bad.scl": "bad.scl, line 3",
    "render conway -o in.wav --input ./in.wav": "would overwrite the input",
    "render conway -o x.wav --input in.wav --input in.wav": "at most 1 --input",
    "blend in.wav absent.wav -o x.wav": "absent.wav: cannot be read",
    "blend in.wav bad.scl -o x.wav": "bad.scl: is not a WAV",
    "blend in.wav in.wav -o in.wav": "would overwrite the input",
    "blend in.wav in.wav -o absent/x.wav": "its folder does not exist",
    "blend in.wav in.wav -o x.wav --steps 4 --time 1": "give one",
    "presets bnk": "did you mean 'bank'",
    "demo --out in.wav": "in.wav: cannot be made",
}
BEYOND_LIMITS = {
    "render bank -o x.wav --size 1000000000": "from 1 to 65536",
    "render bank -o x.wav --time 0.00001": "from 0.0002",
    "render bank -o x.wav --dur 86400": "at most 4 GB",
    "render conway -o x.wav --size 5000": "to 4096",
    "render cellaut -o x.wav --rule life --init wide.rle": "wide.rle, line 2: .* 2048 x 2048",
    "render cellaut -o x.wav --rule life --init huge.cells": "huge.cells: is too large",
    "render cellaut -o x.wav --scale many.scl": "many.scl, line 2: .* 65,536",
    "render cellaut -o x.wav --sounds long.wav": "long.wav: is too long",
    "render cellaut -o x.mid --time 0.001 --dur 86400": "to 1000000",
    "blend in.wav in.wav -o x.wav --frame 1073741824": "to 32768",
}
MEMORY_CAP = 2**30

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's memory limits")


def cap_memory():
    import resource

    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_CAP, MEMORY_CAP))


def sparse(path, size, start=b""):
    with path.open("wb") as file:
        file.write(start)
        file.truncate(size)


@pytest.fixture
def pyoca(pyoca):
    pyoca.write("in.wav", np.zeros(800), 8000)
    (pyoca.folder / "bad.scl").write_text("A slip\n1\n697//441\n")
    return pyoca


@pytest.mark.parametrize(("words", "cause"), MISTAKES.items(), ids=MISTAKES)
def test_a_mistake_gets_one_line(pyoca, words, cause):
    assert cause in pyoca.refused(words)


@linux_only
@pytest.mark.parametrize(("words", "cause"), BEYOND_LIMITS.items(), ids=BEYOND_LIMITS)
def test_input_beyond_the_limits_is_refused_in_little_memory(pyoca, words, cause):
    (pyoca.folder / "wide.rle").write_text("x = 3, y = 1\n99999999999o!\n")
    (pyoca.folder / "many.scl").write_text("Too many\n99999999999\n2/1\n")
    size = 2 * MEMORY_CAP
    sparse(pyoca.folder / "huge.cells", size)
    header = bytearray((pyoca.folder / "in.wav").read_bytes()[:44])
    header[4:8], header[40:44] = struct.pack("<I", size - 8), struct.pack("<I", size - 44)
    sparse(pyoca.folder / "long.wav", size, header)
    # Each of BLAS's threads reserves memory, so its need would grow with the machine's cores.
    pyoca.environment["OPENBLAS_NUM_THREADS"] = "1"
    assert re.search(cause, pyoca.refused(words, preexec_fn=cap_memory))
