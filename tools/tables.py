"""Write the manual's tables and API reference from the source: python -m tools.tables"""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from pyoca.engine.parameter import Parameter
from pyoca.engine.registry import SPECS
from pyoca.engine.spec import Spec
from tools import reference

DOCS = Path(__file__).parents[1] / "docs"
REFERENCE = DOCS / "reference.md"
_TABLE = re.compile(r"(<!-- (parameters|presets) -->\n).*?(<!-- end -->)", re.DOTALL)


def _table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(cells)} |" for cells in (heads, *rows)]
    return "\n".join([lines[0], "|---" * len(heads) + "|", *lines[1:], ""])


def _row(parameter: Parameter) -> list[str]:
    default = int(parameter.default) if parameter.name == "size" else parameter.default
    is_number = parameter.form == "number"
    marks = "~" * (is_number and parameter.signal) + "+" * (is_number and parameter.spread)
    return [
        f"`{parameter.name}` {marks}".strip(),
        "required" if parameter.is_required else f"`{default!r}`".replace("'", '"'),
        f"{parameter.accepts} {parameter.unit and f'({parameter.unit})'}".strip(),
        parameter.help.replace("*", r"\*"),
    ]


def _parameters(spec: Spec) -> str:
    table = _table(("name", "default", "accepts", "meaning"), map(_row, spec.declared))
    return f"{table}\n~ takes a PyoObject too. + takes a list too, for a stream each.\n"


def _presets(spec: Spec) -> str:
    rows = ((f"`{name}`", preset.description) for name, preset in spec.presets.items())
    return _table(("preset", "sound"), rows)


def page(kind: str) -> Path:
    return DOCS / f"{kind}.md"


def filled(kind: str) -> str:
    """An instrument's page, with its tables as the declaration has them."""
    tables = {"parameters": _parameters(SPECS[kind]), "presets": _presets(SPECS[kind])}
    text, found = _TABLE.subn(
        lambda match: match[1] + tables[match[2]] + match[3], page(kind).read_text("utf-8")
    )
    if found != len(tables):
        raise ValueError(f"{page(kind)} must mark a place for each of {', '.join(tables)}")
    return text


if __name__ == "__main__":
    for kind in SPECS:
        page(kind).write_text(filled(kind), "utf-8")
    REFERENCE.write_text(reference.text(), "utf-8")
