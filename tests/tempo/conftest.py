import pytest

from pyoca.engine.tempo import tempo
from tests.objects.conftest import boot, reports, server  # noqa: F401


@pytest.fixture(autouse=True)
def usual_tempo():
    yield
    tempo.sync, tempo.bpm, tempo.beats = None, 120, 4
