"""A box's instrument or script, played through the verbs of the OSC server."""

from collections.abc import Callable
from typing import Any, NamedTuple

import pyo

from pyoca import checks
from pyoca.engine.registry import SPECS
from pyoca.engine.tempo import tempo
from pyoca.objects import stage
from pyoca.objects.base import Instrument
from pyoca.osc.feeds import Outbox
from pyoca.osc.media import Media
from pyoca.osc.member import Member
from pyoca.osc.messages import ERROR, Message, Peer, Reply
from pyoca.osc.protocol import Protocol
from pyoca.osc.rack import Rack, check_name
from pyoca.osc.verbs import SERVER_VERBS
from pyoca.pd import cells, wire
from pyoca.pd.arguments import OWN_OPTIONS, Arguments, Refusal
from pyoca.pd.outgoing import Outgoing
from pyoca.pd.script import Script

Words = list[Any]

_OWN = "box"  # the name of the instrument of a box that has no script
_FOR_NETWORKS = {"ping", "reply", "new", "keep", "hold", "list"}
TO_SERVER = SERVER_VERBS.keys() - _FOR_NETWORKS
_NO_MIDI = "a box has no MIDI ports"
_NO_CLOCK = f"{_NO_MIDI}: step it with bangs, or send it bpm"
_QUICK = {"step", "reset", "cell", "start", "stop", "out", "bpm", "beats", "position", "hush"}


class Surroundings(NamedTuple):
    """Where a box is.

    Attributes:
        seed: Under `pd -batch`, what an instrument with no seed takes, so that renders repeat.
    """

    server: Any
    folder: str
    seed: int | None
    outgoing: Outgoing


class _Inlets(list[Any]):
    """They are made first, so that they add no block of delay. Each sleeps until it is wired."""

    def __init__(self) -> None:
        super().__init__(pyo.Input(channel).stop() for channel in range(wire.INPUTS))

    def __getitem__(self, channel: Any) -> Any:
        return super().__getitem__(channel).play()


