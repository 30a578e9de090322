"""Steps, sounds, rules and sizes depend on each other, and may be changed in any order."""

import json
import random
from contextlib import suppress

import numpy as np
import pytest

from pyoca.instruments.cellaut.spec import SPEC
from tests.cellaut.playing import Playing

CHOICES = {
    "sounds": [None, ["kick"], ["kick", "hat", "snare"], [60, None, 64, "hat", 67]],
    "steps": [None, 1, 3, 8, 16],
    "rule": [30, 90, "life", "spiral", "voter", "0020121303", [0, 0.3, 1, 0]],
    "size": [1, 3, 8, 16, 48],
    "init": [None, "random", "x...x.x.", "euclid 5 16", ["x..", ".x.", "..x"], "glider", "empty"],
    "direction": ["forward", "bounce", "random"],
    "pick": ["all", "up", "number"],
    "ghost": [None, 0.3],
    "notes": ["live", "tied"],
    "time": ["1/128", 0.01],
}


def watched():
    playing, errors = Playing(), []
    playing.context.report = lambda _, error: errors.append(error)
    return playing, errors


@pytest.mark.parametrize("seed", range(20))
def test_any_change_is_refused_or_plays(seed):
    chance, (playing, errors) = random.Random(seed), watched()
    for _ in range(12):
        names = chance.sample([*CHOICES], chance.randint(1, 3))
        values = {name: chance.choice(CHOICES[name]) for name in names}
        preset = chance.choice([*SPEC.presets]) if chance.random() < 0.1 else None
        timing = chance.choice([0, "1/32", 2]), chance.choice([0, "1/64"])
        with suppress(ValueError):
            playing.change(values, *timing, preset=preset)
        assert np.abs(playing.sound(chance.choice([0.005, 0.04]))).max() < 1
    playing.sound(0.7)
    assert errors == []
    held = sum(1 if event.starts else -1 for event in playing.events)
    assert held == playing.engine.parts[0].sequencer.held  # so no MIDI note hangs
    assert (playing.engine.width, playing.engine.steps) == (
        playing.width,
        playing.settings["steps"],
    )
    twin = Playing()
    twin.restore(json.loads(json.dumps(playing.capture()())))
    twin.render()
    assert (twin.width, twin.settings["steps"]) == (playing.width, playing.settings["steps"])


def test_a_waiting_rule_is_replaced_under_a_change_that_was_built_on_it():
    playing, errors = watched()
    playing.change({"rule": "life"}, 4)
    playing.change({"sounds": ["kick"], "steps": 3}, 4)
    playing.change({"rule": 204}, 8)
    playing.sound(0.1)
    assert (errors, playing.automaton.rule, playing.automaton.cells.size) == ([], 204, 3)
