import gzip
import textwrap
import tracemalloc
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from pyoca.formats.patterns import parse_rle, read_pattern

QUICK = settings(derandomize=True, max_examples=100, deadline=None, database=None)
GLIDER = [[0, 1, 0], [0, 0, 1], [1, 1, 1]]
RLE = "#N Glidér\n#C Hello!\nx = 3, y = 3, rule = B3/S23 \nbo$2bo$\t\n3o!"
CELLS = "!Name: Glidér\n!\n.O \n..*\t\nOOO"
SHAPES = array_shapes(min_dims=2, max_dims=2, max_side=14)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("patterns")

    def read(name, text, encoding="utf-8"):
        (folder / name).write_bytes(text.encode(encoding))
        return read_pattern(folder / name)

    return read


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("name", "text", "rule"),
    [
        ("a.RLE", RLE, "B3/S23"),
        ("a.txt", RLE, "B3/S23"),
        ("a.Cells", CELLS, None),
        ("a", CELLS, None),
        ("b.rle", ".O\n..O\nOOO", None),
    ],
)
def test_files_as_editors_save_them(read, name, text, rule, newline, encoding):
    pattern = read(name, text.replace("\n", newline), encoding)
    assert (pattern.cells.tolist(), pattern.rule) == (GLIDER, rule)
    assert pattern.cells.dtype == np.int32
    assert pattern.cells.flags.c_contiguous


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ("bo$2bo$3o", GLIDER),
        ("X=3,Y=3\nbob$2bo$3o$! 5o and more\ntext", GLIDER),
        ("x = 1, y = 2\nb o $ 2\n#C between!\nbo$3\no!", GLIDER),
        ("x = 99999999999, y = 2000\nbo$2bo$3o!", GLIDER),
        ("x = -3, y = 0\nbo$2bo$3o!", GLIDER),
        ("x = 3, y = 2\no!", [[1, 0, 0], [0, 0, 0]]),
        ("x = 0, y = 0\n!", [[0]]),
        ("$o2$o!", [[0], [1], [0], [1]]),
        ("1\n2o!", [[1] * 12]),
        (".A2B$Xp\nAyO!", [[0, 1, 2, 2], [24, 25, 255, 0]]),
    ],
)
def test_rle_cells(text, cells):
    assert parse_rle(text).cells.tolist() == cells


@pytest.mark.parametrize(
    "rule", ["b3/s23", "23/3", "/2/3", "B2-a/S12", "R5,C2,S33-57,B34-45", "LifeHistory"]
)
def test_the_rule_is_kept_as_written(rule):
    assert parse_rle(f"x = 1, y = 1, rule = {rule}\no!").rule == rule
    assert parse_rle(f"#r {rule}\nx = 1, y = 1\no!").rule == rule
    assert parse_rle("x = 1, y = 1\no!").rule is None


def test_only_blank_lines_inside_a_grid_are_rows(read):
    pattern = read("a.cells", "!top\n\n  O\n\n!between\n  .o\n  ...\n\n\n")
    assert pattern.cells.tolist() == [[1, 0, 0], [0, 0, 0], [0, 1, 0], [0, 0, 0]]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.rle", "", ": holds no pattern"),
        ("a.rle", "#C only\nx = 3, y = 3\n", ": holds no pattern"),
        ("a.rle", "#C\nx = three\no!", ", line 2: expected a header"),
        ("a.rle", "x = 3, y = 3\n\nbo$\n2b?!", r", line 4: expected b, o, .* not '\?'"),
        ("a.rle", "bo$2", ", line 1: ends in the middle of a run"),
        ("a.rle", "b0o!", ", line 1: '0o' has a count of zero"),
        ("a.lif", "#Life 1.06\n0 0\n1", ", line 3: expected two coordinates"),
        ("a.lif", "#Life 1.06\n0 0\n9999999999 0", ", line 3: .*larger than the limit"),
        ("a.mc", "[M2] (golly 4.1)\n", ", line 1: is a macrocell file, which is not supported"),
        ("a.cells", "!only\n", ": holds no pattern"),
        ("a.cells", "!\n.O\n.x", ", line 3: expected .* not 'x'"),
        ("a.cells", " O\n  O\nOOO", ", line 2: is indented unevenly"),
    ],
)
def test_broken_files_are_explained(read, name, text, message):
    with pytest.raises(ValueError, match=name + message):
        read(name, text)


