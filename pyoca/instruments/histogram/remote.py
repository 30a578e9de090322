"""HistogramSynth's cost."""

from pyoca.engine.remote import SINE, Load, Remote, Setup, Verb, automaton_load

_NOISE = 100e-9  # for a sample
_NOISES = ("noise", "transient")


def _load(setup: Setup) -> Load:
    from pyoca.instruments.histogram.spec import DEFAULT_BINS  # which imports this module

    first, stop = setup.values["bins"] or (0, DEFAULT_BINS)
    width = min(setup.width, abs(stop - first))
    noise = sum(_NOISE for name in _NOISES if setup.highest(name, 1))
    steady = setup.sr * (width * SINE + noise)
    # A trigger starts new oscillators too.
    return automaton_load(setup)._replace(steady=steady, width=width, per_trigger=3)


REMOTE = Remote(
    verbs={
        "plant": Verb(
            "[ROW] [COLUMN]",
            "Start the growth of the preset planted here, or in the middle.",
            act=lambda obj, *place: obj.plant(*place),
        )
    },
    load=_load,
    paces=_NOISES,
    unheard=lambda values: [name for name in _NOISES if values[name]],
)
