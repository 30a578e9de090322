"""How SpectralConway is drawn."""

from pyoca.engine.view import View

VIEW = View()
