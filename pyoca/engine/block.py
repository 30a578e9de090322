"""The one compiled call that renders a block in which nothing happens."""

from pyoca.dsp.unit_type import run_unit
from pyoca.dsp.units import Chain, FloatRows, Unit, compiled
from pyoca.jit import Floats


class Block(Unit):
    """Its `run` returns True, having made no sound, if the block needs Python.

    `before` reads the inputs and looks for triggers, and `after` makes the sound. `due` is the
    next sample at which something is known to happen. If that is all, `is_busy` stays False.
    """

    before: Chain
    after: Unit
    now: int
    due: int
    is_busy: bool
    has_sensed: bool

    def run(self, start: int, stop: int) -> bool:
        self.has_sensed = False
        if self.is_busy:
            return True
        self.is_busy = run_unit(self.before, 0, stop)
        if self.is_busy or self.due < self.now + stop:
            self.has_sensed = True
            return True
        run_unit(self.after, 0, stop)
        self.now += stop
        return False

    @compiled("void(i8, i8)")
    def finish(self, size: int, due: int) -> None:
        """Make the sound of a block that Python has seen."""
        run_unit(self.after, 0, size)
        self.now, self.due = self.now + size, due


class Clear(Unit):
    """Begins the block with each stream's `add`."""

    out: FloatRows
    offsets: Floats

    def run(self, start: int, stop: int) -> None:
        for row in range(len(self.out)):
            samples, offset = self.out[row], self.offsets[row]
            for n in range(stop):
                samples[n] = offset
