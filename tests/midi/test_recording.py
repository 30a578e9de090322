import subprocess
import sys

import pytest

from pyoca import CAOscBank, CellAut, record_midi, save_midi, tempo
from pyoca.engine.tempo import grid
from pyoca.objects import housekeeping
from tests.midi.synth import Score

STILL = {"rule": 204, "init": "1"}


@pytest.fixture
def path(server, tmp_path):
    return tmp_path / "take.mid"


def play_to(server, beat):
    while tempo.position < beat:
        server.process()


def starts(notes):
    return [note.start for note in notes]


def band():
    pattern = ["x...x...x...x...", "euclid 5 16"]
    return [
        CellAut(["kick", "hat"], "1/16", steps=16, init=pattern, name="beat"),
        CellAut(time="1/8t", root="A1", pick="lowest", gate=0.5, chance=0.7, seed=2),
        CellAut(time="1/8", root="A4", notes="tied", swing=0.25, channel=5, name="keys"),
    ]


def test_what_is_saved_is_what_is_played(server, path):
    tempo.bpm = 124
    parts, saved = band(), path.with_name("saved.mid")
    with record_midi(path, *parts):
        play_to(server, 3)
        save_midi(saved, *parts, bars=3)
        play_to(server, 12)
    played, written = Score(path), Score(saved)
    assert (played.tempos, played.metres, played.beats) == ([(0, 124)], [(0, "4/4")], 12)
    assert played.tracks == written.tracks
    channels = {name: {note.channel for note in notes} for name, notes in played.tracks.items()}
    assert channels == {"beat": {10}, "Bass": {1}, "keys": {5}}
    first_bar = [(4 * note.start, note.pitch) for note in played.tracks["beat"] if note.start < 4]
    assert [step for step, key in first_bar if key == 36] == [0, 4, 8, 12]
    assert [step for step, key in first_bar if key == 42] == [0, 3, 6, 9, 12]


def test_changes_of_notes_tempo_and_metre_are_recorded(server, path):
    play_to(server, 5.5)
    notes = CellAut([60], "1/4", **STILL, gate=0.5)
    with record_midi(path, notes):
        notes.change(quantize="bar", transpose=2)
        play_to(server, 8)
        tempo.bpm = 90
        play_to(server, 9.2)
        tempo.beats = 3.5
        play_to(server, 14.2)
        tempo.beats = 2
        play_to(server, 15)
    score = Score(path)
    assert score.tempos == [(0, 120), (4, 90)]
    assert (score.metres, score.beats) == (
        [(0, "4/4"), (4, "7/8"), (7.5, "3/4"), (10.5, "2/4")],
        12.5,
    )
    assert [note[:3] for note in score.notes][:3] == [(2, 2.5, 60), (3, 3.5, 60), (4, 4.5, 62)]
    assert starts(score.notes)[3:] == [5, 6, 7, 8, 9, 10, 10.5]


def test_a_jump_and_a_halt_keep_the_place_in_the_bar(server, path):
    with record_midi(path, notes := CellAut(["kick"], "1/4", steps=4, rule=204, init="x...")):
        play_to(server, 1.5)
        tempo.position = 35
        play_to(server, 37)
        grid.request(lambda sample: grid.move(sample, is_running=False))
        for _ in range(500):
            server.process()
        grid.request(lambda sample: grid.move(sample, is_running=True))
        play_to(server, 41)
    assert (starts(Score(path).notes), Score(path).beats) == ([0, 4, 16], 20)
    notes.stop()


def test_a_wavering_source_is_written_as_one_tempo(server, path, monkeypatch):
    class Source:
        bpm = 124

    monkeypatch.setattr(tempo, "_source", Source)
    monkeypatch.setattr(tempo, "_sync", "midi")
    with record_midi(path, notes := CellAut([60], "1/16", **STILL)):
        for block in range(600):
            Source.bpm = (124 if block < 300 else 140) + 0.2 * (-1) ** block
            grid.request(lambda sample: grid.move(sample, bpm=Source.bpm * 1.02))
            server.process()
    score = Score(path)
    assert [bpm for _, bpm in score.tempos] == pytest.approx([124, 140], abs=0.05)
    assert starts(score.notes) == [n / 4 for n in range(len(score.notes))]
    notes.stop()


def test_a_track_goes_on_with_whoever_takes_the_name_and_ends_with_a_stop(server, path):
    with record_midi(path, CellAut([60], "1/4", **STILL, notes="tied", name="lead")):
        play_to(server, 1.5)
        heir = CellAut([64], "1/4", **STILL, notes="tied", name="lead")
        play_to(server, 4)
        heir.stop()
        play_to(server, 5)
    assert [note[:3] for note in Score(path).tracks["lead"]] == [(0, 2, 60), (2, 4, 64)]


def test_a_sequencer_that_is_deleted_keeps_its_track(server, path):
    parts = [CellAut([60], "1/4", **STILL, notes="tied", channel=3)]
    with record_midi(path, *parts):
        play_to(server, 1.5)
        parts.clear()
        play_to(server, 3)
        housekeeping.catch_up()
        CellAut()  # which frees those that have gone
    (note,) = Score(path).notes
    assert (note.start, note.pitch, note.channel) == (0, 60, 3)


def test_it_can_be_closed_at_once_twice_or_after_the_server(boot, path):
    server = boot()
    notes = CellAut([60], "1/4", **STILL)
    record_midi(path, notes).close()
    assert (Score(path).notes, Score(path).beats) == ([], 4)
    take = record_midi(path, notes)
    play_to(server, 5.5)
    boot()
    take.close()
    take.close()
    assert (starts(Score(path).notes), Score(path).beats) == ([0, 1, 2, 3, 4, 5], 8)


def test_a_mistake_is_refused_at_once_and_a_failed_close_loses_nothing(server, path):
    folder, notes = path.with_name("takes"), CellAut([60], "1/4", **STILL)
    with pytest.raises(TypeError, match="must be a CellAut"):
        record_midi(path, CAOscBank())
    with pytest.raises((OSError, ValueError), match="folder does not exist"):
        record_midi(folder / "a.mid", notes)
    folder.mkdir()
    take = record_midi(folder / "a.mid", notes)
    play_to(server, 1.5)
    folder.rmdir()
    with pytest.raises((OSError, ValueError), match="folder does not exist"):
        take.close()
    folder.mkdir()
    take.close()
    assert starts(Score(folder / "a.mid").notes) == [0, 1]


def test_a_recording_that_is_never_closed_is_written_at_exit(path):
    script = f"""
from pyo import Server
from pyoca import CellAut, record_midi
s = Server(48_000, audio="manual")
s.deactivateMidi()
s.boot().start()
notes = CellAut([60], "1/4", 204, init="1")
record_midi({str(path)!r}, notes)
for _ in range(375):
    s.process()
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=300)
    assert starts(Score(path).notes) == [0, 1, 2, 3]
