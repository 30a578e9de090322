"""The lines that `pyoca explore` offers for Pd."""

import re

from tests.cli.program import Program
from tests.cli.test_explore import lines
from tests.graph import decibels
from tests.pd.hosting import LATENCY, Bench


def test_a_pasted_line_makes_the_sound_beside_it(render, folder):
    pyoca, pasted, written = Program(folder), [], []
    for kind, family in (("cellaut", "totalistic"), ("histogram", "hodgepodge grid 24")):
        pyoca.ok(f"explore {kind} -o {kind} --count 1 --tries 60 --dur 1 --seed 2 --family", family)
        (line,) = lines(folder / kind, "Pd")
        assert not re.search(r"\d{7}", line), "Pd would round it when the patch is saved"
        pasted.append(line.removeprefix("pyoca~ "))
        written.append(pyoca.read(f"{kind}/rule-01.wav")[0][:40_000, 0])
    sounds, console = render(Bench(*pasted), 1)
    assert console.complaints == []
    for sound, expected in zip(sounds[::2], written, strict=True):
        assert decibels(sound[LATENCY:][:40_000] - expected, expected) < -40
