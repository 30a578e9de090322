"""The Game of Life on a continuum of pitch (McLaughlin and Tremblay, 2010)."""

import copy
import math
from collections.abc import Iterable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from pyoca import arrays, chance, checks
from pyoca.automata import views
from pyoca.chance import uniform
from pyoca.jit import Floats, Ints, kernel, unchecked

UNUSED, DEAD, ALIVE = 0, 1, 2
NEIGHBOURHOODS = ("interval", "harmonic")
# In semitones. An exact octave stays one after a trip through 32-bit floats.
_SLACK = 1e-4
PHRASE = 48  # generations


@kernel("i8(f8[:, ::1], f8[:, ::1], i4[::1], i4[::1], i8)")
def _seed(pairs: Floats, slots: Floats, states: Ints, order: Ints, used: int) -> int:
    """Place the pairs, keep `order` sorted by frequency, and return how many slots are used."""
    for pair in range(len(pairs)):
        frequency = pairs[pair, 0]
        rank, nearest = used, np.inf
        for i in range(used):
            if states[order[i]] == DEAD:
                ratio = slots[order[i], 0] / frequency
                if max(ratio, 1 / ratio) < nearest:
                    rank, nearest = i, max(ratio, 1 / ratio)
        if rank == states.size:
            break
        if rank == used:
            order[rank] = used
            used += 1
        slot = order[rank]
        slots[slot, 0], slots[slot, 1], states[slot] = frequency, pairs[pair, 1], ALIVE
        while rank > 0 and slots[order[rank - 1], 0] > frequency:
            order[rank] = order[rank - 1]
            rank -= 1
        while rank < used - 1 and slots[order[rank + 1], 0] < frequency:
            order[rank] = order[rank + 1]
            rank += 1
        order[rank] = slot
    return used


@unchecked
@kernel("void(f8[:, ::1], i4[::1], i4[::1], f8, i8, i4[::1])")
def _count_neighbours(
    slots: Floats, states: Ints, order: Ints, spread: float, multiples: int, counts: Ints
) -> None:
    """Count live partials within the ratio `spread` of each multiple and divisor.

    With `multiples` 0, the only window is the one around the partial itself. Each window
    slides once along the sorted slots.
    """
    used = order.size
    live_before = np.zeros(used + 1, np.int32)
    for i in range(used):
        live_before[i + 1] = live_before[i] + (states[order[i]] == ALIVE)
        counts[i] = 0
    counted_to = np.zeros(used, np.int32)  # where windows overlap, a partial counts once
    for step in range(min(1 - multiples, 0), max(multiples, 1)):
        if step == 0 and multiples:
            continue
        centre = step + 1.0 if step >= 0 else 1 / (1.0 - step)
        low = high = 0
        for i in range(used):
            frequency = slots[order[i], 0] * centre
            while low < used and slots[order[low], 0] * spread < frequency:
                low += 1
            while high < used and slots[order[high], 0] <= frequency * spread:
                high += 1
            first = max(low, counted_to[i])
            counts[i] += live_before[high] - live_before[first]
            counts[i] -= first <= i < high and states[order[i]] == ALIVE
            counted_to[i] = high


@unchecked
@kernel("i8(i4[::1], i4[::1], i4[::1], i8, i8, i8)")
def _apply_rule(states: Ints, order: Ints, counts: Ints, low: int, high: int, birth: int) -> int:
    """Return a hash of who lives, which is 0 if nobody does."""
    fingerprint = 0
    for i in range(order.size):
        slot, count = order[i], counts[i]
        if states[slot] == ALIVE:
            lives = low <= count <= high
        else:
            lives = count < 63 and (birth >> count) & 1 == 1
        states[slot] = ALIVE if lives else DEAD
        if lives:
            fingerprint = (fingerprint * 1_000_003 + slot + 1) % (2**42 - 11)
    return fingerprint


@unchecked
@kernel("void(f8[:, ::1], i4[::1], f8[::1])")
def _levels(slots: Floats, states: Ints, levels: Floats) -> None:
    for slot in range(states.size):
        levels[slot] = min(slots[slot, 1], 1.0) if states[slot] == ALIVE else 0.0


