"""Play notes live, ending each sequencer in another way. Its root tells each from the others."""

import atexit
import subprocess
import sys
import time

import pyo

backend = sys.argv[1]
server = pyo.Server(duplex=0, audio="jack", jackname="pyoca", midi=backend)
# JACK must not be left waiting. This runs after pyoca's own exit, and ends no note itself.
atexit.register(server._server.shutdown)

from pyoca import CellAut  # noqa: E402
from pyoca.objects import housekeeping  # noqa: E402


def boot():
    server.boot()
    if backend == "jack":
        subprocess.run(["jack_connect", "pyoca:output", "monitor:input"], check=True)


def chord(root, channel, scale=(0, 4)):
    size = len(scale)
    values = {"rule": 204, "init": "1" * size, "size": size, "notes": "tied", "time": 0.02}
    return CellAut(**values, scale=list(scale), root=root, midi=channel)


def held(notes):
    while notes.automaton.generation < 10:
        time.sleep(0.01)
    housekeeping.catch_up(60)
    return notes


boot()
bent, plain = chord(10, 1, [0, 3.5]), chord(20, 2)
server.start()
held(bent).stop()
held(plain).stop(wait=0.05)
held(chord(30, 3))
crowd = [CellAut(list(range(128)), 10, 204, init="1" * 128, midi=c) for c in range(11, 17)]
pause = held(chord(40, 4, [0, 3.25]))
server.stop()
server.shutdown()
boot()
server.start()
shut_down = held(chord(50, 5))
server.shutdown()
boot()
server.start()
at_exit = held(chord(60, 6, [0, 3.75]))
