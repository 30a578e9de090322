"""One named object: its wires, its place at the speakers, and its settings in words."""

import os
from collections.abc import Iterator
from functools import partial
from typing import Any

import pyo

from pyoca import checks
from pyoca.engine.parameter import Parameter
from pyoca.engine.remote import Load
from pyoca.objects import stage
from pyoca.objects.base import Instrument
from pyoca.objects.batch import Calls
from pyoca.objects.watching import settings_of
from pyoca.osc.claims import Claims
from pyoca.osc.feeds import Feed, Outbox
from pyoca.osc.media import Media
from pyoca.osc.messages import Words, new_id
from pyoca.osc.sources import Source
from pyoca.osc.verbs import STATES, object_verbs

_LONGEST_DIGITS = 200  # Pd and Max cut a long symbol short

State = tuple[str, int | None]


class Member:
    """Attributes:
    identity: Tells this object from an earlier one of the same name.
    is_kept: Whether it lasts only while a client asks for it.
    parked: While its keeper is silent, the state to which it will return.
    """

    def __init__(self, name: str, obj: Instrument, load: Load, outbox: Outbox) -> None:
        self.name, self.load = name, load
        self.identity = new_id()
        self.preset: str | None = None
        self.is_exposed = self.is_kept = False
        self.claims = Claims()
        self.parked: State | None = None
        self.wires: dict[str, Source] = {}
        self.stored: dict[str, dict[str, Any]] = {}
        self.sound_seconds = 0.0
        self.reported: Words = []  # the settings, as watchers last heard them
        self.unheard: set[str] = set()  # the parameters of which they were warned
        self._outbox = outbox
        self._channel: int | None = None
        self._twin: Any = None
        self._fit: tuple[Any, bool] = (None, True)
        self._take(obj)

    def _take(self, obj: Instrument) -> None:
        self.obj, self.bridge, self.player = obj, obj._bridge, obj._bridge.player
        self.spec, self.verbs = obj._spec, object_verbs(obj._spec)
        self.feed = Feed(self.name, self.player, self.bridge.size, self._outbox)
        obj._watch(self.feed.announce)

    def follow(self, heir: Instrument) -> None:
        """Stand for the object that has replaced this one."""
        audience = self.feed.audience
        self.obj._unwatch(self.feed.announce)
        self._take(heir)
        self.feed.audience = audience

    def remake(self, values: dict[str, Any]) -> None:
        """Replace the object, for values that are fixed when one is made. The cells go on."""
        old, state = self.obj, self.read_state(self.state())
        implied = self._implied()
        kept = {name: value for name, value in settings_of(old).items() if name not in implied}
        with stage.replacing(old) as name:
            self.follow(type(old)(**kept | values, name=name))
        if all(self.spec.parameter(name).fixed for name in values):
            self.obj.restore(old.snapshot())
        self.switch_now(*state)

    def feeders(self) -> Iterator[str]:
        return (str(source.word) for source in self.wires.values() if source.is_object)

    def read_state(self, words: Words) -> State:
        """A toggle's 1 is out, and its 0 is stop."""
        word = words[0] if isinstance(words[0], str) else "out" if words[0] else "stop"
        state = checks.choice("the state", word, STATES)
        if len(words) > 1 + (state == "out"):
            usage = "[CHANNEL]" if state == "out" else "no arguments"
            raise ValueError(f"{state} takes {usage}, and got {len(words) - 1}")
        last = self.bridge.server.getNchnls() - 1
        return state, checks.integer("the channel", words[1], 0, last) if words[1:] else None

    def switch(self, state: str, channel: int | None, calls: Calls) -> None:
        """Without a channel, a mono object goes to both speakers."""
        if self.parked:
            self.parked = state, channel
            return
        both = state == "out" and channel is None and len(self.obj) == 1
        if both and self._twin is None and self.bridge.server.getNchnls() > 1:
            self._twin = pyo.Sig(self.obj)
        if self._twin is not None:
            calls.append(partial(self._twin.out, 1) if both else self._twin.stop)
        self._channel = channel
        if state == "out":
            calls.append(partial(self.obj.out, channel or 0))
        else:
            calls.append(self.obj.play if state == "start" else self.obj.stop)

    def switch_now(self, state: str, channel: int | None = None) -> None:
        calls = Calls()
        self.switch(state, channel, calls)
        for call in calls:
            call()

    def park(self) -> None:
        state = self.read_state(self.state())
        self.switch_now("stop")
        self.parked = state

    def wake(self) -> None:
        state, self.parked = self.parked, None
        if state:
            self.switch_now(*state)

    def release(self) -> None:
        """Leave the object as it is, and have the server's own streams freed between blocks."""
        self.obj._unwatch(self.feed.announce)
        self.feed.drop(self.feed.watchers)
        if self._twin is not None:
            self._twin.stop()
            self.bridge.discard(self._twin)
            self._twin = None

    def state(self) -> Words:
        if self.parked:
            return [word for word in self.parked if word is not None]
        if not self.obj.isPlaying():
            return ["stop"]
        if not self.obj.isOutputting():
            return ["start"]
        return ["out"] if self._channel is None else ["out", self._channel]

    def words(self, parameter: Parameter, media: Media) -> Words | None:
        """The arguments that would set the present value, or None if a message cannot."""
        if source := self.wires.get(parameter.name):
            return None if parameter.is_textual else [source.word]
        value = checks.plain(self.player.settings[parameter.name])
        if isinstance(value, str) and value.isdigit() and len(value) > _LONGEST_DIGITS:
            value = list(map(int, value))
        words: Words = []
        for item in value if checks.is_sequence(value) else [value]:
            if isinstance(item, str | os.PathLike):
                words.append(media.private(str(os.fspath(item))))
            elif isinstance(item, int | float):
                words.append(int(item) if isinstance(item, int) else item)
            elif item is None:
                words.append("none")
            else:
                return None
        return words

    def settings(self, media: Media) -> Words:
        """The arguments of a `settings` message that makes another object like this one."""
        omitted = self._implied()
        words: Words = []
        for parameter in self.spec.declared:
            name = parameter.name
            if parameter.is_textual and name in self.wires:
                words += ["input", name, self.wires[name].word]
            elif parameter.form != "code" and name not in omitted:
                value = self.words(parameter, media)
                words += [name, *value] if value else []
        return [*words, "state", *self.state()]

    def _implied(self) -> set[str]:
        """The parameters that another object like this one must not be given."""
        implied = set() if self._init_fits() else {"init"}
        if not self.player.size_is_given:
            implied.add("size")  # so that it goes on following a list of sounds or frequencies
        return implied

    def _init_fits(self) -> bool:
        """A later rule or size may have outgrown the first generation that was given."""
        values = self.player.settings
        if values.get("init") is None:
            return True
        automaton = self.player.planned_automaton({})
        if self._fit[0] is not automaton:
            try:
                width = len(self.player.planned_automaton({"init": values["init"]}).levels)
            except (ValueError, TypeError, OSError):
                width = 0
            self._fit = (automaton, width == len(automaton.levels))
        return self._fit[1]
