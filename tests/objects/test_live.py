"""Live coding on a real audio thread."""

import os

import pytest

from tests import jack
from tests.objects.making import CLASSES, finished_classes, run_script


@pytest.fixture
def environment():
    if not jack.is_installed():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(jack.MISSING)
    with jack.dummy_server() as environment:
        yield environment


def test_everything_can_change_while_it_plays(environment):
    assert finished_classes(run_script("live", environment=environment)) == CLASSES
