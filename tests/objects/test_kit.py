"""The mistakes that the maker of an instrument can make."""

import numpy as np
import pytest

from pyoca import kit
from pyoca.engine import registry
from tests.graph import render


@pytest.fixture
def define():
    def define(*parameters, **members):
        spec = kit.declare("Trial", "A trial.", parameters)
        engine = type("TrialEngine", (kit.Engine,), {"spec": spec, **members})
        return type("Trial", (kit.Instrument,), {"engine": engine})

    yield define
    registry.SPECS.pop("trial", None)


@pytest.mark.parametrize("name", ["state", "count", "voice", "clock", "now", "out", "levels"])
def test_an_attribute_that_every_engine_has_is_refused_by_name(server, define, name):
    with pytest.raises(ValueError, match=f"TrialEngine.build sets '{name}'"):
        define(build=lambda self: setattr(self, name, np.zeros(3)))()


def test_only_arrays_can_be_kept(server, define):
    with pytest.raises(TypeError, match="kept 'phase' must be a numpy array"):
        define(kept=("phase",), build=lambda self: setattr(self, "phase", 0.0))()


def test_an_array_may_be_sized_by_a_whole_number(server, define):
    def build(self):
        self.slots = np.ones(self.values["n"])

    def sound(self, out, inputs):
        out += self.slots.sum()

    trial = define(kit.integer("n", 3, 1, 9, "Slots."), kept=("slots",), build=build, sound=sound)()
    assert render(server, trial, blocks=2)[0, -1] == 3
    trial.n = 5
    assert render(server, trial, blocks=8)[0, -1] == 5


@pytest.mark.parametrize("name", ["rule", "fade", "play", "_own", "two words"])
def test_a_parameter_cannot_take_a_name_that_is_in_use(name):
    with pytest.raises(ValueError, match=f"cannot have a parameter called '{name}'"):
        kit.declare("Trial", "A trial.", [kit.flag(name, False, "A flag.")])


def test_a_guard_needs_presets(server, define):
    with pytest.raises(ValueError, match="Trial has none"):
        define()(guard="x")
