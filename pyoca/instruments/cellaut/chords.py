"""Which rows of a generation have a note, and how strong."""

import numpy as np

from pyoca.chance import bits, uniform
from pyoca.dsp.units import Unit
from pyoca.instruments.cellaut import pointers
from pyoca.instruments.cellaut.notes import REST
from pyoca.jit import Floats

# In the order of the parameters' options.
_LIVE, _BIRTHS, _DEATHS, TIED = range(4)
_BY_LEVEL, _BY_AGE, _FLAT = range(3)
_ALL, _LOWEST, _HIGHEST, _UP, _DOWN, _RANDOM, _NUMBER = range(7)

FREE, HELD, SKIPPED = range(3)  # a row's tie
# `youth` is 1 at birth, and falls with every generation that the row lives.
ROW = np.dtype([(name, float) for name in ("level", "before", "youth", "tie", "strength")])
row_at = pointers.reader(ROW)


class Chord(Unit):
    """Gives a strength above 0 to each of `rows` that starts a note."""

    pitches: Floats
    kinds: Floats
    rows: Floats
    # Choices are the numbers of their options.
    notes: int
    dynamics: int
    pick: int
    chance: float
    key: int
    beat: int
    last_picked: int
    starting: int
    tied: int

    def run(self, start: int, stop: int) -> None:
        """Work out rows `start` to `stop`, which are all there are."""
        key, pick, last = int(np.int64(bits(self.key, self.beat))), self.pick, self.last_picked
        sign = -1 if (pick == _HIGHEST) | (pick == _DOWN) else 1
        goes_on = ((pick == _UP) | (pick == _DOWN)) and start <= last < stop
        picked, best, number, strongest = -1, np.inf, 0, 0.0
        for i in range(start, stop):
            row = row_at(self.rows, i)
            level = row.level
            if level > 0:
                row.youth = 0.75 * row.youth + 1e-20 if row.before > 0 else 1.0
            strength = level
            if self.notes == _DEATHS:
                strength = 0.0 if level > 0 else row.before
            elif self.notes == _BIRTHS and row.before > 0:
                strength = 0.0
            if strength > 0 and self.dynamics != _BY_LEVEL:
                strength = 1.0 if self.dynamics == _FLAT else 0.35 + 0.65 * row.youth
            row.strength, row.before = strength, level
            if pick == _NUMBER:
                number = (2 * number + (strength > 0)) % (stop + 1)
                picked, strongest = number - 1, strength if strength > strongest else strongest
            elif pick != _ALL and strength > 0 and self.kinds[i] != REST:
                # The lowest rank is picked. Rows of one pitch differ, so an arpeggio has them all.
                rank = sign * (self.pitches[i] + 1e-9 * i)
                if goes_on and rank <= sign * (self.pitches[last] + 1e-9 * last):
                    rank += 1000
                rank = uniform(key, stop + i) if pick == _RANDOM else rank
                if rank < best:
                    picked, best, strongest = i, rank, strength
        if picked >= 0:
            self.last_picked = picked

        tying, self.starting, self.tied = self.notes == TIED, 0, 0
        for i in range(start, stop):
            row = row_at(self.rows, i)
            if pick != _ALL:
                row.strength = strongest if i == picked else 0.0
            if not (tying and row.strength > 0):
                row.tie = FREE
            if row.tie != FREE or self.kinds[i] == REST:
                row.strength = 0.0
            elif row.strength > 0 and uniform(key, i) >= self.chance:
                row.strength, row.tie = 0.0, SKIPPED if tying else FREE
            self.starting += row.strength > 0
            self.tied += row.tie == HELD
