"""How changes reach the audio thread: whole, in order, and without a lock that it waits for."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from pyoca.engine.note_values import NoteValue

AUTOMATON = "_automaton"
TOWARD = "_toward"  # the automata of `toward` as planned: none, one, or one for each voice

Quantize = int | NoteValue
_Discard = Callable[[object], object]


@dataclass(slots=True, eq=False)
class Gate:
    """Changes that share a gate wait until it opens."""

    is_open: bool = False


@dataclass(slots=True, eq=False)
class Change:
    """New values, then an action.

    Attributes:
        quantize: It waits for a multiple of this many generations, or of this note value.
        fade: Seconds over which numbers glide and engines crossfade.
        input_fade: The same for audio inputs.
        given: The names that the caller set.
        structure: The names that belong with a new automaton.
        successors: Engines, ready built, to crossfade to.
        is_whole: Whether it is a preset or a recall, which makes no sense in parts.
        earlier: Waiting changes that it builds on, and that now wait for it.
        beat: The beat of the grid that it waits for, once that is known.
    """

    values: dict[str, Any] = field(default_factory=dict)
    action: Callable[[], object] | None = None
    quantize: Quantize = 0
    gate: Gate | None = None
    fade: float = 0.0
    input_fade: float = 0.05
    given: frozenset[str] = frozenset()
    structure: frozenset[str] = frozenset()
    successors: list[Any] = field(default_factory=list)
    is_whole: bool = False
    earlier: list["Change"] = field(default_factory=list)
    beat: float | None = None

    @property
    def rebuilds(self) -> bool:
        return bool(self.successors) or AUTOMATON in self.values

    def ends_with(self, beat: int) -> bool:
        # Beat 0 ends no bar. Otherwise a script would race the first block of its new object.
        return isinstance(self.quantize, int) and max(beat, 1) % self.quantize == 0

    def split_off_structure(self) -> "Change":
        values = {name: self.values.pop(name) for name in self.structure & self.values.keys()}
        part = Change(values, successors=self.successors, earlier=self.earlier)
        self.successors, self.earlier, self.structure = [], [], frozenset()
        return part


class Mailbox:
    """Any thread may post. One at a time takes."""

    def __init__(self) -> None:
        self.posted: deque[Change] = deque()
        self.waiting: list[Change] = []

    def take(self, discard: _Discard) -> Iterator[Change]:
        """The changes that are due now. Quantized ones are set aside."""
        while self.posted and ((gate := self.posted[0].gate) is None or gate.is_open):
            change = self.posted[0]
            if change.quantize:
                self._postpone_for(change)
                self._strike_out(self.waiting, change, discard)
                self.waiting.append(change)
            else:
                yield from self._in_turn(list(self.waiting), change, discard)
            self.posted.popleft()  # last, so that an empty box means that all is applied

    def take_waiting(self, is_due: Callable[[Change], bool], discard: _Discard) -> Iterator[Change]:
        while due := next(filter(is_due, self.waiting), None):
            place = self.waiting.index(due)
            del self.waiting[place]
            yield from self._in_turn(self.waiting[:place], due, discard)

    def _in_turn(self, older: list[Change], change: Change, discard: _Discard) -> Iterator[Change]:
        """A new automaton or engine was built on any that is waiting, and brings it forward."""
        for old in older if change.rebuilds else ():
            if old.rebuilds:
                self.waiting.remove(old)
                yield from (*old.earlier, old)
        self._strike_out([old for old in older if old in self.waiting], change, discard)
        yield from (*change.earlier, change)

    def _postpone_for(self, change: Change) -> None:
        """A waiting rule that `change` replaces is never heard, though it is built on."""
        postponed: list[Change] = []
        for old in [old for old in self.waiting if old.rebuilds] if change.rebuilds else ():
            old.earlier, postponed = [*postponed, *old.earlier], []  # it was built on them too
            if old.given & change.given:
                if old.given <= change.given:
                    self.waiting.remove(old)
                elif old.is_whole:
                    continue
                else:
                    old = old.split_off_structure()
                postponed, old.earlier = [*old.earlier, old], []
        change.earlier += postponed

    def _strike_out(self, older: list[Change], change: Change, discard: _Discard) -> None:
        """The last word wins. So a slider's moves do not pile up, either."""
        for old in list(older):
            for name in (old.values.keys() & change.values.keys()) - old.structure:
                discard(old.values.pop(name))
            if not (old.values or old.action or old.successors):
                self.waiting.remove(old)
