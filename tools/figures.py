"""Draw the tutorial's pictures from real automata: python -m tools.figures"""

import numpy as np
import pyo
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pyoca import CAOscBank, Elementary, picture
from tools.tables import DOCS

IMAGES = DOCS / "images"
NOTES = ("A2", "C3", "D3", "E3", "G3", "A3", "C4", "D4", "E4", "G4", "A4")
RULE = 90


def _cells(axes: Axes, rows: np.ndarray, left: float = 0, bottom: float = 0) -> None:
    """A square for each, centred on whole numbers. Live cells are light, as in `picture`."""
    height, width = rows.shape
    across, up = np.arange(width + 1) + left - 0.5, np.arange(height + 1) + bottom - 0.5
    axes.pcolormesh(across, up, rows, cmap="bone", vmin=0, vmax=1, edgecolors="grey", lw=0.5)
    axes.set_aspect("equal")


def generations() -> Figure:
    figure = Figure(figsize=(8, 3.3), layout="constrained")
    axes = figure.subplots()
    _cells(axes, Elementary(RULE, len(NOTES)).run(32).T)
    axes.set_yticks(range(len(NOTES)), NOTES)
    axes.set(xlabel="generation", ylabel="each cell's note")
    return figure


def rule() -> Figure:
    figure = Figure(figsize=(8, 2.1), layout="constrained")
    axes = figure.subplots()
    for place, case in enumerate(range(7, -1, -1)):
        three = np.array([[case >> 2], [case >> 1], [case]]) & 1
        after, left = RULE >> case & 1, 4.5 * place
        _cells(axes, three, left)
        _cells(axes, np.array([[after]]), left + 2, 1)
        axes.text(left + 1, 1, "→", ha="center", va="center")
        axes.text(left + 2, -1.3, str(after), ha="center", va="center", size="large")
    axes.set_yticks([-1.3, 0, 1, 2], [f"{RULE} in binary", "below", "the cell", "above"])
    axes.set(xticks=[], xlim=(-1, 34.5), ylim=(-2, 3), frame_on=False)
    axes.tick_params(length=0)
    return figure


def levels() -> Figure:
    server = pyo.Server(audio="manual").boot().start()
    figure = picture(CAOscBank("0020121303", size=12, time=0.25, freq="A2", seed=1), 6)
    server.stop()
    return figure


if __name__ == "__main__":
    for draw in (generations, rule, levels):
        draw().savefig(IMAGES / f"tutorial-{draw.__name__}.png", dpi=90)
