"""An instrument that any `Automaton` can play."""

from collections.abc import Collection
from typing import Any, ClassVar

from pyoca import checks
from pyoca.automata import state
from pyoca.automata.base import Automaton
from pyoca.engine import rebuilding
from pyoca.engine.base import Engine, Values
from pyoca.engine.changes import AUTOMATON


class Evolving(Engine):
    voices_parameter: ClassVar[str] = ""  # the list whose length is the natural size
    automaton: Automaton

    @property
    def width(self) -> int:
        return int(self.settings[AUTOMATON]._width)

    def reset(self) -> None:
        super().reset()
        self.automaton.reset()
        self._remember()

    def check_cell(self, index: Any, value: Any) -> tuple[Any, Any]:
        return self.settings[AUTOMATON]._check_cell(index, value)  # type: ignore[no-any-return]

    def set_cell(self, index: Any, value: Any) -> None:
        try:
            index, value = self.automaton._check_cell(index, value)
        except ValueError:
            return  # it is a cell of an automaton that is still waiting for its beat
        self.automaton._set_cell(index, value)
        self._forget()
        self.refresh()

    def describe(self, twin: Automaton) -> Values:
        return {**state.describe(twin), "size_given": self.settings["_pinned"]}

    def prepare_restore(self, values: Values, data: Values) -> Values:
        automaton = state.rebuild(data, self.settings[AUTOMATON])
        pinned = checks.flag("size_given", data["size_given"])
        staged = rebuilding.installed(automaton, self.settings["_size"], pinned)
        # A rule that was an automaton is not among the values.
        return self.prepare({"rule": automaton, "seed": automaton.seed, **values, **staged})

    def _derive(self, changes: Values, values: Values) -> Values:
        if AUTOMATON in changes:
            return {}
        voices = changes.get(self.voices_parameter)
        return rebuilding.stage(changes, values, len(voices) if voices else None)

    def _changed(self, names: Collection[str]) -> None:
        if AUTOMATON not in names:
            return
        new: Automaton = self.values[AUTOMATON]
        if not self.values["_adopt"]:
            self._unheard = True
        elif new is not self.automaton:
            new._adopt(self.automaton)
            if new._fingerprint() == 0:  # no cells worth keeping
                new.reset()
        self.automaton = new
        self._forget()
        self._remember()

    def _remember(self) -> None:
        if (fingerprint := self.automaton._fingerprint()) is not None:
            self._history.append(hash(fingerprint))

    def _evolve(self) -> None:
        automaton, loop = self.automaton, self.values["loop"]
        if loop and automaton.generation + 1 >= loop:
            automaton.reset()
            self._forget()
        else:
            try:
                automaton.step()
            except Exception as error:  # a user's rule: the last generation goes on sounding
                self.report(f"the rule {type(automaton).__name__}", error)
                return
        if self._stalls(automaton._fingerprint()) and self.values["revive"]:
            automaton._reseed()
            self._forget()
            self._remember()

    def _hear(self) -> None:
        self.levels = self.automaton.levels
