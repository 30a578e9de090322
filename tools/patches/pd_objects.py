"""The Pd objects that users type."""

from pyoca.engine.spec import Spec
from tools.patches import layout
from tools.patches.graph import Box, Patch
from tools.patches.pd_link import LIB

CELLS_SIZE = (320, 90)
_POINTS = 4 * CELLS_SIZE[0]  # Pd fills the span of the points that share a pixel


def _link(p: Patch, spec: Spec, topic: str = "") -> Box:
    link = p.obj(f"{LIB}link {spec.kind} $1 $2 {topic}")
    if spec.kind == "cellaut":  # its first chord went by while the settings were on their way
        link[2] >> "route rebuilt" >> p.msg("reset") >> link
    return link


def remote(spec: Spec) -> Patch:
    p = Patch(f"pyoca.{spec.kind} NAME PRESET controls a {spec.name} in the server. See its help.")
    link = p.obj("inlet") >> _link(p, spec)
    link[0] >> "outlet"
    link[1] >> "outlet"
    return p


def _histogram_smoothing() -> Patch:
    p = Patch("The server has averaged the levels. This only joins one generation to the next.")
    inlet, outlet = p.obj("inlet"), p.obj("outlet")
    kind = inlet >> "route smooth time"
    join = kind[0] >> "expr min($f1, max($f2 / 2, 0.005))"
    kind[1] >> "route float" >> join[1]
    join >> p.msg("smooth $1") >> outlet
    kind[2] >> outlet
    return p


def sounding(spec: Spec) -> Patch:
    kind = spec.kind
    p = Patch(f"pyoca.{kind}~ NAME PRESET is a {spec.name} that sounds in Pd. See its help.")
    inlet = p.obj("inlet~ fwd" if kind in ("alloy", "conway") else "inlet")
    link = _link(p, spec, "voices")
    if kind == "alloy":
        inlet[1] >> link
        sound = inlet[0] >> f"{LIB}bands~"
        p.obj("inlet~") >> sound[1]
        link[2] >> sound[2]
    elif kind == "conway":
        listener, message = inlet[0] >> f"{LIB}listener~", inlet[1] >> "route listen"
        message[0] >> p.msg("listen") >> listener[1]
        message[1] >> link
        listener >> link
        link[2] >> listener[1]
        sound = link[2] >> f"{LIB}sines~"
    elif kind == "cellaut":
        sound = (inlet >> link)[2] >> f"{LIB}strings~"
        link[0] >> sound[1]
    elif kind == "histogram":
        sound = (inlet >> link)[2] >> p.sub("smoothing", _histogram_smoothing()) >> f"{LIB}sines~"
    else:
        sound = (inlet >> link)[2] >> f"{LIB}sines~"
    gain = sound >> f"{LIB}gain~"
    link[2] >> gain[1]
    gain >> "outlet~"
    link[0] >> "outlet"
    link[1] >> "outlet"
    return p


def _bars() -> Patch:
    p = Patch("Every second point is 0, which fills the bars. The highest level fills the height.")
    order = p.obj("inlet") >> "t b b l l"
    count, counter = order[3] >> "list length" >> "t f f", p.obj("f")
    count[1] >> "array size $0-levels"
    order[2] >> "array set $0-levels"
    start = order[1] >> "t b b"
    start[1] >> p.msg("1") >> counter[1]
    point = order[0] >> p.msg(str(_POINTS // 2)) >> "until" >> counter >> "t f f f"
    point[2] >> "+ 2" >> counter[1]
    cell = point[0] >> f"/ {_POINTS}" >> "*"
    count[0] >> cell[1]
    place = cell >> "t f f"
    height = place[0] >> "tabread $0-levels" >> "expr $f1 * $f2 / max($f3, 1e-09)"
    place[1] >> "wrap" >> "< 0.85" >> height[1]
    start[0] >> "array max $0-levels" >> height[2]
    write = height >> "tabwrite $0-bars"
    point[1] >> write[1]
    return p


def cells() -> Patch:
    p = Patch("pyoca.cells draws a list of levels as bars, at most 25 times a second.")
    order = (p.obj("inlet") >> "route bang")[1] >> "t b l"
    idle = order[0] >> "spigot 1"
    waiting = idle >> "t b b"
    waiting[1] >> p.msg("0") >> idle[1]
    due = waiting[0] >> "delay 40" >> "t b b"
    due[1] >> p.msg("1") >> idle[1]
    latest = due[0] >> "list"
    order[1] >> latest[1]
    latest >> p.sub("bars", _bars())
    p.obj("array define $0-levels")
    layout.arrange(p)
    top = layout.bounds(p)[1]
    p.add("array", "$0-bars", size=CELLS_SIZE, extra={"points": _POINTS}).at(layout.MARGIN, top)
    p.panel = (layout.MARGIN, top, *CELLS_SIZE)
    return p
