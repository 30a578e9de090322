"""Stereo, presets, fades and hush in a box."""

import numpy as np
import pytest

from pyoca import CAOscBank, HistogramSynth
from tests import graph
from tests.pd.hosting import LATENCY, SR, TONE, Bench


def during(sound, start, stop):
    return sound[..., round(start * SR) + LATENCY : round(stop * SR) + LATENCY]


def test_two_channels_a_faded_preset_and_a_change_on_the_beat_sound_as_in_python(render, boot):
    bench = Bench("bank triangles channels 2 spread 0.8 seed 1")
    bench.at(0.2005, "in0 preset cellular-vox fade 0.2").at(0.4005, "in0 rule 30 quantize beat")
    sound, console = render(bench, 0.8)
    assert console.complaints == []

    server = boot(SR, block=64)
    bank = CAOscBank.preset("triangles", channels=2, spread=0.8, seed=1)
    parts = graph.render(server, [bank], 0.2)
    bank.change(preset="cellular-vox", fade=0.2)
    parts += graph.render(server, [bank], 0.2)
    bank.change(rule=30, quantize="beat")
    expected = np.hstack(parts + graph.render(server, [bank], 0.4))[:, :-LATENCY]
    assert graph.rms(expected[0] - expected[1]) > 0.01
    assert graph.decibels(sound[:, LATENCY:] - expected, expected) < -80


def test_a_playing_box_becomes_stereo_and_says_when_it_has_too_few_outlets(render):
    bench = Bench("bank init random time 0.05").at(0.2, "in0 channels 2").at(0.6, "in0 channels 4")
    sound, console = render(bench, 0.7)
    assert np.array_equal(*during(sound, 0, 0.19))
    left, right = during(sound, 0.4, 0.59)
    assert min(map(graph.rms, (left, right, left - right))) > 0.01
    assert console.complaints == [
        "pyoca~: bank: its 4 channels take turns at the box's two outlets"
    ]


def test_a_hush_fades_every_box_and_start_brings_one_back(render, folder):
    (folder / "piece.py").write_text("import pyoca\nbank = pyoca.CAOscBank(init='random').out()\n")
    bench = Bench(f"{TONE} freq 500", f"{TONE} freq 700", "piece.py")
    sound, console = render(bench.at(0.2, "in0 hush 0.2").at(0.5, "in1 start"), 0.7)
    assert console.complaints == []
    full, fading = (graph.rms(during(sound[2], *span)) for span in ((0.1, 0.2), (0.29, 0.31)))
    assert 0.3 * full < fading < 0.8 * full
    assert graph.rms(during(sound[4], 0.1, 0.2)) > 0.01
    assert not during(sound, 0.41, 0.49).any()
    assert not during(sound[[0, 4]], 0.5, 0.69).any()
    assert graph.rms(during(sound[2], 0.59, 0.69)) == pytest.approx(full, 0.01)


def test_messages_follow_a_name_to_the_objects_that_a_script_makes_later(render, folder):
    (folder / "piece.py").write_text(
        "from pyo import *\n"
        "from pyoca import CAOscBank\n"
        "def tone(name, side):\n"
        "    return CAOscBank(size=1, rule=204, init='1', glide=0, time=0.1, name=name).out(side)\n"
        "variable = tone('drone', 0)\n"
        "later = CallAfter(lambda: [tone('drone', 0), tone('late', 1)], 0.1)\n"
    )
    bench = Bench("piece.py").at(0.3, "in0 drone freq 500; in0 late freq 700")
    sound, console = render(bench, 0.6)
    assert console.complaints == []
    for side, freq in zip(during(sound, 0.35, 0.55), (500, 700), strict=True):
        assert graph.amplitudes(side, [freq], SR)[0] > 1.3 * graph.rms(side) > 0.01


def test_a_box_says_that_it_has_no_midi_ports_and_its_tempo_has_a_fader(render):
    bench = Bench("cellaut").at(0.1, "in0 sync midi; in0 midi 1; in0 fader bpm 0.5; in0 bpm")
    sound, console = render(bench.at(0.15, "in0 mul 0.9"), 0.4)
    clock, notes = console.complaints
    assert "no MIDI ports: step it" in clock
    assert "no MIDI ports: give its note replies" in notes
    assert console.numbers("replies0", "bpm") == [[140]]
    assert graph.rms(during(sound, 0.2, 0.39)) > 0.01


def test_a_growth_is_planted_and_its_machine_is_changed_as_in_python(render, boot):
    bench = Bench("histogram planted seed 1").at(0.1005, "in0 plant 20 30")
    bench.at(0.2005, "in0 settings r1 3 r2 4").at(0.3005, "in0 loudness -30")
    sound, console = render(bench.at(0.4005, "in0 settings toward spiral morph 0.5"), 0.6)
    assert console.complaints == []

    server = boot(SR, block=64)
    synth = HistogramSynth.preset("planted", seed=1)
    parts = graph.render(server, [synth], 0.1)
    synth.plant(20, 30)
    for values in ({"r1": 3, "r2": 4}, {"loudness": -30}, {"toward": "spiral", "morph": 0.5}):
        parts += graph.render(server, [synth], 0.1)
        synth.change(**values)
    expected = np.hstack(parts + graph.render(server, [synth], 0.2))[0, :-LATENCY]
    assert graph.rms(expected) > 0.01
    assert graph.decibels(sound[0, LATENCY:] - expected, expected) < -80
