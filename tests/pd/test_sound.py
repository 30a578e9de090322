"""Under `pd -batch`, a box sounds as Python does, on Pd's clock."""

import shutil

import numpy as np
import pyo
import pytest
import soundfile

from pyoca import Alloy, CAOscBank, CellAut, HistogramSynth, SpectralConway
from tests import graph
from tests.cli.program import RECORDINGS, ROOT
from tests.pd.hosting import LATENCY, SR, Bench, onsets, until

SECONDS = 1.0
SCRIPT = """
from pyo import *
from pyoca import CellAut

s = Server(sr=8000, buffersize=1024, duplex=0).boot().start()
notes = CellAut(seed=3, time=0.07)
left = Freeverb(notes).out(0)
right = Tone(Input(1), 900).out(1)
left.ctrl()
s.gui(locals())
"""


def recordings(sr):
    names = ("flute.aif", "drumloop.wav")
    sounds = (soundfile.read(RECORDINGS / name, always_2d=True)[0][:, 0] for name in names)
    return np.array([np.resize(sound, round(SECONDS * sr)) for sound in sounds])


@pytest.mark.parametrize("sr", [44_100, 48_000, 96_000])
def test_every_kind_and_a_script_sound_as_in_python(render, boot, folder, sr):
    hit, inputs = shutil.copy(RECORDINGS / "alum1.wav", folder / "a hit.wav"), recordings(sr)
    (folder / "piece.py").write_text(SCRIPT)
    bench = Bench(
        r"cellaut sounds a\ hit.wav A3 C4 E4 G4 time 0.11 seed 1",
        "bank cellular-vox freq 55 seed 1",
        "alloy stains seed 2",
        "conway whitewater",
        "histogram spiral noise 0.4 seed 4",
        "piece.py",
    )
    sound, console = render(bench, SECONDS, sr=sr, inputs=inputs)
    assert console.complaints == []

    server = boot(sr)
    playback = graph.Playback(server, inputs)
    a, b = (pyo.Sig(stream) for stream in playback.output)
    mono = [
        CellAut([hit, "A3", "C4", "E4", "G4"], time=0.11, seed=1),
        CAOscBank.preset("cellular-vox", freq=55, seed=1),
        Alloy.preset("stains", a, b, seed=2),
        SpectralConway.preset("whitewater", a),
        HistogramSynth.preset("spiral", noise=0.4, seed=4),
    ]
    script = [pyo.Freeverb(CellAut(seed=3, time=0.07)), pyo.Tone(b, 900)]
    expected = np.vstack(graph.render(server, mono + script, SECONDS, each=playback))
    expected = np.vstack([expected[:-2].repeat(2, axis=0), expected[-2:]])[:, :-LATENCY]
    assert not sound[:, :LATENCY].any()
    assert min(map(graph.rms, expected)) > 0.003
    errors = [graph.decibels(x - y, y) for x, y in zip(sound[:, LATENCY:], expected, strict=True)]
    assert max(errors) < -80, errors


def test_clones_with_no_seed_differ_but_each_render_is_the_same(render):
    def clones():
        bench = Bench("clone pyoca~ 2 bank init random")
        return render(bench.at(0.2, "in0 1 rule 90; in0 0 freq 200"), 0.5)

    (first, console), (second, _) = clones(), clones()
    assert graph.rms(first) > 0.01
    assert np.array_equal(first, second)
    assert console.numbers("levels0", "0 ")[0] != console.numbers("levels0", "1 ")[0]


def test_bangs_keep_time_to_a_block_and_pulses_to_the_sample(render, click):
    bench = Bench(f"{click} time none", f"{click} time none latency 64", f"{click} input clock 2")
    beat = bench.obj("loadbang") >> "delay 50" >> "metro 37.3"
    beat >> bench.players[0]
    beat >> bench.players[1]
    bangs, pulses = SR * (0.05 + 0.0373 * np.arange(12)), np.array([1000, 5003, 9064, 14_399])
    inputs = np.zeros((3, SR // 2))
    inputs[2, pulses] = 1
    sound, console = render(bench, 0.48, inputs=inputs)
    for box, latency in enumerate((LATENCY, 64)):
        assert console.numbers(f"replies{box}", "latency") == [[latency]]
        delays = onsets(sound[2 * box])[-len(bangs) :] - bangs
        assert latency - 64 <= delays.min() <= delays.max() <= latency + 1
    assert (onsets(sound[4])[-len(pulses) :] - pulses).tolist() == [LATENCY] * len(pulses)


def test_a_signal_drives_a_parameter_until_a_number_replaces_it(render):
    bench = Bench("bank size 1 rule 204 init centre glide 0").at(0, "in0 input freq 2")
    bench.obj("sig~ 500") >> bench.players[0][2]
    sound, console = render(bench.at(0.5, "in0 freq 700"), 1)
    for part, freq in ((sound[0, 9600:24_000], 500), (sound[0, 33_600:], 700)):
        assert graph.amplitudes(part, [freq], SR)[0] > 1.3 * graph.rms(part) > 0.01
    assert console.complaints == []


def test_a_script_takes_messages_by_name_and_sleeps_on_the_clock_of_pd(render, folder):
    (folder / "piece.py").write_text(
        "import time\n"
        "from pyo import *\n"
        "from pyoca import CAOscBank\n"
        "s = Server().boot()\n"
        "s.start()\n"
        "drone = CAOscBank(size=1, rule=204, init='1', freq=300).out(0)\n"
        "time.sleep(0.2)\n"
        "late = Sig(0.5).out(1)\n"
        "print('a word, and $1')\n"
        "input('Press return')\n"
        "open('last words.txt', 'w').close()\n"
    )
    bench = Bench("piece.py").at(0.1, "in0 drone freq 800; in0 drone freq; in0 dron freq 1")
    sound, console = render(bench, 0.6)
    assert graph.amplitudes(sound[0, 14_400:], [800], SR)[0] > 0.01
    assert onsets(sound[1]).tolist() == [0.2 * SR + LATENCY]
    assert console.printed("replies0", "drone freq") == ["800"]
    assert console.printed("levels0", "drone")[0] == "1"
    assert console.printed("pyoca~")[-2:] == [
        "piece.py: there is no object named 'dron' (did you mean 'drone'?)",
        "a word, and $1",
    ]
    until((folder / "last words.txt").exists, "the script's last line")


@pytest.mark.parametrize("name", ["together.py", "track.py", "own_instrument.py"])
def test_an_example_runs_as_it_is(render, folder, name):
    shutil.copy(ROOT / "examples" / name, folder)
    sound, console = render(Bench(name), 1)
    assert console.complaints == []
    assert min(map(graph.rms, sound)) > 0.003


def test_what_is_wrong_appears_in_the_console(render, folder):
    (folder / "broken.py").write_text("from pyo import *\n\nSine(1 / 0).out()\n")
    bench = Bench("bnak", "broken.py", "bank").at(0, "in2 fre 55; in2 size -4")
    sound, console = render(bench, 0.3)
    said = "\n".join(console.printed("pyoca~"))
    for words in ("did you mean 'bank'", 'broken.py", line 3', "ZeroDivisionError", "'freq'", "-4"):
        assert words in said
    assert "script.py" not in said
    assert not sound[:4].any()
    assert graph.rms(sound[4]) > 0.01
