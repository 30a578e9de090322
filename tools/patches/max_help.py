"""The Max help files. These are placed by hand."""

from pyoca.engine.spec import Spec
from pyoca.osc import DEFAULT_HOST, DEFAULT_PORT
from tools.patches import examples, pd_page
from tools.patches.graph import Box, Patch
from tools.patches.layout import MARGIN, extent
from tools.patches.max_connect import ADDRESS

UNTRIED = "These files were written from Max's reference, and have not been opened in Max."
RIGHT = 480  # where the second column begins
_BARS = {"setminmax": [0.0, 1.0], "setstyle": 1, "ignoreclick": 1}


def heading(p: Patch, title: str, summary: str) -> int:
    """Return the height at which the rest may begin."""
    p.add("text", title, size=(400, 34), extra={"fontsize": 24}).at(MARGIN, 12)
    return 74 + extent(p.comment(f"{summary} {UNTRIED}", 96).at(MARGIN, 54))[1]


def connection(p: Patch, x: int, y: int) -> Box:
    p.comment("First run this in a terminal: pyoca serve", 42).at(x, y)
    connect = p.obj(f"pyoca.connect {ADDRESS}").at(x, y + 26)
    connect >> p.add("obj", "toggle", size=(24, 24)).at(x, y + 58)
    p.comment("on while the server answers", 30).at(x + 30, y + 60)
    return connect


def bars(p: Patch, width: int = 260) -> Box:
    return p.add("obj", "multislider", size=(width, 70), extra=_BARS)


def _display(p: Patch, label: str, x: int, y: int) -> Box:
    """It shows the last message that it was given."""
    shown = p.obj("prepend set").at(x, y)
    shown >> p.add("msg", "", size=(280, 22)).at(x, y + 30)
    p.comment(label, 34).at(x, y + 56)
    return shown


def instrument_help(spec: Spec) -> Patch:
    p, title = Patch(), f"pyoca.{spec.kind}"
    arguments = "The arguments are a NAME, which other objects can refer to, and perhaps a PRESET."
    top = heading(p, title, f"{spec.summary} The sound comes from the server. {arguments}")
    connection(p, RIGHT, top)
    y = top + 290
    instrument = p.obj(f"{title} help-{spec.kind} {examples.PRESETS[spec.kind]}").at(MARGIN, y)
    sources = examples.SOURCES.get(spec.kind, {})
    for row, text in enumerate(sources.values()):
        p.obj(text).at(RIGHT, y - 70 + 30 * row)
    start = p.msg(f"{examples.wiring(spec.kind)}out").at(MARGIN, top)
    p.comment("<= click to listen", 20).at(start.x + extent(start)[0] + 4, top)
    start >> instrument
    for row, message in enumerate(["stop", *examples.TRY[spec.kind]]):
        p.msg(message).at(MARGIN + 40, top + 40 + 28 * row) >> instrument
    for row, (label, (rows, note)) in enumerate(examples.menus(spec).items()):
        p.sub(label, pd_page.menu(label, rows, note)).at(RIGHT, top + 112 + 28 * row) >> instrument
    p.comment("<= open these", 14).at(RIGHT + 126, top + 112)
    instrument >> bars(p).at(MARGIN, y + 50)
    p.comment("each generation's levels, as a list", 38).at(MARGIN, y + 126)
    replies = instrument[1] >> p.obj("route generation settings").at(RIGHT, y + 20)
    replies[0] >> p.add("obj", "number", size=(62, 22)).at(RIGHT, y + 54)
    replies[2] >> _display(p, "the generation, and other replies", RIGHT + 80, y + 54)
    return p


def connect_help() -> Patch:
    p = Patch()
    summary = (
        "Holds the connection to the server for every pyoca object in Max. The arguments are HOST, "
        "PORT and REPLYPORT. Max and the server can start in either order, and after the server "
        "restarts every object gets its settings back. If there are several of these boxes, the "
        "first one is used."
    )
    top = heading(p, "pyoca.connect", summary)
    connect = connection(p, RIGHT, top + 70)
    p.msg(f"connect {DEFAULT_HOST} {DEFAULT_PORT}").at(RIGHT + 40, top) >> connect
    menu = pd_page.menu("messages", *examples.server_menu())
    p.sub("messages", menu).at(RIGHT + 40, top + 30) >> connect
    connect[1] >> _display(p, "the last error", RIGHT, top + 180)
    connect[2] >> _display(p, "the last answer", RIGHT, top + 280)
    player = p.obj("pyoca.cellaut help-connect").at(MARGIN, top + 140)
    p.msg("out").at(MARGIN, top + 50) >> player
    p.comment("<= click to listen", 20).at(MARGIN + 130, top + 50)
    p.msg("stop").at(MARGIN + 30, top + 90) >> player
    player >> bars(p).at(MARGIN, top + 180)
    return p
