"""Life files as people download them, with Golly's `bgolly` as the oracle."""

import base64
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from pyoca import Life, read_pattern

GOLLY = Path("/usr/share/golly")
needs_golly = pytest.mark.skipif(
    not (shutil.which("bgolly") and GOLLY.is_dir()), reason="needs Debian's golly"
)
HENSEL = {1: "ce", 2: "aceikn", 3: "aceijknqry", 4: "aceijknqrtwyz"}
MAP = "MAP" + base64.b64encode(b"\x16" + np.random.default_rng(1).bytes(63)).decode().rstrip("=")


def trimmed(cells):
    rows, columns = np.nonzero(cells)
    return cells[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]


def written(path, cells, rule):
    tags = "bo" if cells.max() < 2 else ".ABCDEFGH"
    body = "$\n".join("".join(tags[state] for state in row) for row in cells)
    rows, columns = cells.shape
    place = f"#CXRLE Pos={-(columns // 2)},{-(rows // 2)}"
    path.write_text(f"{place}\nx = {columns}, y = {rows}, rule = {rule}\n{body}!\n")
    return path


def by_golly(path, algorithm, generations, folder):
    out = folder / "golly.rle"
    command = ["bgolly", "-q", "-q", "-a", algorithm, "-m", str(generations), "-o", out]
    command += ["-s", f"{GOLLY}/Rules/", path]
    subprocess.run(command, check=True, capture_output=True, timeout=60)
    return read_pattern(out).cells


def soup(states=2, shape=(24, 24)):
    return np.random.default_rng(3).integers(states, size=shape)


@needs_golly
@pytest.mark.parametrize(
    ("algorithm", "rule"),
    [
        *(
            ("QuickLife", rule)
            for rule in (
                *("B2-a/S12", "B3/S2-i34q", "b2ci3ai4c8/s02ae3eijkq4iz5ar6i7e", "B13/S012V"),
                *("B2/S34H", MAP, "B3/S23:T24,24", "B3/S23:P24,24", "B36/S23:T24+5,24"),
                *(
                    "B3/S23:T24,24-3",
                    "B3/S23:K24*,24",
                    "B3/S23:K24,24*",
                    "B3/S23:K24*+1,24",
                    "B3/S23:K24,24*+1",
                ),
                *("B3/S23:C24,24", "B3/S23:S24", "B3/S23:T30,26"),
            )
        ),
        *(("Generations", rule) for rule in ("345/2/4", "12/2-a/3", "2/13/4V", "23/2/3H:T24,24")),
        *(
            ("Larger than Life", rule)
            for rule in (
                *("R5,C0,M1,S34..58,B34..45,NM", "R3,C0,M0,S7..14,B7..10,NN:T24,24"),
                *("R4,C3,M1,S10..30,B14..22,NC", "5,34,45,34,58"),
            )
        ),
    ],
)
def test_each_form_of_rule_runs_as_in_golly(tmp_path, algorithm, rule):
    states = Life(rule).states
    path = written(tmp_path / "soup.rle", soup(states), rule)
    life = Life(init=path) if ":" in rule else Life(shape=(90, 90), init=path)
    ours = life.run(7)[6]
    assert np.count_nonzero(ours) > 10
    np.testing.assert_array_equal(trimmed(ours), trimmed(by_golly(path, algorithm, 6, tmp_path)))


@needs_golly
@pytest.mark.parametrize("count", range(1, 8))
def test_each_of_hensels_letters_means_what_it_does_in_golly(tmp_path, count):
    for letter in HENSEL[min(count, 8 - count)]:
        path = written(tmp_path / "soup.rle", soup(shape=(48, 48)), f"B{count}{letter}/S")
        ours = Life(shape=(52, 52), init=path).run(2)[1]
        theirs = by_golly(path, "QuickLife", 1, tmp_path)
        np.testing.assert_array_equal(trimmed(ours), trimmed(theirs), letter)


@needs_golly
def test_a_history_file_lives_by_its_odd_states_and_keeps_its_walls(tmp_path):
    cells = soup(6)
    cells[12, 4:20] = 6
    path = written(tmp_path / "history.rle", cells, "LifeHistory")
    ours, theirs = (
        Life(shape=(60, 60), init=path).run(9)[8],
        by_golly(path, "RuleLoader", 8, tmp_path),
    )
    np.testing.assert_array_equal(trimmed(ours == 1), trimmed(theirs % 2))
    np.testing.assert_array_equal(Life("B36/S23", (24, 24), init=path).cells, cells % 2)


def test_a_ranged_rule_may_list_its_counts_and_leave_out_the_cell_itself():
    listed, spanned = "R2,C2,S5-6,7,8-9,B7,8", "R2,C0,M1,S6..10,B7..8,NM"
    history = Life(listed, init=soup()).run(6)
    assert history[-1].any()
    np.testing.assert_array_equal(history, Life(spanned, init=soup()).run(6))


def test_any_other_letter_is_alive_under_two_states(tmp_path):
    (tmp_path / "a.rle").write_text("x = 5, y = 2, rule = B3/S23\n2ob2x$2ob2x!")
    assert trimmed(Life(init=tmp_path / "a.rle").cells).tolist() == [[1, 1, 0, 1, 1]] * 2


def test_a_board_suffix_gives_columns_and_then_rows():
    assert Life("B3/S23:T20,12").cells.shape == (12, 20)
    with pytest.raises(ValueError, match=r"the board of B3/S23:T20,12 is \(12, 20\)"):
        Life("B3/S23:T20,12", (8, 8))


@pytest.mark.parametrize(("name", "period"), [("pentadecathlon", 15), ("gosper-gun", 30)])
def test_a_pattern_keeps_its_period_on_the_board_that_it_is_given(name, period):
    history = Life(init=name).run(3000)
    first, *later = history[-period - 1 :]
    assert [(cells == first).all() for cells in later] == [False] * (period - 1) + [True]
    assert (history[2970] >= history[0]).all()


def test_a_torus_is_too_tight_even_if_the_population_is_right_at_first(tmp_path):
    """Two beehives, which would touch across the edge of the usual board."""
    hive = "7b2o$6bo2bo$7b2o"
    (tmp_path / "hives.rle").write_text(f"x = 16, y = 16\n{hive}11${hive}!")
    history = Life(init=tmp_path / "hives.rle").run(4)
    assert history[0].sum() == 12
    assert (history == history[0]).all()


def lexicon_oscillators():
    """The Life Lexicon's entries that state a period, such as `:pulsar (p3)`."""
    entry = re.compile(
        r"<b>([^<]+)</b> \(p(\d+)\)(?:(?!<a name).)*?lexpatt:\">(.*?)</a>", re.DOTALL
    )
    for page in sorted(GOLLY.glob("Help/Lexicon/lex_*.htm")):
        for name, period, picture in entry.findall(page.read_text(errors="replace")):
            yield name, int(period), "\n".join(re.findall(r"[.O]+", picture))


@needs_golly
def test_the_life_lexicons_oscillators_keep_their_periods(tmp_path):
    kept = []
    for name, period, picture in lexicon_oscillators():
        (path := tmp_path / "entry.cells").write_text(picture)
        on_plane = Life(init=np.pad(read_pattern(path).cells, 30)).run(period + 1)
        if period > 1 and (on_plane[0] == on_plane[-1]).all():
            history = Life(init=path).run(period + 1)
            assert (history.sum(axis=(1, 2)) == on_plane.sum(axis=(1, 2))).all(), name
            assert (history[0] == history[-1]).all(), name
            kept.append(name)
    assert len(kept) > 150
