"""What each message to an object does. A verb that all objects take is the method of its name."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from pyoca.engine.remote import CHANGE, Verb
from pyoca.objects import batch
from pyoca.osc import controls, edits, snapshots, work
from pyoca.osc.clients import Client
from pyoca.osc.edits import Edit, Setting
from pyoca.osc.member import Member
from pyoca.osc.messages import Words, are_same
from pyoca.osc.rack import Rack
from pyoca.osc.request import Request
from pyoca.osc.verbs import check_count
from pyoca.osc.watching import Watching

_TIMED = ("preset", "recall")


class ObjectVerbs:
    def __init__(
        self, rack: Rack, watching: Watching, refuse: Callable[[Client, str, str], None]
    ) -> None:
        self._rack, self._watching, self._refuse = rack, watching, refuse

    def carry_out(self, request: Request, member: Member, name: str, words: Words) -> str:
        """Return the verb's first name."""
        verb = member.verbs[name]
        timing: dict[str, Any] = {}
        if verb.changes:  # it may have no argument before its timing
            (_, *words), timing = edits.split_timing([name, *words])
        elif name in _TIMED:
            words, timing = edits.split_timing(words)
        check_count(name, verb, words)
        name = verb.same_as or name
        if verb.changes:
            self._rack.change(member, Edit(verb.changes(*words), timing=timing), request.charge)
        elif verb.act or verb.read:
            self._declared(request, member, verb, words)
        else:
            getattr(self, name)(request, member, *words, **timing)
        return name

    def parameter(self, request: Request, member: Member, name: str, words: Words) -> None:
        parameter = member.spec.parameters[name]
        if words or parameter.form == "code":
            words, timing = edits.split_timing(words)
            edit = edits.read(member.spec, [(name, words)])
            edit.timing = timing
            value = edit.values.get(name)
            is_rounded = type(value) is int and [value] != words
            if not (is_rounded and self._has(member, name, [value])):  # a fader's every move
                self._rack.change(member, edit, request.charge)
        elif parameter.is_textual and name in member.wires:
            request.answer(request.address, "input", member.wires[name].word)
        else:
            value = member.words(parameter, self._rack.media)
            value = value or ["none" if parameter.form == "audio" else "python"]
            request.answer(request.address, *value)

    def fader(self, request: Request, member: Member, name: Any, position: Any = None) -> None:
        parameter = member.spec.parameter(name)
        fader = controls.fader(parameter)
        if position is None:
            words = [name] if request.address.endswith("/fader") else []
            value = member.words(parameter, self._rack.media) or [None]
            request.answer(request.address, *words, fader.position(value[0]))
        elif not self._has(member, name, words := [fader.value(position)]):
            self.parameter(request, member, name, words)

    def settings(self, request: Request, member: Member, *words: Any) -> None:
        if words:
            self._set(request, member, edits.split(edits.names(member.spec), words))
        else:
            request.report(lambda: member.settings(self._rack.media))

    def resume(self, request: Request, member: Member, *words: Any) -> None:
        given = edits.split(edits.names(member.spec), words)
        if self._attempt(request, member, given) is None:
            return
        # Values may fit only as a whole, so first leave out just one. Then take each by itself.
        for at in range(len(given)):
            if self._attempt(request, member, given[:at] + given[at + 1 :]) is None:
                given = [given[at]]
                break
        for setting in given:
            if cause := self._attempt(request, member, [setting]):
                self._refuse(request.client, request.address, cause)

    def preset(self, request: Request, member: Member, name: Any, **timing: Any) -> None:
        edit = edits.read(member.spec, [("preset", [name])])
        edit.timing = timing
        self._rack.change(member, edit, request.charge)

    def state(self, request: Request, member: Member, *words: Any) -> None:
        if not words:
            request.report(member.state)
            return
        state = member.read_state(list(words))
        request.charge(2 * CHANGE)
        member.switch(*state, request.calls)

    def out(self, request: Request, member: Member, *channel: Any) -> None:
        self.state(request, member, "out", *channel)

    def start(self, request: Request, member: Member) -> None:
        self.state(request, member, "start")

    def stop(self, request: Request, member: Member) -> None:
        self.state(request, member, "stop")

    def step(self, request: Request, member: Member) -> None:
        request.charge(work.Estimate(self._rack.members).stepping(member))
        member.obj.step()

    def reset(self, request: Request, member: Member) -> None:
        request.charge(member.load.rebuild)
        member.obj.reset()

    def free(self, request: Request, member: Member) -> None:
        request.calls.append(member.obj.stop)  # after any start that the bundle holds
        self._rack.free(member)

    def cell(self, request: Request, member: Member, *words: Any) -> None:
        request.charge(member.load.refresh)
        place = controls.rounded(list(words[:-1]))
        index = place[0] if len(place) == 1 else tuple(place)
        try:
            member.obj.setCell(index, words[-1])
        except ValueError:  # a fader, on cells whose states are whole
            member.obj.setCell(index, controls.rounded([words[-1]])[0])

    def keys(self, request: Request, member: Member, *voices: Any) -> None:
        if voices:
            self._set(request, member, [("keys", list(voices))])
        else:
            request.answer(request.address, member.keys)

    def key(self, request: Request, member: Member, pitch: Any, velocity: Any) -> None:
        if not member.keyboard:
            raise ValueError("it has no voices for keys yet: first send keys 8")
        request.charge(member.load.rebuild)
        if (voice := member.keyboard.play(pitch, velocity)) is not None:
            with batch.together():
                member.obj.change(freq=list(member.keyboard.frequencies))
                member.between_blocks(partial(member.player.trigger, voice))

    def input(self, request: Request, member: Member, slot: Any, source: Any) -> None:
        edit = Edit(wires={edits.input_name(member.spec, slot): source})
        self._rack.change(member, edit, request.charge)

    def watch(self, request: Request, member: Member, on: Any, *topics: Any) -> None:
        self._watching.watch(request.client, member, on, topics)

    def store(self, request: Request, member: Member, slot: Any) -> None:
        fill = snapshots.storing(self._rack, member, slot)
        request.charge(member.load.refresh)
        request.ask(member, member.player.capture, lambda write: fill(write()))

    def recall(self, request: Request, member: Member, slot: Any, **timing: Any) -> None:
        snapshots.recall(self._rack, member, slot, request.charge, **timing)

    def _declared(self, request: Request, member: Member, verb: Verb, words: Words) -> None:
        cost, player, read = verb.cost(member.load, len(words)), member.player, verb.read
        if cost > max(request.burst, member.load.refresh):
            raise ValueError("that is too much at once for an object of this size")
        request.charge(cost)
        if verb.act:
            verb.act(member.obj, *words)
        if read:
            address = f"/pyoca/{member.name}/{verb.reply}"
            request.ask(
                member,
                lambda: (player.automaton.generation, read(player)),
                lambda found: request.answer(address, found[0], row=np.array(found[1], float)),
            )

    def _has(self, member: Member, name: str, words: Words) -> bool:
        parameter = member.spec.parameters.get(name)
        present = member.words(parameter, self._rack.media) if parameter else None
        return present is not None and are_same(present, words)

    def _set(self, request: Request, member: Member, given: Sequence[Setting]) -> None:
        """What is already so is left alone: setting `seed` or `init` would restart the cells."""
        is_whole = any(name == "preset" for name, _ in given)
        fresh = [setting for setting in given if is_whole or not self._has(member, *setting)]
        parameters = (member.spec.parameters.get(name) for name, _ in fresh)
        if any(p and (p.form == "list" or p.name == "init") for p in parameters):
            # The size would otherwise follow them.
            fresh += [setting for setting in given if setting[0] == "size"]
        if any(name == "rule" for name, _ in fresh):  # it would put its own in their place
            own = {parameter.name for parameter in member.spec.declared if parameter.of_rule}
            fresh += [setting for setting in given if setting[0] in own]
        edit = edits.read(member.spec, fresh)
        state = member.read_state(edit.state) if edit.state else None
        self._rack.change(member, edit, request.charge)
        if state and state != member.read_state(member.state()):
            member.switch(*state, request.calls)

    def _attempt(self, request: Request, member: Member, given: Sequence[Setting]) -> str | None:
        """The cause, if it is refused."""
        work_before, request.work = request.work, 0.0
        try:
            self._set(request, member, given)
        except (ValueError, TypeError, OSError) as error:
            return str(error)
        finally:
            request.work += work_before
        return None
