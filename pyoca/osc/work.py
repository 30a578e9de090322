"""Estimates of processor time, from what each instrument declares."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from pyoca.automata.base import Automaton
from pyoca.engine.note_values import NoteValue
from pyoca.engine.planner import count_streams
from pyoca.engine.player import Player
from pyoca.engine.remote import BLOCK, CHANGE, LEVEL, Load, Setup
from pyoca.engine.spec import Spec
from pyoca.engine.tempo import tempo
from pyoca.objects.base import Instrument
from pyoca.objects.watching import player_of
from pyoca.osc import limits
from pyoca.osc.member import Member
from pyoca.osc.packets import ROW_ITEMS
from pyoca.osc.sources import Source

DATAGRAM = 40e-6
_SPEAKER = 0.06  # of a sound's work, to place it in one more channel


class Plan(NamedTuple):
    """An object as it is, or as it would be after a change."""

    load: Load
    values: Mapping[str, Any]
    wires: Mapping[str, Source]


def is_costly(spec: Spec, name: str) -> bool:
    """Whether an object's load may depend on the parameter."""
    return spec.parameter(name).form != "number" or name == "time" or name in spec.remote.paces


def cells(automaton: Any) -> int:
    if not isinstance(automaton, Automaton):
        return len(automaton.levels)
    parts = (part for part in vars(automaton).values() if isinstance(part, Automaton))
    return int(automaton.cells.size) + sum(map(cells, parts))


def load(player: Player, values: Mapping[str, Any], automata: list[Any]) -> Load:
    """The values may be those of an object that is to replace the player's."""
    block, speakers = player.context.block, values.get("channels") or 0
    setup = Setup(values, len(automata[0].levels), sum(map(cells, automata)), player.sr, block)
    own = player.spec.remote.load(setup)
    declared = {name: values[name] for name in player.spec.parameters}
    sounds = max(count_streams(player.spec, declared), 1 if speakers else player.streams)
    placed = sounds * (1 + speakers * _SPEAKER)
    return own._replace(
        steady=placed * (own.steady + BLOCK * player.sr / block),
        generation=sounds * own.generation,
        voice=placed * own.voice,
    )


def present_load(obj: Instrument) -> Load:
    player = player_of(obj)
    return load(player, player.settings, player.planned_automata({}))


def retuning(load: Load) -> float:
    return CHANGE + load.width * LEVEL


class Estimate:
    """The work of some objects, of which `plans` says how some would be changed."""

    def __init__(
        self,
        members: Mapping[str, Member],
        plans: Mapping[Member, Plan] | None = None,
        bpm: float | None = None,
    ) -> None:
        self._members, self._plans, self._bpm = members, plans or {}, bpm or tempo.bpm

    @property
    def share(self) -> float:
        """The share of a core that all the objects and their watchers take."""
        return sum(self._cost(member) for member in self._members.values() if not member.parked)

    def stepping(self, member: Member) -> float:
        """The work of one generation, with those of the objects that it drives."""
        driven = (
            other
            for other in self._members.values()
            if any(self._driver(other, slot) is member for slot in ("clock", "trigger"))
        )
        return member.load.generation + sum(map(self.stepping, driven))

    def rate(self, member: Member) -> float:
        """Generations a second."""
        plan = self._plan(member)
        time, is_clocked = plan.values.get("time"), plan.values.get("clock") is not None
        if clock := self._driver(member, "clock"):
            rate = self.rate(clock)
        elif isinstance(time, NoteValue) and not is_clocked:
            rate = self._bpm / 60 / time.beats(tempo.beats)
        elif isinstance(time, float | None) and not is_clocked:
            rate = 1 / time if time else 0
        else:  # a signal
            rate = member.player.sr / member.player.period
        if trigger := self._driver(member, "trigger"):
            rate += plan.load.per_trigger * self.rate(trigger)
        return rate

    def _plan(self, member: Member) -> Plan:
        return self._plans.get(member) or Plan(member.load, member.player.settings, member.wires)

    def _driver(self, member: Member, slot: str) -> Member | None:
        source = self._plan(member).wires.get(slot)
        return self._members.get(str(source.word)) if source and source.is_object else None

    def _cost(self, member: Member) -> float:
        load, rate, audience = self._plan(member).load, self.rate(member), member.feed.audience
        packets = len(audience["levels"]) * (math.ceil(load.width / ROW_ITEMS) + load.notes)
        if row := member.spec.remote.sound:
            packets += len(audience["voices"]) * math.ceil(row.items(load) / ROW_ITEMS)
        return load.per_second(rate) + rate * packets * DATAGRAM


class Pace:
    """Spreads out the work that messages give the audio thread."""

    def __init__(self) -> None:
        self._paid_until = 0.0

    def wait_after(self, work: float, now: float) -> float:
        """Seconds to leave before the next message."""
        self._paid_until = max(self._paid_until, now) + work / limits.MESSAGE_WORK
        return self._paid_until - now - limits.BURST_SECONDS / limits.MESSAGE_WORK
