"""Show generations as lines of text that scroll with the sound."""

import shutil
from collections import deque
from typing import Any

import numpy as np

from pyoca.automata import views
from pyoca.cli import console
from pyoca.engine.events import GenerationEvent
from pyoca.engine.pitch import note_name
from pyoca.engine.view import Look
from pyoca.pictures.picture_data import shown_levels

_MARGIN = 9
_WIDEST_CELL = 3


def _names(event: GenerationEvent, look: Look) -> str:
    def name(note: Any) -> str:
        own = look.names and look.names[note.cell // look.steps % len(look.names)]
        return own or note_name(note.pitch)

    return " ".join(name(note) for note in event.notes if note.velocity)


def line(event: GenerationEvent, look: Look, columns: int) -> str:
    """A step pattern reads like a tracker: "generation.step", the cells, and what they play."""
    levels = shown_levels(event, look)
    if look.white_percentile and levels.any():
        levels = levels / levels.max()  # They are small shares of a whole.
    room = max(1, columns - _MARGIN)
    cells = np.repeat(levels, min(_WIDEST_CELL, max(1, room // len(levels))))
    step = getattr(event, "step", None)
    place = event.generation if step is None else f"{event.generation}.{step + 1:02}"
    names = _names(event, look) if step is not None or look.dims_unplayed else ""
    text = f"{place:>{_MARGIN - 2}} {views.text(cells, room)} "
    return (text + names[: max(0, columns - len(text))]).rstrip()


class Scroller:
    """The audio thread calls `see`, and the main thread calls `show` every frame."""

    def __init__(self, look: Look) -> None:
        self._look = look
        # Generations that come faster than the eye can follow are skipped.
        self._waiting: deque[GenerationEvent] = deque(maxlen=2)
        self.see = self._waiting.append

    def show(self) -> None:
        for _ in range(len(self._waiting)):
            columns = shutil.get_terminal_size().columns
            console.say(line(self._waiting.popleft(), self._look, columns))
