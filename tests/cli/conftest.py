import os

import pytest

from tests import jack
from tests.cli.program import Program


@pytest.fixture
def pyoca(tmp_path):
    return Program(tmp_path)


@pytest.fixture
def on_jack(pyoca):
    if not jack.is_installed():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(jack.MISSING)
    with jack.dummy_server(synchronous=True) as environment:
        pyoca.environment |= {
            name: value for name, value in environment.items() if name.startswith("JACK")
        }
        yield pyoca
