"""The named objects and their wires. Every change is first held against a budget."""

import re
import time
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import pyo

from pyoca import checks
from pyoca.engine import registry
from pyoca.engine.spec import Spec
from pyoca.engine.values import Signal, given
from pyoca.formats.paths import names_file
from pyoca.objects import nodes
from pyoca.objects.base import Instrument
from pyoca.objects.watching import heir_of
from pyoca.osc import edits, keyboard, limits, work
from pyoca.osc.budget import Budget, Values
from pyoca.osc.edits import Edit
from pyoca.osc.feeds import Outbox
from pyoca.osc.media import Media
from pyoca.osc.member import Member
from pyoca.osc.sources import Loop, Mixdown, Source

_NAME = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_.-]{0,31}")
_NAME_ACCEPTS = "up to 32 letters, digits, dots, hyphens and underscores, and not server or none"
_FADE_SECONDS = 0.25  # an input that has been replaced plays for this long

Charge = Callable[[float], None]  # takes the audio thread's work for a message, or refuses it
Sources = dict[str, Source | None]


def check_name(name: Any) -> str:
    name = str(name) if type(name) is int else name
    if not isinstance(name, str) or not _NAME.fullmatch(name) or name in ("server", "none"):
        raise ValueError(checks.refusal("the name", _NAME_ACCEPTS, name))
    return name


def free_of_charge(_: float) -> None:
    pass


def _silence() -> Any:
    return pyo.Dummy([nodes.constant()])


