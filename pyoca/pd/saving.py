"""Keep the box told of its settings and cells, and bring them back when it starts again.

Pd asks for what to save and cannot wait for an answer. So the box always holds a recent state,
and the messages that have been sent since.
"""

import json
import zlib
from collections.abc import Callable
from functools import partial
from typing import Any

from pyoca.engine.tempo import tempo
from pyoca.objects import housekeeping
from pyoca.osc import snapshots
from pyoca.osc.edits import Edit
from pyoca.osc.member import Member
from pyoca.pd import wire
from pyoca.pd.arguments import TEMPO_OPTIONS
from pyoca.pd.box import Box
from pyoca.pd.outgoing import Outgoing

_FORMAT = 1
# In calls of `update`, which come every 40 ms or so.
_AFTER_MESSAGES, _AFTER_LAST_GENERATION, _WHILE_PLAYING = 3, 12, 72
_BYTES_A_CALL = 2_000  # a large state is sent less often

State = dict[str, Any]


class StateSaver:
    def __init__(self, box: Box, outgoing: Outgoing, saved: wire.Message, offline: bool) -> None:
        self._box, self._outgoing, self._offline = box, outgoing, offline
        self._atoms = 0  # of the messages that the box still remembers
        self._calls, self._rest = _WHILE_PLAYING, 0
        self._progress: list[tuple[int, wire.Message]] = []
        self._still, self._has_moved = 0, False
        self._spares_saved = False
        self._is_writing = False
        if saved:
            try:
                self._restore(json.loads(zlib.decompress(wire.as_bytes(saved))))
            except (ValueError, TypeError, OSError, ImportError, LookupError, zlib.error) as error:
                box.complain(f"what was saved with the patch cannot be restored: {error}")
                self._spares_saved = True

    def count(self, atoms: int) -> None:
        self._atoms += atoms

    def update(self) -> None:
        """Between two blocks, when every message so far has been carried out."""
        self._calls += 1
        members = [m for name, m in self._box.rack.members.items() if name in self._box.played]
        progress = [(member.player.automaton.generation, member.state()) for member in members]
        self._still += 1
        if progress != self._progress:
            self._progress, self._still, self._has_moved = progress, 0, True
        if not self._is_due() or self._is_writing or self._outgoing.is_sending_state:
            return
        self._spares_saved, self._has_moved, self._calls = False, False, 0
        job = partial(self._write, self._atoms, {m.name: self._capture(m) for m in members})
        self._atoms, self._is_writing = 0, True
        if self._offline:
            job()
        else:
            housekeeping.later(job)

    def _is_due(self) -> bool:
        if self._atoms:
            return self._calls >= max(_AFTER_MESSAGES, self._rest)
        # A state that could not be restored may only lack a file, so it stays until a message.
        if self._spares_saved or not self._has_moved or self._calls < self._rest:
            return False
        return self._still >= _AFTER_LAST_GENERATION or self._calls >= _WHILE_PLAYING

    def _capture(self, member: Member) -> Callable[[], State]:
        """Quickly. The result writes it out at leisure."""
        snapshot, slots = member.player.capture(), dict(member.stored)
        media = self._box.rack.media
        movable = partial(snapshots.with_files, member, rename=media.private)
        # A snapshot has what is playing, and the settings have what waits for a bar line too.
        is_waiting = bool(member.player.renderer.mailbox.waiting)
        rest = {
            "keys": member.keys,
            "wires": {slot: source.word for slot, source in member.wires.items()},
            "state": member.state(),
            "topics": [topic for topic, clients in member.feed.audience.items() if clients],
        }
        return lambda: {
            "snapshot": movable(snapshot()),
            "slots": {slot: movable(data) for slot, data in slots.items()},
            "coming": member.settings(media) if is_waiting else [],
            **rest,
        }

    def _write(self, atoms: int, objects: dict[str, Callable[[], State]]) -> None:
        try:
            state = {
                "format": _FORMAT,
                "origin": self._origin(),
                "tempo": {n: getattr(tempo, n) for n in TEMPO_OPTIONS if n in self._box.played},
                "objects": {name: write() for name, write in objects.items()},
            }
            data = zlib.compress(json.dumps(state, separators=(",", ":")).encode(), 1)
            self._rest = len(data) // _BYTES_A_CALL
            self._outgoing.post_state(atoms, row=wire.as_numbers(data))
        finally:
            self._is_writing = False

    def _origin(self) -> int:
        """Tells whether the arguments or the script have changed. If so, it is they that count."""
        given, script = self._box.arguments, self._box.script
        typed = json.dumps([given.kind, given.preset, given.settings, given.tempo]).encode()
        return zlib.crc32(typed + (script.source if script else b""))

    def _restore(self, state: State) -> None:
        if state["format"] > _FORMAT:
            raise ValueError("it was saved by a newer pyoca")
        if state["origin"] != self._origin():
            return
        for name, value in state["tempo"].items():
            self._box.handle([name, "none" if value is None else value])
        for name, saved in state["objects"].items():
            if member := self._box.rack.members.get(name):
                self._box.played.add(name)
                self._restore_object(member, saved)

    def _restore_object(self, member: Member, saved: State) -> None:
        box, rack = self._box, self._box.rack
        for slot, data in saved["slots"].items():
            parameters = rack.media.confine(member.spec, data["parameters"])
            member.stored[slot] = {**data, "parameters": parameters}
        parameters = saved["snapshot"]["parameters"]
        fixed = [p.name for p in member.spec.declared if p.fixed and p.name in parameters]
        if not member.is_exposed:  # a snapshot cannot change these
            values = {name: parameters[name] for name in fixed}
            rack.change(member, Edit(values, keys=saved["keys"]))
        snapshots.recall_data(rack, member, saved["snapshot"])
        rack.change(member, Edit(wires=dict.fromkeys(member.wires, "none") | saved["wires"]))
        if saved["coming"]:
            box.send(member.name, "resume", *saved["coming"])
        if saved["state"] != member.state():
            box.send(member.name, "state", *saved["state"])
            if saved["state"] == ["stop"]:
                name = f"{member.name} " if box.script else ""
                box.complain(f"it was left stopped. To hear it, send: {name}start")
        box.send(member.name, "watch", 0)
        if saved["topics"]:
            box.send(member.name, "watch", 1, *saved["topics"])
