import runpy

import numpy as np

from pyoca import record_midi, tempo
from pyoca.objects.watching import watching
from tests.graph import lufs, render
from tests.midi.synth import Score
from tests.objects.making import ROOT, pyo

TRACK = ROOT / "examples" / "track.py"


def test_the_track_plays_three_parts_and_changes_rules_on_the_bar(boot, monkeypatch, tmp_path):
    assert len(TRACK.read_text().splitlines()) < 30
    server = boot(block=1024)
    server.boot = server.start = lambda: server
    server.gui = lambda _: None
    with monkeypatch.context() as patch:
        patch.setattr(pyo, "Server", lambda **_: server)
        track = runpy.run_path(str(TRACK))
    drums, bass, chords, room = (track[name] for name in ("drums", "bass", "chords", "room"))
    rules = []
    with (
        watching(drums, lambda event: rules.append(event.values["rule"])),
        record_midi(tmp_path / "track.mid", drums, bass, chords),
    ):
        sound = sum(render(server, [drums, bass, room], 12 * 4 * 60 / tempo.bpm))
    assert rules[:192] == [74] * 64 + [18] * 64 + [73] * 64
    assert np.abs(sound).max() < 1
    assert -18 < lufs(sound) < -14
    score = Score(tmp_path / "track.mid")
    assert (score.tempos, score.beats) == ([(0, 124)], 48)
    assert list(score.tracks) == ["drums", "bass", "chords"]
    for notes in score.tracks.values():
        assert {note.start // 4 for note in notes} == set(range(12))
