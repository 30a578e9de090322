"""Max's file format."""

import json
import re
from typing import Any

from tools.patches import layout
from tools.patches.graph import Box, Patch

# The inlets and outlets of each built-in object in use, from Max's reference.
_PORTS = {
    **dict.fromkeys(("*", "+", "==", "*~"), (2, 1)),
    "adsr~": (5, 4),
    "change": (1, 3),
    "coll": (1, 4),
    "counter": (5, 4),
    "deferlow": (1, 1),
    "delay": (2, 1),
    "ezdac~": (2, 0),
    "i": (2, 1),
    "in": (1, 1),
    "inlet": (0, 1),
    "loadbang": (1, 1),
    "metro": (2, 1),
    "mtof": (1, 1),
    "multislider": (1, 2),
    "number": (1, 2),
    "out~": (1, 0),
    "outlet": (1, 0),
    "patcherargs": (1, 2),
    "poly~": (1, 1),
    "prepend": (1, 1),
    "print": (1, 0),
    "r": (0, 1),
    "regexp": (1, 5),
    "s": (1, 0),
    "thispoly~": (1, 3),
    "toggle": (1, 1),
    "tri~": (3, 1),
    "pyoca.connect": (1, 3),
    "udpreceive": (1, 1),
    "udpsend": (1, 0),
    **{f"zl.{mode}": (2, 2) for mode in ("change", "filter", "group", "join", "slice")},
}
_DRAWN = ("inlet", "outlet", "toggle", "multislider", "number", "ezdac~")  # a class and no text
_SIGNALS = {"*~": 1, "adsr~": 2, "poly~": 1, "tri~": 1}  # how many of its first outlets are signals
_VERSION = {"major": 8, "minor": 0, "revision": 0, "architecture": "x64", "modernui": 1}


def _ports(box: Box) -> tuple[int, int]:
    if box.inside:
        texts = [inner.text for inner in box.inside.boxes if inner.kind == "obj"]
        return texts.count("inlet"), texts.count("outlet")
    if box.kind != "obj":
        return (2, 1) if box.kind == "msg" else (1, 0)
    name, *arguments = box.text.split()
    if name in ("route", "sel"):
        return len(arguments) + 1, len(arguments) + 1
    if name in ("t", "unpack"):
        return 1, len(arguments)
    if name == "sprintf":
        return box.text.count("%"), 1
    if name == "gate":
        return 2, int(arguments[0]) if arguments else 1
    return _PORTS.get(name, (1, 2)) if name.startswith("pyoca.") else _PORTS[name]


def _box(box: Box) -> dict[str, Any]:
    inlets, outlets = _ports(box)
    kind = {"msg": "message", "text": "comment"}.get(box.kind, "newobj")
    is_drawn = box.kind == "obj" and box.text in _DRAWN
    data = {"maxclass": box.text} if is_drawn else {"maxclass": kind, "text": box.text}
    signals = _SIGNALS.get(box.text.split()[0], 0) if box.kind == "obj" else 0
    types = ["signal"] * signals + [""] * (outlets - signals)
    return {
        **data,
        "numinlets": inlets,
        "numoutlets": outlets,
        **({"outlettype": types} if outlets else {}),
        "patching_rect": [box.x, box.y, *layout.extent(box)],
        **({"text": f"p {box.text}", "patcher": _patcher(box.inside)} if box.inside else {}),
        **box.extra,
    }


def _patcher(patch: Patch) -> dict[str, Any]:
    if patch.note:
        layout.arrange(patch)
    ids = {box: f"obj-{number}" for number, box in enumerate(patch.boxes, 1)}
    cords = (
        {"source": [ids[out.box], out.number], "destination": [ids[into.box], into.number]}
        for out, into in patch.wires
    )
    return {
        "fileversion": 1,
        "appversion": _VERSION,
        "classnamespace": "box",
        "rect": [60, 80, *(side + 60 for side in layout.bounds(patch))],  # with the toolbars
        "boxes": [{"box": {"id": ids[box], **_box(box)}} for box in patch.boxes],
        "lines": [{"patchline": cord} for cord in cords],
    }


def text(patch: Patch) -> str:
    """A box or a cord on each line, so that a change is easy to read."""
    data = json.dumps({"patcher": _patcher(patch)})
    return re.sub(r' ?(\{"(box|patchline)":)', r"\n\1", data) + "\n"
