import pytest

from tests.osc.conftest import audio, client, media, osc, tape  # noqa: F401
from tests.patches.pd import SR, Pd, require


@pytest.fixture
def pd(osc, tmp_path, request):  # noqa: F811
    """Its parameter, if it has one, is Pd's sampling rate."""
    require()
    with Pd(tmp_path, osc.port, getattr(request, "param", SR)) as running:
        yield running
