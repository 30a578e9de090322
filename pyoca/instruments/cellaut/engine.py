"""The sequencer of Lewis and Dannenberg: each generation is a chord."""

from collections.abc import Callable, Collection
from functools import partial
from typing import Any, ClassVar

import numpy as np

from pyoca import arrays
from pyoca.dsp.crossfade import SECONDS, Crossfader
from pyoca.dsp.oscillators import pole
from pyoca.engine import tuning
from pyoca.engine.base import ONE, AuxStream, Engine, GenerationEvent, Inputs, Values
from pyoca.engine.changes import AUTOMATON
from pyoca.engine.evolving import Evolving
from pyoca.engine.values import Samples, Signal
from pyoca.instruments.cellaut import sounds, strings
from pyoca.instruments.cellaut.sequencer import Note, Sequencer, Style
from pyoca.instruments.cellaut.spec import SPEC
from pyoca.instruments.cellaut.voices import (
    Chord,
    HostSound,
    HostVoice,
    Piano,
    Sample,
    Voice,
    VoicePool,
)
from pyoca.jit import Floats, kernel

_HIGHEST_MIDI = 127
_ZERO = arrays.zeros(1)
_PITCH = {AUTOMATON, "sounds", "scale", "root", "transpose"}


@kernel("void(f8[::1], f8)")
def _shift(pitches: Floats, semitones: float) -> None:
    for i in range(pitches.size):
        pitches[i] += semitones


