from tests.tempo.conftest import boot, reports, server, usual_tempo  # noqa: F401
