"""What Pd's help patches and examples have in common."""

from collections.abc import Iterable

from tools.patches.graph import Box, Patch
from tools.patches.layout import CHARACTER, MARGIN, extent
from tools.patches.pd_objects import CELLS_SIZE

_TOGGLE = 24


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


def menu(rows: Iterable[tuple[str, str]], note: str) -> Patch:
    """A message and its meaning on each row. The wires run down the margin."""
    p, rows = Patch(), list(rows)
    y = 2 * MARGIN + extent(p.comment(note, 100).at(MARGIN, MARGIN))[1]
    outlet = p.obj("outlet")
    left = 70 + CHARACTER * max(len(message) for message, _ in rows) + 2 * MARGIN
    for message, meaning in rows:
        p.msg(message).at(70, y) >> outlet
        y += extent(p.comment(meaning, 76).at(left, y))[1] + 6
    outlet.at(MARGIN, y + MARGIN)
    return p


def speakers(p: Patch, sound: Box, y: int) -> None:
    fader = sound >> p.obj("*~").at(MARGIN, y)
    ramp = p.obj("r $0-on").at(MARGIN + 44, y - 94) >> p.msg("$1 50").at(MARGIN + 44, y - 64)
    ramp >> p.obj("line~").at(MARGIN + 44, y - 34) >> fader[1]
    dac = fader >> p.obj("dac~").at(MARGIN, y + 34)
    fader >> dac[1]


def switch(p: Patch, y: int) -> None:
    button = toggle(p).at(MARGIN, y)
    p.comment("<= click to listen", 20).at(MARGIN + 32, y + 2)
    button >> p.obj("s $0-on").at(MARGIN, y + 44)
    button >> p.msg("; pd dsp 1").at(MARGIN + 90, y + 36)
