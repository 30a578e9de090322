"""`store` and `recall`: snapshots in numbered or named slots, or in files under --media."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from pyoca import checks
from pyoca.automata import state
from pyoca.engine.changes import AUTOMATON
from pyoca.formats.paths import file_error, names_file
from pyoca.formats.snapshots import read_snapshot, write_snapshot
from pyoca.osc import limits
from pyoca.osc.media import Media
from pyoca.osc.member import Member
from pyoca.osc.rack import Charge, Rack, check_sizes

Snapshot = dict[str, Any]


def _slot(word: Any) -> str:
    if isinstance(word, bool) or not isinstance(word, int | str) or len(str(word)) > 255:
        raise ValueError(checks.refusal("the slot", "a whole number, a word or a .json file", word))
    return str(word)


def _read(slot: str, media: Media) -> Snapshot:
    data = read_snapshot(media.text_file(slot))
    if not isinstance(data, dict) or not data.keys() >= {"format", "parameters", "automaton"}:
        raise file_error(slot, "is not a pyoca snapshot")
    return data


def _target(slot: str, media: Media) -> Path:
    """Only a snapshot is ever written over."""
    path = media.find(slot)
    if path.suffix.lower() != ".json":
        raise file_error(slot, "a snapshot's name must end in .json")
    if path.exists():
        _read(slot, media)
    return path


def storing(member: Member, word: Any, media: Media) -> Callable[[Snapshot], None]:
    """Check the slot, and return what fills it."""
    slot = _slot(word)
    if names_file(slot):
        path = _target(slot, media)
        return lambda data: write_snapshot(path, _with_files(member, data, media.private))
    scale = member.engine.settings.get("scale")

    def fill(data: Snapshot) -> None:
        if slot not in member.stored and len(member.stored) >= limits.STORED:
            raise ValueError(f"an object holds at most {limits.STORED} snapshots: reuse a slot")
        if names_file(scale):  # `settings` can report a file's name, but not its cents
            data["parameters"]["scale"] = scale
        member.stored[slot] = data

    return fill


def _with_files(member: Member, data: Snapshot, rename: Callable[[str], str]) -> Snapshot:
    """Files go by their names within the media folder, so that the folder can be moved."""
    parameters = dict(data["parameters"])
    for name, value in parameters.items():
        if member.spec.parameter(name).files and isinstance(value, str):
            parameters[name] = rename(value)
        elif member.spec.parameter(name).files and isinstance(value, list):
            parameters[name] = [rename(word) if isinstance(word, str) else word for word in value]
    return {**data, "parameters": parameters}


def recall(member: Member, word: Any, rack: Rack, media: Media, charge: Charge) -> None:
    slot, spec = _slot(word), member.spec
    if not names_file(slot) and slot not in member.stored:
        raise ValueError(f"nothing is stored in slot {slot!r}")
    data = member.stored.get(slot) or _read(slot, media)
    if data.get("kind") != spec.kind:
        raise file_error(slot, checks.refusal("its kind", repr(spec.kind), data.get("kind")))
    try:
        if names_file(slot):
            parameters = data["parameters"].items()
            confined = {n: media.confine(spec.parameter(n), value) for n, value in parameters}
            data = {**data, "parameters": confined}
        values, present = spec.check(data["parameters"]), member.engine.settings[AUTOMATON]
        automaton = None if spec.kind == "conway" else state.rebuild(data["automaton"], present)
    except (KeyError, AttributeError, IndexError, RecursionError):
        raise file_error(slot, "is damaged, or was written by a newer pyoca") from None
    if names_file(slot):
        check_sizes(values)
    rack.admit(member, values, automaton, charge, lambda: member.obj.restore(data))
