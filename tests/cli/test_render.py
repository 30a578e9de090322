import os
import re
import signal
import sys

import mido
import numpy as np
import pytest
import soundfile

from pyoca.engine.registry import SPECS
from tests.cli.program import PATIENCE, RECORDINGS
from tests.graph import amplitudes, decibels, rms

A_MAJOR = np.array([57, 59, 61, 62, 64, 66, 68, 69])

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and terminals")


def rows(rule, first, count):
    """Wolfram's definition."""
    row = np.array([int(digit) for digit in first])
    for _ in range(count):
        yield row
        row = rule >> (4 * np.roll(row, 1) + 2 * row + np.roll(row, -1)) & 1


def presses(path):
    """The (seconds, note) of each note in a MIDI file, which must end them all."""
    now, found, held = 0, [], set()
    for message in mido.MidiFile(path):
        now += message.time
        if message.type == "note_on":
            found.append((round(now, 4), message.note))
            held.add(message.note)
        elif message.type == "note_off":
            held.remove(message.note)
    assert not held
    return sorted(found)


@pytest.mark.parametrize("kind", SPECS)
def test_every_kind_sounds_and_its_printed_seed_makes_it_again(pyoca, kind):
    # SpectralConway leaves nothing to chance.
    words = f"render {kind} --dur 1.5 {'' if kind == 'conway' else '--init random'}"
    if kind == "cellaut":
        words += " --size 32"  # so that two random rows are not alike, and not empty
    said = pyoca.ok(f"{words} -o first.wav")
    sound, sr = pyoca.read("first.wav")
    assert (sound.shape, sr) == ((72_000, 1), 48_000)
    assert 0.02 < np.abs(sound).max() < 1
    assert f"peak {20 * np.log10(np.abs(sound).max()):.1f} dB" in said
    assert sound[-1] == 0
    advice = re.findall(r"--seed \d+", said)
    assert len(advice) == (kind != "conway")
    pyoca.ok(f"{words} -o again.wav {''.join(advice)}")
    assert np.array_equal(pyoca.read("again.wav")[0], sound)


