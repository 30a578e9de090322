"""[pyoca.grid], which shows a [pyoca~]'s cells and lets the mouse set them."""

from tools.patches import layout
from tools.patches.graph import Patch

SIZE = (384, 192)
BORDER = 3
_INNER = [side - 2 * BORDER for side in SIZE]
_CANVAS = "pd-$0-cells"
_OFF, _OFF_AT_PLAYHEAD = 888, 874  # Pd's colours have a digit each for red, green and blue
_IDLE_TICKS = 256


def _asker() -> Patch:
    p = Patch(
        "Asks for the cells after each generation, and now and then while DSP is on. That is at "
        "most 20 times a second, and less often for a large grid or a busy one."
    )
    idle = p.obj("inlet") >> "spigot 1"
    ticks = p.obj("bang~") >> "f"
    count = ticks >> "+ 1" >> f"mod {_IDLE_TICKS}" >> "t f f"
    count[1] >> ticks[1]
    count[0] >> "select 1" >> idle
    asking = idle >> "t b b b"
    asking[2] >> p.msg("0") >> idle[1]
    # Tk looks through all the squares for each one that it redraws.
    both, rest = asking[1] >> "t b b", p.obj("expr max(50, $f1 * max(0.125, $f2 / 3000))")
    both[1] >> "v $0-redrawn" >> rest[1]
    both[0] >> "v $0-count" >> rest >> "delay" >> p.msg("1") >> idle[1]
    asking[0] >> p.msg("cells") >> "outlet"
    return p


def _maker() -> Patch:
    p = Patch("Makes a square for each cell when ROWS COLUMNS change.")
    shape = p.obj("inlet") >> "t l l"
    sides = shape[1] >> "unpack f f"
    sides[0] >> "v $0-rows"
    sides[1] >> "v $0-columns"
    is_new = shape[0] >> "expr $f1 * 1000 + $f2" >> "change" >> "t b b b b"
    is_new[3] >> p.msg("clear") >> f"s {_CANVAS}"
    rows, columns = p.obj("v $0-rows"), p.obj("v $0-columns")
    both = is_new[2] >> "t b b"
    measure = p.obj(f"expr $f1 * $f2; {_INNER[0]} / $f2; {_INNER[1]} / $f1; $f2")
    both[1] >> columns >> measure[1]
    both[0] >> rows >> measure
    measure[0] >> "v $0-count"
    place = p.obj(
        f"expr {BORDER} + ($f1 % $f4) * $f2; {BORDER} + int($f1 / $f4) * $f3; "
        "$f2; $f3; int($f1 / $f4); $f1 % $f4; min($f2, $f3) > 7"
    )
    for number in (1, 2, 3):
        measure[number] >> place[number]
    square, index = p.obj("append $0-cell x y w h row column lined shade"), p.obj("f")
    start = is_new[1] >> "t b b"
    start[1] >> p.msg("0") >> index[1]
    start[0] >> f"symbol {_CANVAS}" >> p.msg("traverse $1, bang") >> "pointer" >> square[8]
    step = is_new[0] >> "v $0-count" >> "until" >> index >> "t f f"
    step[1] >> "+ 1" >> index[1]
    step[0] >> place
    start[1] >> p.msg(str(_OFF)) >> square[7]
    for number in range(7):
        place[number] >> square[number]
    return p


def _painter() -> Patch:
    p = Patch(
        "Gives each square its level, from white to black. Only those that differ are drawn. The "
        "right inlet takes the playhead's column."
    )
    order = p.obj("inlet") >> "t b b l"
    levels, cursor, index = p.obj("list store"), p.obj("pointer"), p.obj("f")
    order[2] >> levels[1]
    start = order[1] >> "t b b"
    start[1] >> p.msg("0") >> index[1]
    start[0] >> f"symbol {_CANVAS}" >> p.msg("traverse $1") >> cursor
    loop = order[0] >> "until"
    loop >> p.msg("next") >> cursor
    cursor[1] >> loop[1]
    square, differs = cursor >> "t b p p", p.obj("expr if($f1 == $f2, -1, $f1)")
    paint = p.obj("set $0-cell shade")
    square[2] >> paint[1]
    present = square[1] >> "get $0-cell shade column"
    present[0] >> differs[1]
    shade = p.obj(
        f"expr if($f1 > 0, int(6.9 - 6.9 * $f1) * 111, if($f2 == $f3, {_OFF_AT_PLAYHEAD}, {_OFF}))"
    )
    present[1] >> shade[1]
    p.obj("inlet") >> shade[2]
    cursor[1] >> p.msg("-1") >> shade[2]
    p.obj("loadbang") >> p.msg("-1") >> shade[2]
    step = square[0] >> index >> "t f f"
    step[1] >> "+ 1" >> index[1]
    level = step[0] >> p.msg("get $1 1") >> levels
    level >> shade >> differs
    redrawn, total = (differs >> "moses 0")[1] >> "t b f", p.obj("v $0-redrawn")
    redrawn[1] >> paint
    redrawn[0] >> "v $0-redrawn" >> "+ 1" >> total
    order[1] >> p.msg("0") >> total
    return p


def _square() -> Patch:
    p = Patch("A cell. A click sends ROW COLUMN LEVEL, which turns it on or off.")
    names = ("x", "y", "w", "h", "row", "column", "lined", "shade")
    fields = " ".join(f"float {name}" for name in names)
    cell = p.obj(f"struct $0-cell {fields}") >> "route click" >> "unpack p"
    values, answer = cell >> "get $0-cell row column shade", p.obj("pack f f f")
    values[0] >> answer
    values[1] >> answer[1]
    values[2] >> f">= {_OFF_AT_PLAYHEAD}" >> answer[2]
    answer >> "outlet"
    p.obj("filledpolygon -xv shade shade 0 0 0 w 0 w h 0 h")
    p.obj("drawpolygon -v lined -x 666 1 0 0 w 0 w h 0 h 0 0")
    return p


def grid() -> Patch:
    p = Patch("pyoca.grid shows cells, and a click sets one. See its help.")
    inlet, outlet = p.obj("inlet"), p.obj("outlet")
    # For an object of a script, its name goes before each message, both ways.
    name = p.obj("loadbang") >> p.msg("args") >> "pdcontrol" >> "t a a"
    named = p.obj("list prepend")
    name[1] >> named[1]
    named >> "list trim" >> outlet
    tagged = inlet >> "list prepend 0"
    name[0] >> "list length" >> tagged[1]
    either, reply = tagged >> "route 0 1", p.obj("route cells generation column")
    either[0] >> reply
    either[1] >> "route $1" >> reply
    picture = reply[0] >> "t l l"
    picture[1] >> "list split 2" >> p.sub("maker", _maker())
    painter = (picture[0] >> "list split 2")[1] >> p.sub("painter", _painter())
    reply[2] >> painter[1]
    reply[1] >> "t b" >> p.sub("asker", _asker()) >> named
    click = p.sub("square", _square()) >> "t b l"
    click[1] >> "list prepend draw" >> named
    click[0] >> p.msg("cells") >> named
    layout.arrange(p)
    top = layout.bounds(p)[1]
    p.add("drawing", "$0-cells", size=SIZE).at(layout.MARGIN, top)
    p.panel = (layout.MARGIN, top, *SIZE)
    return p
