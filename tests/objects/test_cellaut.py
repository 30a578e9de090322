import gc
import threading

import mido
import numpy as np
import pytest
import soundfile

from pyoca import CellAut, Elementary, Totalistic, tempo
from tests.graph import amplitudes, pulses, render, rms, splatter
from tests.objects.making import pyo

SR = 48_000
PAPER = 57 + np.array([0, 2, 4, 5, 7, 9, 11, 12])
STILL = {"rule": 204, "init": "1"}


def hertz(pitches):
    return 440 * 2 ** ((np.asarray(pitches) - 69) / 12)


def notes_of(server, seconds, **values):
    notes = []
    render(server, CellAut(on_note=notes.append, **values), seconds)
    return notes


def test_a_step_pattern_is_printed_as_a_row_for_each_sound(server):
    drums = CellAut(["kick", "hat"], steps=4, init=["x...", ".x.x"])
    assert str(drums).splitlines()[-2:] == ["█··· kick", "·█·█ hat"]


def test_the_papers_demo_plays_the_rows_of_rule_30(server):
    demo, rows = CellAut.preset("paper", release=0.002), Elementary(30, 8).run(80)
    sound, end = render(server, [demo, demo["end"]], 16.5)
    for chord, row in zip(sound[0, : 16 * SR].reshape(80, -1), rows, strict=True):
        heard = amplitudes(chord[480:], hertz(PAPER), SR)
        assert (heard[:7] > 0.03).tolist() == row[:7].tolist()
        assert (heard[7] > 0.055) == row[7]  # the lowest note's octave lies here too
    assert pulses(end[0]) == [16 * SR]
    assert not sound[0, -4800:].any()
    assert demo.finished


def test_the_default_is_the_papers_scale_and_rule(server):
    notes = notes_of(server, 2)
    played = [(round(note.time / 0.2), note.pitch) for note in notes]
    assert played == [(g, PAPER[cell]) for g, cell in np.argwhere(Elementary(30, 8).run(10))]


def test_notes_ring_out_and_play_starts_again(server):
    sequencer = CellAut(time=0.05, iterations=2)
    first = render(server, sequencer, blocks=25)
    assert rms(first[0, -500:]) > 0.01
    assert not sequencer.finished
    render(server, sequencer, 1)
    assert sequencer.finished
    assert np.array_equal(render(server, sequencer.play(), blocks=25), first)


@pytest.mark.parametrize("kind", ["piano", "stream", "table", "file", "function"])
def test_every_kind_of_sound_starts_on_its_sample(server, tmp_path, kind):
    soundfile.write(tmp_path / "é.WAV", np.full(100, 0.5), SR)
    sound = {
        "piano": "f#4",
        "stream": pyo.Sig(1),
        "table": pyo.DataTable(100, init=[0.5] * 100),
        "file": tmp_path / "é.WAV",
        "function": lambda seconds: pyo.Sig(1),
    }[kind]
    sequencer = CellAut([sound], 0.0517, 51, gate=0.1, smooth=0.0005, release=0.0005)
    sounding = np.concatenate([[0], render(server, sequencer, 0.5)[0] != 0])
    assert pulses(np.diff(sounding) > 0) == [round(g * 0.0517 * SR) for g in (0, 2, 4, 6, 8)]


def test_the_piano_is_in_tune_decays_and_is_brighter_when_hit_harder(server):
    hard, soft = render(server, [CellAut(["A4"], 2, velocity=v, **STILL) for v in (1, 0.3)], 2)
    near = np.arange(435, 445, 0.05)
    assert near[amplitudes(hard[0], near, SR).argmax()] == pytest.approx(440, abs=0.25)
    assert rms(hard[0, -9600:]) < 0.3 * rms(hard[0, :9600])
    brightness = [splatter(x[0], 1100, SR) / rms(x) for x in (hard, soft)]
    assert brightness[0] > 1.2 * brightness[1]


def test_a_pyo_object_is_gated_without_clicks_or_dips(server):
    tone = pyo.Sine([440, 550])
    held, blinking = (CellAut([tone], 0.05, rule, init="1") for rule in (204, 51))
    source, held, blinking = render(server, [tone, held, blinking], 0.5)
    assert held[:, 2400:] == pytest.approx(source[:, 2400:], abs=2e-4)
    assert not blinking[:, 3600:4800].any()
    assert splatter(blinking[0], 12_000, SR) < 3e-3


