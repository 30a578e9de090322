"""Send MIDI clock to the player over JACK, and report where its clicks fell in each stage."""

import json
import math
import sys
from collections import deque

import jack
import numpy as np

from tests.tempo.scripts.listening import BLOCK, SR, playing, wait_until

source, seconds = sys.argv[1], float(sys.argv[2])
messages, stages = [], {}  # (frame, bytes), and each stage's (first frame, last, first beat, bpm)
frame, beat = SR / 4, 0


def stage(name, bpm, *, sends=True):
    global frame, beat
    beats, pulse = math.ceil(seconds * bpm / 60), SR * 2.5 / bpm
    stages[name] = frame, frame + 24 * beats * pulse, beat, bpm
    if sends:
        messages.extend((frame + n * pulse, [0xF8]) for n in range(24 * beats))
    frame, beat = stages[name][1], beat + beats


messages.append((frame - 50, [0xFA]))
stage("steady", 124)
messages.append((frame - 50, [0xFC]))
stage("stopped", 124)
beat = 33
messages += [(frame - 60, [0xF2, 4 * beat % 128, 4 * beat // 128]), (frame - 50, [0xFB])]
stage("continued", 124)
stage("changed", 140)
stage("gone", 140, sends=False)

clicks, waiting, origin = [], deque(), []
# The player allows a block for its sound to leave, unless the clock comes in its own JACK cycle.
# rtmidi gets all of a cycle's pulses as it begins, so they arrive half a block early on average.
delay = 0 if source == "jack" else 1.5 * BLOCK


def note(client, offset, begins_bar):
    clicks.append((client.last_frame_time + offset + delay, begins_bar))


with playing(source, note) as player:
    sender = jack.Client("sender", no_start_server=True)
    port = sender.midi_outports.register("output")

    @sender.set_process_callback
    def send(_):
        port.clear_buffer()
        if waiting and not origin:
            origin.append(sender.last_frame_time)
        while (
            origin
            and waiting
            and (at := waiting[0][0] + origin[0] - sender.last_frame_time) < BLOCK
        ):
            port.write_midi_event(max(0, int(at)), waiting.popleft()[1])

    with sender:
        sender.connect(port, "player:input" if source == "jack" else "pyoca-clock:input")
        waiting.extend(messages)
        wait_until(lambda: origin and sender.last_frame_time > origin[0] + frame)
        report = {"bpm": player.bpm()}

frames, bars = np.array(clicks).T
for name, (first, last, beat, bpm) in stages.items():
    steps = (frames - origin[0] - first) * bpm / 15 / SR
    inside = (steps > -0.5) & (steps < (last - first) * bpm / 15 / SR - 0.5)
    if name == "steady":  # until the start, it played by itself
        inside[: np.flatnonzero(inside & (bars > 0))[0]] = False
    nearest = np.round(steps[inside])
    report[name] = {
        "errors": ((steps[inside] - nearest) * 15_000 / bpm).tolist(),
        "steps": (nearest + 4 * beat).tolist(),
        "bars": (nearest + 4 * beat)[bars[inside] > 0].tolist(),
    }
print(json.dumps(report))
