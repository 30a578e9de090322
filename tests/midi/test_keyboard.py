import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyoca.formats.midi_keys import Keyboard
from tests.midi.synth import perform


def random_moves(seed):
    """(player, cell, pitch, velocity), where no velocity stops the player."""
    chance = random.Random(seed)
    for _ in range(100):
        pitch = chance.choice([chance.randint(-20, 1300) / 10, chance.choice([60, 60.5, 61])])
        velocity = chance.choices([0, 1, None], [5, 30, 1])[0]
        yield chance.randrange(3), chance.randrange(30), pitch, velocity


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.integers(0).map(lambda seed: list(random_moves(seed))), st.booleans())
def test_whatever_three_players_do_no_note_hangs_or_is_retuned(moves, have_claimed):
    keyboard, timed, asked = Keyboard(), [], {}
    if have_claimed:
        keyboard.owned = {player: [player] for player in range(3)}
    for now, (player, cell, pitch, velocity) in enumerate(moves):
        if velocity is None:
            messages = keyboard.release_all(player)
        else:
            messages = keyboard.press(player, cell, pitch, velocity, player)
            if velocity and 0 <= round(pitch) <= 127:
                asked[now] = pitch, player + 1
        timed += [(now, message) for message in messages]
    for player in range(3):
        timed += [(len(moves), message) for message in keyboard.release_all(player)]
    notes = perform(timed)
    assert [note.start for note in notes] == list(asked)
    for note, (pitch, channel) in zip(notes, asked.values(), strict=True):
        assert note.pitch == pytest.approx(pitch, abs=keyboard.worst_cents / 100 + 1e-6)
        assert note.channel != 10
        if pitch % 1 == 0:
            assert (note.channel, note.pitch) == (channel, pitch)
        elif have_claimed:
            assert note.channel > 3 or note.channel == channel


def test_the_channel_that_has_rested_longest_is_bent_again():
    keyboard = Keyboard(lendable=[1, 2])
    moves = [(0, 60.1, 1), (1, 60.2, 1), (1, 0, 0), (0, 0, 0), (2, 60.3, 1)]
    messages = [message for move in moves for message in keyboard.press("a", *move, 0)]
    assert [message.channel for message in messages if message.type == "note_on"] == [1, 2, 2]
