"""How far an instrument's clicks on JACK fall from the beats of another process."""

import numpy as np

from tests.benchmarks.report import figure
from tests.tempo import stage

SOURCES = {
    "link": "Ableton Link",
    "jack": "MIDI clock on the server's JACK port",
    "rtmidi": "MIDI clock through python-rtmidi, over JACK",
}
STAGES = {
    "steady": "124 BPM",
    "changed": "after a leap to 140 BPM",
    "gone": "the source has gone",
}


def rows(options):
    yield "source", "while", "clicks", "median error", "worst error"
    for source, title in SOURCES.items():
        if reason := stage.missing(source):
            yield title, f"not measured: {reason}", "", "", ""
            continue
        report = stage.follow(source, 4)
        for name, moment in STAGES.items():
            errors = np.abs(report[name]["errors"])
            spread = (figure(error, " ms") for error in (np.median(errors), errors.max()))
            yield title, moment, str(errors.size), *spread
