"""Drums, bass and chords at 124 BPM. Every fourth bar line brings other rules."""

from itertools import cycle

from pyo import *

from pyoca import CellAut, tempo

s = Server(duplex=0).boot().start()
tempo.bpm = 124

drums = CellAut.preset("groove", name="drums", seed=1, channels=2, spread=0.2, mul=0.8).out()
bass = CellAut.preset("bassline", name="bass", seed=1, channels=2, spread=0, mul=0.8).out()
voicing = ["A3", "C4", "E4", "G4", "B4", "D5", "E5"]
chords = CellAut(voicing, "1/8.", name="chords", seed=1, gate=0.4, channels=2, mul=0.5)
room = Freeverb(chords, size=0.8, bal=0.25).out()
rules = cycle([(18, 184, 110), (73, 90, 45), (184, 14, 150), (74, 18, 30)])


def turn():
    for part, rule in zip((drums, bass, chords), next(rules), strict=True):
        part.change(quantize="bar", rule=rule)


fourth_bar = TrigFunc(Select(Counter(drums["trig"], 0, 64), 56), turn)

s.gui(locals())
