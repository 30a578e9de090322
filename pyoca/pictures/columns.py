"""Pictures that grow to the right in constant memory, however long the sound."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pyoca.formats.sound import Samples
from pyoca.jit import Array

COLUMNS = 1_280


def pooled(values: Array, rows: int) -> Array:
    """`rows` values, each the mean of those that it stands for."""
    if len(values) == rows:
        return values
    starts = np.arange(rows) * len(values) // rows
    return np.asarray(np.add.reduceat(values, starts) / np.diff(starts, append=len(values)).clip(1))


class ColumnHistory:
    """Columns, each with the time at which it starts. When full, it averages them in pairs."""

    def __init__(self, rows: int) -> None:
        self.rows = rows
        self._sums = np.zeros((COLUMNS, rows), np.float32)
        self._times = np.zeros(COLUMNS)
        self._added = 0
        self._per_column = 1

    def add(self, time: float, values: Array) -> None:
        if self._added == COLUMNS * self._per_column:
            half = COLUMNS // 2
            self._sums[:half] = self._sums[::2] + self._sums[1::2]
            self._sums[half:] = 0
            self._times[:half] = self._times[::2]
            self._per_column *= 2
        column, place = divmod(self._added, self._per_column)
        if not place:
            self._times[column] = time
        self._sums[column] += values
        self._added += 1

    def read(self) -> tuple[Array, Array]:
        """The start times, and the values shaped (rows, columns)."""
        starts = np.arange(0, self._added, self._per_column)
        counts = np.diff(starts, append=self._added).astype(np.float32)
        return self._times[: len(starts)], self._sums[: len(starts)].T / counts


class Spectrogram:
    """Power by frequency and time, averaged over channels. A full-scale sine reads 1."""

    def __init__(self, sr: float, window_seconds: float, expected_frames: int) -> None:
        size = 2 * max(8, round(window_seconds * sr / 2))
        self._sr = sr
        self._window = np.hanning(size + 1)[:-1].astype(np.float32) * 4 / size
        # Zero padding draws a partial as a smooth line, and not as a step.
        self._fft_size = 2 ** (3 * size // 2).bit_length()
        self._hop = min(max(1, expected_frames // COLUMNS + 1), size)
        self._held: Samples | None = None
        self._centre = 0
        self.frequencies = np.fft.rfftfreq(self._fft_size, 1 / sr)
        self.history = ColumnHistory(len(self.frequencies))

    def hear(self, chunk: Samples) -> None:
        size = len(self._window)
        if self._held is None:
            self._held = np.zeros((size // 2, chunk.shape[1]), np.float32)
        held = np.concatenate([self._held, np.nan_to_num(chunk).clip(-1e6, 1e6)], dtype=np.float32)
        frames = sliding_window_view(held, size, axis=0)[:: self._hop] if len(held) >= size else ()
        for frame in frames:
            power = np.abs(np.fft.rfft(frame * self._window, self._fft_size)) ** 2
            self.history.add((self._centre - self._hop / 2) / self._sr, power.mean(axis=0))
            self._centre += self._hop
        self._held = held[len(frames) * self._hop :]

    def finish(self) -> None:
        """Take in the last half window."""
        if self._held is not None:
            self.hear(np.zeros((len(self._window) // 2, self._held.shape[1]), np.float32))
