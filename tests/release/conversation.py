"""Say every released OSC verb to a real server, and note the form of what comes back."""

from contextlib import contextmanager

import pyoca
from tests.serving import Client, running_audio

_TO_ANY = [
    ("out",), ("out", 1), ("stop",), ("start",), ("state", "out", 0), ("state", "start"),
    ("step",), ("reset",), ("store", 1), ("recall", 1), ("store", "verse"), ("recall", "verse"),
    ("settings", "mul", 0.5, "time", 0.05), ("input", "clock", "none"),
]  # fmt: skip
_TO_ONE = {
    "cellaut": [("cell", 0, 1), ("rule", 90), ("clock", "other"), ("clock", "none")],
    "bank": [("cell", 0, 1), ("rule", 0, 0, 2, 0, 1, 2, 1, 3, 0, 3), ("freqs", 100, 200.5)],
    "alloy": [("cell", 0, 1), ("a", "other"), ("input", 1, "other"), ("input", "b", "none")],
    "conway": [("evolve",), ("input", "other"), ("input", "none"), ("seed", 220, 0.1, 330, 0.1)],
    "histogram": [("cell", 0, 1), ("cell", 1, 2, 1)],
}


@contextmanager
def client():
    with running_audio(), pyoca.OscServer(0) as server, Client(server.port) as made:
        yield made


def _types(words, most=5):
    return "".join(type(word).__name__[0] for word in words[:most])


def talk(client, kind, parameters, preset):
    """Each reply's values where they are certain, and otherwise its first types."""
    client.do("server/reply", client.port)
    client.do("server/reply", 0)
    client.do("server/new", "bank", "other", "lattice")
    client.do("server/new", kind, "it")
    heard = {}
    for name in parameters:
        value = client.get(f"it/{name}")
        heard[name] = value if name != "seed" else len(value)
        if name not in ("seed", "init"):
            client.do(f"it/{name}", *value)
    heard["(list)"] = client.get("server/list")
    heard["(state)"] = client.get("it/state")
    client.do("it/settings", *client.get("it/settings"))
    for verb, *words in _TO_ANY + _TO_ONE[kind]:
        client.do(f"it/{verb}", *words)
    if kind == "conway":
        client.do("it/play")
        heard["(partials)"] = _types(client.next("it/partials"), 3)
    heard["(levels)"] = _types(client.get("it/levels"), 4)
    client.do("it/watch", 1, "levels", "voices", "settings")
    client.do("it/preset", preset)
    client.do("it/reset")
    client.next("it/settings")
    for topic in [{"alloy": "mask", "cellaut": "note"}.get(kind, "voices")]:
        heard[f"({topic})"] = _types(client.next(f"it/{topic}"), 3)
    client.do("it/watch", 0, "levels", "voices", "settings")
    client.do("it/free")
    client.do("server/keep", kind, "kept", preset)
    heard["(kept)"] = _types(client.next("kept/kept"))
    client.do("kept/free")
    client.do("other/free")
    client.send("server/ping")
    heard["(pong)"] = _types(client.next("server/pong"))
    return heard
