"""Combination tones between the strongest recent partial and the whole seed list."""

import numpy as np
import pytest

from pyoca import SpectralConway
from tests.graph import amplitudes, render
from tests.objects.making import pyo

STILL = {"time": None, "tones": 0.5, "tone_delay": 0.2}


def test_seeded_partials_give_tones_after_the_delay(server):
    world = SpectralConway(**STILL).seed([(300, 0.04), (470, 0.1)])
    render(server, world, 0.19)
    assert len(world.partials) == 2
    render(server, world, 0.2)
    assert world.partials == [(170, 0.02), (300, 0.04), (470, 0.1), (770, 0.02)]
    heard = amplitudes(render(server, world, 0.5)[0], [170, 770], 48_000)
    np.testing.assert_allclose(heard, 0.02, rtol=0.02)


def test_a_new_partial_combines_with_the_earlier_ones_even_if_they_are_dead(server):
    world = SpectralConway(time=None).seed([(300, 0.1), (1000, 0.2)]).setCell(0, False)
    world.setCell(1, False).change(**STILL).seed([(1100, 0.05)])  # in place of 1000
    render(server, world, 0.3)
    assert world.partials == [(800, 0.05), (1100, 0.05), (1400, 0.05)]


@pytest.mark.parametrize(
    ("source", "expected"), [("all", [700, 1000, 1700, 2700]), ("analysis", [1000, 1700])]
)
def test_a_heard_partial_combines_with_what_was_seeded_before(server, source, expected):
    world = SpectralConway(pyo.Sine(1700, mul=0.2), time=None, tones_from=source, peaks=1)
    world.seed([(1000, 0.1)]).change(**STILL)
    render(server, world, 0.5)
    np.testing.assert_allclose([hertz for hertz, _ in world.partials], expected, atol=1)


def test_a_chord_that_comes_note_by_note_gives_its_tones_once(server):
    world = SpectralConway(**STILL).seed([(300, 0.1)]).seed([(470, 0.1)])
    render(server, world, 0.3)
    assert [hertz for hertz, _ in world.partials] == [170, 300, 470, 770]
