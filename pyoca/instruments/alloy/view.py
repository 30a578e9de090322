"""How Alloy is drawn."""

from pyoca.engine.view import View

VIEW = View()
