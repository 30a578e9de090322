"""Who is told of which object."""

from typing import Any

from pyoca import checks
from pyoca.osc import limits
from pyoca.osc.clients import Client, Clients
from pyoca.osc.feeds import TOPICS
from pyoca.osc.member import Member
from pyoca.osc.messages import ERROR, Reply
from pyoca.osc.rack import Rack


class Watching:
    def __init__(self, rack: Rack, clients: Clients) -> None:
        self._rack, self._clients = rack, clients

    def remember(self, client: Client) -> None:
        self._clients.remember(client, {watcher for _, watcher in self._watchers()})

    def watch(self, client: Client, member: Member, on: Any, words: tuple[Any, ...]) -> None:
        # Pd passes on a missing argument as 0.
        topics = {checks.choice("the topic", word, TOPICS) for word in words if word != 0}
        rack, feed, topics = self._rack, member.feed, topics or {"levels"}
        if not checks.flag("watch", on):
            feed.audience = {
                t: c - {client} if t in topics else c for t, c in feed.audience.items()
            }
            return
        fresh = {topic for topic in topics if client not in feed.audience[topic]}
        if not fresh:
            if "settings" in topics and not member.is_kept:  # a script may have changed them
                rack.changed.add(member)
            return
        if client not in feed.watchers:
            self._make_room()
        before, old = rack.work(), feed.audience
        feed.audience = {t: c | {client} if t in fresh else c for t, c in old.items()}
        try:
            rack.budget.approve_share(before, rack.work())
        except ValueError:
            feed.audience = old
            raise
        self.remember(client)
        if "settings" in fresh:
            member.reported = []
        rack.changed.add(member)

    def report_changes(self) -> None:
        rack = self._rack
        while rack.changed:
            member = rack.changed.pop()
            if member.feed.audience["voices"]:
                member.between_blocks(member.feed.glance)
                self._warn_of_unheard(member)
            if member.feed.audience["settings"]:
                words = member.settings(rack.media)
                if words != member.reported:
                    member.reported = words
                    reply = Reply(f"/pyoca/{member.name}/settings", words)
                    rack.outbox.tell(member.feed, "settings", reply)

    def _warn_of_unheard(self, member: Member) -> None:
        """Whoever makes the sound from the replies should know what is missing from it."""
        known, values, remote = member.unheard, member.player.settings, member.spec.remote
        member.unheard = {*remote.unheard(values), *["keys"] * bool(member.keyboard)}
        if values["loudness"] is not None and not member.feed.has_voices:
            member.unheard.add("loudness")
        for name in sorted(member.unheard - known):
            cause = f"only the server's own sound, and [pyoca~], can play this value of {name}"
            reply = Reply(ERROR, [f"/pyoca/{member.name}/{name}", cause])
            self._rack.outbox.tell(member.feed, "voices", reply)

    def _watchers(self) -> list[tuple[Member, Client]]:
        return [(m, client) for m in self._rack.members.values() for client in m.feed.watchers]

    def _make_room(self) -> None:
        if len(watchers := self._watchers()) >= limits.WATCHERS:
            member, client = min(watchers, key=lambda watcher: watcher[1].heard)
            if not client.is_quiet:
                raise ValueError(f"the server has its limit of {limits.WATCHERS} watchers")
            member.feed.drop({client})
