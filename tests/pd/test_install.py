"""`pyoca patches`, and then a Pd that has been told nothing."""

import os
import subprocess
import sys
import venv

import pytest

from pyoca.cli import patches as installer
from tests import graph
from tests.cli.program import ROOT
from tests.patches.pd import require
from tests.pd.hosting import Bench, render


def at_home(home):
    (home / "Documents/Max 9").mkdir(parents=True)
    return {**os.environ, "HOME": str(home), "USERPROFILE": str(home), "APPDATA": str(home)}


def install_and_play(command, home, folder):
    require()
    environment = at_home(home)
    environment.pop("PYTHONPATH", None) if "-m" not in command else None
    subprocess.run([*command, "patches"], env=environment, cwd=ROOT, check=True)
    sound, console = render(None, folder, Bench("bank"), 0.3, environment=environment)
    assert console.complaints == []
    assert graph.rms(sound) > 0.01
    assert any((home / "Documents/Max 9/Packages/pyoca").iterdir())
    return environment


def test_one_command_installs_where_pd_looks(tmp_path, folder):
    install_and_play([sys.executable, "-m", "pyoca"], tmp_path / "my home", folder)


@pytest.mark.wheel
def test_a_wheel_plays_from_a_path_with_spaces_and_says_what_to_run_when_it_has_gone(
    tmp_path, folder
):
    place = tmp_path / "Ann's new env"
    subprocess.run([sys.executable, "-m", "build", "-w", "-o", tmp_path, ROOT], check=True)
    venv.create(place, with_pip=True)
    python = place / "bin/python"
    install = [python, "-I", "-m", "pip", "install", "--quiet", *tmp_path.glob("*.whl")]
    subprocess.run(install, check=True)
    environment = install_and_play([place / "bin/pyoca"], tmp_path / "my home", folder)
    place.rename(tmp_path / "elsewhere")
    _, console = render(None, folder, Bench("bank"), 0.3, environment=environment)
    assert console.printed("pyoca~")[0].endswith("pyoca patches")


@pytest.mark.parametrize("loss", ["python", "pyoca", "launcher"])
def test_a_box_whose_python_has_gone_says_what_to_run(tmp_path, folder, monkeypatch, loss):
    require()
    if loss == "python":
        monkeypatch.setattr(sys, "executable", str(tmp_path / "gone/python"))
    if loss == "pyoca":
        monkeypatch.setattr(installer.launcher, "_ROOT", tmp_path / "gone")
    installer.copy_patches(tmp_path, force=False)
    if loss == "launcher":
        (tmp_path / "pd" / installer.launcher.launcher()[0]).unlink()
    bench = Bench("bank").at(0.1, "in0 freq 55")
    sound, console = render(tmp_path / "pd", folder, bench, 0.5)
    [said] = console.printed("pyoca~")
    assert said.endswith("pyoca patches")
    assert len(console.lines) < 12
    assert not sound.any()


def test_a_newer_version_replaces_its_own_files_unasked(tmp_path, monkeypatch):
    box, shipped = tmp_path / "pd/pyoca~.pd", installer._shipped
    with monkeypatch.context() as older:
        older.setattr(installer, "_shipped", lambda *given: shipped(*given) | {box: b"older"})
        installer.copy_patches(tmp_path, force=False)
    installer.copy_patches(tmp_path, force=False)
    assert box.read_bytes() == (ROOT / "patches/pd/pyoca~.pd").read_bytes()
