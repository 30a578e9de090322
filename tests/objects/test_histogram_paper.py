"""The controls, figures and transients of Serquera and Miranda's paper."""

import numpy as np
import pytest

from pyoca import Coupled, HistogramSynth, Hodgepodge
from pyoca.engine.player import Player
from pyoca.instruments.histogram.engine import HistogramEngine
from tests.graph import amplitudes, decibels, pulses, render, rms, splatter
from tests.objects.making import pyo

SR = 48_000


def test_constants_given_at_first_make_that_very_machine(server):
    synth = HistogramSynth(k=50, r1=2, r2=4, states=300, grid=(24, 40), seed=1)
    expected = Hodgepodge(300, 50, 2, 4, (24, 40), seed=1)
    np.testing.assert_array_equal(synth.automaton._fork().run(20), expected.run(20))


@pytest.mark.parametrize("rule", ["spiral", Hodgepodge(seed=1)], ids=["name", "automaton"])
@pytest.mark.parametrize(
    "change",
    [{"k": 40}, {"r1": 1}, {"r2": 5}, {"states": 500}, {"states": 150}, {"grid": [64, 160]}],
    ids=str,
)
def test_a_constant_changes_while_the_cells_stay(server, rule, change):
    synth = HistogramSynth(rule if isinstance(rule, str) else rule._fork(), seed=1)
    render(server, synth, 0.5)
    before, generation = synth.automaton.cells.copy(), synth.automaton.generation
    synth.change(**change)
    now = {"states": 200, "k": 70, "r1": 3, "r2": 3, "grid": [128, 128], **change}
    assert {name: getattr(synth, name) for name in now} == now
    cells = synth.automaton.cells
    assert synth.automaton.generation == generation
    np.testing.assert_array_equal(cells[:64, :128], before[:64].clip(max=now["states"] - 1))
    expected = Hodgepodge(*now.values(), init=cells).run(9)
    np.testing.assert_array_equal(synth.automaton._fork().run(9), expected)
    assert rms(render(server, synth, 0.5)[:, -4800:]) == pytest.approx(0.125, rel=0.1)


