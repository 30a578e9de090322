"""How CAOscBank is shown."""

from pyoca.engine.view import Look, View

VIEW = View(lambda _: Look(decibels=48), example="--preset lattice --freq A2")
