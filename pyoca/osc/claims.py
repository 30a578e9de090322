"""Who keeps an object. Neither Pd nor a patch can tell the server that a box has gone."""

import time
from typing import NamedTuple

from pyoca.osc import limits
from pyoca.osc.clients import Client

UNANSWERED = 3  # times that a wish is made with no word from its rival, which has then gone
_MOST_CLAIMS = 64


class Wish(NamedTuple):
    kind: str
    preset: str | None

    def clashes(self, other: "Wish") -> bool:
        presets = {self.preset, other.preset}
        return self.kind != other.kind or (len(presets) == 2 and None not in presets)

    def __str__(self) -> str:
        return f"a {self.kind}" + (f" with the preset {self.preset}" if self.preset else "")


class Claims:
    """A box repeats its wish. One that was retyped leaves a wish that is no longer repeated."""

    def __init__(self) -> None:
        self._renewed: dict[tuple[Client, Wish], float] = {}
        self._challenges: dict[tuple[Client, Wish], int] = {}  # 0 once the rival has answered

    @property
    def clients(self) -> set[Client]:
        return {client for client, _ in self._renewed}

    def grants(self, name: str, client: Client, wish: Wish) -> bool:
        """False while it is too early to tell. A rival that is still there is an error."""
        now, claim = time.perf_counter(), (client, wish)
        rivals = [other for other in self._renewed if other[1].clashes(wish)]
        for owner, rival in rivals:
            count = self._challenges.get(claim)
            if owner is client and count != 0:
                continue
            if owner is client or now - self._renewed[owner, rival] <= limits.QUIET_SECONDS:
                self._challenge(claim, 1)
                raise ValueError(f"the name {name!r} is taken by {rival}")
        if any(owner is client for owner, _ in rivals):
            self._challenge(claim, self._challenges.get(claim, 0) + 1)
            if self._challenges[claim] < UNANSWERED:
                return False
        for other in rivals:
            del self._renewed[other]
        return True

    def renew(self, client: Client, wish: Wish) -> None:
        self._renewed.pop((client, wish), None)
        self._renewed[client, wish] = time.perf_counter()
        if len(self._renewed) > _MOST_CLAIMS:
            del self._renewed[next(iter(self._renewed))]
        self._challenges.pop((client, wish), None)
        self._challenges |= {claim: 0 for claim in self._challenges if claim[1].clashes(wish)}

    @property
    def silence(self) -> float:
        """Seconds since it was last asked for."""
        return time.perf_counter() - max(self._renewed.values(), default=0)

    @property
    def is_abandoned(self) -> bool:
        """Whether its owners talk on without asking for it. A silent one may only have stalled."""
        latest = {client: when for (client, _), when in self._renewed.items()}
        return all(
            client.heard - max(when, client.heard_since) > limits.QUIET_SECONDS / 2
            for client, when in latest.items()
        )

    def _challenge(self, claim: tuple[Client, Wish], count: int) -> None:
        self._challenges[claim] = count
        if len(self._challenges) > _MOST_CLAIMS:
            del self._challenges[next(iter(self._challenges))]
