import logging

import numpy as np
import pytest
import soundfile

from pyoca import tempo
from pyoca.osc.server import OscServer
from tests.serving import Client, running_audio, taping


@pytest.fixture(scope="module")
def audio():
    with running_audio() as server:
        yield server


@pytest.fixture
def media(tmp_path):
    folder = tmp_path / "media"
    folder.mkdir()
    soundfile.write(folder / "tone.wav", 0.5 * np.sin(2 * np.pi * np.arange(4410) / 100), 44_100)
    (folder / "fifths.scl").write_text("fifths\n1\n3/2\n")
    (folder / "row.cells").write_text("O.OO\n")
    return folder


@pytest.fixture
def osc(audio, media, caplog):
    with OscServer(0, media=media) as server:
        yield server
    tempo.sync, tempo.bpm, tempo.beats = None, 120, 4
    assert [r for r in caplog.get_records("call") if r.levelno >= logging.ERROR] == []


@pytest.fixture
def tape(audio):
    with taping(audio) as take:
        yield take


@pytest.fixture
def client(osc):
    with Client(osc.port) as client:
        yield client