def test_a_fader_on_k_does_not_click(server):
    synth = HistogramSynth(freq=55, seed=1)
    render(server, synth, 1)
    sound = render(server, synth, blocks=120, each=lambda block: synth.setK(70 - block // 4))
    assert splatter(sound[0], 8000, SR) < 0.003


def test_a_pair_gives_each_zone_its_own_and_the_zones_stay(server):
    synth = HistogramSynth("crossfade", seed=1)
    render(server, synth, 0.5)
    zones = synth.automaton.control.cells.copy()
    synth.change(k=(90, 120), r1=3)
    assert (synth.k, synth.r1) == ([90, 120], 3)
    machine = synth.automaton
    np.testing.assert_array_equal(machine.control.cells, zones)
    control = machine.control._fork()
    expected = Coupled(1000, (90, 3, 2), (120, 3, 2), control=control, init=machine.cells)
    np.testing.assert_array_equal(machine._fork().run(9), expected.run(9))


def test_constants_outlast_a_seed_and_a_snapshot_but_only_the_grid_outlasts_its_rule(server):
    synth = HistogramSynth(k=50, grid=32).change(seed=4).change(init="random")
    twin = HistogramSynth().restore(synth.snapshot())
    for each in (synth, twin):
        assert (each.k, each.automaton.k, each.grid) == (50, 50, [32, 32])
        each.rule = "quasi"
        assert (each.k, each.states, each.grid) == (100, 1000, [32, 32])
    assert synth.undo().k == 50
    assert synth.change(k=None, grid=None).automaton._settings() == Hodgepodge()._settings()
    assert synth.change(rule=30).k is None


@pytest.mark.parametrize(
    ("rule", "change", "message"),
    [
        ("spiral", {"k": 200}, r"k must be below states \(200\)"),
        ("spiral", {"states": 60}, r"k must be below states \(60\)"),
        ("spiral", {"k": (10, 20)}, "k must be one number without zones"),
        ("spiral", {"r1": 0}, "r1 must be"),
        (30, {"grid": 16}, "grid belongs to a hodgepodge machine"),
    ],
)
def test_a_bad_constant_is_refused_and_changes_nothing(server, rule, change, message):
    synth = HistogramSynth(rule, seed=1)
    before = synth.snapshot()
    with pytest.raises(ValueError, match=message):
        synth.change(**change)
    assert synth.snapshot() == before


def test_figure_1_has_a_quasi_synchronic_half_that_spirals_invade(server):
    def pulsing(cells):
        """How much the share of ill cells swings. Spirals keep it steady."""
        return (cells == 199).mean(axis=(1, 2)).std()

    synth = HistogramSynth.preset("beside", seed=1)
    right, left = (  # the left half is the occupied one
        Hodgepodge(200, *zone, seed=1).run(800)[600:]
        for zone in zip(synth.k, synth.r1, synth.r2, strict=True)
    )
    assert pulsing(left) > 0.1 > 0.01 > pulsing(right)
    both = synth.automaton._fork().run(800)[600:]
    assert pulsing(both[:, :, :64]) < pulsing(left) / 2
    near_k = (both > 20) & (both < 70)
    assert near_k[:, :, 2:62].mean() > 0.05 > 0.001 > near_k[:, :, 66:126].mean()


def test_figure_2_grows_when_and_where_it_is_planted(server):
    synth, control = (HistogramSynth.preset("planted", seed=1) for _ in range(2))
    render(server, synth, 1)
    assert not synth.automaton.control.cells.any()
    synth.plant(20, 100)
    render(server, synth, 0.2)
    grown = np.argwhere(synth.automaton.control.cells)
    assert len(grown) > 20
    assert np.abs(grown - (20, 100)).max() <= 20
    render(server, synth, 4)
    assert synth.automaton.control.cells.all()
    lowest = 110 * np.arange(1, 7)  # bins 100 to 105, below the growth's k
    planted, left = (amplitudes(s[0], lowest, SR) for s in render(server, [synth, control], 0.5))
    assert planted.max() < left.max() / 100
    with pytest.raises(ValueError, match="plant needs a rule with zones"):
        HistogramSynth().plant()


@pytest.mark.parametrize("rule", ["spiral", "quasi"])
def test_the_bins_below_k_hold_cells_only_in_the_first_generation(server, rule):
    synth = HistogramSynth(rule, seed=1)
    shares = synth.histograms(200)[:, 9 : synth.k].sum(axis=1)
    assert pulses(shares) == [0]


def test_a_transient_begins_each_note_and_dies_away(server):
    beat = pyo.Metro(0.5).play()
    struck, plain = (HistogramSynth(transient=t, trigger=beat, seed=1) for t in (0.5, 0))
    burst = np.subtract(*render(server, [struck, plain], 1))[0].reshape(2, -1)
    for note in burst:
        # An RMS level of 0.125 at first, falling with a time constant of 30 ms.
        assert np.square(note).sum() / SR == pytest.approx(0.125**2 * 0.03 / 2, rel=0.5)
        assert decibels(note[12_000:23_000], note[:1440]) < -60


def movement(settings):
    """How far the spectrum goes in five seconds, in the fifth minute: at most the root of 2."""
    player = Player(HistogramEngine, settings, 8000, 8000)
    spectra = []
    for _ in range(300):
        level = np.sqrt(np.square(player.render()).mean(axis=1))
        spectra.append(player.event().voices[:, 1].copy())
    spectra = np.array(spectra[-60:]) / np.linalg.norm(spectra[-60:], axis=1, keepdims=True)
    return np.linalg.norm(spectra[5:] - spectra[:-5], axis=1).mean(), level


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", ["tide", "chimes", "colours"])
def test_a_wide_preset_still_moves_after_minutes(name, seed):
    distance, levels = movement(HistogramEngine.spec.preset(name, {"seed": seed}))
    assert distance > 0.2
    assert len(levels) == 2
    assert np.linalg.norm(levels) > 0.05
