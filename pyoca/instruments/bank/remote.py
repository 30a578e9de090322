"""CAOscBank's replies and cost."""

from collections.abc import Mapping
from typing import Any

from pyoca.engine.remote import MOST_VOICES, SINE, VOICES, Load, Remote, Setup, automaton_load

_WAVE = 1.2e-9  # a partial of a table, for a sample


def _load(setup: Setup) -> Load:
    partial = SINE if setup.values["table"] is None else _WAVE
    return automaton_load(setup)._replace(steady=setup.sr * setup.width * partial)


def _sines(event: Any, values: Mapping[str, Any], _: float) -> Any:
    """Every voice's fundamental, then every second harmonic, so that a host needs only sines."""
    import numpy as np

    harmonics = values["_table"].harmonics
    numbers = np.flatnonzero(harmonics)[: MOST_VOICES // len(event.voices) + 1]
    factors = np.column_stack([numbers + 1, np.abs(harmonics[numbers])])
    return np.reshape(factors[:, np.newaxis] * event.voices, (-1, 2))


REMOTE = Remote(sound=VOICES._replace(make=_sines), load=_load)
