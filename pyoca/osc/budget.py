"""Refuse what would stall the audio or fill the memory, before it is done."""

import math
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from pyoca import checks
from pyoca.engine.remote import CHANGE, Load
from pyoca.engine.spec import Spec
from pyoca.engine.values import HostValue
from pyoca.formats.paths import names_file
from pyoca.osc import limits, media, work
from pyoca.osc.member import Member
from pyoca.osc.sources import Source
from pyoca.osc.verbs import highest

Members = Mapping[str, Member]
Values = Mapping[str, Any]


class NoRoom(ValueError):
    """There would be room if other objects were freed."""


class Approval(NamedTuple):
    """An object's load and seconds of sound after a change, and the work of making it."""

    load: Load
    sound_seconds: float
    work: float = 0.0


class Budget:
    """Allows everything, for a host that is trusted as a script is."""

    @property
    def burst(self) -> float:
        """The seconds of work that one packet may give the audio thread."""
        return math.inf

    def approve_values(
        self, members: Members, spec: Spec, values: Values, held: float = 0.0
    ) -> float:
        """Return the seconds of sound that an object will hold, in place of those it `held`."""
        return held

    def approve_change(
        self,
        members: Members,
        member: Member,
        values: Values,
        wires: Mapping[str, Source],
        automata: Callable[[Values], list[Any]],
    ) -> Approval:
        """`wires` are all that it will have, and `automata` is given the checked values."""
        return Approval(member.load, member.sound_seconds)

    def approve_object(self, member: Member) -> None:
        pass

    def approve_room(self, members: Members) -> None:
        pass

    def approve_loop(self, members: Members, path: Path) -> None:
        pass

    def approve_slot(self, member: Member) -> None:
        pass

    def approve_steps(self, steps: float) -> None:
        """Of a MIDI file that is worked out at once."""

    def approve_share(self, before: float, after: float) -> None:
        """Of a core."""


class SharedBudget(Budget):
    """The `limits` of a server that anyone may send to."""

    @property
    def burst(self) -> float:
        return limits.BURST_SECONDS

    def approve_values(
        self, members: Members, spec: Spec, values: Values, held: float = 0.0
    ) -> float:
        for name, value in values.items():
            most = highest(spec, name)
            if most and isinstance(value, int) and value > most:
                raise ValueError(checks.refusal(name, f"at most {most} over OSC", value))
            if checks.is_sequence(value) and len(value) > limits.SIZE:
                raise ValueError(f"{name} may hold at most {limits.SIZE} items, not {len(value)}")
        lists = [values[name] or () for name in spec.remote.sound_files if name in values]
        if not lists:
            return held
        files = {sound for sounds in lists for sound in sounds if names_file(sound)}
        seconds = sum(map(media.seconds, files))
        self._approve_memory(members, seconds - held)
        return seconds

    def approve_change(
        self,
        members: Members,
        member: Member,
        values: Values,
        wires: Mapping[str, Source],
        automata: Callable[[Values], list[Any]],
    ) -> Approval:
        spec, is_rewired = member.spec, wires != member.wires
        if not is_rewired and not any(work.is_costly(spec, name) for name in values):
            return Approval(member.load, member.sound_seconds, work.retuning(member.load))
        checked = spec.check(values)
        seconds = self.approve_values(members, spec, checked, member.sound_seconds)
        unwired = {slot: source.replaced for slot, source in member.wires.items()}
        signals = {slot: HostValue(source.signal, 1) for slot, source in wires.items()}
        after = {**member.player.settings, **unwired, **checked, **signals}
        planned = automata(checked)
        load = work.load(member.player, after, planned)
        self._approve_load(load, len(planned[0].levels), member)
        plans = {member: work.Plan(load, after, wires)}
        self.approve_share(work.Estimate(members).share, work.Estimate(members, plans).share)
        is_rebuilt = any(spec.parameter(n).form in ("data", "list", "integer") for n in checked)
        cost = load.rebuild if is_rebuilt else 5 * CHANGE if is_rewired else CHANGE
        return Approval(load, seconds, cost)

    def approve_object(self, member: Member) -> None:
        self._approve_load(member.load, len(member.player.planned_automata({})[0].levels), None)

    def approve_room(self, members: Members) -> None:
        if len(members) >= limits.OBJECTS:
            raise NoRoom(f"the server holds at most {limits.OBJECTS} objects: free one first")

    def approve_loop(self, members: Members, path: Path) -> None:
        self._approve_memory(members, media.seconds(path))

    def approve_slot(self, member: Member) -> None:
        if len(member.stored) >= limits.STORED:
            raise ValueError(f"an object holds at most {limits.STORED} snapshots: reuse a slot")

    def approve_steps(self, steps: float) -> None:
        if steps > limits.SAVED_STEPS:
            most = f"the limit is {limits.SAVED_STEPS:,}: save fewer bars"
            raise ValueError(f"that is {steps:,.0f} steps, and {most}")

    def approve_share(self, before: float, after: float) -> None:
        """A script may have gone over the limit, and then less work is always welcome."""
        if after > max(limits.WORK, before):
            raise ValueError(
                f"that would be too much work: about {after:.0%} of a core in all, and the limit "
                f"is {limits.WORK:.0%}; use a smaller size, a longer time or fewer objects"
            )

    def _approve_load(self, load: Load, width: int, old: Member | None) -> None:
        """What a script has made may stay as large as it is."""
        if load.cells > max(limits.GRID_CELLS + limits.SIZE, old.load.cells if old else 0):
            cause = f"that is {load.cells:,} cells, and the limit is {limits.GRID_CELLS:,}"
            raise ValueError(cause)
        if width > limits.SIZE and not (old and load.cells <= old.load.cells and old.is_exposed):
            raise ValueError(checks.refusal("size", f"at most {limits.SIZE} over OSC", width))
        if load.generation > max(limits.BURST_SECONDS, old.load.generation if old else 0):
            raise ValueError("one generation would be too much work for a block: make it smaller")

    def _approve_memory(self, members: Members, more: float) -> None:
        held = sum(
            member.sound_seconds + sum(source.seconds for source in member.wires.values())
            for member in members.values()
        )
        if more > 0 and held + more > limits.FILES_SECONDS:
            raise NoRoom(f"the server holds at most {limits.FILES_SECONDS} s of sound in all")
