"""A CellAut with no pyo around it."""

import numpy as np

from pyoca.engine.player import Player
from pyoca.instruments.cellaut.dispatcher import NoteHost
from pyoca.instruments.cellaut.engine import CellAutEngine

SR, BLOCK = 48_000, 240
STEP = 0.01
STILL = 204


class Playing(Player, NoteHost):
    def __init__(self, sounds=None, *, preset=None, **values):
        values = {"seed": 1, **values, **({"sounds": sounds} if sounds else {})}
        values = CellAutEngine.spec.preset(preset, values) if preset else {"time": STEP, **values}
        super().__init__(CellAutEngine, values, SR, BLOCK)
        self.engine.dispatcher.host, self.events, self.warnings = self, [], []
        self.context.warn = self.warnings.append

    def is_listening(self):
        return True

    def send(self, event):
        self.events.append(event)

    def sound(self, seconds):
        return np.hstack([self.render().copy() for _ in range(round(seconds * SR / BLOCK))])

    def chords(self, count, step=STEP):
        """The notes that begin in each of the next steps."""
        start, self.events = self.context.block_start, []
        self.sound(count * step)
        chords = [[] for _ in range(count)]
        for event in self.events:
            if event.starts:
                chords[int((event.sample - start + 1) / (step * SR))].append(event.note)
        return chords

    def pitches(self, count):
        return [[note.pitch for note in chord] for chord in self.chords(count)]

    def line(self, count):
        """One pitch a step, or None for a rest."""
        return [pitch for chord in self.pitches(count) for (pitch,) in [chord or [None]]]

    def typed(self, count, step=STEP):
        """What each row plays, as one would type it."""
        steps = self.settings["steps"] or 1
        rows = [{note.cell // steps for note in chord} for chord in self.chords(count, step)]
        return ["".join(".x"[row in chord] for chord in rows) for row in range(self.width)]
