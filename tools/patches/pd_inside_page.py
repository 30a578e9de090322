"""What the help patches and example pieces of [pyoca~] have in common."""

from collections.abc import Mapping

from tools.patches import pd_grid, pd_page
from tools.patches.graph import Box, Patch
from tools.patches.layout import MARGIN, extent

RIGHT = 480  # where the second column begins
_BUTTON = 18


def begin(title: str, summary: str) -> tuple[Patch, int]:
    """A page with its switch, and the height of that switch."""
    p = Patch()
    top = pd_page.heading(p, title, summary)
    pd_page.switch(p, top)
    return p, top


def player(p: Patch, name: str, arguments: str, x: int, y: int, columns: int = 0) -> Box:
    """A box that takes what is sent to $0-NAME."""
    box = p.obj(f"r $0-{name}").at(x, y - 30) >> p.obj(f"pyoca~ {arguments}").at(x, y)
    box.columns, box.extra["send"] = columns, f"s $0-{name}"
    return box


def grid(p: Patch, box: Box, x: int, y: int, name: str = "") -> Box:
    """A grid for a box. What it sends goes by name, so that no wire runs back across it."""
    shown = box[3] >> p.add("obj", f"pyoca.grid {name}".strip(), size=pd_grid.SIZE).at(x, y)
    shown >> p.obj(box.extra["send"]).at(x, y + pd_grid.SIZE[1] + 10)
    return shown


def speakers(p: Patch, sounds: list[Box], x: int, y: int) -> None:
    inside = Patch("Fades the sound in and out with the switch.")
    ramp, dac = inside.obj("r $0-on") >> inside.msg("$1 50") >> "line~", inside.obj("dac~")
    out = p.sub("speakers", inside).at(x, y)
    for side in range(2):
        fader = inside.obj("inlet~") >> "*~"
        ramp >> fader[1]
        fader >> dac[side]
        for sound in sounds:
            sound[side] >> out[side]


def links(p: Patch, pages: Mapping[str, str], x: int, y: int, columns: int = 36) -> int:
    """A button that opens each page, and its description. Return the height below them."""
    inside = Patch("Opens a patch that lies beside this one.")
    name, order = inside.obj("pack s s"), inside.obj("t b s")
    order[1] >> name[1]
    order[0] >> inside.msg("dir") >> "pdcontrol" >> name >> inside.msg("; pd open $2.pd $1 1")
    for page, description in pages.items():
        face = f"bng {_BUTTON} 250 50 0 $0-{page} empty empty 0 0 0 12 #fcfcfc #000000 #000000"
        p.add("obj", face, size=(_BUTTON, _BUTTON)).at(x, y)
        inside.obj(f"r $0-{page}") >> f"symbol {page}" >> order
        y += extent(p.comment(description, columns).at(x + _BUTTON + 8, y))[1] + 4
    p.sub("opener", inside).at(x, y + 4)
    return y + 2 * MARGIN
