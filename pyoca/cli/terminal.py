"""Show generations as lines of text that scroll with the sound."""

import shutil
from collections import deque

import numpy as np

from pyoca.automata import views
from pyoca.cli import console
from pyoca.engine.base import GenerationEvent
from pyoca.engine.view import Look

_MARGIN = 9
_WIDEST_CELL = 3


def line(event: GenerationEvent, look: Look, columns: int) -> str:
    levels = event.levels
    if look.white_percentile and levels.any():
        levels = levels / levels.max()  # They are small shares of a whole.
    room = max(1, columns - _MARGIN)
    cells = np.repeat(levels, min(_WIDEST_CELL, max(1, room // len(levels))))
    return f"{event.generation:>{_MARGIN - 2}} {views.text(cells, room)}"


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
