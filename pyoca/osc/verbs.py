"""The verbs and their arguments."""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from pyoca import checks
from pyoca.engine.spec import Spec

# Brackets mark what may be left out, and dots what may be repeated.
SERVER_VERBS = {
    "ping": "",
    "reply": "PORT",
    "new": "KIND NAME [PRESET]",
    "keep": "KIND NAME [PRESET]",
    "list": "",
}
OBJECT_VERBS = {
    "out": "[CHANNEL]",
    "start": "",
    "stop": "",
    "state": "[STATE] [CHANNEL]",
    "step": "",
    "reset": "",
    "free": "",
    "cell": "INDEX [COLUMN] STATE",
    "input": "SLOT SOURCE",
    "preset": "NAME",
    "settings": "[PARAM] [VALUE...]",
    "store": "SLOT",
    "recall": "SLOT",
    "watch": "ON [TOPIC...]",
    "levels": "",
}
CONWAY_VERBS = {**OBJECT_VERBS, "seed": "FREQ AMP...", "evolve": "", "play": ""}


def check_count(
    verbs: Mapping[str, str], owner: str, verb: str, words: list[Any], others: Collection[str] = ()
) -> None:
    """Refuse an unknown verb, or the wrong number of arguments."""
    if verb not in verbs:
        hint = checks.suggestion(verb, [*verbs, *others])
        raise ValueError(f"{owner} has no verb or parameter {verb[:40]!r}{hint}")
    usage = verbs[verb].split()
    least = sum(not word.startswith("[") for word in usage)
    if not least <= len(words) <= (math.inf if "..." in verbs[verb] else len(usage)):
        raise ValueError(f"{verb} takes {verbs[verb] or 'no arguments'}, and got {len(words)}")


def split_settings(spec: Spec, words: Sequence[Any]) -> dict[str, list[Any]]:
    """Each name's words. The word after a name is always a value, even if it too is a name."""
    names = [*spec.parameters, "state"]
    name = checks.choice("the first word", words[0], names)
    given: dict[str, list[Any]] = {name: []}
    for word in words[1:]:
        if given[name] and isinstance(word, str) and word in names:
            name = word
            given[name] = []
        else:
            given[name].append(word)
    if not given[name]:
        raise ValueError(f"{name} has no value")
    return given
