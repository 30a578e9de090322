"""What each message to the server does. A verb is the method of its name."""

import time
from typing import Any

import pyoca
from pyoca import checks
from pyoca.engine.planner import read_fade
from pyoca.engine.registry import SPECS
from pyoca.engine.remote import CHANGE
from pyoca.engine.tempo import check_bpm, tempo
from pyoca.objects import stage
from pyoca.osc import controls, edits, scores, work
from pyoca.osc.claims import Wish
from pyoca.osc.member import Member
from pyoca.osc.messages import Reply, new_id
from pyoca.osc.object_verbs import ObjectVerbs
from pyoca.osc.rack import Rack, check_name
from pyoca.osc.request import Request
from pyoca.osc.watching import Watching

_NO_NAME = "-"
_HUSH_MARGIN = 0.1  # seconds by which the audio thread may be behind


def _wish(kind: Any, preset: Any) -> Wish:
    kind = checks.choice("the kind", kind, SPECS)
    presets = SPECS[kind].presets
    return Wish(kind, None if preset is None else checks.choice("the preset", preset, presets))


class ServerVerbs:
    def __init__(
        self, rack: Rack, objects: ObjectVerbs, watching: Watching, port: int | None
    ) -> None:
        self._rack, self._objects, self._watching, self._port = rack, objects, watching, port
        self._boot_id = new_id()

    def ping(self, request: Request) -> None:
        request.answer("/pyoca/server/pong", pyoca.__version__, self._boot_id)

    def reply(self, request: Request, port: Any) -> None:
        client, port = request.client, checks.integer("the port", port, 0, 65_535)
        if port == self._port:
            raise ValueError(f"the port must not be the server's own, {port}")
        client.destination = (client.peer[0], port, *client.peer[2:]) if port else client.peer
        self._watching.remember(client)

    def list(self, request: Request) -> None:
        members = (member for member in self._rack.members.values() if not member.parked)
        words = [word for member in members for word in (member.spec.kind, member.name)]
        request.answer("/pyoca/server/list", *words)

    def new(self, request: Request, kind: Any, name: Any, *words: Any) -> None:
        spec, name = SPECS[_wish(kind, None).kind], check_name(name)
        has_preset = bool(words) and (len(words) == 1 or words[0] not in edits.names(spec))
        if (old := self._rack.members.get(name)) and old.parked:
            self._rack.free(old)
        self._provide(
            request, name, _wish(kind, words[0] if has_preset else None), words[has_preset:]
        )

    def keep(self, request: Request, kind: Any, name: Any, preset: Any = None) -> None:
        if found := self._claim(request, check_name(name), _wish(kind, preset)):
            member = found[0]
            request.answer(f"/pyoca/{member.name}/kept", member.identity, int(member.is_kept))

    def hold(self, request: Request, box: Any, kind: Any, name: Any, preset: Any = None) -> None:
        box, wish = checks.integer("the box", box, 0, 2**24), _wish(kind, preset)
        if name == _NO_NAME:  # the same when it is asked again, and unlike any other box's
            mark = hash((self._boot_id, request.client.peer, box)) % 2**32
            name = f"{wish.kind[:20]}-x{mark:08x}"
        if found := self._claim(request, check_name(name), wish):
            member, is_new = found
            facts = member.identity, int(member.is_kept), int(is_new), float(member.player.sr)
            request.answer("/pyoca/server/held", box, member.name, *facts)

    def bpm(self, request: Request, value: Any = None) -> None:
        if value is not None:
            after = work.Estimate(self._rack.members, bpm=check_bpm(value)).share
            self._rack.budget.approve_share(self._rack.work(), after)
        self._tempo(request, "bpm", value)

    def beats(self, request: Request, value: Any = None) -> None:
        halves = controls.rounded([2 * value])[0] / 2 if type(value) is float else value
        self._tempo(request, "beats", halves)

    def position(self, request: Request, value: Any = None) -> None:
        self._tempo(request, "position", value)

    def sync(self, request: Request, value: Any = None) -> None:
        self._tempo(request, "sync", value)

    def hush(self, request: Request, *fade: Any) -> None:
        seconds = read_fade(edits.length("hush", list(fade))) if fade else stage.HUSH_SECONDS
        stage.hush(seconds)
        for member in self._rack.members.values():
            member.hushed_until = time.perf_counter() + seconds + _HUSH_MARGIN
            reply = Reply(f"/pyoca/{member.name}/hush", [float(seconds)])
            self._rack.outbox.tell(member.feed, "voices", reply)

    def save_midi(self, request: Request, file: Any, bars: Any = 4, *names: Any) -> None:
        scores.save(self._rack, file, bars, names)

    def record_midi(self, request: Request, file: Any, *names: Any) -> None:
        scores.record(self._rack, file, names)

    def fader(self, request: Request, name: Any, position: Any = None) -> None:
        checks.choice("the server's fader", name, ["bpm"])
        if position is not None:
            self.bpm(request, controls.BPM.value(position))
        else:
            words = ["bpm"] if request.address.endswith("/fader") else []
            request.report(lambda: [*words, controls.BPM.position(tempo.bpm)])

    def _tempo(self, request: Request, name: str, value: Any) -> None:
        if value is None:
            request.report(lambda: ["none" if (now := getattr(tempo, name)) is None else now])
        else:
            setattr(tempo, name, value)

    def _provide(self, request: Request, name: str, wish: Wish, words: Any = ()) -> Member:
        member = self._rack.members.get(name)
        if member is None:
            request.charge(10 * CHANGE)
            member = self._rack.create(wish.kind, name, wish.preset, words)
            if request.is_bundle:  # so that it begins with the rest of the bundle
                member.obj.reset()
            return member
        if member.spec.kind != wish.kind:
            raise ValueError(f"the name {name!r} is taken by a {member.spec.kind}")
        if wish.preset and wish.preset != member.preset:
            edit = edits.Edit(preset=wish.preset)
            if not (member.is_exposed or member.keyboard):  # a stereo preset is to be stereo
                made = member.spec.defaults | member.spec.preset(wish.preset, {})
                edit.values = {p.name: made[p.name] for p in member.spec.declared if p.fixed}
            self._rack.change(member, edit, request.charge)
            member.preset = wish.preset
            self._rack.changed.add(member)
        if words:
            self._objects.settings(request, member, *words)
            self._rack.changed.add(member)
        return member

    def _claim(self, request: Request, name: str, wish: Wish) -> tuple[Member, bool] | None:
        """The object and whether it is new, or None while another box may still have the name."""
        client, old = request.client, self._rack.members.get(name)
        client.keeps = True
        self._watching.remember(client)
        if old and old.parked and client not in old.claims.clients:
            self._rack.free(old)
        elif old and (old.is_kept or old.spec.kind == wish.kind):
            if not old.claims.grants(name, client, wish):
                return None
            if old.spec.kind != wish.kind:
                self._rack.free(old)
        is_new = name not in self._rack.members
        member = self._provide(request, name, wish)
        member.is_kept |= is_new
        member.claims.renew(client, wish)
        member.wake()
        return member, is_new
