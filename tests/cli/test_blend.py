import re

import numpy as np
import pytest
import soundfile
import soxr

from pyoca import blend
from pyoca.cli.main import run
from pyoca.engine.registry import SPECS
from tests.cli.program import RECORDINGS
from tests.graph import decibels, rms

SR = 8000


def noise(frames, seed):
    return np.random.default_rng(seed).uniform(-0.2, 0.2, frames).astype(np.float32)


def test_recordings_that_differ_in_rate_length_and_channels(pyoca):
    # pyo's recordings all have one rate, so one is converted first.
    flute, rate = soundfile.read(RECORDINGS / "flute.aif")
    pyoca.write("flûte 22k.FLAC", soxr.resample(flute, rate, 22_050), 22_050)
    stereo, sr = soundfile.read(RECORDINGS / "ounkmaster.aif")
    said = pyoca.ok(
        "blend -o x.wav --bands mel --mul 0.5", "flûte 22k.FLAC", RECORDINGS / "ounkmaster.aif"
    )
    sound, rate = pyoca.read("x.wav")
    assert (sound.shape, rate) == ((len(stereo), 2), sr)
    assert "flûte 22k.FLAC ends at 5.5 s" in said
    a = soxr.resample(pyoca.read("flûte 22k.FLAC")[0], 22_050, sr)
    expected = 0.5 * blend(a, stereo, sr, bands="mel", seed=int(re.search(r"seed (\d+)", said)[1]))
    assert decibels(sound - expected, expected) < -90
    assert rms(sound) > 0.01


@pytest.mark.parametrize("fit", ["pad", "loop", "trim"])
def test_dead_cells_give_a_back_fitted_to_b(pyoca, fit):
    a = noise(3000, 1)
    pyoca.write("a.wav", a, SR, subtype="FLOAT")
    pyoca.write("b.wav", noise(10_000, 2), SR)
    pyoca.ok(f"blend a.wav b.wav -o x.wav --rule 0 --init empty --fit {fit}")
    expected = {"pad": np.pad(a, (0, 7000)), "loop": np.resize(a, 10_000), "trim": a}[fit]
    assert pyoca.read("x.wav")[0][:, 0] == pytest.approx(expected, abs=1e-6)


def test_empty_and_broken_samples_are_taken_as_silence_and_named(pyoca):
    a = noise(100, 1)
    a[[3, 50]] = np.nan, np.inf
    pyoca.write("a.wav", a, SR, subtype="FLOAT")
    pyoca.write("b.wav", np.zeros(0), 96_000)
    warnings = pyoca.warned("blend a.wav b.wav -o x.wav --rule 0 --init empty")
    assert "a.wav: 2 NaN or infinite" in warnings
    assert "b.wav is empty" in warnings
    assert pyoca.read("x.wav")[0][:, 0] == pytest.approx(np.where(np.isfinite(a), a, 0), abs=1e-6)


def test_clipping_is_reported_with_a_level_that_fits(pyoca):
    pyoca.write("a.wav", noise(SR, 1), SR)
    warning = pyoca.warned("blend a.wav a.wav -o x.wav --mul 10")
    pyoca.ok("blend a.wav a.wav -o x.wav", *re.search(r"clipped; (--mul \S+)", warning)[1].split())
    assert 0.85 < np.abs(pyoca.read("x.wav")[0]).max() < 1


def test_no_flag_is_accepted_and_then_ignored(tmp_path, monkeypatch, capsys):
    changes = {
        "rule": "30", "size": "9", "time": "0.1", "frame": "256", "bands": "mel", "overlap": "1",
        "smooth": "0", "init": "centre", "seed": "2", "loop": "2", "mul": "0.5", "add": "0.1",
        "toward": "30", "morph": "1",
    }  # fmt: skip
    monkeypatch.chdir(tmp_path)
    for seed, name in enumerate(("a.wav", "b.wav")):
        soundfile.write(name, noise(SR, seed), SR)

    def blended(flags=""):
        usual = "--seed 1 --toward 110 --morph 0.5"
        assert run(f"blend a.wav b.wav -o x.wav {usual} {flags}".split()) == 0
        return soundfile.read("x.wav")[0]

    plain = blended()
    for name, value in changes.items():
        assert rms(blended(f"--{name} {value}") - plain) > 1e-3, name
    run(["blend", "--help"])
    offered = set(re.findall(r"^  --(\w+)", capsys.readouterr().out, re.M))
    assert offered & SPECS["alloy"].parameters.keys() == {*changes, "revive"}