def test_the_largest_patterns_load(read):
    for pattern in parse_rle("2047$2048o!"), read("a.cells", "." + "\n" * 2047 + "O" * 2048):
        assert pattern.cells.shape == (2048, 2048)
        assert pattern.cells[-1].sum() == pattern.cells.sum() == 2048


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.rle", "2049o!"),
        ("a.rle", "o2048$o!"),
        ("a.rle", "x = 999999999, y = 999999999\n999999999o!"),
        ("a.rle", "9" * 5000 + "o!"),
        ("a.cells", "O" * 2049),
        ("a.cells", "O\n" * 100_000),
    ],
    ids=lambda text: text[:12],
)
def test_larger_patterns_are_refused_before_allocating(read, name, text):
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=r"line \d+: .* limit of 2048 x 2048"):
            read(name, text)
        assert tracemalloc.get_traced_memory()[1] < 2**21
    finally:
        tracemalloc.stop()


@QUICK
@given(arrays(np.int32, SHAPES, elements=st.integers(0, 24)), st.integers(1, 70))
def test_rle_round_trip(cells, width):
    def encode(row):
        tags = "".join(".ABCDEFGHIJKLMNOPQRSTUVWX"[state] for state in row).rstrip(".")
        return "".join(f"{len(list(run))}{tag}" for tag, run in groupby(tags))

    body = textwrap.fill("$".join(map(encode, cells)) + "!", width)
    text = f"x = {cells.shape[1]}, y = {cells.shape[0]}\n{body}"
    assert parse_rle(text).cells.tolist() == cells.tolist()


@QUICK
@given(arrays(np.int32, SHAPES, elements=st.integers(0, 1)))
def test_cells_round_trip(read, cells):
    text = "\n".join("".join(".O"[state] for state in row) for row in cells)
    assert read("a.cells", text).cells.tolist() == cells.tolist()


@QUICK
@given(st.sampled_from(["junk.rle", "junk.cells"]), st.text("bo$!#.OAp*xy=,019² \n", max_size=20))
def test_garbage_gives_a_grid_or_a_named_error(read, name, text):
    try:
        assert all(1 <= side <= 2048 for side in read(name, text).cells.shape)
    except ValueError as error:
        assert name in str(error)
        assert "\n" not in str(error)


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        ("#Life 1.05\r\n#D A glider\r\n#N\r\n#P -1 -1\r\n.*\r\n..*\r\n***", None),
        ("#Life 1.05\n#R 23/36\n#P 5 7\n***\n#P 6 5\n*\n.*\n", "23/36"),
        ("#Life 1.06\n0 -1\n1 0\n-1 1\n0 1\n1 1\n", None),
    ],
)
def test_life_1_05_and_1_06_are_read(read, text, rule):
    pattern = read("glider.lif", text)
    assert (pattern.cells.tolist(), pattern.rule) == (GLIDER, rule)


@pytest.mark.parametrize(("name", "text"), [("a.rle.gz", RLE), ("a.cells.GZ", CELLS)])
def test_a_packed_file_is_read_as_the_plain_one(tmp_path, name, text):
    packed = gzip.compress(text.encode())
    (tmp_path / name).write_bytes(packed)
    assert read_pattern(tmp_path / name).cells.tolist() == GLIDER
    (tmp_path / name).write_bytes(packed[:-9])
    with pytest.raises(ValueError, match=r"is a damaged \.gz file"):
        read_pattern(tmp_path / name)


def test_the_size_limit_holds_while_a_file_unpacks(tmp_path):
    (tmp_path / "a.rle.gz").write_bytes(gzip.compress(b"b" * 2**24) * 64)  # a gigabyte
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match="unpacks to more than 16,777,216 bytes"):
            read_pattern(tmp_path / "a.rle.gz")
        assert tracemalloc.get_traced_memory()[1] < 2**26
    finally:
        tracemalloc.stop()
