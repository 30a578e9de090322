"""Lay a patch out in rows, so that messages flow down and no two boxes touch."""

import textwrap
from collections import defaultdict

from tools.patches.graph import Box, Patch

# The largest that a character is on any system, at size 12.
CHARACTER, LINE = 8, 16
MARGIN = 20
SCREEN = (1240, 664)  # what a small laptop leaves for a patch
_ROW, _GAP = 40, 24
_WRAP = 60  # where Pd wraps a box that has no width of its own


def extent(box: Box) -> tuple[int, int]:
    if box.size:
        return box.size
    text = f"pd {box.text}" if box.kind == "sub" else box.text
    parts = text.replace("; ", ";\n").splitlines()
    lines = [line for part in parts for line in textwrap.wrap(part, box.columns or _WRAP)]
    return CHARACTER * max([3, *map(len, lines)]) + 10, LINE * max(1, len(lines)) + 6


def bounds(patch: Patch) -> tuple[int, int]:
    corners = [(box.x + extent(box)[0], box.y + extent(box)[1]) for box in patch.boxes]
    return max(x for x, _ in corners) + MARGIN, max(y for _, y in corners) + MARGIN


def _is(box: Box, name: str) -> bool:
    return box.kind == "obj" and box.text.split()[0].rstrip("~") == name


def _downward(patch: Patch) -> dict[Box, list[Box]]:
    """Each box's children, without the wires that close a loop."""
    children: dict[Box, list[Box]] = {}
    path: list[Box] = []

    def visit(box: Box) -> None:
        if box not in children:
            path.append(box)
            targets = [inlet.box for outlet, inlet in patch.wires if outlet.box is box]
            children[box] = [target for target in targets if target not in path]
            for child in children[box]:
                visit(child)
            path.pop()

    fed = {inlet.box for _, inlet in patch.wires}
    for box in sorted(patch.boxes, key=fed.__contains__):
        visit(box)
    return children


def _rows(patch: Patch) -> dict[Box, int]:
    children = _downward(patch)
    rows = dict.fromkeys(patch.boxes, 0)
    for _ in patch.boxes:
        for box in patch.boxes:
            for child in children[box]:
                rows[child] = max(rows[child], rows[box] + 1)
    last = max(rows.values())
    for box in patch.boxes:
        if _is(box, "outlet"):
            rows[box] = last
    for box in patch.boxes:
        if not rows[box] and children[box] and not _is(box, "inlet"):
            rows[box] = min(rows[child] for child in children[box]) - 1
    return rows


def _wish(patch: Patch, box: Box, placed: set[Box]) -> float:
    """Below the outlet that feeds its leftmost inlet, and further right for a cold inlet."""
    feeds = [wire for wire in patch.wires if wire[1].box is box and wire[0].box in placed]
    if not feeds:
        return MARGIN if not placed else max(other.x for other in placed)
    outlet, _ = min(feeds, key=lambda wire: (wire[1].number, -wire[0].box.y))
    last = max(port.number for port, _ in patch.wires if port.box is outlet.box)
    cold = [inlet.number > 0 for port, inlet in patch.wires if port.box is box]
    shift = 3 * _GAP if cold and all(cold) else 0
    return outlet.box.x + outlet.number / (last or 1) * (extent(outlet.box)[0] + _GAP) + shift


def arrange(patch: Patch) -> None:
    rows: dict[int, list[Box]] = defaultdict(list)
    for box, row in _rows(patch).items():
        rows[row].append(box)
    y = MARGIN + extent(patch.comment(patch.note, 72).at(MARGIN, MARGIN))[1] + LINE
    placed: set[Box] = set()
    for _, boxes in sorted(rows.items()):
        wishes = {box: _wish(patch, box, placed) for box in boxes}
        order = sorted(boxes, key=wishes.__getitem__)
        # A host numbers inlets and outlets from left to right.
        ports = (box for box in boxes if _is(box, "inlet") or _is(box, "outlet"))
        order = [next(ports) if _is(box, "inlet") or _is(box, "outlet") else box for box in order]
        x = MARGIN
        for box, wish in zip(order, sorted(wishes.values()), strict=True):
            box.at(max(x, int(wish)), y)
            x = box.x + extent(box)[0] + (_GAP if placed else 5 * _GAP)
        placed.update(boxes)
        y += _ROW - LINE - 6 + max(extent(box)[1] for box in boxes)
    patch.note = ""
