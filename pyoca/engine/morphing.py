"""`toward` and `morph`: a second automaton runs beside the first, and their levels are mixed."""

from typing import TYPE_CHECKING

import numpy as np

from pyoca.automata.base import Automaton
from pyoca.engine import choosing, rebuilding
from pyoca.engine.changes import AUTOMATON, TOWARD
from pyoca.engine.values import Values
from pyoca.jit import Floats, kernel

if TYPE_CHECKING:
    from pyoca.engine.evolving import AutomatonEngine


def plan(
    engine: "type[AutomatonEngine]", changes: Values, values: Values, staged: Values
) -> Values:
    """`staged`, with the second automaton if it must be new: the one that `rule` would give."""
    toward, after = values["toward"], {**values, **staged}
    is_resized = bool(staged) and after["_size"] != values.get("_size")
    is_stale = is_resized or (bool(staged) and choosing.is_rearranged(engine, changes))
    if "toward" not in changes and (toward is None or not is_stale):
        return staged
    # It travels with the first automaton, so that changes which wait keep their order.
    staged = staged or {AUTOMATON: values[AUTOMATON], "_adopt": rebuilding.WHOLE}
    if toward is None:
        return {**staged, TOWARD: ()}
    rule = toward._fork() if isinstance(toward, Automaton) else toward
    try:
        second = choosing.restarted(engine, {"rule": rule}, {**after, "rule": rule})
    except (ValueError, TypeError) as error:
        raise type(error)(f"toward: {error}") from None
    if "_searches" in second:
        staged = {**staged, "toward": second["rule"], "_searches": second["_searches"]}
    return {**staged, TOWARD: (second[AUTOMATON],)}


@kernel("void(f8[::1], f8[::1], f8, f8[::1])", allocates=False)
def _mix(first: Floats, second: Floats, amount: float, out: Floats) -> None:
    for i in range(out.size):
        out[i] = (1 - amount) * first[i] + amount * second[i * second.size // out.size]


def mixed(first: Floats, second: Floats, amount: float) -> Floats:
    """As many levels as `first` has. Those of `second` are spread over them."""
    out = np.empty(first.size)
    _mix(first, second, amount, out)
    return out
