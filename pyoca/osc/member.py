"""One named object: its wires, its place at the speakers, and its settings in words."""

import math
import os
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import pyo

from pyoca import checks
from pyoca.engine.changes import Change
from pyoca.engine.parameter import Parameter
from pyoca.engine.remote import Load
from pyoca.objects import stage
from pyoca.objects.base import Instrument
from pyoca.objects.batch import Calls
from pyoca.objects.watching import bridge_of, settings_of
from pyoca.osc import edits
from pyoca.osc.claims import Claims
from pyoca.osc.feeds import Feed, Outbox
from pyoca.osc.keyboard import Keyboard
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
    parked: While its owner is silent, the state to which it will return.
    hushed_until: When a hush will have ended, by `time.perf_counter`.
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
        self.keyboard: Keyboard | None = None
        self.hushed_until = math.inf
        self._was_playing = True
        self._outbox = outbox
        self._channel: int | None = None
        self._twin: Any = None
        self._fit: tuple[Any, bool] = (None, True)
        self._take(obj)

    @property
    def sound(self) -> Any:
        """What speakers and listeners hear."""
        return self.keyboard.sound if self.keyboard else self.obj

    @property
    def keys(self) -> int:
        return len(self.keyboard or ())

    def follow(self, heir: Instrument) -> None:
        """Stand for the object that has replaced this one."""
        audience = self.feed.audience
        self._unwatch()
        self._take(heir)
        self.feed.audience = audience

    def remake(self, values: dict[str, Any], keys: int) -> None:
        """Replace the object, for values that are fixed when one is made.

        If there are no others among them, the cells go on.
        """
        old, state = self.obj, self.read_state(self.state())
        implied, cells = self._implied(), old.snapshot()
        kept = {name: value for name, value in settings_of(old).items() if name not in implied}
        with stage.replacing(old) as name:
            self.follow(type(old)(**kept | values, name=name))
        self.obj.name = old.name
        if all(self.spec.parameter(name).fixed for name in values) and not self.keyboard:
            self.obj.restore(cells)
        if keys or self.keyboard:
            self._drop_outputs()
            self.keyboard = Keyboard(self.obj) if keys else None
        self.switch_now(*state)

    def between_blocks(self, action: Callable[[], object]) -> None:
        self.bridge.post(Change(action=action))

    def has_news(self) -> bool:
        """Whether it has started or stopped since it was last asked, or a hush has ended."""
        was_playing, self._was_playing = self._was_playing, self.obj.isPlaying()
        if is_over := time.perf_counter() > self.hushed_until:
            self.hushed_until, self.reported = math.inf, []
        return is_over or was_playing != self._was_playing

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
        if self.hushed_until < math.inf:  # the hush is called off
            self.hushed_until = 0
        sound = self.sound
        both = state == "out" and channel is None and len(sound) == 1
        if both and self._twin is None and self.bridge.server.getNchnls() > 1:
            self._twin = pyo.Sig(sound)
        if self._twin is not None:
            calls.append(partial(self._twin.out, 1) if both else self._twin.stop)
        self._channel = channel
        if self.keyboard:
            calls.append(self.obj.stop if state == "stop" else self.obj.play)
        if state == "out":
            calls.append(partial(sound.out, channel or 0))
        else:
            calls.append(sound.play if state == "start" else sound.stop)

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
        self._unwatch()
        self.feed.drop(self.feed.watchers)
        self._drop_outputs()

    def state(self) -> Words:
        if self.parked:
            return [word for word in self.parked if word is not None]
        if not self.obj.isPlaying():
            return ["stop"]
        if not self.sound.isOutputting():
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
        # An option of a rule, such as its seed, must not be read as the next setting.
        is_doubtful = len(words) > 1 and not {*edits.names(self.spec)}.isdisjoint(words[1:])
        return [" ".join(map(str, words))] if is_doubtful else words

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
        keys = ["keys", self.keys] if self.keyboard else []
        return [*words, *keys, "state", *self.state()]

    def _take(self, obj: Instrument) -> None:
        self.obj, self.bridge = obj, bridge_of(obj)
        self.player = self.bridge.player
        self.spec, self.verbs = self.player.spec, object_verbs(self.player.spec)
        self.feed = Feed(self.name, self.player, self.bridge.size, self._outbox)
        self.player.watchers += (self.feed.announce,)

    def _unwatch(self) -> None:
        self.player.watchers = [each for each in self.player.watchers if each != self.feed.announce]

    def _drop_outputs(self) -> None:
        if self._twin is not None:
            self._twin.stop()
        if self.keyboard:
            self.keyboard.sound.stop()
        self.bridge.discard((self._twin, self.keyboard))
        self._twin = self.keyboard = None

    def _implied(self) -> set[str]:
        """The parameters that another object like this one must not be given."""
        implied = set() if self._init_fits() else {"init"}
        if not self.player.size_is_given:
            implied.add("size")  # so that it goes on following a list of sounds or frequencies
        return implied | {"freq"} if self.keyboard else implied

    def _init_fits(self) -> bool:
        """A later rule or size may have outgrown the first generation that was given."""
        values = self.player.settings
        if values.get("init") is None:
            return True
        automaton = self.player.planned_automata({})[0]
        if self._fit[0] is not automaton:
            try:
                width = len(self.player.planned_automata({"init": values["init"]})[0].levels)
            except (ValueError, TypeError, OSError):
                width = 0
            self._fit = (automaton, width == len(automaton.levels))
        return self._fit[1]
