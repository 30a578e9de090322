"""An engine that any `Automaton` can play."""

import math
from collections.abc import Collection
from typing import Any, ClassVar, Self

import numpy as np

from pyoca import arrays, checks
from pyoca.automata import state
from pyoca.automata.base import Automaton
from pyoca.engine import choosing, morphing, rebuilding
from pyoca.engine.base import Engine
from pyoca.engine.changes import AUTOMATON, TOWARD
from pyoca.engine.stalls import StallWatch
from pyoca.engine.values import Values
from pyoca.jit import Floats, kernel

_FAINTEST = 0.02  # of the fullest bin. Nearly every bin holds a few cells.


def gives_shares(automaton: Automaton) -> bool:
    """Whether its levels are shares of many cells: a histogram, or the rows of a grid."""
    is_counted = automaton._cells.ndim == 2 and automaton.states and not automaton._shows_own
    return bool(is_counted or automaton._by_histogram or automaton._first_bin)


def body(automaton: Automaton) -> range:
    """The levels that are neither healthy cells, the newly infected, nor the ill."""
    first, width = automaton._first_bin, automaton._width
    return range(first, max(width - 1, first + 1) if first else width)


@kernel("void(f8[::1], f8[::1])", allocates=False)
def _raise_shares(shares: Floats, levels: Floats) -> None:
    top = 1e-300
    for share in shares:
        top = max(top, share)
    for i in range(levels.size):
        share = shares[i] / top if i < shares.size else 0.0
        levels[i] = math.sqrt(share) if share > _FAINTEST else 0.0


