"""Notes as MIDI messages. Channels count from 0 here."""

from collections.abc import Collection, Hashable, Iterator

import mido

DRUMS = 9
CHANNELS = range(16)

_BEND_RANGE = 2  # semitones
_SEMITONE = 8192 // _BEND_RANGE
_SET_RANGE = ((101, 0), (100, 0), (6, _BEND_RANGE), (38, 0), (101, 127), (100, 127))


def bend_of(pitch: float, channel: int) -> int:
    """What takes the nearest key to this pitch. A drum's key names a drum, so is never bent."""
    return 0 if channel == DRUMS else round((pitch - round(pitch)) * _SEMITONE)


class Keyboard:
    """Keeps every note-on paired with a note-off, for any number of players.

    A pitch between two keys needs a bend, and so borrows a channel that is no player's own.
    A channel is never bent while it holds a note.
    """

    def __init__(self, lendable: Collection[int] = CHANNELS) -> None:
        self.owned: dict[Hashable, Collection[int]] = {}  # each player's own channels
        self.worst_cents = 0.0  # how far from its pitch a note was, for want of a channel
        self._lendable = set(lendable) - {DRUMS}
        self._down: dict[tuple[Hashable, int], tuple[int, int]] = {}  # the channel and the key
        self._bends: dict[int, int] = {}  # of borrowed channels, the longest unused first
        self._borrowers: dict[int, set[Hashable]] = {}

    @property
    def is_at_rest(self) -> bool:
        return not (self._down or self._bends)

    def press(
        self, player: Hashable, cell: int, pitch: float, velocity: float, channel: int
    ) -> Iterator[mido.Message]:
        """With a `velocity` of 0, it only lets the cell's key come up."""
        yield from self._release((player, cell))
        if not velocity or not 0 <= (key := round(pitch)) <= 127:
            return
        own, bend = channel, bend_of(pitch, channel)
        if bend:
            channel, bend = self._borrow(bend, own)
            key = min(max(round(pitch - bend / _SEMITONE), 0), 127)
            self.worst_cents = max(self.worst_cents, 100 * abs(key + bend / _SEMITONE - pitch))
        yield from self._tune(channel, bend)
        if bend:
            self._borrowers[channel].add(player)
        if (channel, key) in self._down.values():  # another cell has this pitch
            yield mido.Message("note_off", channel=channel, note=key, velocity=0)
        self._down[player, cell] = channel, key
        velocity = min(max(round(127 * velocity), 1), 127)
        yield mido.Message("note_on", channel=channel, note=key, velocity=velocity)

    def release_all(self, player: Hashable | None = None) -> Iterator[mido.Message]:
        """End the notes of one player or of all, and give back the channels, unbent."""
        for finger in [finger for finger in self._down if player in (None, finger[0])]:
            yield from self._release(finger)
        for channel, borrowers in list(self._borrowers.items()):
            borrowers.discard(player)
            if player is None or not borrowers:
                yield from self._tune(channel, 0)

    def _release(self, finger: tuple[Hashable, int]) -> Iterator[mido.Message]:
        place = self._down.pop(finger, None)
        if place and place not in self._down.values():
            channel, key = place
            if channel in self._bends:  # it may ring on, so is the last to be bent again
                self._bends[channel] = self._bends.pop(channel)
            yield mido.Message("note_off", channel=channel, note=key, velocity=0)

    def _borrow(self, bend: int, own: int) -> tuple[int, int]:
        """A channel and its bend, which is another if every channel is held at another."""
        lendable = self._lendable.difference([own], *self.owned.values())
        bent = {channel: old for channel, old in self._bends.items() if channel in lendable}
        alike = [channel for channel, old in bent.items() if old == bend]
        unused = sorted(lendable - bent.keys(), key=lambda channel: (channel - own) % 16)
        held = {channel for channel, _ in self._down.values()}
        if free := alike or [channel for channel in [*unused, *bent] if channel not in held]:
            return free[0], bend
        half = _SEMITONE // 2
        choices = [(own, 0), *bent.items()]
        return min(choices, key=lambda choice: abs((choice[1] - bend + half) % _SEMITONE - half))

    def _tune(self, channel: int, bend: int) -> Iterator[mido.Message]:
        if bend == (old := self._bends.get(channel, 0)):
            return
        # Notes are left here only when a player comes to a channel that had been borrowed.
        for finger in [finger for finger, place in self._down.items() if place[0] == channel]:
            yield from self._release(finger)
        if not old:
            for control, value in _SET_RANGE:
                yield mido.Message("control_change", channel=channel, control=control, value=value)
        if bend:
            self._bends[channel], self._borrowers[channel] = bend, set()
        else:
            del self._bends[channel], self._borrowers[channel]
        yield mido.Message("pitchwheel", channel=channel, pitch=bend)