def test_a_sample_plays_whole_at_its_own_pitch(server, tmp_path):
    for name in ("a.flac", "a.wav"):
        soundfile.write(tmp_path / name, 0.5 * np.sin(np.arange(11_025) * 2 * np.pi / 25), 22_050)
    for sound in (str(tmp_path / "a.flac"), pyo.SndTable(str(tmp_path / "a.wav"))):
        played = render(server, CellAut([sound], 0.01, iterations=1), 0.6)[0]
        assert amplitudes(played[:24_000], [882], SR) == pytest.approx(0.5, abs=1e-3)
        assert not played[24_010:].any()


def test_what_a_function_builds_is_whole_and_then_released(server):
    durations, lasting = [], pyo.Sig(0.5)

    def ramp(seconds):
        durations.append(seconds)
        return pyo.Phasor(10, mul=lasting * 2)

    sequencer = CellAut([ramp], 0.0517, 51, 40, gate=0.5, smooth=0, release=0)
    sound = render(server, sequencer, 0.3)[0]
    onset = round(2 * 0.0517 * SR)
    assert sound[onset : onset + 1240] == pytest.approx(np.arange(1240) * 10 / SR, abs=1e-5)
    assert durations[0] == pytest.approx(0.0517 / 2, abs=1 / SR)
    render(server, sequencer, 2)
    assert not any(product.isPlaying() for product in lasting._keep_trace)
    lasting._keep_trace.clear()
    count = server.getNumberOfStreams()
    render(server, sequencer.play(), 2.2)
    lasting._keep_trace.clear()
    assert (len(durations), server.getNumberOfStreams()) == (40, count)


def test_stopping_or_dropping_it_frees_what_was_built(server):
    assert tempo.position == 0  # which makes the grid's own nodes
    gc.collect()
    bare = server.getNumberOfStreams()
    sequencer = CellAut([lambda seconds: pyo.Sine(), pyo.Noise()], 1, 204, init="11")
    silent = server.getNumberOfStreams()
    render(server, sequencer, 0.1)
    assert server.getNumberOfStreams() > silent
    assert sequencer.stop() and server.getNumberOfStreams() == silent
    assert not render(server, sequencer.play(), 0.1).any()
    render(server, sequencer.reset(), 0.1)
    del sequencer
    assert server.getNumberOfStreams() == bare


def test_a_function_with_a_note_parameter_gets_the_note(server):
    sounds = [
        lambda note: pyo.Sig(note.pitch),
        lambda seconds, note: pyo.Sig(seconds + note.cell),
        lambda seconds, note=7: pyo.Sig(note),
    ]
    sequencer = CellAut(sounds, 0.05, 240, init="100", smooth=0, release=0)
    assert render(server, sequencer, 0.15)[0, 1200::2400] == pytest.approx([57, 1.05, 7])


def test_sounds_that_come_and_go_disturb_no_other_stream(server):
    def ramp(_):
        return pyo.Phasor(1) * 1

    before = pyo.Phasor(1)
    sequencer = CellAut([ramp, ramp, pyo.Sig(0)], 0.0071, 240, init="100", smooth=0, release=0)
    first, heard, last = render(server, [before, sequencer, pyo.Phasor(1)], 0.9)
    seconds = np.arange(first.size) / SR
    assert np.abs([first[0] - seconds, last[0] - seconds]).max() < 1e-6
    onsets = np.floor(np.arange(126) * 0.0071 * SR + 0.5).astype(int)
    assert heard[0, onsets + 300] == pytest.approx(np.tile([300, 300, 0], 42) / SR, abs=1e-7)


def test_python_sees_no_block_in_the_middle_of_a_pyo_sound(server):
    sequencer = CellAut([lambda _: pyo.Sig(1), pyo.Sig(2)], 1, 204, init="11")
    render(server, sequencer, 0.1)
    sequencer._bridge.player.renderer.begin = None
    assert render(server, sequencer, 0.5) == pytest.approx(3)


def test_failing_functions_are_reported_once_and_the_rest_plays(server, reports):
    def fail(*_):
        raise RuntimeError("no")

    sounds = [fail, lambda seconds: 3, pyo.Sig(0.5)]
    sequencer = CellAut(sounds, 0.02, 204, init="111", on_note=fail, combine=fail)
    assert render(server, sequencer, 0.3)[0, -1] == pytest.approx(0.5, abs=1e-3)
    assert len(reports()) == 4
    with pytest.raises(TypeError, match=r"sounds\[1\] must take one argument"):
        sequencer.sounds = [60, lambda: None]
    with pytest.raises(OSError, match=r"missing\.wav"):
        sequencer.sounds = ["missing.wav"]


