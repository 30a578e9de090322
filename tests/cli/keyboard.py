"""A MIDI keyboard and a recorder on JACK, around `pyoca play`. Saves what it heard as heard.npy.

Takes the messages as JSON [[seconds, bytes], ...], and then the command.
"""

import json
import signal
import subprocess
import sys
import threading
from collections import deque

import jack
import numpy as np

PATIENCE = 280

client = jack.Client("keyboard", no_start_server=True)
keys, ears = client.midi_outports.register("keys"), [client.inports.register(s) for s in "LR"]
script = [(round(at * client.samplerate), data) for at, data in json.loads(sys.argv[1])]
waiting, heard, is_done = deque(), [], threading.Event()


@client.set_process_callback
def process(frames):
    keys.clear_buffer()
    if waiting:
        now = len(heard) * frames
        heard.append([ear.get_array().copy() for ear in ears])
        while waiting and waiting[0][0] < now + frames:
            at, data = waiting.popleft()
            keys.write_midi_event(at - now, data)
        if not waiting:
            is_done.set()


command = [sys.executable, "-m", "pyoca", *sys.argv[2:], "--midi-device", "keyboard"]
with client, subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as program:
    try:
        print(program.stdout.readline(), end="")
        program.stdout.readline()  # The first generation, so the server has started.
        threading.Thread(target=program.stdout.read, daemon=True).start()
        for port, ear in zip(
            client.get_ports("pyoca:", is_audio=True, is_output=True), ears, strict=True
        ):
            client.connect(port, ear)
        waiting.extend(script)
        assert is_done.wait(PATIENCE)
        program.send_signal(signal.SIGINT)
        assert program.wait(PATIENCE) == 0
    finally:
        program.kill()
np.save("heard.npy", np.concatenate(heard, axis=1).T)
