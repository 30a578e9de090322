"""A tour of every parameter, as a live coder might take it."""

from pyoca import Coupled, Elementary, Life, Morph, Probabilistic, Scan
from tests.objects.making import pyo

_RULES = [90, "0112310231", "stains", "tent", "life", "brians-brain", "relaxed 30", 30]


def _values(spec, parameter, large):
    sizes = [12, 20, 7, 16] if not large else [12, 2000, 16]
    special = {
        "rule": [
            *_RULES,
            *(["voter"] if large or "bins" in spec.parameters else []),  # 256 partials
            Morph(Elementary(30, 16), Probabilistic(size=16, seed=1), 20),
            Scan(Life(seed=1)),
            *([Coupled(seed=1)] if large else []),
            "0020121303",
        ],
        "size": sizes,
        "init": ["centre", "random"],
        "time": [0.03, pyo.Sig(0.02), None, 0.01],
        "freq": [70, pyo.Sine(5, mul=3, add=60), "A1" if parameter.audio_rate else 55],
        "stretch": [0.9, pyo.Sine(1, mul=0.01, add=1), 1],
        "freqs": [[100, 250, 410], None],
        "scale": ["minor", [0, 1, 4, 5, 7, 8, 10], "chromatic"],
        "root": ["A1", 40],
        "table": [[1, 0.3], pyo.HarmTable([1, 0.2, 0.1]), None],
        "sounds": [
            ["A2", 50],
            [pyo.Sine(200, mul=0.1), lambda seconds: pyo.Sine(300, mul=0.1), pyo.HannTable()],
            None,
        ],
        "frame": [2048, 256, 1024],
        "bins": [[0, 8], [12, 2], None],
        "birth": [[2, 3], 3],
        "smooth": [0.05, pyo.Sig(0.02), parameter.default],
        "transpose": [-7, pyo.Sig(-3), 0],
        "noise": [0.5, 0] if large else [0],
        "mapping": ["geometric", "exponential", "additive"],
        "on_note": [lambda note: None, None],
        "loudness": [-24, -20, None],
        "guard": [None],
        "toward": [110, "life", None],
        "transient": [0.5, 0] if large else [0],
        "mul": [1],  # pyo's own, and so not smoothed
        "add": [0],
    }
    if parameter.name in special:
        return special[parameter.name]
    if parameter.form == "trigger":
        return [pyo.Metro(0.03).play(), None]
    if parameter.form == "audio":
        return [pyo.Sine(500, mul=0.2)]
    if parameter.form == "choice":
        return [*parameter.options[1:], parameter.default]
    if parameter.form == "flag":
        return [not parameter.default, parameter.default]
    if parameter.form == "integer":
        return [max(parameter.low, 2), parameter.default]
    low, high = parameter.slider
    return [(low + high) / 2, parameter.default]


def changes(cls, large=False):
    for parameter in cls._spec.declared:
        if parameter.of_rule:
            yield {"rule": "spiral", "init": None}
            yield {parameter.name: round(sum(parameter.slider) / 2)}
            continue
        for value in () if parameter.fixed else _values(cls._spec, parameter, large):
            yield {parameter.name: value}
