"""A bank of oscillators whose amplitudes, frequencies and places move without clicks."""

import numpy as np

from pyoca import arrays, chance
from pyoca.dsp import curves, forecast, partials, spectrum
from pyoca.dsp.curves import CHUNK, SUMS
from pyoca.dsp.simd import LANES, aligned, at, splat, store
from pyoca.dsp.units import FloatRows, LongRows, Unit
from pyoca.dsp.wavetable import SINE, Wavetable
from pyoca.jit import Array, Floats, Ints, Singles

_PHASES_KEY = 1998


class OscillatorBank(Unit):
    """Write to `amplitudes`, `ratios` and `places`; the partials then move toward those values.

    Attributes:
        out: (channels, block), which `run` adds to.
        places: A partial at 2.25 lies a quarter of the way from speaker 2 to the next in the ring.
        base: The frequency that ratios multiply. A change is glided to.
        present_base: What they multiplied at the last sample, whether `base` or a signal.
        smooth, glide: The poles with which amplitudes and frequencies approach their targets.
    """

    kept = (
        "_state",
        "present_base",
        "_last_pitch",
        "_was_following",
        "_will_jump",
        "_calm",
        "_last_calm",
    )

    out: FloatRows
    amplitudes: Floats
    ratios: Floats
    present_amplitudes: Floats
    present_ratios: Floats
    base: float
    present_base: float
    smooth: float
    glide: float

    _sr: float
    _channels: int
    _signal: Floats
    _is_following: bool
    _was_following: bool
    _will_jump: bool
    _last_pitch: float  # of the base, at the start of the last chunk
    _state: FloatRows  # see `partials`
    _phases: Floats
    _work: Singles  # see `curves`
    _indices: Ints

    # The wavetable.
    _wave: Singles
    _bands: LongRows
    _gains: Singles
    _shifts: Floats

    # The forecast.
    _has_forecast: bool
    _words_of_state: LongRows
    _fingerprint: int
    _calm: int  # samples since the last change
    _last_calm: int  # and between the two before
    _order: Ints  # partials to play one by one up to `_loose`, and forecast ones from `_settled`
    _loose: int
    _settled: int
    _lowest: float  # the pitches of the base that it holds for
    _highest: float
    _per_turn: float  # its samples in a turn of the base, or 0 if they are the output's own
    _position: float
    _decay: float
    _batch: FloatRows  # see `spectrum`
    _prepared: Singles
    _spectra: Singles
    _sounds: Singles
    _inverse: Unit

    def __init__(self, size: int, sr: float, out: Floats, table: Wavetable = SINE) -> None:
        self.out, self._channels, self._sr = out, len(out), sr
        self.base = self.present_base = 1.0
        self._will_jump = True
        self._wave, self._bands = table.wave, table.bands
        self._gains, self._shifts = table.gains, table.shifts
        self._work = aligned(SUMS + CHUNK * len(out))
        self._indices = aligned(CHUNK).view(np.int32)

        # Rows a power of two apart would all compete for the same lines of the cache.
        width = size + -size % 8 + 8
        state = aligned(2 * partials.ROWS * width).view(np.float64).reshape(partials.ROWS, width)
        self._state, self._words_of_state = state, state.view(np.int64)
        rows = state[:, :size]
        self.ratios, self.present_ratios = rows[partials.RATIO_TARGET], rows[partials.RATIO]
        self.amplitudes, self.present_amplitudes = rows[partials.AMP_TARGET], rows[partials.AMP]
        self.places: Floats = rows[partials.PLACE_TARGET]
        self._phases = rows[partials.PHASE]
        arrays.fill(rows[partials.BAND], partials.NO_BAND_YET)
        scattered = np.empty(size + 1)
        chance.fill_uniform(_PHASES_KEY, scattered)
        arrays.copy_into(scattered[1:], self._phases)

        if forecast.can_pay(size, len(table.harmonics), len(out)):
            self._order, self._last_calm = np.empty(size, np.int32), spectrum.SAMPLES
            self._batch = np.empty((spectrum.BATCH_ROWS, spectrum.BATCH))
            self._prepared = aligned(spectrum.PREPARED)
            self._spectra, self._sounds, self._inverse = spectrum.make(len(out))

    def follow(self, signal: Floats | None) -> None:
        """Take the base from a block-long array, sample by sample, or again from `base`."""
        if signal is not None:
            if len(signal) < self.out.shape[1]:
                raise ValueError("the signal must be as long as a block")
            self._signal = signal
        self._is_following = signal is not None

    def jump(self) -> None:
        """Start the next run at the target pitch, with no glide."""
        self._will_jump = True

    def continue_from(self, other: "OscillatorBank") -> None:
        """Go on in phase with a bank of any size and waveform, to crossfade from it."""
        arrays.copy_into(other._phases, self._phases)
        arrays.copy_into(other.present_amplitudes, self.present_amplitudes)
        self.present_base, self._will_jump, self._has_forecast = other.present_base, True, False

    def state(self) -> dict[str, Array]:
        """Ask anew each time: a new bank has no forecast, so this one gives up its own too."""
        self._has_forecast, self._fingerprint = False, 0
        return super().state()

    def run(self, start: int, stop: int) -> None:
        state, work, out, size = self._state, self._work, self.out, self._phases.size
        stop = stop if stop < out.shape[1] else out.shape[1]
        if not 0 <= start < stop:
            return
        base = curves.base_at(self, start, self.present_base)
        is_signal = self._is_following and self._was_following
        if self._will_jump or (base != self.present_base and not is_signal):
            for n in range(size):
                held = state[partials.RATIO, at(n)] * (self.present_base / base)
                state[partials.RATIO, at(n)] = self.ratios[at(n)] if self._will_jump else held
        self._will_jump, self._was_following = False, self._is_following

        is_large = self._spectra.size > 0
        if is_large and forecast.fingerprint(self) != self._fingerprint:
            forecast.note_change(self)
        for first in range(start, stop, CHUNK):
            chunk = curves.draw(self, first, CHUNK if stop - first > CHUNK else stop - first)
            is_forecast = is_large and forecast.play(self, chunk)
            for n in range(self._loose if is_forecast else size):
                i = at(self._order[at(n)] if is_forecast else n)
                if (state[partials.AMP, i] != 0) | (state[partials.AMP_TARGET, i] != 0):
                    partials.play(self, i, chunk)
            partials.advance(self, chunk)
            for channel in range(self._channels):
                sums = SUMS + channel * CHUNK
                for n in range(chunk.size):
                    out[at(channel), at(first + n)] += work[at(sums + n)]
                for n in range(0, chunk.size, LANES):
                    store(work, sums + n, splat(0))
        if is_large:
            self._fingerprint = forecast.fingerprint(self)
