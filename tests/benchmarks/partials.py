"""A bank in a pyo graph beside the same partials in Csound, paced and flat out."""

from functools import partial

from pyoca import CAOscBank
from tests.benchmarks import csound
from tests.benchmarks.graphs import TONES, Tone, full_bank, graph
from tests.benchmarks.pacing import SR, paced
from tests.benchmarks.report import beside

SECONDS = 1.5

# adsynt2 ramps every amplitude in every block, changed or not, so its tables can stay as they are.
ORCHESTRA = """
sr = {sr}
ksmps = {block}
nchnls = 1
0dbfs = 1
giWave ftgen 0, 0, 8192, 10, {harmonics}
giRatios ftgen 0, 0, {size}, -2, 0
giLevels ftgen 0, 0, {size}, -2, 0
index = 0
while index < {size} do
  tableiw (index + 1) * {stretch}, index, giRatios
  tableiw 1 / {size}, index, giLevels
  index += 1
od
instr 1
  kVibrato oscili {vibrato}, 5
  out adsynt2(1, {freq} * (1 + kVibrato), giWave, giRatios, giLevels, {size})
endin
"""


def adsynt2(library, size, tone, block):
    harmonics = ", ".join(f"{1 / n:.6f}" for n in range(1, tone.harmonics + 1))
    values = tone._asdict() | {"harmonics": harmonics, "stretch": tone.stretch(size)}
    return csound.playing(library, ORCHESTRA.format(sr=SR, block=block, size=size, **values))


def means(players, block, pauses):
    found = paced(players, block, SECONDS, 3, pauses)
    return [shares and 100 * shares.work.mean() for shares in found]


def rows(_):
    library = csound.find()
    cases = [
        (f"1,024 {name}", 1024, tone, partial(full_bank, 1024, tone))
        for name, tone in TONES.items()
    ]
    cases.append(("128 sines", 128, Tone(), partial(full_bank, 128)))
    cases.append(("the default bank, 32 sines", 32, Tone(), partial(CAOscBank, seed=1)))
    yield "share of a core", "block", "CAOscBank", "`adsynt2`", "speed", "speed with no pauses"
    for block in (256, 64):
        for work, size, tone, make in cases:
            players = graph(make), library and partial(adsynt2, library, size, tone)
            live, offline = (means(players, block, pauses) for pauses in (True, False))
            yield work, str(block), *beside(*live, "%"), beside(*offline, "%")[-1]