class AutomatonEngine(Engine):
    voices_parameter: ClassVar[str] = ""  # the list whose length is the natural size
    rule_parameters: ClassVar[tuple[str, ...]] = ("rule", "size", "init", "toward")
    random_families: ClassVar[tuple[str, ...]] = ("totalistic", "elementary")  # the usual first
    automaton: Automaton
    toward: Automaton | None = None
    _toward_plan: tuple[Automaton, ...] = ()
    _toward_stalls: StallWatch
    _fresh_levels: Floats | None = None  # those that came with the last step

    @classmethod
    def plan_automaton(cls, changes: Values, values: Values) -> Values:
        return morphing.plan(cls, changes, values, choosing.plan(cls, changes, values))

    @classmethod
    def options_of(cls, automaton: Automaton) -> Values:
        """The values of the parameters that are declared `of_rule`."""
        return {}

    @classmethod
    def plan_cells(cls, changes: Values, values: Values) -> Values:
        """As `plan_automaton`, for one rule that is known."""
        voices = changes.get(cls.voices_parameter)
        return rebuilding.stage(changes, values, len(voices) if voices else None)

    @classmethod
    def plan_restore(cls, changes: Values, values: Values, data: Values) -> Values:
        automaton = state.rebuild(data, values[AUTOMATON])
        pinned = checks.flag("size_given", data["size_given"])
        installed = rebuilding.installed(automaton, values["_size"], pinned)
        # A rule that was an automaton is not among the stored values.
        staged = {"rule": automaton, "seed": automaton.seed, "toward": None, **changes, **installed}
        staged |= {TOWARD: (), "_past": (), "_is_patterns": False}
        if "toward" in data:
            second = state.rebuild(data["toward"], next(iter(values[TOWARD]), None))
            staged |= {TOWARD: (second,), "toward": changes.get("toward", second)}
        return choosing.noted(cls, staged, values)

    @classmethod
    def describe(cls, automaton: Automaton, values: Values) -> Values:
        second = {"toward": state.describe(values[TOWARD][0])} if values[TOWARD] else {}
        return {**state.describe(automaton), "size_given": values["_pinned"], **second}

    @classmethod
    def check_cell(cls, index: Any, value: Any, values: Values) -> tuple[Any, Any]:
        return values[AUTOMATON]._check_cell(index, value)  # type: ignore[no-any-return]

    @classmethod
    def width_of(cls, values: Values) -> int:
        return int(values[AUTOMATON]._width)

    def reset(self) -> None:
        super().reset()
        self.automaton.reset()
        self._reset_toward()
        self._begin_watching()

    def present_values(self) -> Values:
        return {**self.values, TOWARD: (self.toward._fork(),)} if self.toward else self.values

    def succeed(self, old: Self, changes: Values, glide: int) -> None:
        if old.toward:
            self.toward, old.toward = old.toward, old.toward._fork()
            self._toward_plan, self._toward_stalls = old._toward_plan, old._toward_stalls.copy()
        super().succeed(old, changes, glide)

    def set_cell(self, index: Any, value: Any) -> None:
        try:
            index, value = self.automaton._check_cell(index, value)
        except ValueError:
            return  # it is a cell of an automaton that is still waiting for its beat
        self.automaton._set_cell(index, value)
        self._fresh_levels = None
        self.stalls.forget()
        self.refresh()

    def take_automaton(self, new: Automaton) -> None:
        if not self.values["_adopt"]:
            self.unheard = True
        elif new is not self.automaton:
            new._adopt(self.automaton)
            if self.values["_adopt"] == rebuilding.WHOLE:
                new._adopt_parts(self.automaton)
            if new._fingerprint() == 0:  # no cells worth keeping
                new.reset()
        self.automaton = new
        if (planned := self.values[TOWARD]) is not self._toward_plan:
            self.toward = planned[self.voice % len(planned)]._fork() if planned else None
            self._toward_plan, self._toward_stalls = planned, StallWatch()
        self._begin_watching()

    def evolve(self) -> None:
        automaton, loop = self.automaton, self.values["loop"]
        if loop and automaton.generation + 1 >= loop:
            automaton.reset()
            self._reset_toward()
            self.stalls.forget()
            fingerprint, self._fresh_levels = automaton._fingerprint(), None
        else:
            if self.toward:
                self._evolve_toward(self.toward)
            try:
                fingerprint, self._fresh_levels = automaton._advance()
            except Exception as error:  # a user's rule: the last generation goes on sounding
                self.context.report(f"the rule {type(automaton).__name__}", error)
                return
        if not self.has_stalled(fingerprint):
            return
        if self.values["revive"]:
            automaton._reseed()
            self._begin_watching()
        elif fingerprint == 0 and not loop and any(self.stalls.history):
            self.context.warn("every cell has died. Try revive, or another rule, size or init")

    def read_levels(self) -> Floats:
        if not (self.toward and (amount := self.controls["morph"][0])):
            return self.levels_of(self.automaton)
        second, second_levels = self.levels_of(self.toward), self.levels
        first = self.levels_of(self.automaton)
        self.levels = morphing.mixed(self.levels, second_levels, amount)
        return morphing.mixed(first, second, amount)

    def follow_morph(self) -> None:
        self.refresh()

    def levels_of(self, automaton: Automaton) -> Floats:
        """Shares are small, and a histogram's first bins drown the rest, so they are raised."""
        levels = self.levels = self.all_levels(automaton)
        if not gives_shares(automaton):
            return levels
        bins, raised = body(automaton), np.empty(levels.size)
        _raise_shares(levels[bins.start : bins.stop], raised)
        return raised

    def all_levels(self, automaton: Automaton) -> Floats:
        """All the automaton's levels, or silence if a user's class fails to give them."""
        if automaton is self.automaton and (fresh := self._fresh_levels) is not None:
            self._fresh_levels = None
            return fresh
        try:
            return automaton._heard()
        except Exception as error:
            self.context.report(f"the levels of {type(automaton).__name__}", error)
            return arrays.zeros(automaton._width)

    def _follow(self, names: Collection[str], glide: int = 0, wait: int = 0) -> None:
        super()._follow(names, glide, wait)
        if self.toward and "morph" in names and AUTOMATON not in names:
            self.follow_morph()

    def _reset_toward(self) -> None:
        if self.toward:
            self.toward.reset()
            self._toward_stalls.forget()

    def _evolve_toward(self, second: Automaton) -> None:
        try:
            second.step()
        except Exception as error:
            self.context.report(f"the rule {type(second).__name__}", error)
            return
        if self.values["revive"] and self._toward_stalls.note(second._fingerprint()):
            second._reseed()
            self._toward_stalls.forget()

    def _begin_watching(self) -> None:
        self._fresh_levels = None
        self.stalls.forget(but=self.automaton._fingerprint())
