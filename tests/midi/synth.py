"""What a synthesizer makes of MIDI messages. It objects to a held note that is bent."""

from typing import NamedTuple

import mido

MPE_RANGE = 48  # semitones, until it is told another


class Heard(NamedTuple):
    start: float
    end: float
    pitch: float
    velocity: int
    channel: int  # from 1


def perform(timed):
    """The notes of (time, message) pairs, which must leave none held and no channel bent."""
    down, bends, ranges, chosen, notes = {}, {}, {}, {}, []
    for now, message in timed:
        channel = getattr(message, "channel", None)
        if message.type == "control_change":
            chosen[channel, message.control] = message.value
            if message.control == 6 and chosen[channel, 101] == chosen[channel, 100] == 0:
                ranges[channel] = message.value
        elif message.type == "pitchwheel":
            assert all(held != channel for held, _ in down), f"a held note is retuned at {now}"
            bends[channel] = message.pitch / 8192 * ranges.get(channel, MPE_RANGE)
        elif message.type == "note_on" and message.velocity:
            assert (channel, message.note) not in down
            pitch = message.note + bends.get(channel, 0)
            down[channel, message.note] = now, pitch, message.velocity
        elif message.type in ("note_on", "note_off"):
            start, pitch, velocity = down.pop((channel, message.note))
            notes.append(Heard(start, now, pitch, velocity, channel + 1))
    assert not down, f"these notes hang: {list(down)}"
    assert not any(bends.values()), f"these channels are left bent: {bends}"
    return sorted(notes, key=lambda note: (note.start, note.pitch))


def in_beats(track, file):
    ticks = 0
    for message in track:
        ticks += message.time
        yield ticks / file.ticks_per_beat, message


class Score:
    """A MIDI file as a DAW sees it, in beats."""

    def __init__(self, path):
        file = mido.MidiFile(path, charset="utf-8")
        timed = list(in_beats(file.merged_track, file))
        self.seconds, self.notes = file.length, perform(timed)
        self.tracks = {t.name: perform(in_beats(t, file)) for t in file.tracks if t.name}
        (self.beats,) = {sum(m.time for m in track) / file.ticks_per_beat for track in file.tracks}
        self.tempos = [(at, round(6e7 / m.tempo, 2)) for at, m in timed if m.type == "set_tempo"]
        self.metres = [
            (at, f"{m.numerator}/{m.denominator}") for at, m in timed if m.type == "time_signature"
        ]
