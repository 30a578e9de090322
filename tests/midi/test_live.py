"""Live MIDI, as the synthesizer at the other end gets it."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import mido
import pytest

from tests import jack
from tests.midi.synth import perform

CHORDS = [  # as play.py holds them: the pitch, and the channel unless it is borrowed
    (10, 1), (13.5, None), (20, 2), (24, 2), (30, 3), (34, 3),
    (40, 4), (43.25, None), (50, 5), (54, 5), (60, 6), (63.75, None),
]  # fmt: skip


def require(is_there, reason):
    if not is_there:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture
def environment():
    require(jack.is_installed(), jack.MISSING)
    with jack.dummy_server(synchronous=True) as environment:
        yield environment


def play(backend, environment):
    command = [sys.executable, "-m", "tests.midi.play", backend]
    subprocess.run(command, env=environment, cwd=Path(__file__).parents[2], timeout=300, check=True)


def check(messages):
    notes = perform(enumerate(map(mido.Message.from_bytes, messages)))
    crowd = [note for note in notes if note.channel > 10]
    assert len(crowd) == 6 * 128
    chords = sorted((note.pitch, note.channel) for note in notes if note not in crowd)
    assert [(pitch, None if pitch % 1 else channel) for pitch, channel in chords] == CHORDS
    # None was left for a later one to end.
    ends = {note.pitch: note.end for note in notes if note not in crowd}
    starts = {note.pitch: note.start for note in notes if note not in crowd}
    assert ends[13.5] < starts[30] and ends[43.25] < starts[50] and ends[54] < starts[60]


def test_on_jack_no_note_hangs_or_is_retuned(environment):
    from jack import Client

    monitor, heard = Client("monitor", servername=environment["JACK_DEFAULT_SERVER"]), []
    port = monitor.midi_inports.register("input")
    monitor.set_process_callback(
        lambda _: heard.extend(bytes(message) for _, message in port.incoming_midi_events())
    )
    with monitor:
        play("jack", environment)
    check(heard)


def test_through_portmidi_no_note_hangs_or_is_retuned(environment, tmp_path):
    require(shutil.which("gcc") and sys.platform == "linux", "it needs gcc, on Linux")
    library, log = tmp_path / "portmidi.so", tmp_path / "log"
    source = Path(__file__).with_name("portmidi.c")
    subprocess.run(["gcc", "-w", "-shared", "-fPIC", "-o", library, source], check=True)
    play("portmidi", {**environment, "LD_PRELOAD": str(library), "MIDI_LOG": str(log)})
    delays, messages = zip(*(line.split(":") for line in log.read_text().splitlines()), strict=True)
    check(map(bytes.fromhex, messages))
    assert set(delays) == {"0"}