class CellAutEngine(Evolving):
    """`render` only starts and ends notes. `mix` then makes the block's sound."""

    spec = SPEC
    voices_parameter = "sounds"
    aux_streams: ClassVar[dict[str, AuxStream]] = {
        **Engine.aux_streams,
        "pitch": AuxStream(per_cell=True, held=True),
        "freq": AuxStream(per_cell=True, held=True),
        "gate": AuxStream(per_cell=True, held=True),
        "end": AuxStream(per_cell=False, held=False),
    }

    def __init__(self, values: Values, sr: float, streams: int = 1) -> None:
        # The host's hooks. A tap is None if its sound could not be built.
        self.open_tap: Callable[[Any, float], HostSound | None] = lambda sound, seconds: None
        self.send_note: Callable[[int, bool, Note], object] = lambda sample, starts, note: None
        self.sequencers = [Sequencer(sr) for _ in range(streams)]
        self.ended = False
        self._players = [VoicePool(sr) for _ in range(streams)]
        self._combiners: list[Crossfader[Any]] = []
        self._settled = 0  # the sample at which the last change of `combine` has faded in
        self._chord: list[Note] = []
        self._gates = arrays.zeros(0)
        self._built: dict[tuple[int, int], HostSound | None] = {}
        self._block_start = 0
        super().__init__(values, sr, streams)

    @property
    def is_sounding(self) -> bool:
        busy = any(player.voices for player in self._players)
        return busy or not all(sequencer.is_idle for sequencer in self.sequencers)

    def render(self, out: Floats, inputs: Inputs) -> None:
        self._block_start = self.now
        super().render(out, inputs)

    def mix(self, out: Floats) -> None:
        start = self._block_start
        for stream, (player, combiner) in enumerate(
            zip(self._players, self._combiners, strict=True)
        ):
            if combiner.current == "sum" and start >= self._settled:
                combiner.render(out[stream], partial(_add_up, player, start))
            else:
                chord = player.chord(out.shape[1], start)
                combiner.render(out[stream], partial(self._combine, chord))

    def halt(self) -> None:
        """Forget every note, so that none is heard when the sound starts again."""
        self.sequencers = [Sequencer(self.sr) for _ in range(self.streams)]
        for player in self._players:
            player.clear()
        self._gates = arrays.zeros(self._gates.size)
        self._emit("gate", arrays.zeros(self._gates.size))

    def reset(self) -> None:
        super().reset()
        self.ended = False
        self._let_go()

    def resume(self, *position: Any, **named: Any) -> None:
        super().resume(*position, **named)
        self.ended = False

    def current(self, lane: str) -> Floats:
        if lane in ("pitch", "freq"):
            pitches = arrays.copy(self._pitches)
            _shift(pitches, self.controls["transpose"][0])
            if lane == "freq":
                tuning.to_hertz(pitches, 69, 440)
            return pitches
        return self._gates if lane == "gate" else self.levels

    def _derive(self, changes: Values, values: Values) -> Values:
        derived = super()._derive(changes, values)
        if "scale" in changes:
            derived["_scale"] = tuning.degrees(changes["scale"])
        if "sounds" in changes:
            given = changes["sounds"] or [None]
            derived["_sounds"] = sounds.load(given, self.sr)
            derived["_own_pitches"] = sounds.own_pitches(given)
        return derived

    def _changed(self, names: Collection[str]) -> None:
        super()._changed(names)
        if not self._combiners:
            self._combiners = [Crossfader(self.values["combine"], self.sr) for _ in self._players]
        elif "combine" in names:
            self._settled = self.now + round(SECONDS * self.sr)
            for combiner in self._combiners:
                combiner.replace(self.values["combine"])
        if not _PITCH.isdisjoint(names):
            self._pitches = np.empty(self.automaton._width)
            tuning.climb(self.values["_scale"], self.values["root"], _HIGHEST_MIDI, self._pitches)
            tuning.repeat(self.values["_own_pitches"], self._pitches)
            self._gates = arrays.resized(self._gates, self._pitches.size)
            for lane in ("pitch", "freq"):
                if lane in self.wanted:
                    self._emit(lane, self.current(lane))

    def _count(self) -> bool:
        iterations = self.values["iterations"]
        if iterations is None or self.beat + 1 < iterations:
            self.ended = False
            return super()._count()
        if not self.ended:
            self.ended = True
            self._let_go()
            self._emit("end", ONE)
        self._apply_deferred(None)  # no beat will come for them to wait for
        return False

    def _let_go(self) -> None:
        ends, *_ = [sequencer.let_go(self.now) for sequencer in self.sequencers]
        if ends:
            self._chord = ends
            self._tell_watchers()

    def _begin(self) -> None:
        self._hear()
        values, controls = self.values, self.controls
        for stream in reversed(range(self.streams)):
            numbers = (
                controls[name][stream] for name in ("velocity", "gate", "swing", "transpose")
            )
            style = Style(values["notes"], values["dynamics"], *numbers)
            self._chord = self.sequencers[stream].play(
                self.levels, self._pitches, style, values["polyphony"],
                self.now, self.period, self.beat, self.automaton.generation,
            )  # fmt: skip

    def event(self) -> GenerationEvent:
        return super().event()._replace(notes=tuple(self._chord))

    def _sound(self, out: Floats, span: slice, inputs: Inputs) -> None:
        stop, polyphony = self.now + span.stop - span.start, self.values["polyphony"]
        for stream, player in enumerate(self._players):
            for sample, starts, note in self.sequencers[stream].due(stop, polyphony):
                if not starts:
                    player.stop(note.cell, sample)
                elif voice := self._voice(stream, note, sample):
                    player.start(voice, polyphony)
                if not stream:
                    self._publish(sample, starts, note)
        self._built.clear()

    def _voice(self, stream: int, note: Note, sample: int) -> Voice | None:
        sound = self.values["_sounds"][note.cell % len(self.values["_sounds"])]
        smooth, release = (pole(self.controls[n][stream], self.sr) for n in ("smooth", "release"))
        if sound is None or isinstance(sound, float):
            chord = min(self._pitches.size, self.values["polyphony"])
            piano = Piano(note.cell, sample, note.velocity, smooth, release)
            piano.strike(note.freq, note.velocity, self.sr, chord)
            return piano
        if isinstance(sound, Samples):
            recording = Sample(note.cell, sample, note.velocity, 0.0, smooth)
            recording.load(sound.data[stream % sound.channels])
            return recording
        tap = self._tap(sound, note, sample)
        if tap is None:
            return None
        gated = isinstance(sound, Signal)
        voice = HostVoice(note.cell, sample, note.velocity, smooth, smooth if gated else release)
        voice.connect(tap.use(), stream, 0 if gated else sample - self._block_start)
        return voice

    def _tap(self, sound: Any, note: Note, sample: int) -> HostSound | None:
        """Streams that play one note at one moment share what is built for it."""
        if (note.cell, sample) not in self._built:
            seconds = note.duration or self.period / self.sr
            self._built[note.cell, sample] = self.open_tap(sound, seconds)
        return self._built[note.cell, sample]

    def _publish(self, sample: int, starts: bool, note: Note) -> None:
        if note.cell < self._gates.size:
            self._gates[note.cell] = starts
            self._emit("gate", ONE if starts else _ZERO, sample, note.cell)
        if starts:
            self._emit("hit", ONE, sample, note.cell)
        self.send_note(sample, starts, note)

    def _combine(self, chord: Chord, combine: Any, out: Floats) -> None:
        arrays.copy_into(chord.total, out)
        if combine == "product":
            strings.multiply(chord.factors, chord.gates, out)
        elif callable(combine) and len(chord.sounds):
            try:
                joined = np.array(combine(chord.sounds), np.float64, copy=None, order="C")
                if joined.shape != out.shape:
                    raise ValueError(f"it must return {out.size} samples, not {joined.shape}")
                arrays.copy_into(joined if joined.flags.writeable else joined.copy(), out)
            except Exception as error:
                self.report("combine", error)


def _add_up(player: VoicePool, start: int, _: object, out: Floats) -> None:
    player.add_up(out, start)
