"""A minute of mono, beside the transforms alone of the same job in librosa.

Two are enough, since a blend is one sound plus the masked difference of the two.
"""

import numpy as np

from pyoca import blend
from tests.benchmarks.report import beside, figure
from tests.benchmarks.timing import fastest, peer

SR, SECONDS, FRAME = 44_100, 60, 1024


def rows(_):
    a, b = np.random.default_rng(1).uniform(-1, 1, (2, SR * SECONDS)).astype(np.float32)
    librosa = peer("librosa")
    shape = {"n_fft": 2 * FRAME, "win_length": FRAME, "hop_length": FRAME // 2}

    def transforms():
        librosa.istft(librosa.stft(a - b, **shape), length=len(a), **shape)

    ours, theirs = fastest(lambda: blend(a, b, SR, frame=FRAME, seed=1), librosa and transforms)
    yield "work", "`blend`", "`stft` and `istft`", "speed", "times real time"
    yield (
        "60 s at 44.1 kHz, frame 1,024",
        *beside(ours * 1e3, theirs and theirs * 1e3, " ms"),
        figure(SECONDS / ours),
    )
