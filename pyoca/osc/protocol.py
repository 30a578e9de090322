"""Find each message its verb, and answer what is refused. docs/osc.md is the reference."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import partial

import pyo

from pyoca.engine.remote import Verb
from pyoca.objects import batch
from pyoca.osc import controls
from pyoca.osc.budget import NoRoom
from pyoca.osc.clients import Client, Clients
from pyoca.osc.messages import ERROR, Message, Reply, Words
from pyoca.osc.object_verbs import ObjectVerbs
from pyoca.osc.rack import Rack
from pyoca.osc.request import PATIENCE, Request
from pyoca.osc.server_verbs import ServerVerbs
from pyoca.osc.verbs import SERVER_VERBS, check_count, find_verb
from pyoca.osc.watching import Watching

_LONGEST_ADDRESS, _LONGEST_CAUSE = 200, 700  # together they fit in a message for Max

_log = logging.getLogger("pyoca")


def _cut(text: str, size: int) -> str:
    return text.encode(errors="replace")[:size].decode(errors="ignore")


def _arguments(verb: Verb, words: Words) -> Words | None:
    """A verb that takes none takes a button's press, and its release is None."""
    if verb.usage or not controls.is_button(words):
        return words
    return [] if words[0] else None


class Protocol:
    """It knows no socket and has no thread. One thread at a time may use it.

    Args:
        port: The one that messages come in by, to which no reply may be sent.
    """

    def __init__(self, rack: Rack, port: int | None = None) -> None:
        self.rack, self.clients = rack, Clients()
        self._watching = Watching(rack, self.clients)
        self._objects = ObjectVerbs(rack, self._watching, self.refuse)
        self._server = ServerVerbs(rack, self._objects, self._watching, port)

    def handle(self, messages: list[Message], client: Client) -> float:
        """Carry out a packet, and return the seconds of work that it gives the audio thread."""
        request = Request(client, self.rack.outbox.send, len(messages) > 1, self.rack.budget.burst)
        with batch.together() if request.is_bundle else nullcontext(batch.Calls()) as calls:
            for request.address, words in messages:
                with self._refusing(client, request.address):
                    try:
                        self._dispatch(request, words)
                    except NoRoom:
                        if not self.rack.free_parked():
                            raise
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
            cause = _cut(" ".join(self.rack.media.private(cause).split()), _LONGEST_CAUSE)
            words = _cut(address, _LONGEST_ADDRESS) or "?", cause
            self.rack.outbox.send(Reply(ERROR, words), client.destination)

    def report_changes(self) -> None:
        self._watching.report_changes()

    @contextmanager
    def _refusing(self, client: Client, address: str) -> Iterator[None]:
        try:
            yield
        except (ValueError, TypeError, OSError, ImportError, pyo.PyoError) as error:
            self.refuse(client, address, str(error))
        except Exception as error:
            _log.exception("the message %r failed", address[:_LONGEST_ADDRESS])
            self.refuse(client, address, f"internal error: {error!r}")

    def _dispatch(self, request: Request, words: Words | None) -> None:
        parts = request.address.split("/")
        if len(parts) < 4 or parts[:2] != ["", "pyoca"] or not all(parts[2:]):
            raise ValueError("an address must be /pyoca/NAME/VERB")
        _, _, name, verb, *fixed = parts
        words = controls.from_address(verb, fixed, words or []) if fixed else words
        if words is None:
            return
        if name != "server":
            self._to_object(request, name, verb, words)
            return
        declared = find_verb(SERVER_VERBS, "the server", verb)
        if (words := _arguments(declared, words)) is not None:
            check_count(verb, declared, words)
            getattr(self._server, verb)(request, *words)

    def _to_object(self, request: Request, name: str, verb: str, words: Words) -> None:
        member = self.rack.find(name)
        if member.parked and request.client not in member.claims.clients:
            raise ValueError(f"there is no object named {name!r}")
        spec = member.spec
        if verb in spec.parameters and (verb != "input" or len(words) < 2):
            self._objects.parameter(request, member, verb, words)
        else:
            declared = find_verb(member.verbs, f"a {spec.kind}", verb, spec.parameters)
            if (given := _arguments(declared, words)) is None:
                return
            verb = self._objects.carry_out(request, member, verb, given)
        if verb not in ("step", "watch", "key") and name in self.rack.members:
            self.rack.changed.add(member)
