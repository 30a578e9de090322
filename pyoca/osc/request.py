"""One packet on its way through the server."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from pyoca.objects.batch import Calls
from pyoca.osc.clients import Client
from pyoca.osc.member import Member
from pyoca.osc.messages import Reply, Send, Words

PATIENCE = 2.0  # seconds to wait for an audio thread that may have been stopped


@dataclass
class Request:
    """Attributes:
    burst: The most work that it may give the audio thread, in seconds.
    work: What it has given so far.
    calls: What is to happen in the same block as the packet's changes.
    afterwards: What needs those changes to have been made, with the address that asked for it.
    """

    client: Client
    send: Send
    is_bundle: bool
    burst: float
    work: float = 0.0
    address: str = ""
    calls: Calls = field(default_factory=Calls)
    afterwards: list[tuple[str, Callable[[], object]]] = field(default_factory=list)

    def charge(self, work: float) -> None:
        """The first message always fits, as a budget allows nothing that is too much by itself."""
        if self.work and self.work + work > self.burst:
            raise ValueError("the bundle is too much work for one block: split it")
        self.work += work

    def answer(self, address: str, *words: Any, row: Any = None) -> None:
        self.send(Reply(address, words, row), self.client.destination)

    def report(self, words: Callable[[], Words]) -> None:
        """Answer at the message's own address, once the packet's changes have been made."""
        address = self.address
        self.afterwards.append((address, lambda: self.answer(address, *words())))

    def ask(self, member: Member, question: Callable[[], Any], then: Callable[[Any], Any]) -> None:
        """Put a question between two blocks, in its turn among the changes."""
        answers: list[Any] = []
        bridge = member.bridge

        def finish() -> None:
            deadline = time.perf_counter() + PATIENCE
            while not answers and time.perf_counter() < deadline:
                bridge.settle()
                if not answers:  # a bundle waits for the next block, even for a stopped object
                    time.sleep(0.0005)
            then(answers[0] if answers else question())

        member.between_blocks(lambda: answers.append(question()))
        self.afterwards.append((self.address, finish))
