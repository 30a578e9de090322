import re
import shlex
import sys

import pytest

from pyoca import __version__
from pyoca.engine.registry import SPECS
from tests.cli.program import RECORDINGS, ROOT

COMMANDS = ["demo", "play", "render", "blend", "presets", "explore", "devices", "serve", "patches"]


@pytest.mark.parametrize("words", ["--help", "render bank -h", "blend -h", "serve -h", "presets"])
def test_help_loads_nothing_heavy(pyoca, words):
    pyoca.command = [sys.executable, "-X", "importtime", "-m", "pyoca"]
    result = pyoca.run(words)
    loaded = set(re.findall(r"\| +(\w+)", result.stderr))
    assert result.returncode == 0
    assert "typer" in loaded
    assert not loaded & {"numba", "pyo", "matplotlib"}


def test_the_bare_program_lists_its_commands(pyoca):
    listing = pyoca.ok("").partition("Commands:")[2]
    assert re.findall(r"^  (\w+)", listing, re.M) == COMMANDS
    assert pyoca.ok("--version") == f"pyoca {__version__}\n"


@pytest.mark.parametrize("kind", SPECS)
def test_help_gives_each_flag_with_its_range_and_unit(pyoca, kind):
    entries = re.split(r"\n  (?=-)", pyoca.ok(f"render {kind} --help"))
    flags = {entry.split()[0]: " ".join(entry.split()) for entry in entries}
    for parameter in SPECS[kind].declared:
        if parameter.is_textual and parameter.name != "midi":
            entry = flags[f"--{parameter.name.replace('_', '-')}"]
            assert "default: " in entry
            if parameter.form in ("number", "integer"):
                assert f"{parameter.accepts} {parameter.unit}".strip() in entry


def test_presets_are_listed_with_what_they_sound_like(pyoca):
    lines = {" ".join(line.split()) for line in pyoca.ok("presets").splitlines()}
    for spec in SPECS.values():
        assert {f"{name} {preset.description}" for name, preset in spec.presets.items()} <= lines
    assert re.findall(r"^  (\S+)", pyoca.ok("presets Bank"), re.M) == list(SPECS["bank"].presets)


def test_the_examples_of_render_work(pyoca):
    for name, recording in {"flute.aif": "flute.aif", "drums.wav": "drumloop.wav"}.items():
        (pyoca.folder / name).write_bytes((RECORDINGS / recording).read_bytes())
    examples = re.findall(r"^ +pyoca (render .*)", pyoca.ok("render --help"), re.M)
    assert len(examples) == len(SPECS)
    for example in examples:
        assert pyoca.run("", *shlex.split(example), "--dur", 1).returncode == 0
        sound, sr = pyoca.read("out.wav")
        assert len(sound) == sr
        assert abs(sound).max() > 0.05


def test_the_manual_shows_every_command():
    page = (ROOT / "docs/command-line.md").read_text("utf-8")
    assert [command for command in COMMANDS if f"`pyoca {command}" not in page] == []
