import numpy as np
import pytest

from pyoca import Elementary
from pyoca.engine import pitch
from tests.cellaut.playing import STILL, Playing

SOUNDS = [64, 60, 72, 67, 55]
CHORD = {"rule": STILL, "init": "11110"}


@pytest.mark.parametrize(
    ("pick", "line"),
    [
        ("lowest", [60] * 5),
        ("highest", [72] * 5),
        ("up", [60, 64, 67, 72, 60]),
        ("down", [72, 67, 64, 60, 72]),
    ],
)
def test_pick_goes_by_pitch(pick, line):
    assert Playing(SOUNDS, pick=pick, **CHORD).line(5) == line


def test_a_random_pick_is_seeded_and_fair():
    one, same, other = (
        Playing(SOUNDS, pick="random", seed=seed, **CHORD).line(400) for seed in (1, 1, 2)
    )
    assert one == same != other
    assert [one.count(note) for note in SOUNDS] == pytest.approx([100] * 4 + [0], abs=30)


def test_the_row_as_a_number_chooses_a_degree_or_a_rest():
    numbers = [int("".join(map(str, row)), 2) for row in Elementary(30, 8).run(40)]
    degrees = [None, *range(60, 68)]
    line = Playing(pick="number", scale="chromatic", root=60).line(40)
    assert line == [degrees[number % 9] for number in numbers]
    assert None in line


def test_a_tied_pick_lasts_while_it_is_picked():
    playing = Playing([60, 62, 64], rule=240, init="110", pick="lowest", notes="tied")
    assert playing.line(5) == [60, 62, 60, None, 62]


@pytest.mark.parametrize("chance", [0, 0.3, 1])
def test_chance_is_a_seeded_probability(chance):
    one, same = (Playing(SOUNDS, chance=chance, **CHORD).pitches(300) for _ in range(2))
    assert one == same
    assert sum(map(len, one)) / 1200 == pytest.approx(chance, abs=0.04 * (0 < chance < 1))


def test_a_rest_has_no_note_and_no_sound():
    assert Playing([60, None, 64, "."], rule=240, init="1000").line(4) == [60, None, 64, None]
    assert not Playing([None], rule=STILL).sound(0.05).any()


def test_drums_have_their_general_midi_notes_and_are_not_transposed():
    kit = ["kick", "snare", "clap", "rim", "tom", "Hi-Hat", "open_hat", "C4"]
    playing = Playing(kit, rule=STILL, init="1" * 8, transpose=2)
    assert playing.pitches(1) == [[36, 38, 39, 37, 45, 42, 46, 62]]
    assert [event.channel for event in playing.events] == [10] * 7 + [1]
    playing.change({"channel": 3})
    playing.pitches(1)
    assert {event.channel for event in playing.events if event.starts} == {3}


def test_swing_never_puts_a_chord_after_the_next_one():
    playing = Playing([60], rule=STILL, time=1, swing=0.5)
    playing.sound(1.1)
    playing.change({"time": 0.01})
    playing.sound(0.6)
    notes = [event.note for event in playing.events if event.starts]
    assert [note.generation for note in notes] == list(range(len(notes)))
    assert len(notes) > 55
    assert (np.diff([note.time for note in notes]) >= 0).all()
    assert notes[1].time < 1.11


@pytest.mark.parametrize(
    ("name", "number"), [("Cs4", 61), ("Ef4", 63), ("bb2", 46), ("F♯3", 54), ("c sharp 4", 61)]
)
def test_spellings_of_notes(name, number):
    assert pitch.note("root", name) == number


def test_spellings_of_scales():
    names = ["major_pentatonic", "Pentatonic Minor", "natural minor", "Dorian scale"]
    found = [pitch.read_scale_value("scale", name) for name in names]
    assert found == ["pentatonic", "minor-pentatonic", "minor", "dorian"]
