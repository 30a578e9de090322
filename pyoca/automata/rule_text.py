"""The grammar of a rule in words: `coupled k 100 140 control (growth p 0.8)`.

It needs no commas, quotes or equals signs, so that it can be typed in a Pd or Max message.
"""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from pyoca import checks

OPTIONS = frozenset(
    """absorb amount control empty every generations init k occupied p r1 r2 radius scan seed shape
    size states wrap""".split()  # noqa: SIM905
)
_LONGEST = 2**18  # characters
_DEEPEST = 4
_TOKEN = re.compile(r"[()]|[^\s(),=]+")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.IGNORECASE)


class Phrase(NamedTuple):
    """The words before the first option, and those after each. Brackets make an inner phrase."""

    head: list[Any]
    options: dict[str, list[Any]]

    def __str__(self) -> str:
        options = (word for name, words in self.options.items() for word in (name, *words))
        return joined([*self.head, *options])


def joined(words: Iterable[Any]) -> str:
    return " ".join(map(_written, words))


def _written(word: Any) -> str:
    if isinstance(word, Phrase):
        return f"({word})"
    return f"{word:.10g}" if isinstance(word, float) else str(word)


def is_number(word: Any) -> bool:
    return bool(_NUMBER.fullmatch(word)) if isinstance(word, str) else isinstance(word, int | float)


def parse(rule: Any) -> Phrase:
    """`rule` is text, a number, or a list of words and numbers as a message brings them."""
    text = joined(rule if isinstance(rule, list | tuple | range) else [rule])
    if len(text) > _LONGEST:
        raise ValueError(f"a rule must be at most {_LONGEST:,} characters long, not {len(text):,}")
    tokens = _TOKEN.findall(text)
    open_phrases = [Phrase([], {})]
    for token, following in zip(tokens, [*tokens[1:], ""], strict=False):
        if token == "(":
            open_phrases.append(Phrase([], {}))
        elif token != ")":
            _add(open_phrases[-1], token, following)
        elif len(open_phrases) > 1:
            inner = open_phrases.pop()
            _last_words(open_phrases[-1]).append(inner)
        else:
            open_phrases.clear()
        if not 0 < len(open_phrases) <= _DEEPEST:
            break
    if len(open_phrases) != 1:
        accepts = f"written with matching brackets, fewer than {_DEEPEST} deep"
        raise ValueError(checks.refusal("rule", accepts, text))
    (phrase,) = open_phrases
    is_bracketed = not phrase.options and [type(word) for word in phrase.head] == [Phrase]
    return phrase.head[0] if is_bracketed else phrase


def _last_words(phrase: Phrase) -> list[Any]:
    return next(reversed(phrase.options.values()), phrase.head)


def _add(phrase: Phrase, token: str, following: str) -> None:
    words, name = _last_words(phrase), token.lower()
    name = "shape" if name == "grid" else name
    is_range = re.fullmatch(r"r\d c\d+", f"{name} {following.lower()}")  # of Larger than Life
    is_family = name == "generations" and len(words) == 1 and not phrase.options
    if name not in OPTIONS or not words or is_range or is_family:
        words.append(token)
    elif name in phrase.options:
        raise ValueError(f"the rule gives {name} twice")
    else:
        phrase.options[name] = []
