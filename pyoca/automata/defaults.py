"""Defaults that can be told from the same value given on purpose."""

from typing import Any


class Default:
    """A value that the caller did not give, so a pattern may decide it."""


class _Number(Default, int):
    pass


class _Text(Default, str):
    pass


class _Flag(Default, int):
    def __repr__(self) -> str:
        return repr(bool(self))


def default(value: bool | int | str) -> Any:
    return {bool: _Flag, int: _Number, str: _Text}[type(value)](value)
