"""`pyoca explore`, and its page in a real browser."""

import html
import re

import numpy as np
import pytest

import pyoca as library
from tests.cli.browser import Browser
from tests.graph import decibels, render, rms
from tests.objects.conftest import boot  # noqa: F401

MARKUP = """<img src=x onerror="document.title='run'">&amp;.scl"""


def lines(folder, host):
    page = (folder / "index.html").read_text()
    return list(map(html.unescape, re.findall(f'<code title="{host}">(.*)</code>', page)))


def test_the_page_shows_and_plays_each_rule_and_text_stays_text(pyoca, tmp_path):
    (pyoca.folder / MARKUP).write_text("fifths\n1\n3/2\n")
    said = pyoca.ok("explore cellaut -o sheet --count 3 --dur 8 --density 0.2,0.4 --scale", MARKUP)
    assert said.startswith("sheet/index.html: 3 rules\nseed ")
    with Browser(tmp_path / "profile") as browser:
        browser.open(pyoca.folder / "sheet/index.html")
        assert browser.value("[...document.images].map(i => i.naturalWidth > 0)") == [True] * 3
        assert browser.value("document.title") == "Rules for CellAut: totalistic"
        texts = browser.value("[...document.querySelectorAll('article')].map(a => a.innerText)")
        for text in texts:
            assert f"scale={MARKUP!r}" in text
            assert 0.2 <= float(re.search(r"density ([\d.]+), activity", text)[1]) <= 0.4
        for number in (1, 2):
            browser.click(f"document.images[{number}]")
            browser.until(f"document.querySelectorAll('audio')[{number}].currentTime > 0")
        sounds = "[...document.querySelectorAll('audio')]"
        assert browser.value(f"{sounds}.map(a => a.paused)")[:2] == [True, True]
        assert browser.value(f"{sounds}[2].duration") == pytest.approx(8)
        folder = (pyoca.folder / "sheet").as_uri()
        assert [url for url in browser.requests if not url.startswith((folder, "data:"))] == []


@pytest.mark.parametrize(
    "words",
    [
        "cellaut --sounds kick,hat --steps 8 --family life",
        "bank --preset cellular-vox --freq 55",
        "histogram --tries 6",
    ],
)
def test_the_python_line_makes_the_sound_beside_it(pyoca, boot, words):  # noqa: F811
    pyoca.ok(f"explore {words} -o sheet --count 2 --dur 1 --seed 1")
    pasted = lines(pyoca.folder / "sheet", "Python")
    assert len(set(pasted)) == 2
    for number, line in enumerate(pasted, 1):
        written, sr = pyoca.read(f"sheet/rule-{number:02}.wav")
        server = boot(sr)
        sound = render(server, eval(line, {n: getattr(library, n) for n in library.__all__}), 0.9)
        assert rms(sound) > 0.003
        assert decibels(sound - written.T[:, : sound.shape[1]], sound) < -40


def test_it_says_when_too_few_rules_meet_the_ranges(pyoca):
    words = "explore alloy -o sheet --dur 0.3 --family elementary --size 8 --tries 600 --seed 1"
    assert re.match(r"pyoca: only \d of the 12", pyoca.warned(words, "--period", "33,"))
    assert np.abs(pyoca.read("sheet/rule-01.wav")[0]).max() > 0.01


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("bank --density 0.3", "density must be LOW,HIGH"),
        ("bank --activity 0.5,0.1", "the low end first"),
        ("bank --family totalistik", "did you mean 'totalistic'"),
        ("bank --count 0", "count must be"),
        ("conway", "conway"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(pyoca, words, message):
    assert message in pyoca.refused(f"explore {words} -o sheet")