def test_the_partials_are_the_rows(pyoca):
    pyoca.ok("render bank -o x.flac --rule 30 --init 00010000 --time 0.25 --dur 2 --freq 200")
    sound, sr = pyoca.read("x.flac")
    for part, row in zip(np.split(sound[:, 0], 8), rows(30, "00010000", 8), strict=True):
        heard = amplitudes(part[sr // 10 : sr // 5], 200 * np.arange(1, 9), sr)
        assert heard / heard.max() == pytest.approx(row, abs=0.01)


@pytest.mark.parametrize(
    ("length", "count"), [("", 50), ("--dur 0.6", 3), ("--iterations 70", 70)], ids=str
)
def test_the_midi_file_is_the_rows(pyoca, length, count):
    pyoca.ok(f"render cellaut -o x.MID --rule 110 --init 00010011 {length}")
    assert presses(pyoca.folder / "x.MID") == [
        (round(0.2 * generation, 4), note)
        for generation, row in enumerate(rows(110, "00010011", count))
        for note in A_MAJOR[row == 1]
    ]


def test_a_scale_and_a_pattern_as_notepad_saves_them(pyoca):
    scale = "! fifths.scl\r\nQuintes à moi\r\n 2\r\n 700.\r\n 2/1 "
    (pyoca.folder / "é, 1.SCL").write_bytes(scale.encode("utf-16"))
    (pyoca.folder / "row.cells").write_bytes("!Name: row\r\nO.OO".encode("utf-8-sig"))
    pyoca.ok("render cellaut -o x.mid --iterations 1 --root C4 --size 4 --init row.cells --scale",
             "é, 1.SCL")  # fmt: skip
    assert presses(pyoca.folder / "x.mid") == [(0, 60), (0, 72), (0, 79)]


def test_counted_iterations_ring_out(pyoca):
    pyoca.ok("render cellaut -o x.wav --iterations 3 --sr 22050")
    sound, sr = pyoca.read("x.wav")
    assert sr == 22_050
    assert 0.6 < len(sound) / sr < 3
    assert rms(sound[round(0.6 * sr) : round(0.65 * sr)]) > 0.01
    assert np.abs(sound[-100:]).max() < 1e-3


def test_an_alloy_keeps_its_inputs_length_channels_and_timing(pyoca):
    path = RECORDINGS / "ounkmaster.aif"
    pyoca.ok("render alloy -o x.wav --rule 0 --init empty --mul 0.5 --input", path)
    (sound, sr), (source, rate) = pyoca.read("x.wav"), soundfile.read(path)
    assert (sound.shape, sr) == (source.shape, rate)
    before_the_fade = slice(-sr // 100)
    assert decibels((2 * sound - source)[before_the_fade], source) < -90


def test_conway_hears_its_input(pyoca):
    pyoca.write("tone.wav", 0.3 * np.sin(2 * np.pi * 1234 * np.arange(32_000) / 32_000), 32_000)
    pyoca.ok("render conway -o x.wav --input tone.wav --time 5 --dur 1")
    sound, sr = pyoca.read("x.wav")
    assert np.abs(np.fft.rfft(sound[:, 0])).argmax() == pytest.approx(1234, abs=1)
    assert sr == 32_000


def test_silence_is_reported(pyoca):
    assert "only silence" in pyoca.warned("render bank -o x.wav --rule 0 --init empty --dur 0.1")


@posix_only
def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_old_file(pyoca):
    (pyoca.folder / "x.flac").write_text("old")
    before = pyoca.files()
    screen, terminal = os.openpty()
    pyoca.environment["TERM"] = "xterm"
    with pyoca.start("render histogram -o x.flac --dur 86400", stderr=terminal) as process:
        os.close(terminal)
        try:
            shown = b""
            while not re.search(rb"x\.flac.*\d%", shown):
                shown += os.read(screen, 4096)
            process.send_signal(signal.SIGINT)
            assert process.wait(PATIENCE) == 130
        finally:
            process.kill()
            os.close(screen)
    assert pyoca.files() == before


def test_note_values_follow_the_tempo_in_sound_and_in_midi(pyoca):
    words = "render cellaut --rule 204 --init 1 --bpm 124 --beats 3 --time 1/8 --gate 0.2"
    step = 30 / 124
    pyoca.ok(f"{words} --release 0.005 -o x.wav")
    sound, sr = pyoca.read("x.wav")
    assert len(sound) == round(4 * 6 * step * sr)
    is_loud = np.abs(sound[:, 0]) > 1e-3
    for start in np.rint(np.arange(1, 24) * step * sr).astype(int):
        assert 0 <= is_loud[start - 2000 :].argmax() - 2000 < 48
    pyoca.ok(f"{words} --dur 2bars -o x.mid")
    song = mido.MidiFile(pyoca.folder / "x.mid")
    assert song.length == pytest.approx(12 * step, abs=1e-4)
    assert [time for time, _ in presses(pyoca.folder / "x.mid")] == pytest.approx(
        np.arange(12) * step, abs=1e-3
    )
    assert [m.tempo for m in song if m.type == "set_tempo"] == [mido.bpm2tempo(124)]
    assert "note value" in pyoca.refused("render bank --time 1/0 -o y.wav")


def test_each_partial_is_written_to_its_cells_speakers(pyoca):
    words = "render bank --rule 204 --init 1111 --freq 500 --channels 4 --spread 1 --dur 1"
    assert "4 channels" in pyoca.ok(f"{words} -o x.wav")
    sound, sr = pyoca.read("x.wav")
    heard = [amplitudes(one[sr // 4 : -sr // 4], 500 * np.arange(1, 5), sr) for one in sound.T]
    # Clockwise from the rear left, which is the last speaker.
    assert np.array(heard) == pytest.approx(0.25 * np.roll(np.eye(4), -1, axis=0), abs=0.005)
    assert "from 1 to 2, not 4" in pyoca.refused(f"{words} -o x.mp3")
