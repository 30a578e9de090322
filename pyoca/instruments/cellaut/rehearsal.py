"""Play a silent twin of a sequencer, to write its notes down."""

from collections.abc import Iterator

import numpy as np

from pyoca.engine.changes import AUTOMATON
from pyoca.engine.clock import NEVER
from pyoca.engine.context import Context
from pyoca.engine.tempo import Grid
from pyoca.engine.values import Values
from pyoca.instruments.cellaut.dispatcher import NoteHost
from pyoca.instruments.cellaut.engine import CellAutEngine
from pyoca.instruments.cellaut.notes import NoteEvent

RATE = 1_000_000.0


class _Recorder(NoteHost):
    def __init__(self) -> None:
        self.events: list[NoteEvent] = []

    def is_listening(self) -> bool:
        return True

    def send(self, event: NoteEvent) -> None:
        self.events.append(event)


def rehearse(settings: Values, seconds: float, count: int) -> Iterator[NoteEvent]:
    """The notes of `count` steps from the beginning, with their samples at `RATE`.

    No parameter that shapes the notes may be a signal.
    """
    automaton = settings[AUTOMATON]._fork()
    automaton.reset()
    own = {"time": seconds, "clock": None, "iterations": count, "channels": None, "combine": "sum"}
    context = Context(RATE, 1, Grid(RATE, 120, 4), {}, np.zeros((1, 1)))
    engine = CellAutEngine(
        {**settings, **own, AUTOMATON: automaton, "_adopt": False}, context, 0, 1
    )
    engine.dispatcher.host = recorder = _Recorder()
    engine.is_lead = True
    engine.take_automaton(automaton)
    if engine.toward:
        engine.toward.reset()
    while (sample := engine.wake_at if engine.ended else engine.next_event()) < NEVER:
        engine.now = sample
        if engine.take_event() and engine.count():
            engine.announce()
        yield from recorder.events
        recorder.events.clear()
