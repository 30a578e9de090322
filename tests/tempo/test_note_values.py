import copy
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyoca.engine.note_values import looks_like, read


@pytest.mark.parametrize(
    ("text", "spelling", "beats"),
    [
        ("1/16", "1/16", 0.25),
        (" 3 / 16 ", "3/16", 0.75),
        ("1/8T", "1/8t", 1 / 3),
        ("1/4.", "1/4.", 1.5),
        ("1/4..", "1/4..", 1.75),
        ("1 Beat", "beat", 1),
        ("2.5 beats", "2.5 beats", 2.5),
        ("bar", "bar", 3),
        ("4bars", "4 bars", 12),
        ("4-bars", "4 bars", 12),
        ("1/2 bar", "1/2 bar", 1.5),
    ],
)
def test_a_note_value_has_its_length_in_a_bar_of_three(text, spelling, beats):
    value = read("time", text)
    assert looks_like(text)
    assert (value, value.beats(3)) == (spelling, beats)
    assert copy.deepcopy(value).beats(3) == read("time", json.loads(json.dumps(value))).beats(3)


@pytest.mark.parametrize("text", ["1/0", "0/4", "1/16x", "16th", "quarter", "-1/4", "9999 bars"])
def test_a_bad_one_is_refused_by_name(text):
    assert looks_like(text)
    with pytest.raises(ValueError, match=f"fade must be .*note value.*not '{text}'"):
        read("fade", text)


@pytest.mark.parametrize("value", ["0.25", "4", "1e-3", "none", 0.25, None, ["1/4"]])
def test_numbers_and_words_are_left_to_other_checks(value):
    assert not looks_like(value)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.sampled_from([*"01349/.t -_²٣", "bar", "beats"]), max_size=6).map("".join))
def test_any_text_is_refused_or_reads_back_the_same(text):
    try:
        value = read("time", text)
    except ValueError as error:
        assert str(error).startswith("time must be a n")
    else:
        assert read("time", str(value)).beats(4) == value.beats(4) > 0
