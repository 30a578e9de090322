import gc

import pytest

from pyoca.objects import housekeeping
from tests.objects.making import pyo


@pytest.fixture
def boot():
    """Boots a manual server, in place of the one that it booted before."""
    servers = []

    def close():
        while servers:
            server = servers.pop()
            server.stop()
            server.shutdown()

    def start(sr=48_000, block=256):
        close()
        server = pyo.Server(sr, 2, block, 0, "manual")
        server.deactivateMidi()
        servers.append(server.boot().start())
        return server

    yield start
    close()
    gc.collect(1)


@pytest.fixture
def server(boot):
    return boot()


@pytest.fixture(autouse=True)
def reports(caplog):
    """The errors that the audio thread reported. A test that does not look expects none."""
    looked = []

    def read():
        housekeeping.catch_up()
        looked.append(True)
        return [record for record in caplog.get_records("call") if record.name == "pyoca"]

    yield read
    if not looked:
        assert [record.getMessage() for record in read() if record.levelname == "ERROR"] == []
