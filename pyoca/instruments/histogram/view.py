"""How HistogramSynth is drawn."""

from pyoca.engine.view import View

VIEW = View()
