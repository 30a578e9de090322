"""The Max example: a column for each instrument. It is placed by hand."""

from pyoca.engine.registry import SPECS
from tools.patches import examples
from tools.patches.graph import Patch
from tools.patches.layout import MARGIN
from tools.patches.max_connect import ADDRESS

_COLUMN, _ROW = 290, 28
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
_BARS = {"setminmax": [0.0, 1.0], "setstyle": 1, "ignoreclick": 1}


def piece() -> Patch:
    p = Patch()
    summary = (
        "First run this in a terminal: pyoca serve. Then click out above any instrument, and it "
        "sounds from the server's speakers. The notes keep time for the drone, the two are cast "
        "into one alloy, and its partials seed the world."
    )
    p.comment(summary, 64).at(MARGIN, MARGIN)
    left = MARGIN + 2 * _COLUMN
    connect = p.obj(f"pyoca.connect {ADDRESS}").at(left, MARGIN)
    connect >> p.add("obj", "toggle", size=(24, 24)).at(left, MARGIN + 36)
    p.comment("on while the server answers", 30).at(left + 30, MARGIN + 38)
    for number, kind in enumerate(SPECS):
        x, y = MARGIN + _COLUMN * (number % 3), 120 + 370 * (number // 3)
        box = p.obj(f"pyoca.{kind} {_NAMES[kind]} {examples.PRESETS[kind]}").at(x, y + 240)
        for row, message in enumerate(["out", "stop", *examples.TRY[kind]]):
            p.msg(message).at(x + 20, y + _ROW * row) >> box
        if kind in _WIRING:
            load = p.obj("loadbang").at(x + 50, y + 174)
            load >> p.msg(_WIRING[kind]).at(x + 50, y + 204) >> box
        box >> p.add("obj", "multislider", size=(260, 70), extra=_BARS).at(x, y + 274)
    return p
