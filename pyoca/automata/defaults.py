"""Defaults that can be told from the same value given on purpose."""

from typing import Any


class Default:
    """A value that the caller did not give, so a pattern may decide it."""


class _Number(Default, int):
    pass


class _Text(Default, str):
    pass


class _Flag(Default):
    def __init__(self, value: bool) -> None:
        self._value = value

    def __bool__(self) -> bool:
        return self._value

    def __repr__(self) -> str:
        return repr(self._value)


def default(value: bool | int | str) -> Any:
    return {bool: _Flag, int: _Number, str: _Text}[type(value)](value)


def unmarked(value: Any) -> Any:
    """The plain value that a default stands for. Any other stays as it is."""
    kind = {_Flag: bool, _Number: int, _Text: str}.get(type(value))
    return kind(value) if kind else value
