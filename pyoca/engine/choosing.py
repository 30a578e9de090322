"""Work out the rule that a change leaves open: random, a mutation, an undo, or a pattern's own."""

from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

from pyoca import chance
from pyoca.automata import initial, life, rules, search
from pyoca.automata.base import Automaton
from pyoca.automata.defaults import Default, unmarked
from pyoca.engine import rebuilding
from pyoca.engine.changes import AUTOMATON
from pyoca.engine.rule_verbs import Mutation, Undo
from pyoca.engine.values import Values

if TYPE_CHECKING:
    from pyoca.engine.evolving import AutomatonEngine

MOST_UNDOS = 32
_MOST_KEPT_CELLS = 2**16
_PLACE = (AUTOMATON, "size", "_size", "_pinned", "_steps")


class _Earlier(NamedTuple):
    """A rule's values, and while they still fit, those that put its very automaton back."""

    rule: Values
    place: Values


def plan(engine: "type[AutomatonEngine]", changes: Values, values: Values) -> Values:
    """As the engine's `plan_cells`, with the rule that was chosen, and the way back."""
    rule, past = changes.get("rule"), values.get("_past", ())
    if isinstance(rule, Undo):
        staged = _undone(engine, changes, values)
    elif isinstance(rule, Mutation):
        staged = _mutated(rule.amount, values)
    elif search.is_random(rule):
        staged = restarted(engine, changes, values)
    elif own := _rule_of_pattern(changes, values):
        staged = {"rule": own, **_planned(engine, changes, values, rule=own), "_is_patterns": True}
    else:
        plain = {"rule": unmarked(rule)} if "rule" in changes else {}
        staged = plain | _planned(engine, changes, values, **plain)
    if not staged:
        return {}
    if isinstance(rule, Undo):
        past = past[:-1]
    elif "_rule" in values and _is_another(changes, staged, values["_rule"]["rule"]):
        fits = values[AUTOMATON]._cell_count() <= _MOST_KEPT_CELLS
        place = {name: values[name] for name in _PLACE if fits and name in values}
        past = (*past[1 - MOST_UNDOS :], _Earlier(values["_rule"], place))
    if is_rearranged(engine, changes):
        past = tuple(_Earlier(earlier.rule, {}) for earlier in past)
    is_patterns = "rule" not in staged and values.get("_is_patterns", False)
    return {"_is_patterns": is_patterns, **noted(engine, staged, values), "_past": past}


def noted(engine: "type[AutomatonEngine]", staged: Values, values: Values) -> Values:
    """`staged`, with the parameters that its rule sets, and a note of both for `undo`."""
    options = engine.options_of(staged[AUTOMATON])
    return {**staged, **options, "_rule": {"rule": staged.get("rule", values["rule"]), **options}}


def is_rearranged(engine: "type[AutomatonEngine]", changes: Values) -> bool:
    """Whether they give the cells another number or beginning, whatever the rule."""
    names = {*engine.rule_parameters, engine.voices_parameter, "seed"} - {"rule", "toward"}
    return any(not engine.spec.parameters[name].of_rule for name in names & changes.keys())


def restarted(engine: "type[AutomatonEngine]", changes: Values, values: Values) -> Values:
    """Plan a new rule from a first generation: the present `init` if that suits it."""
    rule = changes["rule"]
    if isinstance(rule, Automaton):
        return engine.plan_cells(changes, values)
    attempt = _random if search.is_random(rule) else _planned
    if "init" not in changes and values["init"] is not None:
        with suppress(ValueError, OSError):
            return attempt(engine, changes, values, init=values["init"])
    init = changes.get("init")
    return {**attempt(engine, changes, values, init=init), "init": init}


def _planned(
    engine: "type[AutomatonEngine]", changes: Values, values: Values, **more: Any
) -> Values:
    return engine.plan_cells({**changes, **more}, {**values, **more})


def _is_another(changes: Values, staged: Values, old: Any) -> bool:
    return bool(("rule" in changes or "_is_patterns" in staged) and staged["rule"] != old)


def _searches(changes: Values, values: Values) -> int:
    """Each search has its own key, so the same seed and gestures give the same rules."""
    return 1 if "seed" in changes else int(values.get("_searches", 0)) + 1


def _random(engine: "type[AutomatonEngine]", changes: Values, values: Values, init: Any) -> Values:
    seed, count = chance.seed_or_random(values["seed"]), _searches(changes, values)
    start = {"init": init, "seed": seed}

    def build(rule: Any, **more: Any) -> Any:
        return _planned(engine, changes, values, **{**start, "rule": rule, **more})[AUTOMATON]

    def size() -> int:
        return int(build(30, init=None)._cell_count())

    key = chance.key(~seed, count)
    rule = search.random_rule(changes["rule"], engine.random_families, size, build, key)
    return {
        **_planned(engine, changes, values, **start, rule=rule),
        "rule": rule,
        "_searches": count,
    }


def _mutated(amount: float, values: Values) -> Values:
    old, count = values["_rule"]["rule"], _searches({}, values)
    phrase = None if isinstance(old, Automaton) else rules.phrase_of(old)
    earlier = [old, *(each.rule["rule"] for each in values["_past"])]
    key = chance.key(~values["seed"], count)
    new, rule, has_new_cells = search.mutant(values[AUTOMATON], amount, key, phrase, earlier)
    adopt = False if has_new_cells else rebuilding.WHOLE
    return {AUTOMATON: new, "rule": rule if phrase else new, "_adopt": adopt, "_searches": count}


def _undone(engine: "type[AutomatonEngine]", changes: Values, values: Values) -> Values:
    if not values["_past"]:
        raise ValueError("there is nothing to undo: this is the earliest rule that is remembered")
    rule, place = values["_past"][-1]
    if place:
        return {**rule, **place, "_adopt": False}
    return {**rule, **_planned(engine, changes, values, **rule)}


def _rule_of_pattern(changes: Values, values: Values) -> str | None:
    """A pattern brings its own rule, unless one comes with it, or a chosen one can play it."""
    if "rule" in changes:
        is_open = isinstance(changes["rule"], Default)
    else:
        old = values[AUTOMATON]
        is_ring = old._cells.ndim == 1 and not old._parts() and old is not values["rule"]
        is_open = is_ring or values["_is_patterns"]
    if not is_open or changes.get("init") is None:
        return None
    try:
        pattern = initial.pattern_in(changes["init"])
    except (ValueError, OSError):  # it may be a rhythm. If not, planning says what is wrong.
        return None
    if pattern is None:
        return None
    if len(pattern.cells) > 1 or values.get("_is_patterns"):
        return str(life.rule_of(pattern))
    with suppress(ValueError):  # one row suits a ring too
        return str(life.rule_of(pattern)) if pattern.rule else None
    return None
