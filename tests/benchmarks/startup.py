"""A new interpreter's whole run, with an empty cache of kernels and with a full one."""

import os
import subprocess
import sys
import tempfile
import time

from tests.benchmarks.report import figure
from tests.benchmarks.timing import fastest


def rows(_):
    yield "`from pyoca import Alloy`", "time"
    with tempfile.TemporaryDirectory() as cache:

        def start():
            command = [sys.executable, "-c", "from pyoca import Alloy"]
            # An installed package has its bytecode, so the checkout may keep some too.
            environment = os.environ | {"NUMBA_CACHE_DIR": cache, "PYTHONDONTWRITEBYTECODE": ""}
            environment.pop("NUMBA_CACHE_LOCATOR_CLASSES", None)  # it would overrule the folder
            subprocess.run(command, env=environment, check=True, capture_output=True)

        began = time.perf_counter()
        start()
        yield "the first time", figure(time.perf_counter() - began, " s")
        yield "once cached", figure(*fastest(start, rounds=5), " s")
