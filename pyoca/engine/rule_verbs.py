"""`mutate` and `undo`. Each is a change of `rule`, to a value that planning turns into a rule."""

from dataclasses import dataclass
from typing import Any

from pyoca import checks
from pyoca.engine.remote import Verb
from pyoca.engine.values import Values


@dataclass(frozen=True)
class Mutation:
    amount: float


class Undo:
    pass


def mutating(amount: Any = 0.1) -> Values:
    """An amount of 0, which a button sends when it is let go, changes nothing."""
    amount = checks.number("amount", amount, 0, 1)
    return {"rule": Mutation(amount)} if amount else {}


def undoing() -> Values:
    return {"rule": Undo()}


VERBS = {
    "mutate": Verb(
        "[AMOUNT]", "Take a lively rule near this one, from 0 to 1 away.", "0.1", changes=mutating
    ),
    "undo": Verb("", "Go back to the rule before this one.", changes=undoing),
}