@kernel("i8(f8[:, ::1], i4[::1], i4[::1], i4, f8[:, ::1])")
def _gather(slots: Floats, states: Ints, order: Ints, state: int, pairs: Floats) -> int:
    count = 0
    for slot in order:
        if states[slot] == state:
            pairs[count, 0], pairs[count, 1] = slots[slot, 0], slots[slot, 1]
            count += 1
    return count


@kernel("void(i4[::1], i8)")
def _wake(states: Ints, key: int) -> None:
    """Bring back about a third of the dead, and at least one."""
    luckiest, best = -1, 1.0
    for slot in range(states.size):
        if states[slot] == DEAD:
            draw = uniform(key, slot)
            if draw < best:
                luckiest, best = slot, draw
            if draw < 1 / 3:
                states[slot] = ALIVE
    if luckiest >= 0:
        states[luckiest] = ALIVE


def read_pairs(pairs: Any) -> Floats:
    """Validate (frequency, amplitude) pairs, or one flat list of them."""
    accepts = "(frequency, amplitude) pairs"
    if not isinstance(pairs, Iterable) or isinstance(pairs, str | bytes):
        raise TypeError(checks.refusal("pairs", accepts, pairs))
    try:
        values = np.array(pairs if isinstance(pairs, np.ndarray) else list(pairs), np.float64)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(checks.refusal("pairs", accepts, pairs)) from None
    if values.ndim == 1 and values.size % 2:
        raise ValueError(f"pairs has an odd length, {values.size}: a frequency lacks its amplitude")
    if values.ndim != 1 and values.shape[1:] != (2,):
        raise ValueError(checks.refusal("pairs", accepts, pairs))
    values = np.ascontiguousarray(values.reshape(-1, 2))
    for pair, column in np.argwhere(~(np.isfinite(values) & (values > 0)))[:1]:
        name = f"the {('frequency', 'amplitude')[column]} of pair {pair + 1}"
        raise ValueError(checks.refusal(name, "positive and finite", values[pair, column]))
    return values


def birth_counts(birth: Any) -> tuple[int, ...]:
    counts = checks.sequence("birth", birth, "") if checks.is_sequence(birth) else [birth]
    return tuple(sorted({checks.integer("birth", count, 0, 62) for count in counts}))


