import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyoca import Probabilistic, blend
from pyoca.instruments.alloy.blend import Blender
from tests.graph import amplitudes, decibels

SR = 48_000
A, B = np.random.default_rng(0).uniform(-0.5, 0.5, (2, 9000)).astype("f4")


def test_it_matches_the_authors_program():
    case = np.load(Path(__file__).parents[1] / "reference/alloy.npz")
    settings = {name: case[name] for name in ("sr", "grid", "frame", "smooth")}
    assert decibels(blend(case["a"], case["b"], **settings) - case["blend"], case["blend"]) < -120


def test_steps_stretches_the_automaton_as_a_grid_is():
    automaton = Probabilistic(seed=3)
    stretched = blend(A, B, SR, automaton, steps=7, frame=128)
    assert automaton.generation == 0
    assert np.array_equal(stretched, blend(A, B, SR, grid=automaton.run(7), frame=128))


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.integers(0, 3000), st.integers(8, 700), st.integers(1, 50))
def test_uniform_cells_give_one_source_whole(length, hop, steps):
    a, b = A[:length], B[:length]
    for state, source in enumerate((a, b)):
        grid = np.full((steps, 3), state)
        result = blend(a, b, SR, grid=grid, frame=2 * hop, smooth=0)
        assert result == pytest.approx(source, abs=1e-5)


@settings(derandomize=True, deadline=None, max_examples=30)
@given(st.lists(st.integers(0, len(A)), max_size=8), st.sampled_from([None, 5, 500]))
def test_pieces_of_any_length_give_the_same_blend(cuts, steps):
    chosen = {"seed": 1, "time": 0.01, "steps": steps, "frame": 256}
    blender = Blender(SR, 1, len(A), **chosen)
    pieces = zip(*(np.split(x[:, None], sorted(cuts)) for x in (A, B)), strict=True)
    result = np.concatenate([*(blender.push(a, b) for a, b in pieces), blender.finish()])
    assert result[:, 0] == pytest.approx(blend(A, B, SR, **chosen), abs=1e-6)


def gains(frequencies, row, **chosen):
    tones = np.sin(2 * np.pi * np.outer(frequencies, np.arange(SR) / SR)).sum(axis=0)
    sound = blend(0 * tones, tones, SR, grid=[row], frame=8192, smooth=0, **chosen)
    return amplitudes(sound[8192:-8192], frequencies, SR)


@pytest.mark.parametrize(
    ("bands", "edge"),
    [
        ("linear", lambda share: 24_000 * share),
        ("log", lambda share: 40 * 600**share),
        ("mel", lambda share: 700 * ((1 + 24_000 / 700) ** share - 1)),
    ],
)
def test_band_edges(bands, edge):
    low, high = edge(2 / 4), edge(3 / 4)
    probes = [0.95 * low, 1.05 * low, 0.95 * high, 1.05 * high]
    assert gains(probes, [0, 0, 1, 0], bands=bands) == pytest.approx([0, 1, 1, 0], abs=0.01)


def test_overlap_fades_a_band_into_its_neighbours():
    probes = [6000, 9000, 12_000, 15_000, 18_000]
    assert gains(probes, [0, 1], overlap=1) == pytest.approx([0, 0.25, 0.5, 0.75, 1], abs=0.01)
    assert gains(probes, [0, 1], overlap=0.5) == pytest.approx([0, 0, 0.5, 1, 1], abs=0.01)


def test_sources_may_differ_in_length_and_channels():
    stereo = np.column_stack([A, -A])
    padded = np.column_stack([np.pad(B[:100], (0, len(A) - 100))] * 2)
    assert np.array_equal(blend(stereo, B[:100], SR, seed=1), blend(stereo, padded, SR, seed=1))
    assert blend([], [], SR).shape == (0,)


def test_samples_that_are_not_finite_count_as_silence():
    spoilt, clean = A.astype(float), A.copy()
    spoilt[[5, 900, 4000]], clean[[5, 900, 4000]] = [np.nan, -np.inf, 1e300], 0
    assert np.array_equal(blend(spoilt, B, SR, seed=1), blend(clean, B, SR, seed=1))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"a": "voice.wav"}, "a must be an array"),
        ({"b": np.zeros((2, 9000))}, r"b must be .* not one of the shape \(2, 9000\)"),
        ({"sr": 0}, "sr must be"),
        ({"frame": 1001}, "frame must be an even number"),
        ({"grid": [0, 1]}, r"grid must have the shape \(steps, cells\)"),
        ({"grid": [[2]]}, "grid must hold values from 0 to 1"),
        ({"grid": [[1]], "steps": 1}, "steps or grid, not both"),
        ({"rule": "stain"}, "did you mean 'stains'"),
    ],
)
def test_mistakes_are_named(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        blend(**{"a": A, "b": B, "sr": SR, **arguments})


def test_it_needs_no_pyo():
    code = "import sys, pyoca; pyoca.blend([0.], [1.], 8000); sys.exit('pyo' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