class Rack:
    """Args:
    budget: With none, there are no limits.
    inputs: The signals that a number stands for. With none, the sound card's channels.
    """

    def __init__(
        self,
        outbox: Outbox,
        media: Media,
        budget: Budget | None = None,
        inputs: Sequence[Any] | None = None,
    ) -> None:
        self.members: dict[str, Member] = {}
        self.changed: set[Member] = set()  # since their watchers were last told
        self.outbox, self.media, self.budget = outbox, media, budget or Budget()
        self.take: Any = None  # the recording that `record_midi` has begun
        self._inputs = inputs
        self._fading: deque[tuple[float, Source]] = deque()

    def find(self, name: str) -> Member:
        if name not in self.members:
            hint = checks.suggestion(name, self.members)
            raise ValueError(f"there is no object named {name[:40]!r}{hint}")
        return self._current(self.members[name])

    def work(self) -> float:
        """The share of a core that all the objects and their watchers take."""
        return work.Estimate(self.members).share

    def expose(self, name: str, obj: Instrument) -> None:
        """An object that takes another's name takes its watchers too."""
        if any(m.obj is obj and m.name != name for m in self.members.values()):
            raise ValueError("that object is already exposed under another name")
        old = self.members.get(name)
        if old and self._current(old).obj is obj:
            return
        audience = old.feed.audience if old else None
        if old:
            self._remove(old)
        self.budget.approve_room({n: m for n, m in self.members.items() if not m.parked})
        member = self._adopt(name, obj)
        member.is_exposed, member.feed.audience = True, audience or member.feed.audience
        self.changed.add(member)

    def create(
        self,
        kind: str,
        name: str,
        preset: str | None = None,
        words: Sequence[Any] = (),
        wires: Mapping[str, Any] | None = None,
    ) -> Member:
        """`words` are those of a `settings` message. They all go to the constructor."""
        self.budget.approve_room(self.members)
        spec = registry.SPECS[checks.choice("the kind", kind, registry.SPECS)]
        cls = registry.object_class(spec.kind)
        edit = edits.read(spec, edits.split(edits.names(spec), words)) if words else Edit()
        values = self.media.confine(spec, edit.values)
        values |= keyboard.needed(edit.keys) if edit.keys else {}
        seconds = self.budget.approve_values(self.members, spec, spec.check(values))
        preset = edit.preset or preset
        values = spec.preset(preset, values) if preset else values
        before = self.work()
        with self._sources(spec, name, {**(wires or {}), **edit.wires}) as sources:
            needed = {p.name: _silence() for p in spec.declared if p.is_required}
            signals = {slot: source.signal for slot, source in sources.items() if source}
            member = self._adopt(name, cls(**values | needed | signals))
        member.preset, member.sound_seconds, member.obj.name = preset, seconds, name
        member.keyboard = keyboard.Keyboard(member.obj) if edit.keys else None
        self._note_wires(member, sources, spec.defaults | values)
        try:
            self.budget.approve_object(member)
            self.budget.approve_share(before, self.work())
            if edit.state:
                member.switch_now(*member.read_state(edit.state))
        except (ValueError, TypeError):
            self.free(member)
            raise
        return member

    def free(self, member: Member) -> None:
        member.obj.stop()
        self._remove(member)

    def free_parked(self) -> bool:
        """Tell whether there were any."""
        parked = [member for member in self.members.values() if member.parked]
        for member in parked:
            self.free(member)
        return bool(parked)

    def close(self) -> None:
        for member in list(self.members.values()):
            self._remove(member)
        while self._fading:
            self._fading.popleft()[1].close()
        if self.take:
            self.take.close()

    def change(self, member: Member, edit: Edit, charge: Charge = free_of_charge) -> None:
        """Set the edit's values and wires: all of them, or none."""
        spec, present = member.spec, member.player.settings
        given = self.media.confine(spec, edit.values)
        stays_poly = not member.keys or checks.flag("poly", given.get("poly", True))
        keys = member.keys * stays_poly if edit.keys is None else edit.keys
        if keys != member.keys:
            if member.is_exposed:
                raise ValueError("keys would replace the object, which is a script's own")
            given |= keyboard.needed(keys)
        elif member.keyboard and edit.preset:
            given = {"freq": list(member.keyboard.frequencies), **given}
        values = member.player.preset_values(edit.preset, given) if edit.preset else given
        words = {slot: word for slot, word in edit.wires.items() if not _has(member, slot, word)}
        if not values and not words:
            return
        fixed = spec.check({name: given[name] for name in given if spec.parameter(name).fixed})
        is_remade = not member.is_exposed and any(fixed[name] != present[name] for name in fixed)
        if is_remade and keys and keys == member.keys:
            raise ValueError(f"{' and '.join(fixed)} cannot change under keys: first send keys 0")
        if is_remade := is_remade or keys != member.keys:  # the objects it hears may be new too
            wired = member.wires.items()
            words = {k: s.word for k, s in wired if s.is_object and k not in values} | words
        with self._sources(spec, member.name, words) as sources:
            signals = {slot: _signal(member, slot, source) for slot, source in sources.items()}

            def apply() -> None:
                if is_remade:
                    member.remake(values | signals, keys)
                elif edit.timing and signals:  # a source that is replaced soon ends
                    member.obj.change(preset=edit.preset, **edit.timing, **given)
                    member.obj.change(**signals)
                else:
                    member.obj.change(preset=edit.preset, **edit.timing, **given | signals)

            self.admit(member, values, member.player.planned_automata, apply, charge, sources)
        if is_remade:
            self._rewire(member)

    def admit(
        self,
        member: Member,
        values: Values,
        automata: Callable[[Values], list[Any]],
        apply: Callable[[], object],
        charge: Charge = free_of_charge,
        sources: Sources | None = None,
    ) -> None:
        """Call `apply` if the object can afford these values, and the automata that they give."""
        kept = {slot: source for slot, source in member.wires.items() if slot not in values}
        wires = {slot: source for slot, source in {**kept, **(sources or {})}.items() if source}
        approval = self.budget.approve_change(self.members, member, values, wires, automata)
        charge(approval.work)
        before = {slot: member.player.settings[slot] for slot in sources or ()}
        apply()
        member.load, member.sound_seconds = approval.load, approval.sound_seconds
        self._note_wires(member, sources or {}, before)

    def tidy(self) -> None:
        while self._fading and self._fading[0][0] < time.perf_counter():
            source = self._fading.popleft()[1]
            source.close()
            if bridge := next((member.bridge for member in self.members.values()), None):
                bridge.discard(source)
        for member in list(self.members.values()):
            if self._current(member).has_news():
                self.changed.add(member)
            member.feed.drop({c for c in member.feed.watchers if c.keeps and c.is_quiet})
            if not member.is_kept or (silence := member.claims.silence) <= limits.QUIET_SECONDS:
                continue
            if member.claims.is_abandoned or silence > limits.PARKED_SECONDS:
                self.free(member)
            elif not member.parked:
                member.park()
                owners = member.claims.clients
                others = [m for m in self.members.values() if not owners & m.claims.clients]
                self._unwire(member, others)

    def _current(self, member: Member) -> Member:
        """A script may have replaced its object, by making another of the same `name`."""
        while (heir := heir_of(member.obj)) is not None:
            member.follow(heir)
            member.load = work.present_load(heir)
            self._fading += [
                (time.perf_counter() + _FADE_SECONDS, s) for s in member.wires.values()
            ]
            member.wires = {}
            self.changed.add(member)
        return member

    def _rewire(self, member: Member) -> None:
        """Its listeners would hear only as many streams as it had."""
        for other in self.members.values():
            for slot, source in list(other.wires.items()):
                is_sound = other.spec.parameter(slot).form != "trigger"
                if is_sound and source.is_object and source.word == member.name:
                    fresh = _sound_of(member)
                    other.obj.change(**{slot: fresh.signal})
                    self._note_wires(other, {slot: fresh}, {})

    def _adopt(self, name: str, obj: Instrument) -> Member:
        self.members[name] = Member(name, obj, work.present_load(obj), self.outbox)
        return self.members[name]

    def _remove(self, member: Member) -> None:
        for slot in list(member.wires):
            self._unplug(member, slot)
        self._unwire(member, list(self.members.values()))
        member.release()
        if not member.is_exposed:
            member.obj.stop()
        del self.members[member.name]
        self.changed.discard(member)

    def _unwire(self, member: Member, listeners: list[Member]) -> None:
        before, clocked = self.work(), []
        for other in listeners:
            for slot, source in list(other.wires.items()):
                if source.is_object and source.word == member.name:
                    self._unplug(other, slot)
                    self.changed.add(other)
                    clocked += [other] if slot == "clock" else []
        try:
            self.budget.approve_share(before, self.work())
        except ValueError:  # their own times are faster than the clock was
            for other in clocked:
                other.obj.change(time=None)

    def _unplug(self, member: Member, slot: str) -> None:
        member.obj.change(**{slot: _signal(member, slot, None)})
        self._note_wires(member, {slot: None}, {})

    def _note_wires(self, member: Member, sources: Sources, before: Values) -> None:
        """Take up the new sources, and let go of those that they or a plain value have replaced."""
        for slot, source in sources.items():
            if source and member.spec.parameter(slot).is_textual:
                old = member.wires.get(slot)
                source.replaced = old.replaced if old else given(before[slot])
        for slot in list(member.wires):
            if slot in sources or not isinstance(member.player.settings[slot], Signal):
                self._fading.append((time.perf_counter() + _FADE_SECONDS, member.wires.pop(slot)))
        member.wires |= {slot: source for slot, source in sources.items() if source}

    def _upstream(self, member: Member) -> set[str]:
        found, waiting = set(), [member.name]
        while waiting:
            if (name := waiting.pop()) not in found:
                found.add(name)
                waiting += self.members[name].feeders()
        return found

    @contextmanager
    def _sources(self, spec: Spec, name: str, words: Values) -> Iterator[Sources]:
        """They are closed again if what they were made for is refused."""
        sources: Sources = {}
        try:
            for slot, word in words.items():
                sources[slot] = self._source(spec.parameter(slot).form == "trigger", name, word)
            yield sources
        except BaseException:
            self._fading.extendleft((0, source) for source in sources.values() if source)
            raise

    def _source(self, is_trigger: bool, name: str, word: Any) -> Source | None:
        if str(word).lower() == "none":
            return None
        if not isinstance(word, str) and not (is_trigger and str(word) in self.members):
            return self._channel(word)
        if not is_trigger and word not in self.members and names_file(word):
            path, server = self.media.find(word), nodes.constant().getServer()
            self.budget.approve_loop(self.members, path)
            return Loop(word, path, server.getSamplingRate(), server.getBufferSize())
        other = self.find(str(word))
        if name in self._upstream(other):
            raise ValueError(f"that would make a loop: {name} would feed itself")
        return (
            Source(other.name, other.obj["trig"], is_object=True)
            if is_trigger
            else _sound_of(other)
        )

    def _channel(self, word: Any) -> Source:
        if self._inputs is not None:
            channel = checks.integer("an input's number", word, 0, len(self._inputs) - 1)
            return Source(channel, self._inputs[channel])
        last = nodes.constant().getServer().getIchnls() - 1
        channel = checks.integer("a sound card's channel", word, 0, last)
        return Source(channel, pyo.Input(channel))


def _sound_of(member: Member) -> Source:
    if member.player.settings.get("channels"):
        return Mixdown(member.name, member.sound)
    return Source(member.name, member.sound, is_object=True)


def _has(member: Member, slot: str, word: Any) -> bool:
    if source := member.wires.get(slot):
        return bool(source.word == word)
    is_wired = isinstance(member.player.settings[slot], Signal)
    return str(word).lower() == "none" and not is_wired


def _signal(member: Member, slot: str, source: Source | None) -> Any:
    """What to give the parameter."""
    if source:
        return source.signal
    parameter = member.spec.parameter(slot)
    if parameter.is_textual:
        return member.wires[slot].replaced if slot in member.wires else parameter.default
    return None if parameter.optional else _silence()
