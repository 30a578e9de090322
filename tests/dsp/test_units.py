import numpy as np
import pytest

from pyoca.dsp.unit_type import run_unit
from pyoca.dsp.units import Chain, FloatRows, Unit, compiled
from pyoca.jit import Ints


class Ramp(Unit):
    kept = ("level", "counts")
    out: FloatRows
    counts: Ints
    level: float
    is_on: bool

    def run(self, start: int, stop: int) -> bool:
        for n in range(start, stop):
            self.level += 0.5
            self.out[1, n] += self.level
        self.counts[0] += 1
        self.is_on = not self.is_on
        return self.level > 2

    @compiled("f8(f8[::1])")
    def above(self, values):
        return values[0] - self.level


class Twice(Unit):
    inner: Unit
    ramp: Ramp

    def run(self, start: int, stop: int) -> None:
        run_unit(self.inner, start, stop)
        run_unit(self.ramp, start, stop)
        self.ramp.level = -1


def ramp(out):
    unit = Ramp()
    unit.out, unit.counts = out, np.zeros(1, np.int32)
    return unit


def test_a_chain_runs_its_units_on_their_own_fields():
    out = np.zeros((2, 6))
    first, second = ramp(out), ramp(out)
    second.level = 1
    chain = Chain([first, second])
    assert not chain.run(1, 3)
    assert first.is_on is True
    assert chain.run(3, 4)
    assert out.tolist() == [[0] * 6, [0, 2, 3, 4, 0, 0]]
    assert (first.level, first.counts[0], first.above(np.array([10.0]))) == (1.5, 2, 8.5)


def test_a_unit_can_hold_others():
    out, outer = np.zeros((2, 1)), Twice()
    outer.inner = outer.ramp = ramp(out)
    assert not outer.run(0, 1)
    assert (out[1, 0], outer.ramp.level) == (1.5, -1)


def test_the_state_is_live():
    unit = ramp(np.zeros((2, 1)))
    unit.state()["level"][:] = 7
    unit.run(0, 1)
    assert {name: array.tolist() for name, array in unit.state().items()} == {
        "level": [7.5],
        "counts": [1],
    }


@pytest.mark.parametrize("wrong", [np.zeros(4), np.zeros((2, 2), np.float32), np.zeros((2, 4)).T])
def test_an_array_of_another_kind_is_refused(wrong):
    with pytest.raises(TypeError, match="out must be a contiguous 2-D array of float64"):
        ramp(wrong)
