"""One object takes another's place: on its next generation, with a crossfade, in its streams."""

import math
from typing import Any

from pyoca.engine.changes import Change, Quantize
from pyoca.engine.gain import host_gains
from pyoca.engine.note_values import NoteValue
from pyoca.engine.output import SHORTEST_FADE
from pyoca.objects import batch, nodes
from pyoca.objects.bridge import Bridge

_LONGEST_GAP = 2.0  # seconds to wait for a clock whose tempo is unknown
_NEUTRAL = {"mul": 1.0, "add": 0.0}


class Replacement:
    """The new bridge calls `advance` in each block, just after the old one has rendered.

    Args:
        owner: The old PyoObject, which is kept alive until the end.
        streams: Those of the new bridge, which must run before the old one's listeners.
    """

    def __init__(self, old: Bridge, new: Bridge, owner: object, streams: list[Any]) -> None:
        self.old, self._new, self._owner = old, new, owner
        self._was_playing = old.is_playing and old.player.renderer.block.now > 0
        self._is_in_place = self._has_begun = False
        self._offset: int | None = None
        self._patience = 0.0
        self.is_hushed = False  # then the old one fades out, and the new one is never heard
        new.replacement = self
        new.writer.set_weight(0)
        with batch.together() as calls:
            calls.append(lambda: self._move_in(streams))

    @property
    def is_waiting(self) -> bool:
        return not self._has_begun

    def advance(self) -> bool:
        """Whether the new object is to render this block."""
        old, new = self.old, self._new
        if not self._is_in_place:
            old.wake()  # it paints the extra streams, of which there may be more by now
            return False
        if not self.is_hushed:
            old.stays_on = True
        is_sounding = self._was_playing and old.is_playing
        if self._offset is None and is_sounding:
            self._patience -= new.size
            if self._patience < 0:
                old.player.post(Change(action=self._switch))
            old.wake()
            return False
        if not self._has_begun:
            self._begin(is_sounding)
        elif not (old.writer.is_fading or new.writer.is_fading):
            is_sounding = False
        if is_sounding:
            self._follow_signals()
        else:
            self.end()
        return True

    def end(self) -> None:
        old, new = self.old, self._new
        new.replacement, new.writer.adds = None, 0
        new.writer.gains[:] = 1
        old.retire()
        if new.outlet:
            new.outlet.scale(new.player.engine.values)
        new.discard(self._owner)
        self._owner = None

    def _move_in(self, streams: list[Any]) -> None:
        outlet, skipped = self._new.outlet, self.old
        if outlet is None:
            return
        for stream in streams:
            nodes.move_before(self._new.server, outlet.first, stream)
        if (earlier := skipped.replacement) and earlier._offset is None:  # it was never heard
            self._new.discard(self._owner)
            self.old, self._owner = earlier.old, earlier._owner
            self._was_playing = earlier._was_playing
            skipped.replacement, earlier._owner, earlier._offset = None, None, 0
            skipped.retire()
        player = self.old.player
        engine, is_clocked = player.engine, player.engine.values["clock"] is not None
        if not engine.ended and (is_clocked or engine.values["time"] is not None):
            is_known = engine.has_read("clock") or not is_clocked
            self._patience = 2 * player.period if is_known else _LONGEST_GAP * player.sr
            self._patience += player.context.block
        quantize: Quantize = 1 if self._patience else 0
        if length := self._wait_for_the_grid():
            quantize, self._patience = length, math.inf
        player.post(Change(action=self._switch, quantize=quantize))
        self.old.stays_on = True
        self._is_in_place = True

    def _wait_for_the_grid(self) -> NoteValue | None:
        """The new one's note value, if it would otherwise leave a gap before it begins."""
        old, new = self.old.player, self._new.player
        length, old_length = (
            None if each.engine.values["clock"] is not None else each.engine.values["time"]
            for each in (new, old)
        )
        if not isinstance(length, NoteValue):
            return None
        ratio = old.period / new.period
        is_on_its_beat = isinstance(old_length, NoteValue) and math.isclose(ratio, round(ratio))
        return None if is_on_its_beat else length

    def _switch(self) -> None:
        """The old object is about to begin a generation, which will be the new one's first."""
        if self._offset is not None or not self._was_playing or self.is_hushed:
            return
        old, renderer = self.old, self.old.player.renderer
        self._offset = renderer.freeze() - renderer.context.block_start
        length = round(SHORTEST_FADE * old.player.sr)
        old.writer.fade(0, self._offset + self._new.player.latency, length)
        old.paints = False
        self._follow_signals()

    def _begin(self, is_sounding: bool) -> None:
        new, player = self._new, self._new.player
        self._offset = self._offset or 0
        self._has_begun = new.paints = True
        player.renderer.begin_at(self._offset)
        if is_sounding:
            new.writer.adds = self.old.writer.table_count
            length = round(player.engine.fade_in * player.sr)
            new.writer.fade(1, self._offset + player.latency, length)
        else:
            new.writer.set_weight(0 if self.is_hushed else 1)

    def _follow_signals(self) -> None:
        """The shared streams can have only one `mul`, so meanwhile each is applied by the block."""
        if self._new.outlet:
            self._new.outlet.scale(_NEUTRAL)
        for bridge in (self.old, self._new):
            gains = bridge.writer.gains
            for row, gain in enumerate(host_gains(bridge.player.engine.values, 0, gains.size)):
                gains[row] = gain
