"""Pd's file format."""

import re
from collections.abc import Iterator

from tools.patches import layout
from tools.patches.graph import Box, Patch

_SCROLL_BAR = 16  # without room for them, scroll bars that appear for a moment stay


def _escaped(text: str) -> str:
    return " ".join(re.sub(r"([,;])", r" \\\1 ", text.replace("$", r"\$")).split())


def _box(box: Box) -> Iterator[str]:
    place = f"{box.x} {box.y}"
    if box.inside:
        yield from _canvas(box.inside, f"{box.text} 0")
        yield f"#X restore {place} pd {box.text}"
    elif box.kind == "array" and box.size:
        yield "#N canvas 0 50 450 250 (subpatch) 0"
        yield f"#X array {_escaped(box.text)} {box.extra['points']} float 10"
        yield f"#X coords 0 1.05 {box.extra['points']} -0.05 {box.size[0]} {box.size[1]} 1"
        yield f"#X restore {place} graph"
    elif box.kind == "drawing" and box.size:  # for scalars, with a unit for each pixel
        width, height = box.size
        yield f"#N canvas 0 50 450 250 {_escaped(box.text)} 0"
        yield f"#X coords 0 0 {width} {height} {width} {height} 2 0 0"
        yield f"#X restore {place} pd {_escaped(box.text)}"
    else:
        width = f", f {box.columns}" if box.columns else ""
        yield f"#X {box.kind} {place} {_escaped(box.text)}{width}"


def _canvas(patch: Patch, ending: str) -> Iterator[str]:
    if patch.note:
        layout.arrange(patch)
    width, height = (side + _SCROLL_BAR for side in map(min, layout.bounds(patch), layout.SCREEN))
    yield f"#N canvas 20 25 {width} {height} {ending}"
    for box in patch.boxes:
        yield from _box(box)
    index = patch.boxes.index
    for outlet, inlet in patch.wires:
        yield f"#X connect {index(outlet.box)} {outlet.number} {index(inlet.box)} {inlet.number}"
    if patch.panel:
        x, y, width, height = patch.panel
        yield f"#X coords 0 -1 1 1 {width} {height} 2 {x} {y}"


def text(patch: Patch) -> str:
    return "".join(f"{line};\n" for line in _canvas(patch, "12"))
