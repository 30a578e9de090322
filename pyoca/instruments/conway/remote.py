"""SpectralConway's own verbs, which are the three messages of the paper, and its cost."""

from typing import Any

from pyoca import checks
from pyoca.engine.remote import CHANGE, GENERATION, LEVEL, SINE, Load, Remote, Setup, Verb

_COMPARISON = 4e-9
_LISTENING = 60e-9  # for a sample
_CUES = 53  # a second: the most that it takes
_ANALYSIS = 250e-6
_MOST_TONES = 512


def _seeding(pairs: int, size: int) -> float:
    return CHANGE + size * (LEVEL + min(pairs, size) * _COMPARISON)


def _load(setup: Setup) -> Load:
    values, size = setup.values, setup.values["size"]
    windows = 2 * values["harmonics"] if values["neighbourhood"] == "harmonic" else 1
    generation = GENERATION + size * (LEVEL + windows * 2 * _COMPARISON)
    analysis = _ANALYSIS + _seeding(3 * values["peaks"], size)
    if values["tones_from"] == "all" and setup.highest("tones", 1):
        analysis += _seeding(_MOST_TONES, size)
    cues = _CUES if values["trigger"] is not None else min(_CUES, 8 + setup.highest("rate", _CUES))
    steady = setup.sr * (_LISTENING + 3 * size * SINE) + cues * values["analyses"] * analysis
    return Load(steady, generation, max(generation, analysis), size)


def _seed(obj: Any, *words: Any) -> None:
    obj.seed([checks.number("each frequency and amplitude", word) for word in words])


REMOTE = Remote(
    verbs={
        "seed": Verb(
            "FREQ AMP...",
            "Bring FREQ AMP pairs to life.",
            "208 0.1 220 0.1 277 0.1 311 0.1",
            act=_seed,
            cost=lambda load, count: _seeding(count // 2, load.width),
        ),
        "evolve": Verb("", "Advance one generation.", same_as="step"),
        "play": Verb(
            "",
            "Report the live partials as FREQ AMP pairs.",
            read=lambda player: player.automaton.partials,
            reply="partials",
        ),
    },
    load=_load,
    paces=("rate", "tones"),
)
