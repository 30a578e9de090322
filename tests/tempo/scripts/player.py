"""Click on JACK at each sixteenth, louder at each bar, and follow the source that is named.

Each line of input is answered with the tempo. A number on it is set as the tempo first.
"""

import os
import sys

answers = os.fdopen(os.dup(1), "w", buffering=1)
os.dup2(2, 1)  # pyo prints

from pyo import Server  # noqa: E402

from pyoca import CAOscBank, tempo  # noqa: E402

source = sys.argv[1]
midi = "jack" if source == "jack" else "portmidi"
server = Server(48_000, 1, 256, 0, "jack", "player", midi=midi)
server.deactivateMidi()
server.boot()
steps, bars = CAOscBank(time="1/16"), CAOscBank(time="bar")
clicks = (steps["trig"] * 0.25 + bars["trig"] * 0.5).out()
# rtmidi keeps the GIL while it opens and closes ports, which would stall a synchronous JACK.
tempo.sync = "link" if source == "link" else "midi"
server.start()
try:
    for line in sys.stdin:
        if line.strip():
            tempo.bpm = line
        print(tempo.bpm, file=answers)
finally:
    server.stop()
    tempo.sync = None
    server.shutdown()
