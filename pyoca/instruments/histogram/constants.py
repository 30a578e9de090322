"""`k`, `r1`, `r2`, `states` and `grid`: a hodgepodge machine's own numbers, as parameters."""

from collections.abc import Callable
from typing import Any

from pyoca import checks
from pyoca.automata import rules
from pyoca.automata.base import Automaton
from pyoca.automata.hodgepodge import _Machine
from pyoca.automata.machines import by_zone
from pyoca.automata.rule_text import Phrase
from pyoca.engine import rebuilding
from pyoca.engine.changes import AUTOMATON
from pyoca.engine.values import Values

_BY_ZONE = ("k", "r1", "r2")
NAMES = (*_BY_ZONE, "states", "grid")

Planner = Callable[[Values, Values], Values]


def read(automaton: Automaton) -> Values:
    """A pair is given only where the zones differ. Other automata have none of them."""
    if not isinstance(automaton, _Machine):
        return dict.fromkeys(NAMES)
    columns = zip(_BY_ZONE, zip(*automaton._zone_constants, strict=True), strict=True)
    found = {name: list(pair) if len({*pair}) > 1 else pair[0] for name, pair in columns}
    return {**found, "states": automaton.states, "grid": list(automaton._cells.shape)}


def plan(changes: Values, values: Values, planner: Planner) -> Values:
    """As `planner`, which knows nothing of them. Only a `grid` that was given outlasts its rule."""
    if changes.keys().isdisjoint([*NAMES, *rebuilding.KEYS]):
        return planner(changes, values)
    given = {name: changes[name] for name in NAMES if changes.get(name) is not None}
    plan_for = _for_automaton if isinstance(values["rule"], Automaton) else _for_words
    staged = plan_for(given, changes, values, planner)
    return {**staged, "_grid": changes["grid"]} if staged and "grid" in changes else staged


def _refusal(given: Values) -> ValueError:
    return ValueError(
        f"{next(iter(given))} belongs to a hodgepodge machine, such as spiral or quasi, "
        "and this rule is not one"
    )


def _for_words(given: Values, changes: Values, values: Values, planner: Planner) -> Values:
    phrase = rules.phrase_of(values["rule"])
    if rules.kind_of(phrase)[0] != "machine":
        if given:
            raise _refusal(given)
        return planner(changes, values)
    wanted = {} if "rule" in changes else {name: values[name] for name in NAMES}
    if "grid" not in changes and changes.keys() & {"rule", "init"}:
        is_free = "rule" not in changes or "shape" not in phrase.options
        wanted["grid"] = values.get("_grid") if is_free else None
    options = {
        "shape" if name == "grid" else name: value if checks.is_sequence(value) else [value]
        for name, value in (wanted | given).items()
        if value is not None
    }
    rule = {"rule": Phrase(phrase.head, phrase.options | options)}
    is_rebuilt = not changes.keys().isdisjoint(["rule", *NAMES])
    staged = planner({**changes, **rule} if is_rebuilt else changes, {**values, **rule})
    if staged["_adopt"] and "rule" not in changes:
        staged["_adopt"] = rebuilding.WHOLE
    return staged


def _for_automaton(given: Values, changes: Values, values: Values, planner: Planner) -> Values:
    staged = planner(changes, values)
    after: dict[str, Any] = {**values, "_adopt": rebuilding.WHOLE, **staged}
    old = after[AUTOMATON]
    if not given:
        return staged or {AUTOMATON: old, "_adopt": rebuilding.WHOLE}
    if not isinstance(old, _Machine):
        raise _refusal(given)
    wanted = read(old) | given
    zones = by_zone(len(old._zone_constants), **{name: wanted[name] for name in _BY_ZONE})
    new = old._altered(zones, wanted["states"], tuple(wanted["grid"]))
    installed = rebuilding.installed(new, after["_size"], after["_pinned"])
    return {**staged, **installed, "_adopt": after["_adopt"], "rule": new}
