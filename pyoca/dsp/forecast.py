"""Render a large bank's settled partials ahead of time, and play that until something changes.

The bank's own state moves on as ever, so a forecast can be dropped at any sample. With a moving
base it is rendered finer than it is played, and read at a speed that follows the pitch. Partials
that glide, or whose bandwidth is about to change, are left out and played one by one.
"""

from typing import Any

import numpy as np

from pyoca.dsp import spectrum
from pyoca.dsp.curves import Chunk
from pyoca.dsp.partials import (
    AMP,
    AMP_TARGET,
    BAND,
    CEILING,
    FADE,
    LAST_RATIO,
    PHASE,
    PLACE,
    PLACE_TARGET,
    RATIO,
    RATIO_TARGET,
    band_for,
    is_fresh,
    is_settled,
    place_for,
    settle,
)
from pyoca.dsp.simd import at
from pyoca.jit import helper

MOST_HARMONICS = 16  # with more, one block would bear too much of the work
_LEEWAY = 1.06  # how far a moving base may go either way
_FINER = CEILING / spectrum.HIGHEST_BETWEEN
_MARGIN = spectrum.TAPS // 2
_TRUSTED = 16 * spectrum.SAMPLES  # for so long, partials that have faded out stay in the sum

# Rough costs, in the time that one sample of one sine takes when it is played by itself.
_TABLE_SAMPLE, _SINUSOID, _CHANNEL = 2.5, 60, 50_000


def can_pay(size: int, harmonics: int, channels: int) -> bool:
    """Whether a forecast could ever save this bank any time."""
    each = spectrum.SAMPLES * (_TABLE_SAMPLE if harmonics > 1 else 1) - _SINUSOID
    return size * each > channels * _CHANNEL


@helper
def _rotated(word: int, bits: int) -> Any:
    return (np.uint64(word) << np.uint64(bits)) | (np.uint64(word) >> np.uint64(64 - bits))


@helper
def fingerprint(bank: Any) -> Any:
    """A hash of all that the engine may write. Reading it costs less than keeping a copy.

    It multiplies only halves of words, which every processor can do in vectors.
    """
    words, size = bank._words_of_state, bank._phases.size
    places = at(PLACE_TARGET if bank._channels > 1 else RATIO_TARGET)
    digest = key = np.uint64(0)
    for n in range(size):
        i = at(n)
        word = np.uint64(words[AMP_TARGET, i]) + _rotated(words[AMP, i], 13)
        word += _rotated(words[RATIO_TARGET, i], 25) + _rotated(words[RATIO, i], 39)
        word += _rotated(words[places, i], 51)
        key += np.uint64(0x9E3779B97F4A7C15)
        digest += word + ((word ^ key) >> np.uint64(32)) * ((word ^ key) & np.uint64(2**32 - 1))
    return np.int64(digest)


@helper
def note_change(bank: Any) -> None:
    if bank._calm:
        bank._last_calm, bank._calm = bank._calm, 0
    bank._has_forecast = False


@helper
def _length(bank: Any, chunk: Chunk) -> Any:
    """How many of the forecast's samples a chunk takes."""
    return chunk.turns * bank._per_turn if bank._per_turn else float(chunk.size)


@helper
def _choose(bank: Any, low: float, high: float, samples: float) -> Any:
    """Sort the partials into those to render ahead and the rest. Return the time that it saves."""
    state, order = bank._state, bank._order
    loose, settled, saved = 0, order.size, -float(_CHANNEL * bank._channels)
    for n in range(order.size):
        i = at(n)
        if (state[AMP, i] == 0) & (state[AMP_TARGET, i] == 0):
            continue
        ratio, place = state[RATIO, i], place_for(bank, i)
        band = band_for(bank, ratio * high)
        gain = samples * (_TABLE_SAMPLE if band > 1 else band) - _SINUSOID * band
        fits = (ratio == state[RATIO_TARGET, i]) & (band <= MOST_HARMONICS) & (gain >= 0)
        fits &= is_fresh(state, i) | (is_settled(state, i, band, place) & (state[FADE, i] == 0))
        if fits and (low == high or band == band_for(bank, ratio * low)):
            settled -= 1
            order[at(settled)] = n
            saved += gain
        else:
            order[at(loose)] = n
            loose += 1
    bank._loose, bank._settled = loose, settled
    return saved


