import subprocess
import sys
import venv

import mido
import numpy as np
import pytest
from matplotlib.image import imread

from pyoca.engine.registry import SPECS
from tests.cli.program import ENVIRONMENT, ROOT, Program
from tests.graph import rms, splatter

PIECES = [*SPECS, "together", "track"]


def check_sounds(pyoca, folder):
    for name in PIECES:
        sound, sr = pyoca.read(f"{folder}/{name}.wav")
        levels = [20 * np.log10(rms(side)) for side in sound.T]
        assert levels == pytest.approx([-20, -20], abs=1), name
        assert rms(sound[:, 0] - sound[:, 1]) > 0.01, name
        assert np.abs(sound).max() < 0.9, name
        assert min(map(rms, np.array_split(sound, len(sound) // sr))) > 0.005, name
        if name not in ("alloy", "track"):  # A sawtooth or a hi-hat fills the whole spectrum.
            assert splatter(sound[:, 0], 20_000, sr) < 1e-4, name


def check_track(pyoca, folder):
    """The MIDI file is what is heard."""
    song, (sound, sr) = mido.MidiFile(folder / "track.mid"), pyoca.read(folder / "track.wav")
    assert [track.name for track in song.tracks[1:]] == ["drums", "bass", "chords"]
    assert [song.length, len(sound) / sr] == pytest.approx([16 * 4 * 60 / 124] * 2, abs=1e-3)
    times = np.cumsum([message.time for message in song])
    is_hat = [m.type == "note_on" and (m.channel, m.note) == (9, 42) for m in song]
    hats = np.rint(times[is_hat] * sr).astype(int)[1:-20]
    hiss = np.diff(sound[:, 0], 4)
    rises = [rms(hiss[at : at + 240]) / rms(hiss[at - 244 : at - 4]) for at in hats]
    assert len(rises) > 64
    assert np.median(rises) > 5


def test_the_demo_is_seven_stereo_sounds_at_one_level_their_pictures_and_a_midi_file(pyoca):
    said = pyoca.ok("demo --no-play --out new/démo")
    folder = pyoca.folder / "new/démo"
    assert str(folder) in said
    check_sounds(pyoca, folder)
    check_track(pyoca, folder)
    assert sorted(path.stem for path in folder.glob("*.png")) == sorted(PIECES)
    assert all(imread(path).std() > 0.1 for path in folder.glob("*.png"))


@pytest.mark.wheel
def test_the_wheel_works_alone_in_a_new_environment(tmp_path):
    def call(*command):
        subprocess.run(command, cwd=tmp_path, env=ENVIRONMENT, check=True)

    call(sys.executable, "-m", "build", "--outdir", tmp_path, ROOT)
    [wheel] = tmp_path.glob("*.whl")
    venv.create(tmp_path / "env", with_pip=True)
    scripts = tmp_path / "env" / ("Scripts" if sys.platform == "win32" else "bin")
    call(scripts / "pip", "install", "--quiet", wheel)
    pyoca = Program(tmp_path, [scripts / "pyoca"])

    # Without the plot extra, only the pictures are missing.
    assert "pictures need matplotlib" in pyoca.warned("demo --no-play")
    check_sounds(pyoca, "pyoca-demo")
    assert "pictures need matplotlib" in pyoca.refused("render bank -o x.wav --picture x.png")

    def contents(folder):
        paths = folder.glob("*/**/[!.]*.*")
        return {path.relative_to(folder): path.read_bytes() for path in paths}

    pyoca.ok("patches copied")
    assert contents(tmp_path / "copied").items() >= contents(ROOT / "patches").items() > set()
