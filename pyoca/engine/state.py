"""The arrays in which an engine's sound stands, found by name."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from pyoca import arrays
from pyoca.engine.values import Values


def gather(owner: object, names: Iterable[str]) -> Values:
    """Each name is an array, something with a `state()`, or a list of those."""
    found: Values = {}
    for name in names:
        _add(found, name.lstrip("_"), getattr(owner, name))
    return found


def _add(found: Values, name: str, part: Any) -> None:
    if isinstance(part, list):
        for index, item in enumerate(part):
            _add(found, f"{name}.{index}", item)
    elif isinstance(part, np.ndarray):
        found[name] = part
    else:
        found |= {f"{name}.{key}": array for key, array in part.state().items()}


def copied(state: Values) -> Values:
    """Safe in the audio callback, if the arrays are contiguous."""
    return {
        name: (arrays.copy(part) if part.flags.c_contiguous else part.copy())
        if isinstance(part, np.ndarray)
        else part
        for name, part in state.items()
    }


def write_back(saved: Values, live: Values) -> None:
    for name, part in live.items():
        if not isinstance(part, np.ndarray):
            continue
        if part.flags.c_contiguous:
            arrays.copy_into(saved[name], part)
        else:
            part[...] = saved[name]
