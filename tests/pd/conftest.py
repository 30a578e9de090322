from contextlib import ExitStack
from functools import partial

import numpy as np
import pytest
import soundfile

from pyoca.cli.patches import copy_patches
from tests.objects.conftest import boot  # noqa: F401
from tests.patches.pd import require
from tests.pd import hosting


@pytest.fixture(scope="session")
def patches(tmp_path_factory):
    require()
    folder = tmp_path_factory.mktemp("my patches")
    copy_patches(folder, force=True)
    return folder / "pd"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "my piece").mkdir()
    return tmp_path / "my piece"


@pytest.fixture
def click(folder):
    """The arguments of a box that clicks at each step."""
    soundfile.write(folder / "click.wav", np.full(200, 0.5), hosting.SR)
    return "cellaut sounds click.wav rule 204 init centre smooth 0 release 0"


@pytest.fixture
def render(patches, folder):
    return partial(hosting.render, patches, folder)


@pytest.fixture
def start(patches, folder):
    with ExitStack() as stack:
        yield lambda **options: stack.enter_context(hosting.Live(patches, folder, **options))


@pytest.fixture
def pd(start):
    return start()
