"""Time blocks as a sound card asks for them: a block that follows a sleep finds the caches cold."""

import time
from typing import NamedTuple

import numpy as np

SR = 48_000
_SETTLING = 0.1  # seconds, paced but not counted


class Shares(NamedTuple):
    """For each block, as shares of its length."""

    work: np.ndarray
    since_due: np.ndarray  # with the time to wake up and to get the GIL


def _play(render, period, seconds, pauses):
    clock, times, work = time.perf_counter, [], 0.0
    for _ in range(round((_SETTLING + seconds) / period)):
        pause = max(period - work, 0)
        due = clock() + pause
        if pauses:
            time.sleep(pause)
        start = clock()
        render()
        end = clock()
        work = end - start
        times.append((work, end - due))
    return times[round(_SETTLING / period) :]


def paced(players, block, seconds, turns=4, pauses=True):
    """The `Shares` of each player over its first seconds. A missing player is None, and stays so.

    `player(block)` is a context that gives the function to render a block. The players take turns,
    so that a slow spell of the machine falls on all of them. Only one exists at a time, and it
    runs quickly through what it played in its earlier turns.
    """
    period, times = block / SR, [[] for _ in players]
    for turn in range(turns):
        for player, taken in zip(players, times, strict=True):
            if player:
                with player(block) as render:
                    for _ in range(round(turn * seconds / turns / period)):
                        render()
                    taken += _play(render, period, seconds / turns, pauses)
    return [Shares(*np.transpose(taken) / period) if taken else None for taken in times]


def percentile(shares):
    return np.percentile(shares, 99)
