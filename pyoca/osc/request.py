"""One packet on its way through the server."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from pyoca.engine.changes import Change
from pyoca.objects.batch import Calls
from pyoca.osc import limits
from pyoca.osc.clients import Client
from pyoca.osc.member import Member

PATIENCE = 2.0  # seconds to wait for an audio thread that may have been stopped


@dataclass
class Request:
    """Attributes:
    calls: What is to happen in the same block as the packet's changes.
    afterwards: What needs those changes to have been made, with the address that asked for it.
    work: The seconds that it all gives the audio thread.
    """

    client: Client
    is_bundle: bool
    address: str = ""
    calls: Calls = field(default_factory=Calls)
    afterwards: list[tuple[str, Callable[[], object]]] = field(default_factory=list)
    work: float = 0.0

    def charge(self, work: float) -> None:
        """The first message always fits, as `Rack` allows nothing that is too much by itself."""
        if self.work and self.work + work > limits.BURST_SECONDS:
            raise ValueError("the bundle is too much work for one block: split it")
        self.work += work

    def ask(self, member: Member, question: Callable[[], Any], then: Callable[[Any], Any]) -> None:
        """Put a question between two blocks, in its turn among the changes."""
        answers: list[Any] = []

        def finish() -> None:
            deadline = time.monotonic() + PATIENCE
            while not answers and time.monotonic() < deadline:
                member.bridge.settle()
                if not answers:  # a bundle waits for the next block, even for a stopped object
                    time.sleep(0.0005)
            then(answers[0] if answers else question())

        member.bridge.post(Change(action=lambda: answers.append(question())))
        self.afterwards.append((self.address, finish))
