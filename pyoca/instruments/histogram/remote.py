"""HistogramSynth's cost."""

from pyoca.engine.remote import SINE, Load, Remote, Setup, automaton_load

_NOISE = 100e-9  # for a sample


def _load(setup: Setup) -> Load:
    from pyoca.instruments.histogram.spec import DEFAULT_BINS  # which imports this module

    first, stop = setup.values["bins"] or (0, DEFAULT_BINS)
    width = min(setup.width, abs(stop - first))
    noise = _NOISE if setup.highest("noise", 1) else 0
    steady = setup.sr * (width * SINE + noise)
    # A trigger starts new oscillators too.
    return automaton_load(setup)._replace(steady=steady, width=width, per_trigger=3)


REMOTE = Remote(
    load=_load, paces=("noise",), unheard=lambda values: ["noise"] * bool(values["noise"])
)
