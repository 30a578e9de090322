"""Build the automaton that a change of `rule`, `size`, `init` or `seed` asks for."""

from typing import Any

import numpy as np

from pyoca import chance, checks
from pyoca.automata import initial, rules
from pyoca.automata.base import Automaton
from pyoca.automata.combined import Morph, Scan
from pyoca.engine.changes import AUTOMATON

KEYS = ("rule", "size", "init", "seed")
WHOLE = "whole"  # an `_adopt` for the same kind of rule, which keeps the parts' cells too
_RING_SIZE = checks.DefaultSize(32)


def stage(changes: dict[str, Any], values: dict[str, Any], voices: int | None) -> dict[str, Any]:
    """The values that go with the new automaton. `_adopt` says if it goes on from the old one.

    Args:
        values: All values, with `changes` among them.
        voices: The length of a new list of sounds or frequencies. Unless a size was ever
            given, the size follows it.
    """
    old: Automaton | None = values.get(AUTOMATON)
    rule, own = values["rule"], isinstance(values["rule"], Automaton)
    sized = not isinstance(changes.get("size", _RING_SIZE), checks.DefaultSize)
    pinned = sized or values.get("_pinned", False)
    size = changes["size"] if sized else values.get("_size", values.get("size", _RING_SIZE))
    follows = bool(voices) and not (pinned or own)
    if follows:
        size = voices
    if (
        old
        and not changes.keys() & KEYS
        and (not follows or old._by_histogram or size == old._width)
    ):
        return {}

    seed = values["seed"]
    reseeded = "seed" in changes and not (old is None and seed is None)
    if own and "rule" in changes and not reseeded:
        seed = rule.seed
    seed = chance.seed_or_random(seed)
    init = changes.get("init")
    restart = old is None or "init" in changes or reseeded

    if own:
        new = rule if "rule" in changes or old is None else old
        if sized and size != new._width:
            new = new._resized(size)
        if init is not None or seed != new.seed or (restart and new is old):
            new = _restarted(new, init, seed)
    elif old is None or "init" in changes or (restart and _is_by_chance(values["init"])):
        wanted = int(size) if pinned else checks.DefaultSize(size)
        new = rules.build(rule, wanted, values["init"], seed)
    else:
        new = _ruled(rule, int(size), seed, old) if "rule" in changes else old
        is_fixed = "rule" in changes and (
            new._by_histogram or (not sized and rules.has_own_size(rule))
        )
        if size != new._width and not is_fixed:
            new = new._resized(size)
            if isinstance(first := values["init"], str) and checks.find(first, ["random", "half"]):
                new = _restarted(new, first, seed)  # or `reset` would show the old, narrow row
        if restart:
            new = _restarted(new, None, seed)

    staged = installed(new, size, pinned)
    staged["_adopt"] = not restart and not (own and "rule" in changes)
    return {**staged, "seed": seed, **({"rule": new} if own else {})}


def installed(automaton: Automaton, size: int, pinned: bool) -> dict[str, Any]:
    """`_size` is the size for the next ring, which a histogram's width must not become."""
    ring_size = size if automaton._by_histogram else automaton._width
    facts = {"size": automaton._width, "_size": int(ring_size), "_pinned": pinned}
    return {AUTOMATON: automaton, "_adopt": False, **facts}


def _is_by_chance(init: Any) -> bool:
    return init is None or (isinstance(init, str) and bool(checks.find(init, ["random"])))


def _ruled(rule: Any, size: int, seed: int, old: Automaton) -> Automaton:
    new = rules.build(rule, size, None, seed)
    if isinstance(new, Scan) and isinstance(old, Scan) and not rules.has_own_size(rule):
        shape = (size, old.automaton.cells.shape[1])  # a pattern may have widened the board
        if shape != new.automaton.cells.shape:
            return rules.build(rule, size, np.zeros(shape), seed)
    return new


def _restarted(automaton: Automaton, init: Any, seed: int) -> Automaton:
    """A twin at generation 0, with another seed and perhaps other first cells."""
    twin = automaton._fork()
    made_of_parts = isinstance(twin, Scan | Morph)
    for index, (name, part) in enumerate(twin._parts().items(), not made_of_parts):
        setattr(twin, name, _restarted(part, init if made_of_parts else None, seed ^ index))
    was_random, shape = twin._initial_draws > 0, twin._initial.shape
    twin._seed, twin._draws = seed, 0
    if not made_of_parts and (init is not None or was_random):
        cells = None if init is None else initial.first_cells(init, shape, False, twin._states_of)
        twin._initial = (
            twin._random_cells(shape)
            if cells is None
            else initial.checked("init", cells, twin.states)
        )
        twin._initial_draws = twin._draws
    twin.reset()
    return twin
