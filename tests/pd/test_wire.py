"""The bytes on the pipes, however they are cut."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from pyoca.pd import wire
from pyoca.pd.outgoing import Outgoing

WORDS = st.text(st.characters(min_codepoint=1, codec="utf-8"), max_size=9)
NUMBERS = st.floats(-(2**100), 2**100, width=32)
MESSAGES = st.lists(st.lists(WORDS | NUMBERS, min_size=1, max_size=4), max_size=3)
SAMPLES = wire.END + wire.atoms(*range(wire.INPUTS * wire.BLOCK)) + wire.END


@given(st.lists(MESSAGES, max_size=4), st.integers(1, 2000))
def test_ticks_are_read_whole_from_pieces_of_any_size(ticks, size):
    data = b"".join(b"".join(wire.message(*m) for m in messages) + SAMPLES for messages in ticks)
    reader, found = wire.Reader(), []
    for start in range(0, len(data), size):
        reader.feed(data[start : start + size])
        found += iter(reader.tick, None)
        is_between_ticks = data[: start + size].endswith(SAMPLES)
        assert reader.is_empty == is_between_ticks
    assert found == [(messages, SAMPLES) for messages in ticks]


@given(st.integers(0, 32), st.integers(0, 3000))
def test_a_long_row_leaves_in_parts_that_cannot_fill_the_pipe(lead, count):
    outgoing, reader = Outgoing(lead), wire.Reader()
    outgoing.post("levels", "drone", row=np.arange(count))
    answers = list(iter(outgoing.take, b""))
    assert (len(wire.SILENCE) + max(map(len, answers))) * (lead + 1) <= wire.PIPE_BYTES
    reader.feed(b"".join(answers) + SAMPLES)
    parts, _ = reader.tick()
    assert [part[0] for part in parts] == ["more"] * (len(parts) - 1) + ["last"]
    assert [word for part in parts for word in part[1:]] == ["levels", "drone", *range(count)]
