"""What pictures and the terminal show of an instrument."""

from dataclasses import dataclass


@dataclass(frozen=True)
class View:
    pass
