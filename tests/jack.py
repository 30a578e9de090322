"""A JACK server on its dummy driver: a real audio thread with no sound card."""

import os
import shutil
import subprocess
import time
from contextlib import contextmanager

MISSING = "JACK is missing: install it with `apt-get install jackd2` or `brew install jack`"


def is_installed():
    return shutil.which("jackd") is not None


@contextmanager
def dummy_server(sr=48_000, block=256, synchronous=False, realtime=False):
    """Yield the environment in which a client finds it. `synchronous` waits for late ones."""
    name = f"pyoca-{os.getpid()}"
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    settings = {"JACK_DEFAULT_SERVER": name, "JACK_NO_START_SERVER": "1"}
    environment = {**os.environ, **settings, "JACK_NO_AUDIO_RESERVATION": "1", "PYO_GUI_WX": "0"}
    priority = "--realtime" if realtime else "--no-realtime"  # it runs without, if it must
    command = ["jackd", priority, "-n", name, "-d", "dummy", "-r", str(sr), "-p", str(block)]
    if synchronous:
        command[1:1] = ["--sync", "--timeout", "5000"]
    server = subprocess.Popen(command, env=environment, **quiet)
    try:
        deadline = time.monotonic() + 30
        while subprocess.run(["jack_lsp"], env=environment, check=False, **quiet).returncode:
            if server.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError("jackd did not start")
            time.sleep(0.1)
        yield environment
    finally:
        server.terminate()
        try:
            server.wait(10)
        except subprocess.TimeoutExpired:  # a client has hung it
            server.kill()
            server.wait()
