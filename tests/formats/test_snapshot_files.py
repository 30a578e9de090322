import base64
import json
import tracemalloc
import zlib
from contextlib import contextmanager

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis.extra import numpy as arrays
from hypothesis.strategies import sampled_from

from pyoca import Automaton, Morph
from pyoca.automata import state
from pyoca.formats import snapshots
from pyoca.formats.snapshots import pack, read_snapshot, unpack, write_snapshot

TYPES = sampled_from(["?", "i4", "i8", "u8", "f4", "f8", "c8"])


@contextmanager
def at_most(megabytes):
    tracemalloc.start()
    try:
        yield
        assert tracemalloc.get_traced_memory()[1] < megabytes * 2**20
    finally:
        tracemalloc.stop()


@settings(derandomize=True, deadline=None)
@given(arrays.arrays(TYPES, arrays.array_shapes(max_dims=2, min_side=0, max_side=60)))
def test_an_array_comes_back_bit_for_bit_through_strict_json(array):
    back = unpack(json.loads(json.dumps(pack(array), allow_nan=False)), np.empty_like(array))
    assert (back.dtype, back.shape, back.tobytes()) == (array.dtype, array.shape, array.tobytes())
    assert back.flags.writeable


def deflated(raw):
    return {"type": "int32", "shape": [2, 2], "zlib": base64.b64encode(zlib.compress(raw)).decode()}


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ([[0, 0]], r"has the shape \(1, 2\), not \(2, 2\)"),
        ([[0, 0], [0]], "rows of equal length"),
        *(([[0, 0], [0, junk]], "only numbers") for junk in (0.5, "1", None, [1], 2**40, np.nan)),
        ({**deflated(bytes(16)), "shape": [10**9, 10**9]}, "has the shape"),
        ({**deflated(bytes(16)), "type": "float32"}, "of the type int32"),
        ({**deflated(bytes(16)), "zlib": "é"}, "damaged"),
        (deflated(bytes(15)), "damaged"),
        (deflated(bytes(20_000_000)), "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_damaged_arrays_are_refused_in_little_memory(data, message):
    with at_most(1), pytest.raises(ValueError, match=message):
        unpack(data, np.zeros((2, 2), np.int32))


def test_a_morph_of_two_of_the_largest_real_grids_survives_a_file(tmp_path):
    morph = Morph(*(Automaton((2048, 2048), states=None, init="half") for _ in range(2)))
    morph.second.cells = morph.second.random()
    write_snapshot(tmp_path / "a.json", state.describe(morph))
    # Only one of its four arrays is noise. All four must fit when they are.
    assert 4 * (tmp_path / "a.json").stat().st_size < snapshots.MAX_BYTES
    back = state.rebuild(read_snapshot(tmp_path / "a.json"), morph)
    assert np.array_equal(back.second.cells, morph.second.cells)


def test_what_could_not_be_loaded_is_not_saved(tmp_path, monkeypatch):
    write_snapshot(tmp_path / "a.json", {"a": 1})
    monkeypatch.setattr(snapshots, "MAX_BYTES", 100)
    with pytest.raises(ValueError, match="too large to load"):
        write_snapshot(tmp_path / "a.json", {"a": "x" * 100})
    assert read_snapshot(tmp_path / "a.json") == {"a": 1}


@pytest.mark.parametrize(
    ("item", "count", "end"),
    [("[],", 8, "0]}"), ("{},", 8, "0]}"), ('"ab",', 5, "0]}"), ("0,", 40, "0]}"), ("0.5,", 6, "")],
)
def test_a_huge_damaged_file_is_refused_in_little_memory(tmp_path, item, count, end):
    (tmp_path / "a.json").write_text('{"cells": [' + item * (count * 10**6) + end)
    with at_most(48), pytest.raises(ValueError, match=r"a\.json: is damaged"):
        read_snapshot(tmp_path / "a.json")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_large_file_may_hold_brackets_and_quotes_in_its_words(tmp_path, encoding):
    data = {"words": ['[{"\\' * 200_001, "♯]"], "cells": [[0.25] * 2048] * 300}
    (tmp_path / "a.json").write_text(json.dumps(data, ensure_ascii=False), encoding)
    assert (tmp_path / "a.json").stat().st_size > snapshots._SURVEY_FROM
    assert read_snapshot(tmp_path / "a.json") == data
