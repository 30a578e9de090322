"""What a performer does to a playing object, picked at random."""

RINGS = [30, 90, 110, 150, 255, 204, "0112310231", "1113110301", "stains", "relaxed 30", "tent"]
ANY = {
    "rule": [*RINGS, "life", "brians-brain", "spiral", "quasi", "halves", "attack"],
    "size": [3, 7, 12, 20, 32, 48],
}


def gesture(instrument, snapshots, chance, presets=None, **choices):
    """Make one, and return its words. A recall is of one of `snapshots`, which it adds to."""
    spec = instrument._spec
    choices = {name: (ANY | choices)[name] for name in ANY if name in spec.parameters}
    choices["preset"] = presets or list(spec.presets)
    timing = {"fade": chance.choice([0, 0, 0.05, 0.4]), "quantize": chance.choice([0, 0, 2, "1/8"])}
    kind = chance.choice([*choices, "recall"])
    if kind == "recall":
        snapshots.append(instrument.snapshot())
        index = chance.randrange(len(snapshots))
        instrument.restore(snapshots[index], **timing)
        return f"recall {index} {timing}"
    value = chance.choice(choices[kind])
    if kind == "size" and getattr(instrument, "steps", None):
        value = instrument.steps * (1 + value % 4)
    instrument.change(**{kind: value}, **timing)
    return f"{kind} {value} {timing}"
