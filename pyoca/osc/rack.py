"""The server's objects. Every change to them is first held against the limits."""

import re
import time
from collections import deque
from collections.abc import Callable, Mapping
from typing import Any

import pyo

from pyoca import checks
from pyoca.engine import rebuilding, registry
from pyoca.engine.base import Values
from pyoca.engine.changes import AUTOMATON
from pyoca.engine.spec import Spec
from pyoca.formats.paths import names_file
from pyoca.objects import nodes
from pyoca.objects.base import Instrument
from pyoca.osc import limits, media, work
from pyoca.osc.feeds import MASK_BINS, Sender
from pyoca.osc.member import Member
from pyoca.osc.sources import Loop, Source

_NAME = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_.-]{0,31}")
_NAME_ACCEPTS = "up to 32 letters, digits, dots, hyphens and underscores, and not server or none"
_FADE_SECONDS = 0.25  # an input that has been replaced plays for this long
_SIZES = {*rebuilding.KEYS, "sounds", "freqs", "bins", "frame", "table", "polyphony", "peaks"}
_PACES = {"time", "gate", "release", "noise", "rate", "analyses", "neighbourhood", "harmonics"}
COSTLY = _SIZES | _PACES

Charge = Callable[[float], None]  # takes the audio thread's work for a message, or refuses it
_Trial = tuple[Member, work.Load, Values] | None  # one object as it would be after a change


def check_name(name: Any) -> str:
    name = str(name) if type(name) is int else name
    if not isinstance(name, str) or not _NAME.fullmatch(name) or name in ("server", "none"):
        raise ValueError(checks.refusal("the name", _NAME_ACCEPTS, name))
    return name


def check_sizes(values: Mapping[str, Any]) -> None:
    for name, value in values.items():
        most = limits.PARAMETERS.get(name)
        if most and value > most:
            raise ValueError(checks.refusal(name, f"at most {most} over OSC", value))
        if checks.is_sequence(value) and len(value) > limits.SIZE:
            raise ValueError(f"{name} may hold at most {limits.SIZE} items, not {len(value)}")


def _staged(spec: Spec, changes: Values, present: Values) -> Any:
    """The automaton that these checked changes would put in place."""
    if spec.kind == "conway":
        return None
    values = {**present, **changes}
    voices = changes.get("sounds") or changes.get("freqs")
    staged = rebuilding.stage(changes, values, len(voices) if voices else None)
    return staged.get(AUTOMATON, values.get(AUTOMATON))


def _load(obj: Instrument, values: Values, automaton: Any) -> work.Load:
    engine = obj._bridge.engine
    return work.load(obj._spec.kind, values, automaton, engine.sr, obj._bridge.size, engine.streams)


