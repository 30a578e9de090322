"""Every command that the manual or `--help` shows works, and is still moving near its end."""

import re
import shlex
import shutil

import mido
import numpy as np
import pytest
import soundfile

from pyoca import tempo
from pyoca.cli.main import run
from pyoca.engine.registry import SPECS
from tests.cli.program import RECORDINGS, ROOT
from tests.graph import rms

SECONDS = 6
_COMMAND = re.compile(r"^ *pyoca ((?:play|render|blend) [^#\n]*)", re.M)
_LIVE_ONLY = re.compile(
    r" --(keys|(voices|envelope|(\w+-)?device|buffer|audio|sync|midi) \S+|input \d+\b)"
)


def commands():
    """`play` becomes `render`, so that the sound can be measured."""
    texts = [path.read_text("utf-8") for path in (ROOT / "README.md", *ROOT.glob("docs/*.md"))]
    texts += [path.read_text("utf-8") for path in ROOT.glob("pyoca/cli/*.py")]
    texts += [f"pyoca play {kind} {spec.view.example}" for kind, spec in SPECS.items()]
    found = {_LIVE_ONLY.sub("", line).strip() for line in _COMMAND.findall("\n".join(texts))}
    return sorted({re.sub(r"^play (.*)", r"render \1 -o out.wav", line) for line in found})


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield tmp_path
    tempo.bpm, tempo.beats = 120, 4


@pytest.mark.parametrize("command", commands())
def test_a_command_lives(command, folder, capsys):
    words = shlex.split(re.sub(r" --picture \S+", "", command))
    out = words[words.index("-o") + 1]
    for name in set(re.findall(r"\w+\.(?:wav|aif|flac|mp3|m4a)", command)) - {out}:
        is_hit = re.match("drum|kick|rain", name)
        shutil.copy(RECORDINGS / ("drumloop.wav" if is_hit else "flute.aif"), name)
    length = [] if words[0] == "blend" or out.endswith(".mid") else ["--dur", str(SECONDS)]
    assert run([*words, *length]) == 0
    assert not re.search("died|silence", capsys.readouterr().err)
    if out.endswith(".mid"):
        song = mido.MidiFile(out)
        times = np.cumsum([message.time for message in song])
        starts = times[[message.type == "note_on" for message in song]]
        assert starts.max() > 0.8 * song.length
    else:
        sound, _ = soundfile.read(out)
        assert rms(sound[-len(sound) // 4 :]) > 0.003
