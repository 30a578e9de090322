"""Each instrument at its defaults, beside its own part of the plain graph in `blocks`."""

from tests.benchmarks.blocks import HEADING, compared, plain_blend, plain_notes, plain_sines
from tests.benchmarks.graphs import DEFAULTS, flute, graph, voice
from tests.benchmarks.pacing import paced

SECONDS = 3
PEERS = {
    "CellAut": plain_notes,
    "CAOscBank": lambda: plain_sines(32),
    "Alloy": lambda: plain_blend(flute(), voice()),
    "SpectralConway": lambda: [plain_sines(48), flute()],
    "HistogramSynth": lambda: plain_sines(16),
}


def rows(_):
    yield "share of a block", *HEADING
    for block in (256, 64):
        for name, make in DEFAULTS.items():
            ours, theirs = paced([graph(make), graph(PEERS[name])], block, SECONDS, turns=3)
            yield name, str(block), *compared(ours.work, theirs.work)
