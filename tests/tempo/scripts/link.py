"""Be the player's Link peer, and report where its clicks fell in each stage."""

import asyncio
import json
import socket
import sys
import time

import aalink

from tests.tempo.scripts.listening import BLOCK, SR, playing, wait_until

assert [name for _, name in socket.if_nameindex() if not name.endswith("0")] == ["lo"]
seconds, clicks, report = float(sys.argv[2]), [], {}


async def join():
    peer = aalink.Link(124)
    peer.quantum, peer.enabled = 4, True
    return peer


def note(client, offset, begins_bar):
    """A block is heard one block after its cycle begins."""
    ahead = (BLOCK + offset - client.frames_since_cycle_start) / SR
    clicks.append((4 * (link.beat + ahead * link.tempo / 60), begins_bar))


def stage(name, bpm):
    wait_until(lambda: abs(player.bpm() - bpm) < 0.01 and abs(link.tempo - bpm) < 0.01)
    first = len(clicks)
    wait_until(lambda: len(clicks) >= first + seconds * bpm / 15)
    heard = clicks[first:]
    report[name] = {
        "errors": [(step - round(step)) * 15_000 / bpm for step, _ in heard],
        "steps": [round(step) for step, _ in heard],
        "bars": [round(step) for step, begins_bar in heard if begins_bar],
    }


link = asyncio.run(join())
time.sleep(1)  # the older session is the one that others join
with playing("link", note) as player:
    wait_until(lambda: link.num_peers == 1 and abs(player.bpm() - 124) < 0.01)
    time.sleep(0.7)  # in which it finds the bar
    stage("steady", 124)
    link.tempo = 140
    stage("changed", 140)
    player.bpm(150)
    stage("proposed", 150)
    link.enabled = False
    stage("gone", 150)
    report["bpm"] = player.bpm()
print(json.dumps(report))
