"""An automaton as JSON data, and back."""

import math
from typing import Any

import numpy as np

from pyoca import checks
from pyoca.automata import initial
from pyoca.automata.base import Automaton
from pyoca.automata.combined import Morph, Scan
from pyoca.automata.hodgepodge import Coupled, Hodgepodge, _Mask
from pyoca.automata.life import Life
from pyoca.automata.rings import Continuous, Elementary, Probabilistic, Totalistic
from pyoca.automata.voter import Growth, Voter
from pyoca.automata.world import ALIVE, DEAD, SpectralWorld, read_pairs
from pyoca.formats.snapshots import pack, packed_shape, unpack
from pyoca.jit import Array

# These names are in users' files, so they never change.
_TYPES: dict[str, type[Automaton]] = {
    "elementary": Elementary,
    "totalistic": Totalistic,
    "continuous": Continuous,
    "probabilistic": Probabilistic,
    "life": Life,
    "hodgepodge": Hodgepodge,
    "coupled": Coupled,
    "mask": _Mask,
    "voter": Voter,
    "growth": Growth,
    "scan": Scan,
    "morph": Morph,
}
_NAMES = {kind: name for name, kind in _TYPES.items()}
_MAX_CELLS = 8 * checks.MAX_SIDE**2  # packed grids are small in a file, and large in memory


def _family(automaton: Automaton) -> list[Automaton]:
    """An automaton and all those inside it, nearest first."""
    members = [automaton]
    for member in members:
        members.extend(member._parts().values())
    return members


def _check_total(cells: int) -> None:
    if cells > _MAX_CELLS:
        raise ValueError(f"a snapshot holds at most {_MAX_CELLS:,} cells, not {cells:,} or more")


def _stored(value: Any) -> Any:
    if isinstance(value, Automaton):
        return describe(value)
    return list(value) if isinstance(value, tuple) else value


def describe(automaton: Automaton) -> dict[str, Any]:
    _check_total(sum(member._cells.size for member in _family(automaton)))
    cells = automaton._cells
    data = {
        "type": _NAMES.get(type(automaton), f"user:{type(automaton).__qualname__}"),
        "settings": {name: _stored(value) for name, value in automaton._settings().items()},
        "generation": int(automaton.generation),
        "cells": pack(cells),
        "initial": pack(automaton._initial),
        "random": [str(automaton._seed), automaton._initial_draws, automaton._draws],
    }
    if not 0 <= cells.min() <= cells.max() <= automaton._top:  # the user wrote into them
        data["unbounded"] = True
    if isinstance(automaton, Morph):
        data["amount"] = list(automaton._origin)
    return data


def rebuild(data: dict[str, Any], present: Automaton | None) -> Automaton:
    """Code is never stored, so a user's rule comes from `present`, which is playing."""
    total, waiting = 0, [data]
    for member in waiting:
        _check_total(total := total + math.prod(map(_side, packed_shape(member["cells"]))))
        waiting.extend(value for value in member["settings"].values() if isinstance(value, dict))
    return _rebuilt(data, _family(present) if present else [])


def _side(value: Any) -> int:
    return checks.integer("each side of cells", value, 0)


def _rebuilt(data: dict[str, Any], present: list[Automaton]) -> Automaton:
    """`present` begins with the automaton that is in this one's place, if there is one."""
    kind, settings = data["type"], dict(data["settings"])
    for name, value in settings.items():
        if isinstance(value, dict):
            counterpart = present[0]._settings().get(name) if present else None
            nearest = [counterpart] if isinstance(counterpart, Automaton) else []
            settings[name] = _rebuilt(value, nearest + present)
    if is_own := kind.startswith("user:"):
        automaton = _own_rule(kind.removeprefix("user:"), settings, present)
        shape = packed_shape(data["cells"])
        if shape != automaton._cells.shape and len(shape) == automaton._cells.ndim:
            fit = initial.ring_shape(*shape) if len(shape) == 1 else initial.grid_shape(shape)
            automaton._reshape(fit)
    else:
        automaton = _TYPES[checks.choice("the automaton's type", kind, _TYPES)](**settings)
    automaton._cells = _cells(data, "cells", automaton, is_own or bool(data.get("unbounded")))
    automaton._initial = _cells(data, "initial", automaton, is_own)
    automaton.generation = checks.integer("generation", data["generation"], 0, 2**62)
    automaton._seed, automaton._initial_draws, automaton._draws = (
        checks.integer("the random state", value, 0, 2**64) for value in data["random"]
    )
    if isinstance(automaton, Morph):
        generation, amount = data["amount"]
        automaton._origin = (
            checks.integer("amount", generation, 0, automaton.generation),
            checks.number("amount", amount, 0, 1),
        )
    return automaton


def _own_rule(name: str, settings: dict[str, Any], present: list[Automaton]) -> Automaton:
    found = next((member for member in present if type(member).__qualname__ == name), None)
    if found is None:
        raise ValueError(f"it holds your own rule, {name}: set that as the rule before restoring")
    twin = found._fork()
    for setting, part in found._settings().items():
        for attribute, candidate in found._parts().items():
            if candidate is part:
                setattr(twin, attribute, settings[setting])
    return twin


def _cells(data: dict[str, Any], name: str, automaton: Automaton, unbounded: bool) -> Array:
    cells = unpack(data[name], automaton._cells, name)
    return cells if unbounded else initial.checked(name, cells, automaton.states)


def describe_world(world: SpectralWorld) -> dict[str, Any]:
    return {
        "type": "world",
        "generation": world.generation,
        "partials": world._slots[: world._used].tolist(),
        "alive": (world._states[: world._used] == ALIVE).tolist(),
    }


def rebuild_world(data: dict[str, Any], size: int) -> SpectralWorld:
    world, pairs = SpectralWorld(size), read_pairs(data["partials"])
    alive = [checks.flag("alive", value) for value in data["alive"]]
    if not len(alive) == len(pairs) <= size:
        raise ValueError(f"{len(pairs)} partials and {len(alive)} states do not fit size {size}")
    world._sow(pairs)
    world._states[: len(alive)] = np.where(alive, ALIVE, DEAD)
    world.generation = checks.integer("generation", data["generation"], 0)
    return world
