import mido
import numpy as np
import pytest

from pyoca import CAOscBank, CellAut, Elementary, tempo
from pyoca.instruments.cellaut.score import save_midi
from tests.graph import render
from tests.midi.synth import Score
from tests.objects.making import pyo

STILL = {"rule": 204, "init": "1"}


@pytest.fixture
def path(server, tmp_path):
    return tmp_path / "x.mid"


def starts(notes):
    return [note.start for note in notes]


def test_a_file_ends_on_the_bar_line(path):
    CellAut(time=0.125, gate=0.5).saveMidi(path, 16)
    score = Score(path)
    assert (score.seconds, score.beats, score.tempos) == (2, 4, [(0, 120)])
    CellAut(time=0.125).saveMidi(path, 17)
    assert (Score(path).beats, mido.MidiFile(path).type) == (8, 0)


@pytest.mark.parametrize(
    ("time", "bpm", "step"),
    [(0.6, 100, 1), (0.2, 75, 1 / 4), (0.25, 120, 1 / 2), (7, 137.14, 16), (0.001, 937.5, 1 / 64)],
)
def test_steps_in_seconds_lie_on_the_grid_of_the_file(path, time, bpm, step):
    CellAut([60], time, **STILL).saveMidi(path, 8)
    score = Score(path)
    assert (score.tempos, starts(score.notes)) == ([(0, bpm)], [n * step for n in range(8)])


def test_a_clock_at_the_tempo_is_written_on_the_grid(server, path):
    tempo.bpm = 124
    follower = CellAut([60], **STILL, clock=pyo.Metro(15 / 124).play())
    render(server, follower, 0.3)
    save_midi(path, follower, bars=16)
    score = Score(path)
    assert (score.tempos, starts(score.notes)) == ([(0, 124)], [n / 4 for n in range(256)])


def test_sequencers_get_their_own_names_and_channels(path):
    options = [([36], None), ([60], None), ([60], 1), ([36], 10)]
    save_midi(path, *(CellAut(sounds, 0.5, **STILL, midi=midi) for sounds, midi in options), bars=1)
    found = {name: [n.channel for n in notes] for name, notes in Score(path).tracks.items()}
    assert found == {"Bass": [2] * 4, "CellAut": [3] * 4, "CellAut 2": [1] * 4, "Drums": [10] * 4}


def test_tied_notes_end_with_the_file_and_iterations_before_it(path):
    save_midi(
        path, CellAut([60], 0.5, **STILL, notes="tied"), CellAut([72], 0.5, iterations=3, **STILL)
    )
    held, counted = Score(path).tracks.values()
    assert ([note[:2] for note in held], starts(counted)) == ([(0, 16)], [0, 1, 2])


@pytest.mark.parametrize("notes", ["live", "tied"])
def test_thirty_one_tones_retune_no_held_note(path, reports, notes):
    scale = np.arange(31) * 12 / 31
    values = {"size": 32, "scale": scale.tolist(), "root": 48, "init": "random", "seed": 3}
    CellAut(time=0.25, **values, notes=notes).saveMidi(path, 64)
    heard = Score(path).notes
    rows = Elementary(30, 32, init="random", seed=3).run(64)
    if notes == "tied":
        rows = np.diff(rows.astype(int), axis=0, prepend=0) > 0
    expected = [(step / 2, 48 + cell * 12 / 31) for step, cell in np.argwhere(rows)]
    assert starts(heard) == [beat for beat, _ in expected]
    cents = 100 * np.abs([n.pitch - pitch for n, (_, pitch) in zip(heard, expected, strict=True)])
    assert np.median(cents) < 0.05
    assert cents.max() < 10
    (warning,) = reports()
    assert f"{cents.max():.0f} cents out of tune" in warning.getMessage()


def test_microtonal_tracks_keep_off_each_others_channels(path):
    scales = [[0, 3.5, 7.02], [0, 3.86, 7.02], [0, 4, 7]]
    save_midi(path, *(CellAut(None, 0.25, size=3, init="111", rule=204, scale=s) for s in scales))
    tracks = Score(path).tracks.values()
    for notes, scale in zip(tracks, scales, strict=True):
        assert [note.pitch - 57 for note in notes] == pytest.approx(scale * 32, abs=1e-3)
    assert sorted(c for notes in tracks for c in {n.channel for n in notes}) == list(range(1, 8))


def test_a_mistake_is_refused_by_name_and_leaves_the_old_file(path):
    path.write_bytes(b"old")
    for arguments, bars, message in [
        ([], 4, "at least one CellAut"),
        ([CAOscBank()], 4, "a sequencer must be a CellAut"),
        ([CellAut(), 8], 4, "a sequencer must be a CellAut, not 8"),
        ([CellAut()], 0, "bars must be a whole number"),
        ([CellAut(time=0.001)], 10_000, "over 1,000,000 steps"),
    ]:
        with pytest.raises((TypeError, ValueError), match=message):
            save_midi(path, *arguments, bars=bars)
    assert path.read_bytes() == b"old"
