"""Kernels compile once, and again only when they must."""

import os
import subprocess
import sys

PROGRAM = """
import sys
import pyoca
pyoca.__path__.append(sys.argv[1])
from pyoca.outer import answer
print(answer())
"""
OUTER = """
from pyoca import inner
from pyoca.jit import kernel

@kernel("i8()")
def answer():
    return inner.number()
"""
INNER = """
from pyoca.jit import helper

@helper
def number():
    return {}
"""


def test_a_kernel_is_kept_until_its_helper_changes_or_its_file_is_damaged(tmp_path):
    cache = tmp_path / "cache"
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache), "PYOCA_SECOND_CORE": "1"}
    environment.pop("NUMBA_CACHE_LOCATOR_CLASSES", None)

    def answer_and_whether_compiled():
        command = [sys.executable, "-B", "-c", PROGRAM, tmp_path]
        done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
        return int(done.stdout), "compiling" in done.stderr

    (tmp_path / "outer.py").write_text(OUTER)
    (tmp_path / "inner.py").write_text(INNER.format(1))
    assert answer_and_whether_compiled() == (1, True)
    for file in cache.rglob("*.nb?"):
        file.write_bytes(file.read_bytes()[:40])
    assert answer_and_whether_compiled() == (1, True)
    assert answer_and_whether_compiled() == (1, False)
    (tmp_path / "inner.py").write_text(INNER.format(2))
    assert answer_and_whether_compiled() == (2, True)
