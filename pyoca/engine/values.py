"""What a host may hand to an instrument besides plain data."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

Values = dict[str, Any]


@dataclass(frozen=True, eq=False)
class HostValue:
    """Stands for `source`, which is what the user gave."""

    source: Any
    channels: int

    def __repr__(self) -> str:
        return f"<{type(self.source).__name__}>"


@dataclass(frozen=True, eq=False, repr=False)
class Signal(HostValue):
    """`latest` gives each channel's newest value. `nodes` are for the host alone."""

    latest: Callable[[], list[float]]
    nodes: list[Any]


@dataclass(frozen=True, eq=False, repr=False)
class Samples(HostValue):
    """`data` is an array of (channels, samples) at the instrument's own rate."""

    data: Any


def given(value: Any) -> Any:
    """The value as the user gave it."""
    if isinstance(value, list):
        return [given(item) for item in value]
    return value.source if isinstance(value, HostValue) else value
