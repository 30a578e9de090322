"""Python's switch interval is short while a change is prepared, and only then."""

import sys

import pytest

from pyoca import Automaton, CAOscBank


class Witness(Automaton):
    """It notes the interval whenever an instrument asks how many levels it has."""

    def __init__(self, seen):
        self.seen = seen
        super().__init__(8)

    @property
    def levels(self):
        self.seen.append(sys.getswitchinterval())
        return self.cells


def test_it_is_short_for_a_new_object_and_a_change_and_then_as_it_was(server):
    usual, made, changed = sys.getswitchinterval(), [], []
    bank = CAOscBank(Witness(made))
    bank.rule = Witness(changed)
    assert made[0] == changed[0] == pytest.approx(0.00025)
    for _ in range(20):
        with pytest.raises(ValueError, match="freq"):
            bank.freq = -1
    assert sys.getswitchinterval() == usual > 0.001