class SpectralWorld:
    """Partials that live and die by how many others are near them in pitch.

    Every argument but `size` is also an attribute that can change between generations.

    Args:
        size: Slots for partials, live or dead.
        interval: Partials at most this many semitones apart are neighbours.
        low, high: A live partial survives with from `low` to `high` live neighbours.
        birth: A dead partial returns with this many live neighbours, or any of these counts.
        neighbourhood: "interval", or "harmonic" for whole multiples and divisors.
        harmonics: The highest multiple and divisor in the harmonic neighbourhood.
        tolerance: How many cents a harmonic neighbour may be out of tune.
    """

    interval: float
    low: int
    high: int
    birth: int | tuple[int, ...]
    neighbourhood: str
    harmonics: int
    tolerance: float

    def __init__(
        self,
        size: int = 32,
        interval: float = 12,
        low: int = 2,
        high: int = 3,
        *,
        birth: int | Iterable[int] = 3,
        neighbourhood: str = "interval",
        harmonics: int = 8,
        tolerance: float = 30,
    ) -> None:
        self._allocate(checks.integer("size", size, 1, checks.MAX_PARTIALS))
        self.interval, self.low, self.high = interval, low, high
        self.birth = birth  # type: ignore[assignment]
        self.neighbourhood, self.harmonics, self.tolerance = neighbourhood, harmonics, tolerance
        self.generation = 0
        if self.low > self.high:
            raise ValueError(f"low must not be above high ({self.high}), not {self.low}")

    def __setattr__(self, name: str, value: Any) -> None:
        match name:
            case "interval":
                value = checks.number(name, value, 0, 240)
            case "low" | "high":
                value = checks.integer(name, value, 0, checks.MAX_PARTIALS)
            case "birth":
                counts = birth_counts(value)
                value = counts[0] if len(counts) == 1 else counts
                self._birth_mask: int = sum(1 << count for count in counts)
            case "neighbourhood":
                value = checks.choice(name, value, NEIGHBOURHOODS)
            case "harmonics":
                value = checks.integer(name, value, 2, 64)
            case "tolerance":
                value = checks.number(name, value, 0, 600)
        super().__setattr__(name, value)

    @property
    def size(self) -> int:
        return self._states.size

    @property
    def partials(self) -> list[tuple[float, float]]:
        """The live (frequency, amplitude) pairs, in rising frequency."""
        return [(frequency, amplitude) for frequency, amplitude in self._pairs(ALIVE).tolist()]

    @property
    def levels(self) -> Floats:
        """Each slot's amplitude, at most 1, and 0 unless it is alive."""
        levels = np.empty(self.size)
        _levels(self._slots, self._states, levels)
        return levels

    def seed(self, pairs: ArrayLike | Iterable[tuple[float, float]]) -> None:
        """Bring partials to life, each in place of the dead one nearest in pitch.

        With no dead partial it takes an unused slot, and a full world drops it.
        """
        self._sow(read_pairs(pairs))

    def evolve(self) -> None:
        """Advance one generation."""
        harmonic = self.neighbourhood == "harmonic"
        semitones = self.tolerance / 100 if harmonic else self.interval
        spread = math.exp2((semitones + _SLACK) / 12)
        order, counts = self._order[: self._used], np.empty(self._used, np.int32)
        multiples = self.harmonics if harmonic else 0
        _count_neighbours(self._slots, self._states, order, spread, multiples, counts)
        self._living = _apply_rule(
            self._states, order, counts, self.low, self.high, self._birth_mask
        )
        self.generation += 1

    def clear(self) -> None:
        """Forget every partial, live or dead."""
        self._allocate(self.size)
        self.generation = 0

    def __repr__(self) -> str:
        rule = f"interval={self.interval:g}, low={self.low}, high={self.high}, birth={self.birth}"
        return f"SpectralWorld(size={self.size}, {rule}) at generation {self.generation}"

    def __str__(self) -> str:
        partials = self.partials
        shown = " ".join(f"{frequency:.1f}" for frequency, _ in partials[:32])
        more = " ..." if len(partials) > 32 else ""
        return f"{self!r}\n{len(partials)} alive" + (f", in Hz: {shown}{more}" if shown else "")

    def _repr_png_(self) -> bytes:
        """Jupyter's hook: the next generations, with pitch rising to the right."""
        twin, rows = self._fork(), []
        for _ in range(views.GENERATIONS):
            rows.append(twin._states[twin._order[: max(twin._used, 1)]] == ALIVE)
            twin.evolve()
        return views.png(np.array(rows, float))

    def _allocate(self, size: int) -> None:
        self._used: int = 0
        self._living = 0
        self._slots: Floats = arrays.zeros((size, 2))
        self._states: Ints = arrays.zeros(size, np.int32)
        self._order: Ints = arrays.zeros(size, np.int32)

    def _pairs(self, state: int) -> Floats:
        pairs = np.empty((self._used, 2))
        return pairs[: _gather(self._slots, self._states, self._order[: self._used], state, pairs)]

    def _sow(self, pairs: Floats) -> None:
        self._used = _seed(pairs, self._slots, self._states, self._order, self._used)

    def _rekindle(self) -> None:
        # The same two draws throughout a phrase, so that its figures return as ostinati.
        _wake(self._states, chance.key(0, self.generation // PHRASE * 2 + self.generation % 2))

    def _fork(self) -> Self:
        twin = copy.copy(self)
        twin._slots = arrays.copy(self._slots)
        twin._states, twin._order = arrays.copy(self._states), arrays.copy(self._order)
        return twin

    def _resize(self, size: int) -> None:
        """Keep the partials whose slots remain."""
        slots, states, used = self._slots, self._states, min(self._used, size)
        self._allocate(size)
        self._sow(slots[:used])
        arrays.copy_into(states[:used], self._states)