class Box:
    """Attributes:
    played: The names of the objects, and of the tempo's settings, that the patch has a say in.
    """

    def __init__(self, arguments: Arguments, surroundings: Surroundings) -> None:
        self.arguments, self._surroundings = arguments, surroundings
        self._outgoing = surroundings.outgoing
        self.played: set[str] = set()
        self.script: Script | None = None
        self._now: Callable[[], int] = surroundings.server.getCurrentTimeInSamples
        self._replies = Outbox(self._pass_on, self._seconds)
        self._has_script_run = False
        self._names: set[str] = set()  # that the script had given when it was last looked at
        media = Media(surroundings.folder, confined=False)
        self.rack = Rack(self._replies, media, inputs=_Inlets())
        self._protocol = Protocol(self.rack)
        self._client = self._protocol.clients.hear(("pd",))
        for name, value in arguments.tempo.items():
            if (name, value) == ("sync", "midi"):
                raise ValueError(_NO_CLOCK)
            setattr(tempo, name, value)
        if arguments.script:
            self._run_script(arguments.script)
        else:
            self._make()

    def handle(self, words: Words) -> None:
        """Carry out a message, or say in the console why not. One thread at a time may."""
        try:
            self._handle(words)
        except (ValueError, TypeError, OSError) as error:
            self.complain(str(error))

    def send(self, name: str, verb: str, *words: Any) -> None:
        self._protocol.handle([Message(f"/pyoca/{name}/{verb}", list(words))], self._client)

    def complain(self, cause: str) -> None:
        self._outgoing.print(f"{self.arguments.kind or self.arguments.script}: {cause}")

    def is_fader(self, words: Words) -> bool:
        """Whether it sets a continuous parameter to a number."""
        member, words = self._target(words)
        parameter = member.spec.parameters.get(words[0]) if member and len(words) == 2 else None
        return bool(parameter and parameter.form == "number" and not isinstance(words[1], str))

    def is_quick(self, words: Words) -> bool:
        verb = self._target(words)[1][:1] or [None]
        return verb[0] in _QUICK or verb[0] in cells.VERBS or self.is_fader(words)

    def step_if_asked(self, words: Words) -> bool:
        """Unlike `handle`, this is safe while another thread carries out a message."""
        member, words = self._target(words)
        if words != ["step"]:
            return False
        for each in [member] if member else list(self.rack.members.values()):
            each.obj.step()
        return True

    def after_block(self) -> None:
        self._replies.send_due()
        if self.script and self._now() >= self.script.wakes_at:
            self.script.wake(wait=self._surroundings.seed is not None)
            self._has_script_run = True

    def tidy(self) -> None:
        self._protocol.report_changes()
        self.rack.tidy()
        if self.script and (self._has_script_run or stage.named.keys() != self._names):
            self._has_script_run = False
            self._expose()

    def close(self) -> None:
        if self.script:
            self.script.close()
        tempo.sync = None

    def _make(self) -> None:
        given, seed = self.arguments, self._surroundings.seed
        spec = SPECS[str(given.kind)]
        sounds = [parameter.name for parameter in spec.declared if parameter.form == "audio"]
        words, preset = given.settings, spec.preset(given.preset, {}) if given.preset else {}
        if seed is not None and "seed" in spec.parameters and "seed" not in [*words, *preset]:
            words = [*words, "seed", seed]
        wires = dict(zip(sounds, range(wire.INPUTS), strict=False))
        member = self.rack.create(spec.kind, _OWN, given.preset, ["state", "out", *words], wires)
        self._warn_of_channels(member)
        self._warn_of_midi(member)
        self.send(_OWN, "watch", 1)
        self.played.add(_OWN)

    def _warn_of_channels(self, member: Member) -> None:
        if (channels := member.player.settings.get("channels") or 1) > wire.OUTPUTS:
            self.complain(f"its {channels} channels take turns at the box's two outlets")

    def _warn_of_midi(self, member: Member) -> None:
        if member.player.settings.get("midi"):
            self.complain(f"{_NO_MIDI}: give its note replies to [makenote] and [noteout]")

    def _run_script(self, name: str) -> None:
        if self._surroundings.seed is not None:
            self._surroundings.server.setGlobalSeed(self._surroundings.seed)
        self.script = Script(self.rack.media.find(name), self._surroundings.server)
        self.script.start()
        if self.script.error:
            raise Refusal(f"{name} stopped there. When it is mended, send the box: restart")
        self._expose()

    def _expose(self) -> None:
        """An instrument goes by its `name`, or else by the script's variable."""
        assert self.script
        variables = self.script.variables.items()
        named = stage.named.copy()
        self._names = set(named)
        unnamed = [(n, obj) for n, obj in variables if isinstance(obj, Instrument) and not obj.name]
        found = {id(obj): (name, obj) for name, obj in [*unnamed, *named.items()]}
        for name, obj in found.values():
            if (member := self.rack.members.get(name)) and member.obj is obj:
                continue
            try:
                self.rack.expose(check_name(name), obj)
            except ValueError:  # no message could name it
                continue
            self.send(name, "watch", 1)

    def _target(self, words: Words) -> tuple[Member | None, Words]:
        """The object that a message is for, and the rest of the message."""
        if not self.script:
            return self.rack.members.get(_OWN), words
        member = self.rack.members.get(str(words[0]))
        return (member, words[1:]) if member else (None, words)

    def _handle(self, message: Words) -> None:
        member, words = self._target(message)
        if self.step_if_asked(message):
            return
        if not words or not isinstance(verb := words[0], str):
            raise ValueError("a message must begin with a verb or a parameter")
        if verb in OWN_OPTIONS:
            raise ValueError(f"{verb} is fixed: give it as an argument of the box")
        is_objects = member and (verb in member.spec.parameters or verb in member.verbs)
        if words[:2] == ["sync", "midi"]:
            raise ValueError(_NO_CLOCK)
        if words[:2] == ["fader", "bpm"]:
            verb, is_objects = "bpm", False
        if verb in TO_SERVER and not is_objects:
            self.played.add(verb)
            self.send("server", *words)
        elif not member:
            names = ", ".join(self.rack.members) or "none"
            hint = checks.suggestion(verb, self.rack.members) or f"; it has {names}"
            raise ValueError(f"there is no object named {verb!r}{hint}")
        elif verb == "cells":
            levels, column = cells.picture(member.player), cells.playhead(member.player)
            if column is not None:
                self._reply(member.name, "column", column)
            self._reply(member.name, "cells", *levels.shape, row=levels)
        else:
            self.played.add(member.name)
            self._play(member, words)

    def _play(self, member: Member, words: Words) -> None:
        if words[0] == "draw":
            words = ["cell", *cells.drawn(member.player, words[1:])]
        elif words == ["start"] and not self.script:  # there is nowhere to run but to the outlets
            words = ["out"]
        streams, channel = len(member.obj), member.player.settings.get("midi")
        self.send(member.name, *words)
        if len(member.obj) != streams:
            self._warn_of_channels(member)
        if not channel:
            self._warn_of_midi(member)
        if not self.script and _OWN not in self.rack.members:  # after `free`
            self._make()

    def _seconds(self) -> float:
        return float(self._now() / self._surroundings.server.getSamplingRate())

    def _pass_on(self, reply: Reply, _: Peer) -> None:
        name, verb = reply.address.split("/")[2:4]
        if reply.address == ERROR:
            self.complain(reply.words[1])
        elif verb == "levels":
            self._reply(name, "generation", *reply.words)
            self._outgoing.post("levels", *([name] if self.script else []), row=reply.row)
        elif reply.row is not None:
            self._reply(name, verb, row=reply.row)
        else:
            self._reply(name, verb, *reply.words)

    def _reply(self, name: str, *words: Any, row: Any = None) -> None:
        owner = [name] if self.script and name != "server" else []
        self._outgoing.post("reply", *owner, *map(_exact, words), row=row)


def _exact(word: Any) -> Any:
    """Pd would round a long whole number, such as a seed."""
    return str(word) if isinstance(word, int) and abs(word) > 2**24 else word