@pytest.mark.parametrize(
    ("combine", "expected"),
    [("sum", 0.9), ("product", 0.2), (lambda voices: voices.max(axis=0), 0.5)],
)
def test_combine(server, combine, expected):
    sounds = [pyo.Sig(0.5), pyo.Sig(0.1), pyo.Sig(0.4)]
    sound = render(server, CellAut(sounds, 0.1, 204, 1, init="101", combine=combine), 0.2)[0]
    assert sound[[4000, -1]] == pytest.approx([expected, 0], abs=1e-6)


@pytest.mark.parametrize("mode", ["live", "births", "deaths", "tied"])
def test_which_cells_play(server, mode):
    now = Elementary(30, 8).run(12).astype(bool)
    before = np.vstack([[False] * 8, now[:-1]])
    starts = {"live": now, "deaths": before & ~now}.get(mode, now & ~before)
    sequencer = CellAut(time=0.01, notes=mode, gate=0.5)
    hits, gates = render(server, [sequencer["hit"], sequencer["gate"]], 0.12)
    assert np.array_equal(hits[:, ::480].T, starts)
    assert hits.sum() == starts.sum()
    held = np.repeat(now, 2, 0) if mode == "tied" else np.kron(starts, [[1], [0]])
    assert np.array_equal(gates.T, np.repeat(held, 240, 0))


def test_a_tied_note_ends_with_velocity_zero(server):
    notes = notes_of(server, 0.1, sounds=[60], time=0.03, rule=51, notes="tied", iterations=3)
    timed = [(round(note.time, 6), note.velocity, note.duration) for note in notes]
    assert timed == [(0, 1, None), (0.03, 0, None), (0.06, 1, None), (0.09, 0, None)]


def test_swing_delays_every_second_chord_but_not_the_clock(server):
    sequencer = CellAut([60], 0.01, swing=0.25, **STILL)
    hits, trig = render(server, [sequencer["hit"], sequencer["trig"]], 0.04)
    assert pulses(hits[0]) == [0, 600, 960, 1560]
    assert pulses(trig[0]) == [0, 480, 960, 1440]


def test_velocity_follows_level_or_age(server):
    def velocities(rule, **values):
        return [note.velocity for note in notes_of(server, 0.03, rule=rule, velocity=0.6, **values)]

    assert velocities(Totalistic(init="1023")) == pytest.approx([0.2, 0.4, 0.6])
    assert velocities(Totalistic(init="1023"), dynamics="flat") == [0.6] * 3
    ageing = velocities(204, init="1", time=0.01, dynamics="age")
    assert ageing[0] == 0.6 > ageing[1] > ageing[2] > 0.2


def test_polyphony_thins_chords_and_steals_the_oldest(server):
    full = CellAut(time=0.01, rule=204, init="1" * 12, polyphony=3)
    moving = CellAut(time=0.01, rule=240, init="100000", polyphony=3, gate=8)
    thinned, stolen = render(server, [full["gate"], moving["gate"]], 0.05)
    assert pulses(thinned[:, -1]) == [2, 6, 10]
    assert pulses(stolen[:, -1]) == [2, 3, 4]


def test_the_work_has_a_limit_whatever_the_cells_and_speed(server):
    sequencer = CellAut(size=65_536, init="random", time=0.0002, polyphony=8, release=10)
    assert np.abs(render(server, sequencer, blocks=4)).max() < 1
    assert sequencer._bridge.player.engine.parts[0].voices.count <= 64


def test_pitch_streams_follow_scale_root_and_sounds(server, tmp_path):
    sequencer = CellAut(size=4, scale="whole tone", root="Bb2", transpose=1)
    lanes = [sequencer["pitch"], sequencer["freq"]]
    assert render(server, lanes, blocks=1)[0][:, 0].tolist() == [47, 49, 51, 53]
    (tmp_path / "fifths.scl").write_text("\n2\n3/2\n2/1\n")
    sequencer.change(scale=tmp_path / "fifths.scl", root="A3", transpose=0)
    assert render(server, lanes, blocks=1)[1][:, 0] == pytest.approx([220, 330, 440, 660])
    sequencer.sounds = ["c4", pyo.Sig(0)]
    assert render(server, lanes, blocks=2)[0][:, -1] == pytest.approx([60, 64.01955, 60, 76.01955])


