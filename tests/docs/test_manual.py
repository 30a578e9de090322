"""The manual and the examples are true."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile

import pyoca
from pyoca.engine.registry import SPECS
from tools import reference, tables

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BOOT = "from pyo import *\nfrom pyoca import *\ns = Server().boot()\n"


def scripts():
    for path in sorted((ROOT / "examples").glob("*.py")):
        yield pytest.param(path.read_text("utf-8"), id=path.name)
    for path in PAGES:
        blocks = re.findall(r"^```python\n(.*?)^```", path.read_text("utf-8"), re.S | re.M)
        if path.name == "tutorial.md":  # one session, which is listened to after each block
            blocks = ["".join(f"{block}s.gui()\n" for block in blocks)]
        if path.name == "cookbook.md":
            blocks = [f"{blocks[0]}{recipe}s.gui()" for recipe in blocks[1:]]
        for number, block in enumerate(blocks, 1):
            yield pytest.param(block, id=f"{path.name}-{number}")
    for spec in SPECS.values():
        examples = doctest.DocTestParser().get_examples(getattr(pyoca, spec.name).__doc__)
        code = "".join(example.source for example in examples)
        yield pytest.param(f"{BOOT}{code}s.gui()", id=spec.name)


@pytest.mark.parametrize("script", list(scripts()))
def test_a_script_runs_and_what_it_plays_is_healthy(script, tmp_path):
    (tmp_path / "script.py").write_text(script, "utf-8")
    result = subprocess.run(
        [sys.executable, Path(__file__).with_name("stage.py"), "script.py"],
        cwd=tmp_path,
        env={**os.environ, "PYO_GUI_WX": "0"},
        capture_output=True,
        text=True,
        timeout=300,
        check=False,
    )
    assert result.returncode == 0, result.stderr
    assert not re.search("Traceback|ERROR|Pyo error", result.stdout + result.stderr)
    for take in range(1, script.count("s.gui(") + 1):
        sound, _ = soundfile.read(tmp_path / f"heard-{take}.wav")
        assert 0.05 < np.abs(sound).max() < 1, take
        assert np.abs(sound[len(sound) // 2 :]).max() > 0.02, take


@pytest.mark.parametrize("kind", SPECS)
def test_the_tables_are_those_of_the_declarations(kind):
    assert tables.page(kind).read_text("utf-8") == tables.filled(kind), "run python -m tools.tables"


def test_the_reference_is_that_of_the_source():
    page = tables.REFERENCE.read_text("utf-8")
    assert page == reference.text(), "run python -m tools.tables"
    assert set(pyoca.__all__) <= set(re.findall(r"^### (\w+)$", page, re.M))
    assert 'Life(rule="B3/S23", shape=(16, 16), *' in page
    assert "- `setCell(index, state)`: Set one cell." in page


def anchors(path):
    titles = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_every_link_leads_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text("utf-8"), flags=re.S)
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), anchor


def test_the_readme_lists_every_page_and_the_manual_every_public_name():
    texts = [page.read_text("utf-8") for page in PAGES]
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in texts[0]] == []
    assert [name for name in pyoca.__all__ if not re.search(rf"\b{name}\b", "".join(texts))] == []
