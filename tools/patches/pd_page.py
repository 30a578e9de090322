"""What Pd's help patches and examples have in common."""

import math
from collections.abc import Sequence

from tools.patches.graph import Box, Patch
from tools.patches.layout import CHARACTER, LINE, MARGIN, SCREEN, extent
from tools.patches.pd_objects import CELLS_SIZE

_TOGGLE = 24
_MEANING_COLUMNS = 100
_LAST_ROW = SCREEN[1] - 80


def heading(p: Patch, title: str, summary: str) -> int:
    """Return the height at which the rest may begin."""
    face = f"cnv 15 780 36 empty empty {title} 10 18 0 18 #e4e4e4 #202020 0"
    p.add("obj", face, size=(780, 36)).at(MARGIN, 12)
    return 74 + extent(p.comment(summary, 96).at(MARGIN, 58))[1]


def toggle(p: Patch, size: int = _TOGGLE) -> Box:
    face = f"tgl {size} 0 empty empty empty 0 0 0 12 #fcfcfc #000000 #000000 0 1"
    return p.add("obj", face, size=(size, size))


def cells(p: Patch) -> Box:
    return p.add("obj", "pyoca.cells", size=CELLS_SIZE)


def menu(name: str, rows: Sequence[tuple[str, str]], note: str, page: int = 1) -> Patch:
    """A message and its meaning on each row. What a screen cannot hold is on a further page."""
    p = Patch()
    y = MARGIN + LINE + extent(p.comment(note, 100).at(MARGIN, MARGIN))[1]
    outlet = p.obj("outlet")
    left = 70 + CHARACTER * max(len(message) for message, _ in rows) + MARGIN
    heights = [extent(Patch().comment(meaning, _MEANING_COLUMNS))[1] + 2 for _, meaning in rows]
    pages = math.ceil(sum(heights) / (_LAST_ROW - y))
    last = min(y + sum(heights) / pages + max(heights), _LAST_ROW)  # so that pages are even
    for number, (message, meaning) in enumerate(rows):
        if y + heights[number] > last:
            more = menu(name, rows[number:], note, page + 1)
            p.sub(f"{name}-{page + 1}", more).at(70, y) >> outlet
            p.comment("<= open this for more", 22).at(max(left, 220), y)
            y += LINE
            break
        p.msg(message).at(70, y) >> outlet
        p.comment(meaning, _MEANING_COLUMNS).at(left, y)
        y += heights[number]
    outlet.at(MARGIN, y + LINE)
    return p


def speakers(p: Patch, sound: Box, y: int) -> None:
    inside = Patch("Fades the sound in and out with the switch.")
    fader = inside.obj("inlet~") >> "*~"
    inside.obj("r $0-on") >> inside.msg("$1 50") >> "line~" >> fader[1]
    dac = fader >> "dac~"
    fader >> dac[1]
    sound >> p.sub("speakers", inside).at(MARGIN, y)


def switch(p: Patch, y: int) -> None:
    button = toggle(p).at(MARGIN, y)
    p.comment("<= click to listen", 20).at(MARGIN + 32, y + 2)
    button >> p.obj("s $0-on").at(MARGIN, y + 44)
    button >> p.msg("; pd dsp 1").at(MARGIN + 90, y + 36)