def test_a_scale_starts_again_above_the_midi_range(server):
    pitches = render(server, CellAut(size=7, scale=[0], root=84)["pitch"], blocks=1)[:, 0]
    assert pitches.tolist() == [84, 96, 108, 120, 84, 96, 108]


def test_two_sequencers_on_one_clock_stay_locked(server):
    leader = CellAut([60], 0.01234, **STILL)
    follower = CellAut([67], clock=leader["trig"], **STILL)
    first, second = render(server, [leader["hit"], follower["hit"]], 10)
    assert np.array_equal(first, second)
    assert first.sum() == 811


def presses(path):
    """(start, end, pitch with its bend, velocity) of each note in a MIDI file."""
    now, down, bends, notes = 0, {}, {}, []
    for message in mido.MidiFile(path):
        now += message.time
        if message.type == "pitchwheel":
            bends[message.channel] = message.pitch / 4096
        elif message.type == "note_on":
            assert (message.channel, message.note) not in down
            pitch = message.note + bends.get(message.channel, 0)
            down[message.channel, message.note] = (now, pitch, message.velocity)
        elif message.type == "note_off":
            start, pitch, velocity = down.pop((message.channel, message.note))
            notes.append((start, now, pitch, velocity))
    assert not down
    return np.array(sorted(notes, key=lambda note: (note[0], note[2])))


def test_the_midi_file_is_the_rows(server, tmp_path):
    demo = CellAut.preset("paper")
    render(server, demo, 0.5)
    demo.saveMidi(tmp_path / "x.mid")
    cells = np.argwhere(Elementary(30, 8).run(80))
    expected = [(0.2 * g, 0.2 * (g + 1), PAPER[cell], 127) for g, cell in cells]
    assert presses(tmp_path / "x.mid") == pytest.approx(np.array(expected), abs=1e-6)
    assert demo.automaton.generation == 2


def test_the_midi_file_has_what_is_played_microtones_too(server, tmp_path):
    values = {"rule": "stains", "seed": 2, "scale": [0, 1.5, 3.86], "swing": 0.3, "gate": 0.5}
    notes = notes_of(server, 4, **values, velocity=0.5)
    CellAut(**values, velocity=0.5).saveMidi(tmp_path / "x.mid", 20)
    expected = [(n.time, n.time + n.duration, n.pitch, 64) for n in notes]
    assert presses(tmp_path / "x.mid") == pytest.approx(np.array(expected), abs=1e-3)


def test_cells_of_one_pitch_leave_no_midi_note_hanging(server, tmp_path):
    CellAut([60] * 5, notes="tied").saveMidi(tmp_path / "x.mid")
    assert set(presses(tmp_path / "x.mid")[:, 2]) == {60}


def test_the_midi_file_waits_for_signals_and_clocks_to_play(server, tmp_path):
    clock = pyo.Metro(0.25).play()
    sequencer = CellAut([60], **STILL, clock=clock, transpose=pyo.Sig(12))
    with pytest.raises(ValueError, match="clock is a signal whose value is not known yet"):
        sequencer.saveMidi(tmp_path / "x.mid")
    render(server, sequencer, 0.3)
    sequencer.saveMidi(tmp_path / "x.mid", 2)
    expected = np.array([(0, 0.25, 72, 127), (0.25, 0.5, 72, 127)])
    assert presses(tmp_path / "x.mid") == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("ending", ["stop", "duration", "deletion"])
def test_a_tied_note_is_ended_however_the_sequencer_stops(server, ending):
    notes, ended = [], threading.Event()

    def listen(note):
        notes.append(note.velocity)
        if not note.velocity:
            ended.set()

    sequencer = CellAut([60], **STILL, notes="tied", on_note=listen)
    sequencer.play(dur=0.05 if ending == "duration" else 0)
    render(server, sequencer, 0.1)
    if ending == "stop":
        sequencer.stop()
    elif ending == "deletion":
        del sequencer
        gc.collect()
    server.process()
    assert ended.wait(30)
    assert notes == [1, 0]


def test_new_sounds_for_the_same_cells_leave_a_waiting_rule_waiting(server):
    sequencer = CellAut([60, 62, 64], time=0.01, revive=True).change(quantize=8, rule=90)
    sequencer.sounds = [48, 50, 52]
    render(server, sequencer, 0.075)
    assert sequencer.automaton.rule == 30
    render(server, sequencer, 0.01)
    assert sequencer.automaton.rule == 90
