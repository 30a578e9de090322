"""The help patches of [pyoca~] and [pyoca.grid], and the overview. These are placed by hand."""

from pyoca.engine.registry import SPECS
from pyoca.engine.spec import Spec
from pyoca.pd import arguments, box, cells
from tools.patches import examples, pd_page
from tools.patches.graph import Box, Patch
from tools.patches.layout import MARGIN, extent
from tools.patches.pd_inside_page import RIGHT, begin, grid, links, player, speakers

_KINDS = {f"pyoca~-{kind}": f"{kind}: {spec.summary}" for kind, spec in SPECS.items()}
_NOT_FOR_A_BOX = ("out", "free", "midi")
_IN_A_BOX = {"hush": "Fade out and stop every box.", "sync": "Follow link (Ableton Link), or none."}


def _own_messages() -> list[tuple[str, str]]:
    shared = {
        message: _IN_A_BOX.get(message.split()[0], meaning)
        for message, meaning in examples.server_verbs()
        if message.split()[0] in box.TO_SERVER
    }
    return [
        ("input mul 2", "Give inlet 0, 1 or 2 to a parameter that takes a signal."),
        ("input mul none", "Take it back."),
        *shared.items(),
        ("cells", cells.VERBS["cells"]),
        ("draw 0 0 1", cells.VERBS["draw"]),
        ("restart", "Start the engine again, with its settings. A script is read again."),
    ]


def _menus(spec: Spec) -> dict[str, Patch]:
    wired = [p.name for p in spec.declared if p.form in ("audio", "trigger")]
    menus = examples.menus(spec, [*wired, *_NOT_FOR_A_BOX], limited=False)
    verbs = menus["messages"][0]
    verbs[:] = [row for row in verbs if row[0].split()[0] not in (*_NOT_FOR_A_BOX, "start")]
    verbs[:] = [("start", "Run, and sound. A new box does this."), *verbs, *_own_messages()]
    return {label: pd_page.menu(label, *menu) for label, menu in menus.items()}


def _controls(p: Patch, spec: Spec, instrument: Box, top: int) -> None:
    send = p.obj(instrument.extra["send"]).at(230, top + 124)
    for row, message in enumerate(examples.TRY[spec.kind]):
        p.msg(message).at(260, top + 28 * row) >> send
    send = p.obj(instrument.extra["send"]).at(RIGHT + 50, top + 96)
    for row, (label, menu) in enumerate(_menus(spec).items()):
        p.sub(label, menu).at(RIGHT + 80, top + 28 * row) >> send
    p.comment("<= open these", 14).at(RIGHT + 200, top)


def _replies(p: Patch, instrument: Box, y: int) -> None:
    x = RIGHT + 60
    replies = instrument[3] >> p.obj("route ready generation cells column playhead note").at(x, y)
    replies[0] >> pd_page.toggle(p, 18).at(x, y + 36)
    p.comment("ready", 6).at(x, y + 58)
    replies[1] >> p.add("floatatom", "7 0 0 0 - - - 0", size=(62, 22)).at(x + 64, y + 36)
    p.comment("generation", 11).at(x + 64, y + 58)
    shown = replies[6] >> p.obj("list").at(x + 270, y + 58)
    shown >> p.add("listbox", "36 0 0 0 - - - 0", size=(270, 22)).at(x, y + 100)
    p.comment("the last answer", 16).at(x, y + 124)


def _sources(p: Patch, instrument: Box, count: int, y: int) -> None:
    """Add what the instrument listens to."""
    if count == 1:
        p.obj("pyoca~ cellaut swing").at(130, y - 40) >> instrument
    elif count == 2:
        saw = p.obj("phasor~ 110").at(130, y - 96) >> p.obj("-~ 0.5").at(130, y - 68)
        saw >> p.obj("*~ 0.4").at(130, y - 40) >> instrument
        p.obj("noise~").at(260, y - 68) >> p.obj("*~ 0.15").at(260, y - 40) >> instrument[1]


