"""Write down what sequencers play, as they play it."""

import atexit
from typing import Any, Self

from pyoca.engine.tempo import grid
from pyoca.engine.tempo_map import TempoMap
from pyoca.formats.atomic import check_writable
from pyoca.formats.midi import Key, write_midi
from pyoca.formats.paths import PathLike, as_path
from pyoca.instruments.cellaut import tracks
from pyoca.instruments.cellaut.midi_out import mention_tuning
from pyoca.instruments.cellaut.notes import NoteEvent


def record_midi(path: PathLike, *sequencers: Any) -> "MidiRecording":
    """Capture what each `CellAut` plays from now on, as the tracks of a standard MIDI file.

    Changes of rule, tempo and metre are in it. It is written by the result's `close()`, at the
    end of a `with` block, or else at exit.

    Example:
        >>> take = record_midi("take.mid", drums, bass)
        >>> take.close()
    """
    return MidiRecording(path, sequencers)


class _Take:
    """The keys of one sequencer, and of those that take its name."""

    def __init__(self, sequencer: Any) -> None:
        self.name, self.bridge = sequencer.name, sequencer._bridge
        self.channel: int | None = None  # noted as it plays, since it may be deleted before the end
        self.keys: list[Key] = []
        self.beats: TempoMap | None = None  # while it records
        self._held: dict[int, Key] = {}
        self.bridge.listen(self.hear)

    def hear(self, bridge: Any, event: NoteEvent | None) -> None:
        """`event` is None when the sequencer stops."""
        if (beats := self.beats) is None:
            return
        if event is None:
            if bridge is self.bridge:
                self.release(beats.position)
            return
        beat = beats.beat_at(grid.now() + event.sample - bridge.player.context.block_start)
        note = event.note
        if event.starts:
            if bridge is not self.bridge:
                self.bridge = bridge
                self.release(beat)
            self.channel = tracks.own_channel(bridge.player.engine.values) or self.channel
            key = Key(beat, note.cell, note.pitch, note.velocity, event.channel - 1)
            self._held[note.cell] = key
            self.keys.append(key)
        elif bridge is self.bridge and (held := self._held.pop(note.cell, None)):
            self.keys.append(held._replace(beat=beat, velocity=0))

    def release(self, beat: float) -> None:
        held, self._held = self._held, {}
        self.keys += [key._replace(beat=beat, velocity=0) for key in list(held.values())]


class MidiRecording:
    """What `record_midi` returns."""

    def __init__(self, path: PathLike, sequencers: tuple[Any, ...]) -> None:
        self._block: int = tracks.players(sequencers)[0].context.block
        check_writable(path)
        self._path = as_path(path).absolute()
        self._takes = [_Take(sequencer) for sequencer in sequencers]
        self._beats: TempoMap | None = None
        self._timing: Any = None
        grid.request(self._begin)
        atexit.register(self.close)

    def close(self) -> None:
        """Stop, and write the file. If that fails the notes are kept, for another try."""
        if not self._takes:
            return
        if self._timing is None:
            self._stop()
        parts = [(take.name, take.channel, take.keys) for take in self._takes]
        mention_tuning(write_midi(self._path, tracks.arrange(parts), self._timing))
        self._takes = []
        atexit.unregister(self.close)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _begin(self, _: int) -> None:
        if self._timing is None:
            self._beats = TempoMap(grid)
            for take in self._takes:
                take.beats = self._beats

    def _stop(self) -> None:
        beats = self._beats or TempoMap(grid)
        position = beats.position
        # Whole blocks seldom end on a bar line, so a bar that began in the last is left out.
        self._timing = beats.end(position - self._block / grid.samples_per_beat)
        for take in self._takes:
            take.beats = None
            take.bridge.unlisten(take.hear)
            take.release(position)
