"""What each address does. docs/osc.md is the reference."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from functools import partial
from typing import Any

import pyo

import pyoca
from pyoca import checks
from pyoca.automata.world import ALIVE
from pyoca.engine import snapshot
from pyoca.engine.base import Engine
from pyoca.engine.changes import Change
from pyoca.engine.registry import SPECS
from pyoca.jit import Floats
from pyoca.objects import batch
from pyoca.osc import limits, snapshots, work
from pyoca.osc.clients import Client, Clients
from pyoca.osc.feeds import TOPICS, Sender
from pyoca.osc.media import Media
from pyoca.osc.member import STATES, Member, Words
from pyoca.osc.packets import ERROR, Message, encode, encode_row, new_id
from pyoca.osc.rack import Rack, check_name
from pyoca.osc.request import PATIENCE, Request
from pyoca.osc.transport import Transport
from pyoca.osc.verbs import CONWAY_VERBS, OBJECT_VERBS, SERVER_VERBS, check_count, split_settings

_LONGEST_ADDRESS, _LONGEST_CAUSE = 200, 700  # together they fit in a message for Max

_log = logging.getLogger("pyoca")


def _cut(text: str, size: int) -> str:
    return text.encode(errors="replace")[:size].decode(errors="ignore")


def _present_levels(engine: Engine) -> Floats:
    if engine._stepped or engine._unheard:  # the cells have moved on since they were last heard
        engine.refresh()
    return engine.levels


class Protocol:
    """Each verb is the method of its name. One thread at a time may use it."""

    def __init__(self, transport: Transport, sender: Sender, media: Media) -> None:
        self.rack, self.clients = Rack(sender, media), Clients()
        self._transport, self._sender, self._media = transport, sender, media
        self._boot_id = new_id()

    def handle(self, messages: list[Message], client: Client) -> float:
        """Carry out a packet, and return the seconds of work that it gives the audio thread."""
        request = Request(client, len(messages) > 1)
        with batch.together() if request.is_bundle else nullcontext(batch.Calls()) as calls:
            for request.address, words in messages:
                with self._refusing(client, request.address):
                    self._dispatch(request, words)
            if request.is_bundle and request.calls:
                done = threading.Event()
                calls += [*request.calls, done.set]
                # Or a later message's stop could come before this bundle's start.
                request.afterwards.insert(0, ("", partial(done.wait, PATIENCE)))
        if not request.is_bundle:
            for call in request.calls:
                call()
        for address, finish in request.afterwards:
            with self._refusing(client, address):
                finish()
        return request.work

    def refuse(self, client: Client, address: str, cause: str) -> None:
        if address != ERROR:  # or two servers could answer each other for ever
            cause = _cut(" ".join(self._media.private(cause).split()), _LONGEST_CAUSE)
            self._answer(client, ERROR, _cut(address, _LONGEST_ADDRESS) or "?", cause)

    def report_changes(self) -> None:
        while self.rack.changed:
            member = self.rack.changed.pop()
            if member.feed.audience["voices"]:
                member.bridge.post(Change(action=member.feed.glance))
            if member.feed.audience["settings"]:
                packet = encode(f"/pyoca/{member.name}/settings", *member.settings(self._media))
                if packet != member.reported:
                    member.reported = packet
                    self._sender.send(member.feed, "settings", packet)

    @contextmanager
    def _refusing(self, client: Client, address: str) -> Iterator[None]:
        try:
            yield
        except (ValueError, TypeError, OSError, pyo.PyoError) as error:
            self.refuse(client, address, str(error))
        except Exception as error:
            _log.exception("the message %r failed", address[:_LONGEST_ADDRESS])
            self.refuse(client, address, f"internal error: {error!r}")

    def _answer(self, client: Client, address: str, *words: Any) -> None:
        self._transport.send(encode(address, *words), client.destination)

    def _dispatch(self, request: Request, words: Words) -> None:
        parts = request.address.split("/")
        if len(parts) != 4 or parts[1] != "pyoca":
            raise ValueError("an address must be /pyoca/NAME/VERB")
        name, verb = parts[2:]
        if name == "server":
            check_count(SERVER_VERBS, "the server", verb, words)
            getattr(self, f"_{verb}")(request, *words)
            return
        member = self.rack.find(name)
        verbs = CONWAY_VERBS if member.spec.kind == "conway" else OBJECT_VERBS
        if verb in member.spec.parameters and (verb != "input" or len(words) < 2):
            self._parameter(request, member, verb, words)
        else:
            check_count(verbs, f"a {member.spec.kind}", verb, words, member.spec.parameters)
            getattr(self, f"_{verb}")(request, member, *words)
        if verb not in ("step", "evolve", "watch") and name in self.rack.members:
            self.rack.changed.add(member)

    def _watchers(self) -> list[tuple[Member, Client]]:
        return [(m, client) for m in self.rack.members.values() for client in m.feed.watchers]

    def _remember(self, client: Client) -> None:
        self.clients.remember(client, {watcher for _, watcher in self._watchers()})

    # The server's verbs.

    def _ping(self, request: Request) -> None:
        self._answer(request.client, "/pyoca/server/pong", pyoca.__version__, self._boot_id)

    def _reply(self, request: Request, port: Any) -> None:
        client, port = request.client, checks.integer("the port", port, 0, 65_535)
        if port == self._transport.port:
            raise ValueError(f"the port must not be the server's own, {port}")
        client.destination = (client.peer[0], port, *client.peer[2:]) if port else client.peer
        self._remember(client)

    def _list(self, request: Request) -> None:
        words = [word for m in self.rack.members.values() for word in (m.spec.kind, m.name)]
        self._answer(request.client, "/pyoca/server/list", *words)

    def _new(self, request: Request, kind: Any, name: Any, preset: Any = None) -> Member:
        kind, name = checks.choice("the kind", kind, SPECS), check_name(name)
        if preset is not None:
            preset = checks.choice("the preset", preset, SPECS[kind].presets)
        member = self.rack.members.get(name)
        if member is None:
            request.charge(10 * work.CHANGE)
            member = self.rack.create(kind, name, preset)
            if request.is_bundle:  # so that it begins with the rest of the bundle
                member.obj.reset()
        elif member.spec.kind != kind:
            raise ValueError(f"the name {name!r} is taken by a {member.spec.kind}")
        elif preset and preset != member.preset:
            self._preset(request, member, preset)
            member.preset = preset
            self.rack.changed.add(member)
        return member

    def _keep(self, request: Request, kind: Any, name: Any, preset: Any = None) -> None:
        is_new = check_name(name) not in self.rack.members
        member = self._new(request, kind, name, preset)
        if is_new or member.kept_at:
            member.kept_at = time.monotonic()
        request.client.keeps = True
        owned = int(bool(member.kept_at))
        self._answer(request.client, f"/pyoca/{member.name}/kept", member.identity, owned)

    # An object's verbs.

    def _parameter(self, request: Request, member: Member, name: str, words: Words) -> None:
        parameter = member.spec.parameters[name]
        if parameter.form == "code":
            raise ValueError(f"{name} is a function, and can only be set from Python")
        if not words:
            value = member.words(parameter, self._media)
            value = value or ["none" if parameter.form == "audio" else "python"]
            self._answer(request.client, request.address, *value)
        elif parameter.is_textual:
            self.rack.change(member, {name: parameter.from_words(words)}, request.charge)
        elif len(words) == 1:
            self.rack.wire(member, name, words[0], request.charge)
        else:
            raise ValueError(f"{name} takes one source, not {len(words)}")

    def _settings(self, request: Request, member: Member, *words: Any) -> None:
        if not words:
            self._report(request, lambda: member.settings(self._media))
            return
        given, parameters = split_settings(member.spec, words), member.spec.parameters
        state = given.pop("state", None)
        wires = {name: value for name, value in given.items() if not parameters[name].is_textual}
        values = {
            name: parameters[name].from_words(value)
            for name, value in given.items()
            if name not in wires and not self._has(member, name, value)
        }
        if "size" in given and values.keys() & {"sounds", "freqs", "init"}:
            values["size"] = parameters["size"].from_words(given["size"])
        if values:
            self.rack.change(member, values, request.charge)
        for name, value in wires.items():
            if not self._has(member, name, value):
                with self._refusing(request.client, request.address):
                    self._parameter(request, member, name, value)
        if state and state != member.state():
            self._state(request, member, *state)

    def _has(self, member: Member, name: str, words: Words) -> bool:
        """Whether that is the value already, as closely as a message can give it."""
        present = member.words(member.spec.parameters[name], self._media)
        return present is not None and encode("/", *present) == encode("/", *words)

    def _report(self, request: Request, words: Callable[[], Words]) -> None:
        address = request.address
        request.afterwards.append(
            (address, lambda: self._answer(request.client, address, *words()))
        )

    def _preset(self, request: Request, member: Member, name: Any) -> None:
        spec, present = member.spec, member.engine.settings
        values = {p.name: p.default for p in spec.declared if p.is_textual}
        values |= spec.preset(name, {})
        if "size" in values and values["size"] != present["size"]:
            values["size"] = int(values["size"])  # a default size would yield to the present one
        self.rack.change(member, values, request.charge)

    def _state(self, request: Request, member: Member, *words: Any) -> None:
        if not words:
            self._report(request, member.state)
            return
        state = checks.choice("the state", words[0], STATES)
        check_count(OBJECT_VERBS, "", state, list(words[1:]))
        last = member.bridge.server.getNchnls() - 1
        channel = checks.integer("the channel", words[1], 0, last) if words[1:] else None
        request.charge(2 * work.CHANGE)
        member.switch(state, channel, request.calls)

    def _out(self, request: Request, member: Member, *channel: Any) -> None:
        self._state(request, member, "out", *channel)

    def _start(self, request: Request, member: Member) -> None:
        self._state(request, member, "start")

    def _stop(self, request: Request, member: Member) -> None:
        self._state(request, member, "stop")

    def _step(self, request: Request, member: Member) -> None:
        request.charge(self.rack.stepping(member))
        member.obj.step()

    _evolve = _step

    def _reset(self, request: Request, member: Member) -> None:
        request.charge(member.load.rebuild)
        member.obj.reset()

    def _free(self, request: Request, member: Member) -> None:
        request.calls.append(member.obj.stop)  # after any start that the bundle holds
        self.rack.free(member)

    def _cell(self, request: Request, member: Member, *words: Any) -> None:
        request.charge(member.load.refresh)
        member.obj.setCell(words[0] if len(words) == 2 else words[:2], words[-1])

    def _input(self, request: Request, member: Member, slot: Any, source: Any) -> None:
        slots = [p.name for p in member.spec.declared if p.form in ("audio", "trigger")]
        if not isinstance(slot, str):
            slot = slots[checks.integer("the slot", slot, 0, len(slots) - 1)]
        self.rack.wire(member, checks.choice("the slot", slot, slots), source, request.charge)

    def _watch(self, request: Request, member: Member, on: Any, *words: Any) -> None:
        # Pd passes on a missing argument as 0.
        topics = {checks.choice("the topic", word, TOPICS) for word in words if word != 0}
        client, feed, topics = request.client, member.feed, topics or {"levels"}
        if not checks.flag("watch", on):
            feed.audience = {
                t: c - {client} if t in topics else c for t, c in feed.audience.items()
            }
            return
        fresh = {topic for topic in topics if client not in feed.audience[topic]}
        if not fresh:
            if "settings" in topics and not member.kept_at:  # a script may have changed them
                self.rack.changed.add(member)
            return
        if client not in feed.watchers:
            self._make_room_to_watch()
        before, old = self.rack.work(), feed.audience
        feed.audience = {t: c | {client} if t in fresh else c for t, c in old.items()}
        try:
            self.rack.require_time(before)
        except ValueError:
            feed.audience = old
            raise
        self._remember(client)
        if "settings" in fresh:
            member.reported = b""
        self.rack.changed.add(member)

    def _make_room_to_watch(self) -> None:
        if len(watchers := self._watchers()) >= limits.WATCHERS:
            member, client = min(watchers, key=lambda watcher: watcher[1].heard)
            if not client.is_quiet:
                raise ValueError(f"the server has its limit of {limits.WATCHERS} watchers")
            member.feed.drop({client})

    def _row(self, request: Request, member: Member, verb: str, read: Callable[[Any], Any]) -> None:
        def answer(found: tuple[int, Any]) -> None:
            for packet in encode_row(f"/pyoca/{member.name}/{verb}", *found):
                self._transport.send(packet, request.client.destination)

        engine = member.engine
        request.charge(member.load.refresh)
        request.ask(member, lambda: (engine.automaton.generation, read(engine)), answer)

    def _levels(self, request: Request, member: Member) -> None:
        self._row(request, member, "levels", _present_levels)

    def _play(self, request: Request, member: Member) -> None:
        self._row(request, member, "partials", lambda engine: engine.automaton._pairs(ALIVE))

    def _seed(self, request: Request, member: Member, *words: Any) -> None:
        pairs = [checks.number("each frequency and amplitude", word) for word in words]
        cost = work.seeding(len(pairs) // 2, member.load.width)
        if cost > limits.BURST_SECONDS:
            raise ValueError("that is too many pairs at once for a world of this size")
        request.charge(cost)
        member.obj.seed(pairs)

    def _store(self, request: Request, member: Member, slot: Any) -> None:
        fill = snapshots.storing(member, slot, self._media)
        request.charge(member.load.refresh)
        request.ask(member, partial(snapshot.capture, member.engine), lambda write: fill(write()))

    def _recall(self, request: Request, member: Member, slot: Any) -> None:
        snapshots.recall(member, slot, self.rack, self._media, request.charge)