def kind_help(spec: Spec) -> Patch:
    inlets = [parameter for parameter in spec.declared if parameter.form == "audio"]
    hears = ["", " It hears the left inlet.", " It hears the left and the middle inlet."]
    p, top = begin(f"pyoca~\\ {spec.kind}", spec.summary + hears[len(inlets)])
    y = top + (230 if inlets else 190)
    instrument = player(p, "box", f"{spec.kind} {examples.PRESETS[spec.kind]}", MARGIN, y, 62)
    _sources(p, instrument, len(inlets), y)
    _controls(p, spec, instrument, top)
    speakers(p, [instrument], MARGIN, y + 60)
    grid(p, instrument, 136, y + 60)
    _replies(p, instrument, y + 60)
    return p


def box_help() -> Patch:
    summary = (
        "Cellular automata as instruments. Each box runs the real engine in a process that Pd "
        "starts and clocks. It is silent for the second or two until it is ready, and messages "
        "wait. Its settings and cells are saved with the patch."
    )
    p, top = begin("pyoca~", summary)
    y = top + 190
    instrument = player(p, "box", "cellaut swing scale minor-pentatonic root A2", MARGIN, y, 62)
    _controls(p, SPECS["cellaut"], instrument, top)
    speakers(p, [instrument], MARGIN, y + 50)
    grid(p, instrument, 136, y + 50)
    _replies(p, instrument, y + 50)
    reference, y = Patch(), MARGIN
    for text in (
        "ARGUMENTS: KIND PRESET PARAM VALUE..., of which only KIND is needed. Or FILE.py, a pyo "
        f"script beside the patch. After either: latency SAMPLES ({arguments.DEFAULT_LATENCY} by "
        "default) and bpm BPM.",
        "INLETS: three signals, with the numbers 0, 1 and 2 from the left. The left takes "
        "messages too, and a bang is a step. With input clock 2, each pulse at the right inlet is "
        "one.",
        "OUTLETS: left and right sound, each generation's levels as a list, and other replies.",
    ):
        y += extent(reference.comment(text, 72).at(MARGIN, y))[1] + 8
    p.sub("reference", reference).at(RIGHT + 60, top + 420)
    p.comment("<= arguments, inlets and outlets", 32).at(RIGHT + 170, top + 420)
    pages = {page: page.removeprefix("pyoca~-") for page in _KINDS}
    links(p, {**pages, "pyoca-overview": "examples and more"}, RIGHT + 340, top, 24)
    return p


def grid_help() -> Patch:
    summary = (
        "Shows the cells of a pyoca~, and a click turns one on or off. Wire the box's right outlet "
        "to it, and its outlet back to the box. For an object in a script, give it that object's "
        "name as an argument. Here a playhead crosses Conway's Life, and each row is a pitch."
    )
    p, top = begin("pyoca.grid", summary)
    instrument = player(p, "box", "cellaut life", MARGIN, top + 130, 24)
    speakers(p, [instrument], MARGIN, top + 190)
    grid(p, instrument, 180, top + 190)
    send = p.obj("s $0-box").at(300, top + 100)
    for row, message in enumerate(("init empty, revive 0", "init glider", "init random")):
        p.msg(message).at(330, top + 28 * row) >> send
    return p


def overview(pieces: dict[str, str]) -> Patch:
    p = Patch()
    summary = (
        "Cellular automata as instruments. Type pyoca~ bank in a box, wire it to a dac~ and turn "
        "DSP on. Each button opens a patch that sounds with one click."
    )
    y = pd_page.heading(p, "pyoca", summary)
    pages = {
        "pyoca~-help": "pyoca~: an instrument or a pyo script inside Pd. Begin here.",
        **_KINDS,
        "pyoca.grid-help": "pyoca.grid: see the cells, and draw on them.",
        **pieces,
        "pyoca.connect-help": "pyoca.connect: play a pyoca server over OSC, on another machine or "
        "from a Pd that has no pd~.",
    }
    links(p, pages, MARGIN, y, 90)
    return p
