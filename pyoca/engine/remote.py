"""What hosts that send messages need to know of an instrument: its verbs and its cost."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Remote:
    pass
