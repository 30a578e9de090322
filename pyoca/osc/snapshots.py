"""`store` and `recall`: snapshots in numbered or named slots, or in files under --media."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from pyoca import checks
from pyoca.formats.paths import file_error, names_file
from pyoca.formats.snapshots import read_snapshot, write_snapshot
from pyoca.osc import controls
from pyoca.osc.media import Media
from pyoca.osc.member import Member
from pyoca.osc.rack import Charge, Rack, free_of_charge

Snapshot = dict[str, Any]


def _slot(word: Any) -> str:
    [word] = controls.rounded([word])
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


def storing(rack: Rack, member: Member, word: Any) -> Callable[[Snapshot], None]:
    """Check the slot, and return what fills it."""
    slot, media = _slot(word), rack.media
    if names_file(slot):
        path = _target(slot, media)
        return lambda data: write_snapshot(path, with_files(member, data, media.private))
    scale = member.player.settings.get("scale")

    def fill(data: Snapshot) -> None:
        if slot not in member.stored:
            rack.budget.approve_slot(member)
        if names_file(scale):  # `settings` can report a file's name, but not its cents
            data["parameters"]["scale"] = scale
        member.stored[slot] = data

    return fill


def with_files(member: Member, data: Snapshot, rename: Callable[[str], str]) -> Snapshot:
    """Files go by their names within the media folder, so that the folder can be moved."""
    parameters = dict(data["parameters"])
    for name, value in parameters.items():
        if member.spec.parameter(name).files and isinstance(value, str):
            parameters[name] = rename(value)
        elif member.spec.parameter(name).files and isinstance(value, list):
            parameters[name] = [rename(word) if isinstance(word, str) else word for word in value]
    return {**data, "parameters": parameters}


def recall(rack: Rack, member: Member, word: Any, charge: Charge, **timing: Any) -> None:
    slot = _slot(word)
    if slot in member.stored:
        _restore(rack, member, member.stored[slot], charge, timing)
    elif not names_file(slot):
        raise ValueError(f"nothing is stored in slot {slot!r}")
    else:
        recall_data(rack, member, _read(slot, rack.media), slot, charge, **timing)


def recall_data(
    rack: Rack,
    member: Member,
    data: Snapshot,
    name: str = "the snapshot",
    charge: Charge = free_of_charge,
    **timing: Any,
) -> None:
    """Restore a snapshot from outside, whose files are named as a message would name them."""
    spec = member.spec
    if data.get("kind") != spec.kind:
        raise file_error(name, checks.refusal("its kind", repr(spec.kind), data.get("kind")))
    try:
        data = {**data, "parameters": rack.media.confine(spec, data["parameters"])}
        _restore(rack, member, data, charge, timing)
    except (KeyError, AttributeError, IndexError, RecursionError):
        raise file_error(name, "is damaged, or was written by a newer pyoca") from None


def _restore(rack: Rack, member: Member, data: Snapshot, charge: Charge, timing: Any) -> None:
    rack.admit(
        member,
        data["parameters"],
        lambda _: member.player.stored_automata(data),
        lambda: member.obj.restore(data, **timing),
        charge,
    )
