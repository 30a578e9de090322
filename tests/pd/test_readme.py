import re

import numpy as np

from tests import graph
from tests.cli.program import ROOT
from tests.pd.hosting import SR, Bench


def test_the_readmes_box_sounds_in_stereo_and_takes_its_messages(render):
    [drawing] = re.findall(r"```text\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)
    bench = Bench(re.search(r"\[pyoca~ (.*)\]", drawing)[1])
    for second, message in enumerate(re.findall(r"\[([^][]+)\(", drawing), 1):
        bench.at(second, f"in0 {message}")
    sound, console = render(bench, 3)
    assert console.complaints == []
    assert min(graph.rms(part) for side in sound for part in np.split(side, 3)) > 0.005
    assert graph.rms(sound[0, :SR] - sound[1, :SR]) > 0.005
    assert np.abs(sound).max() < 1
