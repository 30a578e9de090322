"""Turn a size and an `init` into the first generation."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from pyoca import checks
from pyoca.automata.patterns import PATTERNS, pattern
from pyoca.formats.paths import names_file
from pyoca.formats.patterns import Pattern, read_pattern
from pyoca.jit import Array

Shape = tuple[int, ...]

FILLS = ("centre", "random", "empty", "half")
_ACCEPTS = f"{', '.join(FILLS)}, a pattern's name, an array, a digit string or a pattern file"
_MARGIN = 4  # room for a pattern to move in, when it decides the shape


def ring_shape(size: Any) -> Shape:
    return (checks.integer("size", size, 1, checks.MAX_RING),)


def grid_shape(shape: Any) -> Shape:
    sides = checks.sequence("shape", shape, "(rows, columns)")
    if len(sides) != 2:
        raise ValueError(checks.refusal("shape", "(rows, columns)", shape))
    return tuple(checks.integer("each side of shape", side, 1, checks.MAX_SIDE) for side in sides)


def fitted(cells: Array, shape: Shape) -> Array:
    """The cells in the middle of `shape`, cropped if they must be."""
    result = np.zeros(shape, cells.dtype)
    sides = [min(old, new) for old, new in zip(cells.shape, shape, strict=True)]

    def middle(whole: Shape) -> tuple[slice, ...]:
        starts = [size // 2 - side // 2 for size, side in zip(whole, sides, strict=True)]
        return tuple(slice(at, at + side) for at, side in zip(starts, sides, strict=True))

    result[middle(shape)] = cells[middle(cells.shape)]
    return result


def as_array(init: Any, name: str = "init") -> Array:
    """The cells of a digit string or of nested lists."""
    if (is_digits(init) or checks.is_sequence(init)) and len(init) > checks.MAX_RING:
        raise ValueError(f"{name} must have at most {checks.MAX_RING} cells, not {len(init)}")
    if is_digits(init):
        return np.array([int(digit) for digit in init])
    try:
        cells = np.asarray(init)
    except ValueError:
        raise ValueError(f"{name} must have rows of equal length") from None
    if cells.dtype.kind not in "biuf" or cells.ndim == 0:
        raise TypeError(checks.refusal(name, _ACCEPTS if name == "init" else "an array", init))
    return cells


def is_digits(text: object) -> bool:
    return isinstance(text, str) and text.isascii() and text.isdigit()


def _filled(name: str, shape: Shape) -> Array:
    cells = np.zeros(shape, np.int32)
    if name == "centre":
        cells[tuple(side // 2 for side in shape)] = 1
    elif name == "half":
        cells[..., : shape[-1] // 2] = 1
    return cells


def roomy(needed: Shape, shape: Shape) -> Shape:
    """`shape`, or if a pattern does not fit in it, one with a margin around the pattern."""
    if all(need <= have for need, have in zip(needed, shape, strict=True)):
        return tuple(shape)
    return tuple(map(max, shape, (min(side + 2 * _MARGIN, checks.MAX_SIDE) for side in needed)))


def _placed(cells: Array, shape: Shape, flexible: bool, name: str) -> Array:
    if len(shape) == 1:
        if len(cells) > 1:
            raise ValueError(
                f"init {name} has {len(cells)} rows, and a ring has only one: use a Life rule"
            )
        cells = cells.reshape(-1)
    if not flexible and any(need > have for need, have in zip(cells.shape, shape, strict=True)):
        raise ValueError(f"init {name} is {cells.shape} and does not fit in {shape}")
    return fitted(cells, roomy(cells.shape, shape))


def at_origin(found: Pattern, shape: Shape) -> Pattern:
    """The pattern where its file puts it on a bounded board, if it fits there."""
    if found.origin is None:
        return found
    before = [side // 2 + offset for side, offset in zip(shape, found.origin, strict=True)]
    after = np.subtract(shape, before) - found.cells.shape
    if min(*before, *after) < 0:
        return found
    return replace(found, cells=np.pad(found.cells, list(zip(before, after, strict=True))))


def pattern_in(init: Any) -> Pattern | None:
    """The pattern that `init` is, names or gives the file of."""
    if isinstance(init, Pattern):
        return init
    if names_file(init):
        return read_pattern(init)
    is_word = isinstance(init, str) and not is_digits(init)
    name = checks.find(init, PATTERNS) if is_word else None
    return Pattern(pattern(name), None, repr(name)) if name else None


def first_cells(
    init: Any, shape: Shape, flexible: bool, states_of: Callable[[Pattern], Array]
) -> Array | None:
    """The cells that `init` describes, or None for random ones.

    If `flexible`, the caller gave no size, and `init` may have its own.
    """
    if found := pattern_in(init):
        return _placed(states_of(found), shape, flexible, found.name)
    if isinstance(init, str) and not is_digits(init):
        name = checks.find(init, FILLS)
        if name is None:
            hint = checks.suggestion(init, [*FILLS, *PATTERNS])
            raise ValueError(checks.refusal("init", _ACCEPTS, init) + hint)
        return None if name == "random" else _filled(name, shape)
    cells = as_array(init)
    if not cells.size:
        raise ValueError("init must have at least one cell")
    if cells.ndim != len(shape) or (cells.shape != shape and not flexible):
        raise ValueError(f"init has the shape {cells.shape}, but the size or shape is {shape}")
    if cells.ndim == 1:
        ring_shape(cells.size)
    else:
        grid_shape(cells.shape)
    return cells


def checked(name: str, cells: Array, states: int | None) -> Array:
    """A copy of the cells in the type that kernels take, if every one is a valid state."""
    top = 1 if states is None else states - 1
    valid = (cells >= 0) & (cells <= top)
    if states is not None and cells.dtype.kind == "f":
        valid &= cells == np.floor(cells)
    if not valid.all():
        kind = "values" if states is None else "whole states"
        raise ValueError(f"{name} must hold {kind} from 0 to {top}, not {cells[~valid][0]}")
    return np.array(cells, np.float64 if states is None else np.int32, order="C")