class Rack:
    def __init__(self, sender: Sender, folder: media.Media) -> None:
        self.members: dict[str, Member] = {}
        self.changed: set[Member] = set()  # since their watchers were last told
        self._sender, self._media = sender, folder
        self._fading: deque[tuple[float, Source]] = deque()

    def find(self, name: str) -> Member:
        if name not in self.members:
            hint = checks.suggestion(name, self.members)
            raise ValueError(f"there is no object named {name[:40]!r}{hint}")
        return self.members[name]

    def expose(self, name: str, obj: Instrument) -> None:
        """An object that takes another's name takes its watchers too."""
        if any(m.obj is obj and m.name != name for m in self.members.values()):
            raise ValueError("that object is already exposed under another name")
        old = self.members.get(name)
        if old and old.obj is obj:
            return
        audience = old.feed.audience if old else None
        if old:
            self._remove(old)
        self._require_room()
        member = self._adopt(name, obj)
        member.is_exposed, member.feed.audience = True, audience or member.feed.audience
        self.changed.add(member)

    def create(self, kind: str, name: str, preset: str | None) -> Member:
        self._require_room()
        cls = registry.object_class(kind)
        values = cls._spec.preset(preset, {}) if preset else {}
        needed = [p.name for p in cls._spec.declared if p.is_required]
        before = self.work()
        member = self._adopt(name, cls(**values, **{slot: pyo.Sig(0) for slot in needed}))
        member.preset = preset
        try:
            self.require_time(before)
        except ValueError:
            self.free(member)
            raise
        return member

    def free(self, member: Member) -> None:
        member.obj.stop()
        self._remove(member)

    def close(self) -> None:
        for member in list(self.members.values()):
            self._remove(member)
        while self._fading:
            self._fading.popleft()[1].close()

    def change(self, member: Member, values: Values, charge: Charge) -> None:
        """Take values as `from_words` gives them."""
        spec = member.spec
        values = {n: self._media.confine(spec.parameter(n), v) for n, v in values.items()}
        if COSTLY.isdisjoint(values):
            charge(work.retuning(member.load))
            member.obj.change(**values)
            return
        checked = spec.check(values)
        check_sizes(checked)
        automaton = _staged(spec, checked, member.engine.settings)
        self.admit(member, checked, automaton, charge, lambda: member.obj.change(**values))

    def admit(
        self,
        member: Member,
        values: Values,
        automaton: Any,
        charge: Charge,
        apply: Callable[[], Any],
    ) -> None:
        """Call `apply` if the object can afford these checked values and this automaton."""
        engine, is_rebuilt = member.engine, not _SIZES.isdisjoint(values)
        after = {**engine.settings, **values}
        load = _load(member.obj, after, automaton)
        if automaton is not engine.settings[AUTOMATON] and automaton is not None:
            if (cells := work.cells(automaton)) > limits.GRID_CELLS + limits.SIZE:
                raise ValueError(f"that is {cells:,} cells, and the limit is {limits.GRID_CELLS:,}")
            check_sizes({"size": automaton._width})
        if load.generation > max(limits.BURST_SECONDS, member.load.generation):
            raise ValueError("one generation would be too much work for a block: make it smaller")
        self.require_time(self.work(), (member, load, after))
        seconds = member.sound_seconds
        if "sounds" in values:
            files = {sound for sound in values["sounds"] or () if names_file(sound)}
            seconds = sum(map(media.seconds, files))
            self._require_memory(seconds - member.sound_seconds)
        charge(load.rebuild if is_rebuilt else work.CHANGE)
        apply()
        member.load, member.sound_seconds = load, seconds

    def wire(self, member: Member, slot: str, word: Any, charge: Charge) -> None:
        old = member.wires.get(slot)
        if old and old.word == word:
            return
        charge(5 * work.CHANGE)
        before, source = self.work(), self._source(member, slot, word)
        wires = member.wires
        member.wires = {n: s for n, s in {**wires, slot: source}.items() if s}
        try:
            values = {**member.engine.settings, slot: source}
            load = _load(member.obj, values, values[AUTOMATON])
            self.require_time(before, (member, load, values))
        except ValueError:
            if source:
                self._fading.append((0, source))
            raise
        finally:
            member.wires = wires
        self._plug(member, slot, source)
        member.load = load

    def stepping(self, member: Member) -> float:
        """The work of one generation, with those of the objects that it drives."""
        driven = (
            other
            for other in self.members.values()
            if any(self._driver(other, slot) is member for slot in ("clock", "trigger"))
        )
        return member.load.generation + sum(map(self.stepping, driven))

    def work(self, trial: _Trial = None) -> float:
        """The share of a core that all the objects and their watchers take."""
        return sum(self._cost(member, trial) for member in self.members.values())

    def require_time(self, before: float, trial: _Trial = None) -> None:
        """A script may have gone over the limit, and then less work is always welcome."""
        if (after := self.work(trial)) > max(limits.WORK, before):
            raise ValueError(
                f"that would be too much work: about {after:.0%} of a core in all, and the limit "
                f"is {limits.WORK:.0%}; use a smaller size, a longer time or fewer objects"
            )

    def tidy(self) -> None:
        now = time.monotonic()
        while self._fading and self._fading[0][0] < now:
            source = self._fading.popleft()[1]
            source.close()
            if bridge := next((member.bridge for member in self.members.values()), None):
                bridge.discard(source)
        for member in list(self.members.values()):
            if member.kept_at and now - member.kept_at > limits.QUIET_SECONDS:
                self.free(member)
            else:
                member.feed.drop({c for c in member.feed.watchers if c.keeps and c.is_quiet})

    def _adopt(self, name: str, obj: Instrument) -> Member:
        values = obj._bridge.engine.settings
        load = _load(obj, values, values[AUTOMATON])
        self.members[name] = Member(name, obj, load, self._sender)
        return self.members[name]

    def _remove(self, member: Member) -> None:
        before, clocked = self.work(), []
        for other in self.members.values():
            for slot, source in list(other.wires.items()):
                if other is member or (source.is_object and source.word == member.name):
                    self._plug(other, slot, None)
                    self.changed.add(other)
                    clocked += [other] if slot == "clock" and other is not member else []
        member.release()
        if not member.is_exposed:
            member.obj.stop()
        del self.members[member.name]
        self.changed.discard(member)
        if self.work() > max(limits.WORK, before):  # their own times are faster than the clock was
            for other in clocked:
                other.obj.change(time=None)

    def _require_room(self) -> None:
        if len(self.members) >= limits.OBJECTS:
            raise ValueError(f"the server holds at most {limits.OBJECTS} objects: free one first")

    def _require_memory(self, more: float) -> None:
        held = sum(
            member.sound_seconds + sum(source.seconds for source in member.wires.values())
            for member in self.members.values()
        )
        if more > 0 and held + more > limits.FILES_SECONDS:
            raise ValueError(f"the server holds at most {limits.FILES_SECONDS} s of sound in all")

    def _driver(self, member: Member, slot: str) -> Member | None:
        source = member.wires.get(slot)
        return self.members.get(str(source.word)) if source else None

    def _rate(self, member: Member, trial: _Trial) -> float:
        """Generations a second."""
        values = trial[2] if trial and member is trial[0] else member.engine.settings
        if clock := self._driver(member, "clock"):
            rate = self._rate(clock, trial)
        elif values["clock"] is None and isinstance(values["time"], float | None):
            rate = 1 / values["time"] if values["time"] else 0
        else:  # a script's own signal
            rate = member.engine.sr / member.engine.period
        if member.spec.kind == "histogram" and (trigger := self._driver(member, "trigger")):
            rate += 3 * self._rate(trigger, trial)  # each starts new oscillators too
        return rate

    def _cost(self, member: Member, trial: _Trial) -> float:
        load = trial[1] if trial and member is trial[0] else member.load
        rate, audience = self._rate(member, trial), member.feed.audience
        cost = load.per_second(rate)
        if audience["levels"]:
            cost += len(audience["levels"]) * load.watching(rate, load.width)
        if audience["voices"] and member.spec.kind != "cellaut":
            items = MASK_BINS if member.spec.kind == "alloy" else 2 * min(load.width, limits.VOICES)
            cost += len(audience["voices"]) * load.watching(rate, items)
        return cost

    def _upstream(self, member: Member) -> set[str]:
        found, waiting = set(), [member.name]
        while waiting:
            if (name := waiting.pop()) not in found:
                found.add(name)
                waiting += self.members[name].feeders()
        return found

    def _source(self, member: Member, slot: str, word: Any) -> Source | None:
        is_audio = member.spec.parameter(slot).form == "audio"
        if str(word).lower() == "none":
            return None
        if is_audio and not isinstance(word, str):
            last = member.bridge.server.getIchnls() - 1
            channel = checks.integer("a sound card's channel", word, 0, last)
            return Source(channel, pyo.Input(channel))
        if is_audio and word not in self.members and names_file(word):
            path = self._media.find(word)
            self._require_memory(media.seconds(path))
            return Loop(word, path, member.engine.sr, member.bridge.size)
        other = self.find(str(word))
        if member.name in self._upstream(other):
            raise ValueError(f"that would make a loop: {member.name} would feed itself")
        return Source(other.name, other.obj if is_audio else other.obj["trig"], is_object=True)

    def _plug(self, member: Member, slot: str, source: Source | None) -> None:
        silence = None if member.spec.parameter(slot).optional else pyo.Dummy([nodes.constant()])
        member.obj.change(0, **{slot: source.signal if source else silence})
        if old := member.wires.pop(slot, None):
            self._fading.append((time.monotonic() + _FADE_SECONDS, old))
        if source:
            member.wires[slot] = source
