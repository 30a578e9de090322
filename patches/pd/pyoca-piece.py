"""A sequencer and a drone are cast into one alloy, whose partials seed a world."""

from pyo import *

from pyoca import Alloy, CAOscBank, CellAut, SpectralConway

s = Server(duplex=0).boot().start()

notes = CellAut.preset("swing", scale="minor-pentatonic", root="A2", seed=5)
drone = CAOscBank.preset("cellular-vox", freq="A1", clock=notes["trig"], glide=0.3)
alloy = Alloy.preset("vowels", notes, drone, clock=notes["trig"])
world = SpectralConway.preset("whitewater", alloy, clock=notes["trig"], mul=0.5)
mix = (alloy + world).mix(2).out()

s.gui(locals())
