"""How SpectralConway is shown."""

from pyoca.engine.view import Look, View

_LOOK = Look("live partials (Hz)", 0.12, 54, 0.3, by_pitch=True, white_percentile=80)

VIEW = View(lambda _: _LOOK, example="--preset whitewater --input flute.aif")
