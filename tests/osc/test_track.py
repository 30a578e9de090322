"""Tempo, step patterns and MIDI files, over OSC."""

import mido
import numpy as np
import pytest

from pyoca import CAOscBank, tempo
from pyoca.objects.watching import watching
from tests.osc.test_protocol import still
from tests.serving import bundle, typed, until


def member(osc, name):
    return osc._protocol.rack.members[name]


def pitches(track):
    return [message.note for message in track if message.type == "note_on" and message.velocity]


def test_objects_made_at_different_times_share_the_grid_of_the_tempo(client, osc, audio):
    client.play("server/bpm 480", "server/new cellaut fast time 1/16")
    client.play("server/new bank slow time 1 beats")
    fast, slow, now = [], [], audio.getCurrentTimeInSamples

    def note(times):
        return lambda event: times.append(now() + event.sample % audio.getBufferSize())

    with (
        watching(member(osc, "fast").obj, note(fast)),
        watching(member(osc, "slow").obj, note(slow)),
    ):
        until(lambda: len(slow) > 5)
    assert np.diff(slow) == pytest.approx(audio.getSamplingRate() / 8, abs=1)
    assert set(slow[1:-1]) < set(fast)


def test_a_button_can_choose_a_note_value(client):
    client.play("server/new cellaut s", "s/time/1/8t 1")
    assert client.get("s/time") == ["1/8t"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("s/time 1/0", "'1/0'"),
        ("s/init x..x", "16 steps"),
        ("s/sounds kik", "did you mean 'kick'"),
        ("s/rule 90 quantize sometime", "quantize"),
        ("s/preset bassline fade -1", "fade"),
        ("server/hush soon", "fade"),
        ("s/settings time 1/8 state bogus", "state"),
        ("s/settings time 1/8 channels 2 state out 99", "channel"),
        ("s/settings time 1/8 channels 2 clock nobody", "nobody"),
        ("s/settings time 1/8 channels 2 init x..x", "16 steps"),
        ("s/settings time 1/8 channels 2 quantize sometime", "quantize"),
    ],
)
def test_what_is_refused_is_named_and_changes_nothing(client, text, cause):
    client.play("server/new cellaut s groove", "s/out")
    before = client.get("s/settings")
    assert cause in client.refused(*typed(text))
    assert client.get("s/settings") == before


def test_a_typed_pattern_plays_its_drums_and_tells_its_playhead(client):
    settings = "rule 204 sounds kick none hat steps 4 init x... xxxx euclid 2 4"
    still(client, "cellaut", "s", *typed(settings))
    client.play("s/watch 1")
    heard = []
    for verb in ("reset", "step", "step", "step"):
        client.inbox.clear()
        client.do(f"s/{verb}")
        step = client.next("s/playhead")
        client.cells("s")
        heard.append([*step, *(words[0] for at, words in client.inbox if at.endswith("/note"))])
    assert heard == [[0, 36, 42], [1], [2, 42], [3]]


def test_a_change_waits_for_the_bar(client, osc):
    client.play("server/bpm 600")
    pad, seen = osc.expose("pad", CAOscBank(time="1/16")), []
    with watching(pad, lambda event: seen.append((event.values["freq"], tempo.position))):
        client.play("pad/freq 55 quantize 1 bar")
        beat = until(lambda: [position for freq, position in seen if freq == 55])[0]
    assert (beat + 2) % 4 - 2 == pytest.approx(0, abs=0.1)


@pytest.fixture
def band(client):
    client.raw(
        bundle(
            ("server/bpm", 480),
            (
                "server/new",
                *typed("cellaut drums sounds kick steps 4 init x... rule 204 time 1/16"),
            ),
            ("server/new", *typed("cellaut bass sounds A1 init centre rule 204 time 1/2")),
            ("server/new", "bank", "pad"),
        )
    )
    assert client.errors() == []


def test_sequencers_are_saved_as_named_tracks(client, media, band):
    client.play("server/save_midi loop.mid 2")
    tracks = {track.name: pitches(track) for track in mido.MidiFile(media / "loop.mid").tracks[1:]}
    assert tracks == {"drums": [36] * 8, "bass": [33] * 4}
    client.play("server/save_midi loop.mid 1 bass")
    assert [pitches(track) for track in mido.MidiFile(media / "loop.mid").tracks[1:]] == [[33] * 2]


def test_what_is_played_is_recorded(client, media, band):
    client.play("server/record_midi take.mid bass", "bass/watch 1")
    client.next("bass/note")
    client.play("bass/channels 2")
    client.play("bass/transpose 12")
    until(lambda: client.next("bass/note")[0] == 45)
    client.play("server/record_midi none")
    [track] = mido.MidiFile(media / "take.mid").tracks[1:]
    assert (track.name, pitches(track)[0], pitches(track)[-1]) == ("bass", 33, 45)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("tone.wav", "must end in .mid"),
        ("notes.mid", "not written over"),
        ("../loop.mid", "outside the media folder"),
        ("loop.mid 1000", "save fewer bars"),
        ("loop.mid 1 pad", "a CellAut"),
    ],
)
def test_a_midi_file_that_is_refused_leaves_the_folder_as_it_was(client, media, band, words, cause):
    (media / "notes.mid").write_text("to do")
    before = {path: path.read_bytes() for path in media.parent.rglob("*.*")}
    assert cause in client.refused("server/save_midi", *typed(words))
    assert {path: path.read_bytes() for path in media.parent.rglob("*.*")} == before
