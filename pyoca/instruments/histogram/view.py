"""How HistogramSynth is shown."""

from pyoca.engine.view import Look, View

_LOOK = Look("bin of the zone", decibels=42, white_percentile=99.5, grid=True)

VIEW = View(lambda _: _LOOK, example="--preset crossfade --noise 0.3")
