"""Render pyo graphs block by block, and measure what comes out."""

import numpy as np

from pyoca.objects.devices import BlockReader, Feed


def render(server, sources, seconds=None, *, blocks=None, each=None):
    """(streams, samples) for one source, or a list of those for a list.

    `each(block)` is called before every block.
    """
    taps = [BlockReader(source) for source in (sources if isinstance(sources, list) else [sources])]
    size, sr = server.getBufferSize(), server.getSamplingRate()
    length = round(seconds * sr) if blocks is None else blocks * size
    pieces = [[] for _ in taps]
    for block in range(-(-length // size)):
        if each:
            each(block)
        server.process()
        for tap, piece in zip(taps, pieces, strict=True):
            piece.append(tap.read())
    sounds = [np.concatenate(piece, axis=1)[:, :length].astype(float) for piece in pieces]
    return sounds if isinstance(sources, list) else sounds[0]


class Playback:
    """Plays (channels, samples) into a graph. Give it to `render` as `each`."""

    def __init__(self, server, samples):
        self._samples, self._size = np.atleast_2d(samples), server.getBufferSize()
        self._feed = Feed(len(self._samples))
        self.output = self._feed.output

    def __call__(self, block):
        self._feed.write(self._samples[:, block * self._size : (block + 1) * self._size])


def rms(sound):
    return float(np.sqrt(np.mean(np.square(sound))))


def decibels(error, reference):
    return 20 * np.log10(max(rms(error), 1e-30) / rms(reference))


def lufs(sound):
    """ITU-R BS.1770 loudness of (channels, samples) at 48 kHz, with no gate for pauses."""
    z = np.exp(2j * np.pi * np.fft.rfftfreq(sound.shape[1]))
    shelf = np.polyval([1.535125, -2.691696, 1.198393], z) / np.polyval([1, -1.690659, 0.732481], z)
    low_cut = np.polyval([1, -2, 1], z) / np.polyval([1, -1.99004745, 0.99007225], z)
    weighted = np.fft.irfft(np.fft.rfft(sound) * shelf * low_cut)
    return float(10 * np.log10(np.mean(weighted**2, axis=1).sum()) - 0.691)


def amplitudes(sound, frequencies, sr):
    """The amplitude of a steady sine at each frequency."""
    window = np.blackman(len(sound))
    turns = np.outer(frequencies, np.arange(len(sound)) / sr)
    return np.abs(np.exp(-2j * np.pi * turns) @ (sound * window)) * 2 / window.sum()


def splatter(sound, above, sr):
    """The highest peak of what lies above a frequency. A click is broad, so it shows there."""
    taps = np.arange(-256, 257)
    low = np.sinc(2 * above / sr * taps) * np.kaiser(taps.size, 12)
    return float(np.abs(np.convolve(sound, (taps == 0) - low / low.sum(), "valid")).max())


def pulses(stream):
    return np.flatnonzero(stream).tolist()


def second_levels(sound, sr):
    """The level in dB of each second of (speakers, samples), at every hundredth of a second."""
    energy = np.concatenate([[0], np.cumsum(np.square(sound).sum(0))])
    powers = (energy[sr :: sr // 100] - energy[: -sr : sr // 100]) / sr
    return 10 * np.log10(np.maximum(powers, 1e-20))
