"""Cellular automata as instruments for pyo.

The names in ``__all__`` are the public interface, with `pyoca.kit`. Other submodules are private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pyoca import collector as _collector

if TYPE_CHECKING:
    from pyoca.automata.base import Automaton
    from pyoca.automata.combined import Morph, Scan
    from pyoca.automata.explore import FoundRule, explore
    from pyoca.automata.hodgepodge import Coupled, Hodgepodge
    from pyoca.automata.life import Life
    from pyoca.automata.rings import Continuous, Elementary, Probabilistic, Totalistic
    from pyoca.automata.voter import Growth, Voter
    from pyoca.automata.world import SpectralWorld
    from pyoca.engine.tempo import tempo
    from pyoca.formats.patterns import read_pattern
    from pyoca.formats.scala import read_scale
    from pyoca.instruments.alloy.blend import blend
    from pyoca.instruments.alloy.pyo_object import Alloy
    from pyoca.instruments.bank.pyo_object import CAOscBank
    from pyoca.instruments.cellaut.notes import Note
    from pyoca.instruments.cellaut.pyo_object import CellAut
    from pyoca.instruments.cellaut.recording import record_midi
    from pyoca.instruments.cellaut.score import save_midi
    from pyoca.instruments.conway.pyo_object import SpectralConway
    from pyoca.instruments.histogram.pyo_object import HistogramSynth
    from pyoca.objects.stage import hush
    from pyoca.osc.server import OscServer
    from pyoca.pictures.picture import picture

__version__ = "0.2.0"

__all__ = [
    "Alloy",
    "Automaton",
    "CAOscBank",
    "CellAut",
    "Continuous",
    "Coupled",
    "Elementary",
    "FoundRule",
    "Growth",
    "HistogramSynth",
    "Hodgepodge",
    "Life",
    "Morph",
    "Note",
    "OscServer",
    "Probabilistic",
    "Scan",
    "SpectralConway",
    "SpectralWorld",
    "Totalistic",
    "Voter",
    "blend",
    "explore",
    "hush",
    "picture",
    "read_pattern",
    "read_scale",
    "record_midi",
    "save_midi",
    "tempo",
]

_MODULES = {
    "automata.base": ["Automaton"],
    "automata.combined": ["Morph", "Scan"],
    "automata.explore": ["FoundRule", "explore"],
    "automata.hodgepodge": ["Coupled", "Hodgepodge"],
    "automata.life": ["Life"],
    "automata.rings": ["Continuous", "Elementary", "Probabilistic", "Totalistic"],
    "automata.voter": ["Growth", "Voter"],
    "automata.world": ["SpectralWorld"],
    "engine.tempo": ["tempo"],
    "formats.patterns": ["read_pattern"],
    "formats.scala": ["read_scale"],
    "instruments.alloy.blend": ["blend"],
    "instruments.cellaut.recording": ["record_midi"],
    "instruments.cellaut.score": ["save_midi"],
    "instruments.cellaut.notes": ["Note"],
    "objects.stage": ["hush"],
    "osc.server": ["OscServer"],
    "pictures.picture": ["picture"],
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that only those who need pyo or numba wait for them."""
    for module, names in _MODULES.items():
        if name in names:
            with _collector.paused():
                globals()[name] = getattr(import_module(f"pyoca.{module}"), name)
            return globals()[name]
    if name in __all__:
        from pyoca.engine import registry

        kind = next(kind for kind, spec in registry.SPECS.items() if spec.name == name)
        with _collector.paused():
            globals()[name] = registry.object_class(kind)
        return globals()[name]
    raise AttributeError(f"module 'pyoca' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