@helper
def _commit(bank: Any) -> None:
    state, order = bank._state, bank._order
    for n in range(bank._settled, order.size):
        i = at(order[at(n)])
        band = band_for(bank, state[RATIO, i] * bank._highest)
        settle(state, i, band, place_for(bank, i))
        state[LAST_RATIO, i] = state[RATIO, i] if band else 0.0


@helper
def _render(bank: Any, turns: float, lead: float) -> None:
    """`turns` is the base's pitch in the forecast's own samples, of which `lead` are past."""
    state, order, batch, count = bank._state, bank._order, bank._batch, int(np.int64(0))
    gains, shifts = bank._gains, bank._shifts
    for n in range(bank._settled, order.size):
        i = at(order[at(n)])
        held, pitch = state[AMP_TARGET, i], state[RATIO, i] * turns
        fading, phase = state[AMP, i] - held, state[PHASE, i] - lead * pitch
        for h in range(np.int64(state[BAND, i])):
            gain, k = gains[at(h)], at(count)
            batch[spectrum.PITCH, k] = (h + 1) * pitch
            batch[spectrum.PHASE, k] = (h + 1) * phase + shifts[at(h)]
            batch[spectrum.HELD, k], batch[spectrum.FADING, k] = held * gain, fading * gain
            batch[spectrum.PLACE, k] = state[PLACE, i]
            count += 1
        if count > spectrum.BATCH - MOST_HARMONICS or n == order.size - 1:
            spectrum.add(bank, count)
            count = 0
    spectrum.transform(bank)


@helper
def _make(bank: Any, chunk: Chunk, has_run_out: bool) -> None:
    """Make one if it is likely to pay. Changes are expected as often as they last came."""
    leeway, finer, lead = (1.0, 1.0, 0) if chunk.is_steady else (_LEEWAY, _FINER, _MARGIN)
    calm, last = bank._calm, bank._last_calm
    samples = last - calm if last > calm else calm
    samples = samples if samples * finer < spectrum.SAMPLES else spectrum.SAMPLES / finer
    if bank._phases.size * samples * _TABLE_SAMPLE < _CHANNEL * bank._channels:
        return
    is_same = has_run_out and not bank._loose and chunk.is_steady == (bank._per_turn == 0)
    if not (is_same and calm < _TRUSTED):
        bank._lowest, bank._highest = chunk.highest_soon / leeway, chunk.highest_soon * leeway
        if _choose(bank, bank._lowest, bank._highest, samples) <= 0:
            return
        _commit(bank)
    turns = bank._highest / finer
    _render(bank, turns, lead)
    bank._per_turn = 0.0 if chunk.is_steady else 1 / turns
    bank._position, bank._decay, bank._has_forecast = lead, 1.0, True


@helper
def play(bank: Any, chunk: Chunk) -> Any:
    """Add a chunk of the forecast to the sums, and tell whether there is one."""
    has_run_out = False
    if bank._has_forecast:
        is_near = bank._lowest <= chunk.highest_soon <= bank._highest
        end = spectrum.SAMPLES - (_MARGIN if bank._per_turn else 0)
        if not (is_near and (chunk.is_steady or bank._per_turn != 0)):
            note_change(bank)
        elif bank._position + _length(bank, chunk) > end:
            bank._has_forecast, has_run_out = False, True
    if not bank._has_forecast:
        _make(bank, chunk, has_run_out)
    bank._calm += chunk.size
    if not bank._has_forecast:
        return False
    if bank._per_turn:
        spectrum.read_between(bank, bank._position, bank._per_turn, chunk, bank._decay)
    else:
        spectrum.read(bank, int(bank._position), chunk.size, bank._decay)
    bank._position += _length(bank, chunk)
    bank._decay = bank._decay * chunk.decay if bank._decay * chunk.decay > 1e-12 else 0.0
    return True
