"""The Max example: a column for each instrument. It is placed by hand."""

from pyoca.engine.registry import SPECS
from tools.patches import examples, max_help
from tools.patches.graph import Patch
from tools.patches.layout import MARGIN

_COLUMN, _ROW = 240, 28
_NAMES = {
    "cellaut": "notes",
    "bank": "drone",
    "alloy": "mix",
    "conway": "world",
    "histogram": "grid",
}
_WIRING = {
    "bank": "clock notes",
    "alloy": "a notes, b drone",
    "conway": "input mix, clock notes",
}


def piece() -> Patch:
    p = Patch()
    summary = (
        "First run this in a terminal: pyoca serve. Then click out above any instrument, and it "
        "sounds from the server's speakers. The notes keep time for the drone, the two are cast "
        "into one alloy, and its partials seed the world. "
        f"{max_help.UNTRIED}"
    )
    p.comment(summary, 64).at(MARGIN, MARGIN)
    max_help.connection(p, MARGIN + 3 * _COLUMN, MARGIN)
    for number, kind in enumerate(SPECS):
        x, y = MARGIN + _COLUMN * number, 140
        box = p.obj(f"pyoca.{kind} {_NAMES[kind]} {examples.PRESETS[kind]}").at(x, y + 240)
        box.columns = 26
        for row, message in enumerate(["out", "stop", *examples.TRY[kind]]):
            p.msg(message).at(x + 20, y + _ROW * row) >> box
        if kind in _WIRING:
            load = p.obj("loadbang").at(x + 50, y + 174)
            load >> p.msg(_WIRING[kind]).at(x + 50, y + 204) >> box
        box >> max_help.bars(p, _COLUMN - MARGIN).at(x, y + 290)
    return p
