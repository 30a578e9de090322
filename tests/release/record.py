"""Make the data. Copy this folder into a checkout of 7ed84a4, and there run

python -m tests.release.record
"""

import inspect
import json
import math

import numpy as np
from pyoca.instruments.specs import SPECS  # where that commit has them

import pyoca
from tests.release import SOUNDS, SURFACE, conversation, sounds, surface

_EXAMPLES = {
    "Elementary": "Elementary(30)",
    "Totalistic": "Totalistic('0020121303')",
    "Probabilistic": "Probabilistic('stains')",
    "Continuous": "Continuous()",
    "Life": "Life()",
    "Hodgepodge": "Hodgepodge()",
    "Coupled": "Coupled()",
    "Voter": "Voter()",
    "Growth": "Growth()",
    "SpectralWorld": "SpectralWorld()",
    "Morph": "Morph(Elementary(30), Elementary(90))",
    "Scan": "Scan(Life())",
}


def _public(name):
    thing = getattr(pyoca, name)
    found = {"call": surface.signature(thing)}
    if inspect.isclass(thing):
        found["bases"] = [base.__name__ for base in thing.__mro__[1:-1]
                          if base.__name__ in (*pyoca.__all__, "PyoObject", "tuple")]  # fmt: skip
        found["members"] = {m: surface.member(thing, m) for m in surface.own_members(thing)}
    if name in _EXAMPLES:
        example = eval(_EXAMPLES[name], {name: getattr(pyoca, name) for name in _EXAMPLES})
        found["example"] = _EXAMPLES[name]
        found["attributes"] = sorted(key for key in vars(example) if not key.startswith("_"))
    return found


def _accepted(parameter):
    """The ends of its range, and its options."""
    ends = [end for end in (parameter.low, parameter.high) if math.isfinite(end)]
    values = [*ends, *parameter.options, *[None] * parameter.optional]
    for value in values:
        parameter.check(value)
    return values


def main():
    with conversation.client() as client:
        osc = {}
        for kind, spec in SPECS.items():
            names = [p.name for p in spec.declared if p.form != "code"]
            osc[kind] = conversation.talk(client, kind, names, next(iter(spec.presets)))
    parts = {
        "python": {name: _public(name) for name in pyoca.__all__},
        "values": {k: {p.name: _accepted(p) for p in s.declared} for k, s in SPECS.items()},
        "presets": {kind: list(spec.presets) for kind, spec in SPECS.items()},
        "commands": surface.commands(),
        "osc": osc,
        "pd": surface.pd_objects(),
        "max": surface.max_objects(),
    }
    lines = [
        f"{json.dumps(f'{part}: {name}')}: {json.dumps(value)}"
        for part, items in parts.items()
        for name, value in items.items()
    ]
    SURFACE.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")

    cases = [
        f"{s.name} {p} 48000 256" for s in SPECS.values() for p in [sounds.DEFAULT, *s.presets]
    ]
    cases += [f"{spec.name} {sounds.DEFAULT} 44100 64" for spec in SPECS.values()]
    prints = {case: sounds.fingerprint(sounds.play(case)).astype(np.float32) for case in cases}
    assert all(values.any() for values in prints.values())
    np.savez_compressed(SOUNDS, **prints)


if __name__ == "__main__":
    main()
