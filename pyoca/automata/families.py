"""The rules that an automaton could have in place of its own: drawn, mutated, tried and named."""

from functools import lru_cache
from typing import Any, ClassVar

import numpy as np

from pyoca import chance, checks
from pyoca.automata import boards, hodgepodge, initial, life_mutations, rules, trials
from pyoca.automata.base import Automaton
from pyoca.automata.combined import Scan
from pyoca.automata.life import Life
from pyoca.automata.life_rules import LifeRule, read_rule
from pyoca.automata.rings import Continuous, Elementary, Probabilistic, Totalistic
from pyoca.automata.rule_text import Phrase, joined
from pyoca.jit import Array, Floats, Longs

Rng = np.random.Generator

# For each family, rules that stand for all those with as many states or entries.
_TEMPLATES: dict[str, list[Any]] = {
    "elementary": [30],
    "totalistic": [3, 4, 5],
    "continuous": ["continuous" + " 0" * entries for entries in (4, 5, 6)],
    "probabilistic": ["stains"],
    "life": ["B3/S23"],
    "generations": [f"B3/S23/C{states}" for states in (3, 4, 6)],
    "hodgepodge": [200, 400, 1000],
}
FAMILIES = tuple(_TEMPLATES)


def templates(name: str, options: dict[str, list[Any]], size: int) -> list[Phrase]:
    """A rule for each variety of the family that has these options."""
    options, varieties = dict(options), _TEMPLATES[name]
    if name not in ("totalistic", "hodgepodge"):
        return [Phrase(str(rule).split(), options) for rule in varieties]
    if name == "totalistic" and size < 14:  # a small ring needs more states to stay out of loops
        varieties = [states + min((15 - size) // 2, 5) for states in varieties]
    if "states" in options:
        most = 10 if name == "totalistic" else checks.MAX_STATES
        varieties = [checks.integer("states", joined(options.pop("states")), 2, most)]
    if name == "hodgepodge":
        return [Phrase([name], {"states": [states], "k": [0], **options}) for states in varieties]
    span = 2 * checks.integer("radius", joined(options.get("radius", [1])), 1, 16) + 1
    return [Phrase(["0" * (span * (states - 1) + 1)], options) for states in varieties]


class Family:
    """Rules of one class, with as many states as `automaton`. A list of them can be indexed."""

    batch: ClassVar[int] = 2  # how many are worth trying in one call
    most_tries: ClassVar[int] = 64  # on few cells, where the calls cost more than the cells

    def __init__(self, automaton: Automaton) -> None:
        self.automaton = automaton
        self.board: Any = automaton.automaton if isinstance(automaton, Scan) else automaton

    def drawn(self, rng: Rng, count: int) -> Any:
        raise NotImplementedError

    def near(self, rng: Rng, amount: float, count: int) -> Any:
        """Each differs from the automaton's own rule, by about `amount` of its entries."""
        raise NotImplementedError

    def measure(self, candidates: Any, cells: Array, generations: int) -> Floats:
        raise NotImplementedError

    def sample(self, cells: Array) -> Array:
        """The cells, or as many from the middle as tell how a rule behaves."""
        most = 256 if cells.ndim == 1 else 32
        return initial.fitted(cells, tuple(min(side, most) for side in cells.shape))

    def named(self, candidate: Any, phrase: Phrase) -> int | str:
        """The candidate as a `rule`, with the other options of `phrase`."""
        own = self._phrase(candidate, phrase)
        whole = Phrase(own.head, phrase.options | own.options)
        return whole.head[0] if isinstance(whole.head[0], int) and not whole.options else str(whole)

    def applied(self, candidate: Any, cells: Array) -> Automaton:
        """A twin of the automaton, with this rule and these cells."""
        twin = self.automaton._fork()
        board = twin.automaton if isinstance(twin, Scan) else twin
        self._install(candidate, board)
        board._cells = cells.copy()
        return twin

    def _phrase(self, candidate: Any, old: Phrase) -> Phrase:
        raise NotImplementedError

    def _install(self, candidate: Any, board: Any) -> None:
        raise NotImplementedError


class _Tables(Family):
    """Rules for a ring, as the rows of an array."""

    batch, most_tries = 32, 256
    kind: ClassVar[int]
    word: ClassVar[str]
    attribute: ClassVar[str]

    @property
    def table(self) -> Floats:
        return np.array(getattr(self.board, self.attribute), float)

    def drawn(self, rng: Rng, count: int) -> Floats:
        # Rules with many entries of 0 leave gaps, which sound as rests.
        is_kept = rng.random((count, self.table.size)) > rng.uniform(0, 0.5, (count, 1))
        return self._entries(rng, is_kept.shape) * is_kept

    def near(self, rng: Rng, amount: float, count: int) -> Floats:
        table = self.table
        ranks = rng.random((count, table.size)).argsort()
        is_changed = ranks < max(1, round(amount * table.size))
        return np.where(is_changed, self._others(rng, table, ranks.shape), table)

    def measure(self, candidates: Floats, cells: Array, generations: int) -> Floats:
        board = self.board
        keys = np.zeros(generations, np.int64)
        if isinstance(self, _Odds):
            keys = _keys(board.seed, board._draws, generations)
        radius = getattr(board, "radius", 1)
        return trials.of_rings(self.kind, candidates, cells, int(board._top), radius, keys)

    def _entries(self, rng: Rng, shape: tuple[int, ...]) -> Floats:
        return rng.integers(0, 21, shape) / 20

    def _others(self, rng: Rng, table: Floats, shape: tuple[int, ...]) -> Floats:
        steps = rng.integers(1, 7, shape) / 20 * rng.choice([-1, 1], shape)
        moved: Floats = table + np.where(abs(table + steps - 0.5) > 0.5, -steps, steps)
        return moved.round(3)

    def _phrase(self, candidate: Floats, old: Phrase) -> Phrase:
        return Phrase([self.word, *candidate.tolist()], {})

    def _install(self, candidate: Floats, board: Any) -> None:
        setattr(board, self.attribute, candidate.astype(getattr(board, self.attribute).dtype))


@lru_cache(maxsize=16)
def _keys(seed: int, first: int, count: int) -> Longs:
    return np.array([chance.key(seed, first + draw) for draw in range(count)])


class _Curves(_Tables):
    kind, word, attribute = trials.BY_MEAN, "continuous", "_table"


class _Odds(_Tables):
    kind, word, attribute = trials.BY_ODDS, "probabilistic", "_odds"

    def _entries(self, rng: Rng, shape: tuple[int, ...]) -> Floats:
        """Mostly near certainty, since even odds give only noise."""
        return (rng.beta(0.3, 0.3, shape) * 20).round() / 20

    def named(self, candidate: Any, phrase: Phrase) -> int | str:
        options = {name: words for name, words in phrase.options.items() if name != "amount"}
        return super().named(candidate, Phrase(phrase.head, options))  # it may have been relaxed


class _Sums(_Tables):
    kind, attribute = trials.BY_SUM, "_table"

    def _entries(self, rng: Rng, shape: tuple[int, ...]) -> Floats:
        return rng.integers(self.board.states, size=shape).astype(float)

    def _others(self, rng: Rng, table: Floats, shape: tuple[int, ...]) -> Floats:
        states = int(self.board.states)
        return (table + rng.integers(1, states, shape)) % states

    def _phrase(self, candidate: Floats, old: Phrase) -> Phrase:
        entries = [str(int(entry)) for entry in candidate]
        return Phrase(["".join(entries)] if self.board.states <= 10 else entries, {})


class _Numbers(_Sums):
    kind = trials.BY_ODDS

    @property
    def table(self) -> Floats:
        return np.array([self.board.rule >> bit & 1 for bit in range(8)], float)

    def drawn(self, rng: Rng, count: int) -> Floats:
        return (rng.permutation(256)[:count, None] >> np.arange(8) & 1).astype(float)

    def softened(self) -> Family:
        """The same rule as probabilities, which can be lively on a ring of any size."""
        old = self.board
        new = Probabilistic(self.table.tolist(), init=old._initial, seed=old.seed)
        new._cells, new.generation = old.cells.copy(), old.generation
        return _Odds(new)

    def _phrase(self, candidate: Floats, old: Phrase) -> Phrase:
        return Phrase([int(candidate @ 2 ** np.arange(8))], {})

    def _install(self, candidate: Floats, board: Any) -> None:
        board.rule = int(candidate @ 2 ** np.arange(8))


class _Lives(Family):
    def drawn(self, rng: Rng, count: int) -> list[LifeRule]:
        def counts(least: int, share: float) -> str:
            return "".join(str(n) for n in range(least, 9) if rng.random() < share)

        ending = f"/C{self.board.states}"
        births = (f"{rng.integers(2, 4)}{counts(3, 0.25)}" for _ in range(count))
        return [read_rule(f"B{birth}/S{counts(0, 0.35)}{ending}") for birth in births]

    def near(self, rng: Rng, amount: float, count: int) -> list[LifeRule]:
        own = self.board._rule
        found = (life_mutations.mutated(own, amount, rng) for _ in range(count))
        return [rule for rule in found if rule.name != own.name]

    def measure(self, candidates: Any, cells: Array, generations: int) -> Floats:
        board = self.board
        border = board._border
        if cells.shape != board.cells.shape:
            border = boards.border(boards.TORUS, cells.shape, board._rule.reach)
        return _table([trials.of_life(rule, cells, border, generations) for rule in candidates])

    def _phrase(self, candidate: LifeRule, old: Phrase) -> Phrase:
        return Phrase([str(candidate)], {})

    def _install(self, candidate: LifeRule, board: Any) -> None:
        board._rule = candidate


class _Machines(Family):
    """A rule is an array with a row of k, r1 and r2 for each zone."""

    most_tries = 40

    def drawn(self, rng: Rng, count: int) -> Array:
        states, zones = self.board.states, len(self.board._zone_constants)
        return rng.integers([states // 20, 1, 1], [states * 2 // 5 + 1, 8, 5], (count, zones, 3))

    def near(self, rng: Rng, amount: float, count: int) -> Array:
        """Zones keep their distance in k, which decides whether both are heard."""
        own, top = np.array(self.board._zone_constants), self.board.states - 1
        reach = max(1, round(amount * top / 4))
        steps = rng.choice([-1, 1], (count, 1, 3)) * (rng.random((count, 1, 3)) < amount)
        steps[..., 0] = rng.integers(1, reach + 1, (count, 1)) * rng.choice([-1, 1], (count, 1))
        found = (own + steps).clip([0, 1, 1], [top, checks.MAX_STATES, checks.MAX_STATES])
        return np.asarray(found[(found != own).any(axis=(1, 2))])

    def measure(self, candidates: Any, cells: Array, generations: int) -> Floats:
        control, states = getattr(self.board, "control", None), self.board.states
        zones = cells if control is None else initial.fitted(control._shown_cells(), cells.shape)
        factors = (hodgepodge.factors_of(states, constants.tolist()) for constants in candidates)
        return _table([trials.of_machine(each, cells, zones, generations) for each in factors])

    def named(self, candidate: Any, phrase: Phrase) -> int | str:
        """The states and the shape may have been changed since the rule was given."""
        usual: Any = rules.build(phrase, 1, None, 0)
        options = {
            n: words for n, words in phrase.options.items() if n not in ("empty", "occupied")
        }
        if self.board.states != Family(usual).board.states:
            options["states"] = [self.board.states]
        if self.board.cells.shape != Family(usual).board.cells.shape:
            options["shape"] = list(self.board.cells.shape)
        return super().named(candidate, Phrase(phrase.head, options))

    def _phrase(self, candidate: Array, old: Phrase) -> Phrase:
        columns = zip(("k", "r1", "r2"), candidate.T.tolist(), strict=True)
        return Phrase(old.head, {name: list(dict.fromkeys(pair)) for name, pair in columns})

    def _install(self, candidate: Array, board: Any) -> None:
        board._set_constants(candidate.tolist())


def _table(rows: list[Floats]) -> Floats:
    return np.array(rows).reshape(-1, trials.MEASURES)


_BY_CLASS: dict[type, type[Family]] = {
    Elementary: _Numbers,
    Totalistic: _Sums,
    Continuous: _Curves,
    Probabilistic: _Odds,
    Life: _Lives,
    hodgepodge.Hodgepodge: _Machines,
    hodgepodge.Coupled: _Machines,
}


def family_of(automaton: Automaton) -> Family:
    kind = type(Family(automaton).board)
    if kind not in _BY_CLASS:
        names = ", ".join(each.__name__ for each in _BY_CLASS)
        raise ValueError(f"a {kind.__name__} has no rule to mutate. These have: {names}")
    return _BY_CLASS[kind](automaton)
