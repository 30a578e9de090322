"""One named object: its wires, its place at the speakers, and its settings in words."""

import os
from collections.abc import Iterator
from functools import partial
from typing import Any

import pyo

from pyoca import checks
from pyoca.automata import rules
from pyoca.engine.changes import AUTOMATON
from pyoca.engine.parameter import Parameter
from pyoca.objects.base import Instrument
from pyoca.objects.batch import Calls
from pyoca.osc.feeds import Feed, Sender
from pyoca.osc.media import Media
from pyoca.osc.packets import new_id
from pyoca.osc.sources import Source
from pyoca.osc.work import Load

STATES = ("start", "stop", "out")
Words = list[Any]


class Member:
    """Attributes:
    identity: Tells this object from an earlier one of the same name.
    kept_at: When a client last asked to keep it, or None if it lasts until it is freed.
    """

    def __init__(self, name: str, obj: Instrument, load: Load, sender: Sender) -> None:
        self.name, self.obj, self.load = name, obj, load
        self.spec, self.bridge, self.engine = obj._spec, obj._bridge, obj._bridge.engine
        self.feed = Feed(name, self.engine, self.bridge.size, sender)
        self.identity = new_id()
        self.preset: str | None = None
        self.is_exposed = False
        self.kept_at: float | None = None
        self.wires: dict[str, Source] = {}
        self.stored: dict[str, dict[str, Any]] = {}
        self.sound_seconds = 0.0
        self.reported = b""  # the settings, as watchers last heard them
        self._channel: int | None = None
        self._twin: Any = None
        self._fit: tuple[Any, bool] = (None, True)
        obj._watch(self.feed.announce)

    def feeders(self) -> Iterator[str]:
        return (str(source.word) for source in self.wires.values() if source.is_object)

    def switch(self, state: str, channel: int | None, calls: Calls) -> None:
        """Without a channel, a mono object goes to both speakers."""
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

    def release(self) -> None:
        """Leave the object as it is, and have the server's own streams freed between blocks."""
        self.obj._unwatch(self.feed.announce)
        self.feed.drop(self.feed.watchers)
        if self._twin is not None:
            self._twin.stop()
            self.bridge.discard(self._twin)
            self._twin = None

    def state(self) -> Words:
        if not self.obj.isPlaying():
            return ["stop"]
        if not self.obj.isOutputting():
            return ["start"]
        return ["out"] if self._channel is None else ["out", self._channel]

    def words(self, parameter: Parameter, media: Media) -> Words | None:
        """The arguments that would set the present value, or None if a message cannot."""
        if source := self.wires.get(parameter.name):
            return [source.word]
        value = checks.plain(self.engine.settings[parameter.name])
        words: Words = []
        for item in value if checks.is_sequence(value) else [value]:
            if isinstance(item, str | os.PathLike):
                words.append(media.private(os.fspath(item)))
            elif isinstance(item, int | float):
                words.append(int(item) if isinstance(item, int) else item)
            elif item is None:
                words.append("none")
            else:
                return None
        return words

    def settings(self, media: Media) -> Words:
        """The arguments of a `settings` message that makes another object like this one."""
        omitted = {"on_note"} if self._init_fits() else {"on_note", "init"}
        if not self.engine.settings.get("_pinned", True):
            omitted.add("size")  # so that it goes on following `sounds` or `freqs`
        words: Words = []
        for parameter in self.spec.declared:
            if parameter.name not in omitted and (value := self.words(parameter, media)):
                words += [parameter.name, *value]
        return [*words, "state", *self.state()]

    def _init_fits(self) -> bool:
        """A later rule or size may have outgrown the first generation that was given."""
        values = self.engine.settings
        if values.get("init") is not None and self._fit[0] is not values[AUTOMATON]:
            size = values["_size"] if values["_pinned"] else checks.DefaultSize(values["_size"])
            try:
                width = rules.build(values["rule"], size, values["init"], 0)._width
            except (ValueError, TypeError, OSError):
                width = 0
            self._fit = (values[AUTOMATON], width == values["size"])
        return values.get("init") is None or self._fit[1]
