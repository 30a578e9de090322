"""Run many rules quickly, and measure what each does. None of this holds the GIL."""

import math

import numpy as np
from numpy.typing import NDArray

from pyoca.automata import hodgepodge, life_kernels, rings
from pyoca.automata.life_rules import LifeRule
from pyoca.jit import Array, Floats, Ints, Longs, Singles, helper, kernel

# The columns of a table of measures. RECURRENCE is the period of the population, which a shift
# does not change. NOVELTY is the share of cells that differ from the most similar recent
# generation. ROUGHNESS is the share that differ from the next cell.
DENSITY, ACTIVITY, PERIOD, RECURRENCE, NOVELTY, ROUGHNESS = range(MEASURES := 6)
BY_ODDS, BY_SUM, BY_MEAN = range(3)
SHORT_LOOP = 32

_LEAST_NOVELTY = 0.1
_SHADES = 32  # real cells are compared to this resolution
_PROOF = 8  # generations that must repeat, since one alone may do so by chance


def is_lively(measures: Floats) -> NDArray[np.bool_]:
    """Not dead, frozen, merely shifting, in a short loop, or the same in every cell."""
    is_novel = measures[..., NOVELTY] >= _LEAST_NOVELTY
    return np.asarray(
        np.isinf(measures[..., RECURRENCE]) & is_novel & (measures[..., ROUGHNESS] > 0)
    )


@kernel("i8(i4[::1], i8, i8)", allocates=False)
def _differences(cells: Ints, first: int, lag: int) -> int:
    now, before, count = cells[first:], cells[first - lag :], 0
    for i in range(now.size):
        count += now[i] != before[i]
    return count


@helper
def _period(values: Array, stride: int, proof: int, longest: int) -> float:
    """The fewest strides after which the last `proof` of them repeat."""
    first = values.size - proof * stride
    for period in range(1, longest + 1):
        i = values.size - 1
        while i >= first and values[i] == values[i - period * stride]:
            i -= 1
        if i < first:
            return float(period)
    return math.inf


@kernel("void(i4[:, ::1], i8, b1, f8[::1])", nogil=True)
def _measure(history: Ints, top: int, only_live: bool, measures: Floats) -> None:
    """Of the second half, when the first cells have been forgotten."""
    generations, size = history.shape
    cells, half = history.reshape(-1), generations // 2
    late, total = cells[half * size :], 0
    for i in range(late.size):
        total += late[i] == 1 if only_live else late[i]
    measures[DENSITY] = total / (late.size * top)
    measures[ACTIVITY] = _differences(cells, half * size, size) / late.size
    measures[PERIOD] = _period(cells, size, _PROOF, generations - _PROOF)
    proof, longest = min(half, 2 * SHORT_LOOP), min(half, SHORT_LOOP)
    populations = np.zeros(proof + longest, np.int64)
    for i in range(populations.size):
        row, total = history[generations - populations.size + i], 0
        for x in range(size):
            total += row[x] * row[x]
        populations[i] = total
    measures[RECURRENCE] = _period(populations, 1, proof, longest)
    recent = fewest = _PROOF * size
    for lag in range(1, longest + 1):
        fewest = min(fewest, _differences(cells, cells.size - recent, lag * size))
    measures[NOVELTY] = fewest / recent
    total = 0
    for i in range(_PROOF):
        total += _differences(history[generations - 1 - i], 1, 1)
    measures[ROUGHNESS] = total / recent


@kernel("void(i8, f8[:, ::1], f8[::1], i8, i8, i8[::1], i4[:, ::1], f8[:, ::1])", nogil=True)
def _run_rings(
    kind: int, tables: Floats, first: Floats, top: int, radius: int, keys: Longs, history: Ints,
    measures: Floats,
) -> None:  # fmt: skip
    states, reals = np.empty(tables.shape[1], np.int32), np.empty((2, first.size))
    for index in range(len(tables)):
        table, draws = tables[index], 0
        for i in range(table.size):
            states[i] = table[i]
        for i in range(first.size):
            history[0, i], reals[0, i] = first[i], first[i]
        for t in range(1, len(history)):
            if kind == BY_SUM:
                rings._totalistic(history[t - 1], states, radius, history[t])
            elif kind == BY_ODDS:
                draws += rings._probabilistic(history[t - 1], table, keys[draws], history[t])
            else:
                rings._continuous(reals[1 - t % 2], table, reals[t % 2])
                for i in range(first.size):
                    history[t, i] = reals[t % 2, i] * top + 0.5
        _measure(history, top, first.size < 0, measures[index])


@kernel("void(i4[:, :, ::1], u1[::1], i4[::1], i4[:, ::1], i4)", nogil=True)
def _run_life(history: Ints, table: Array, widths: Ints, border: Ints, states: int) -> None:
    for t in range(1, len(history)):
        life_kernels._step(history[t - 1], table, widths, border, states, history[t])


@kernel("void(i4[:, :, ::1], i4[:, ::1], f4[::1], f8[::1])", nogil=True)
def _run_machine(history: Ints, zones: Ints, factors: Singles, no_shares: Floats) -> None:
    for t in range(1, len(history)):
        hodgepodge._step(history[t - 1], zones, factors, history[t], no_shares)


def of_rings(kind: int, tables: Floats, first: Array, top: int, radius: int, keys: Longs) -> Floats:
    """A row of measures for each table. There are as many generations as `keys` for chance."""
    history, measures = (
        np.empty((len(keys), first.size), np.int32),
        np.empty((len(tables), MEASURES)),
    )
    top = _SHADES if kind == BY_MEAN else top
    _run_rings(kind, tables, first.astype(float), top, radius, keys, history, measures)
    return measures


def of_life(rule: LifeRule, first: Ints, border: Ints, generations: int) -> Floats:
    history = _begun(first, generations)
    _run_life(history, rule.table, rule.widths, border, rule.states)
    return _measured(history, 1, only_live=True)


def of_machine(factors: Singles, first: Ints, zones: Ints, generations: int) -> Floats:
    history = _begun(first, generations)
    _run_machine(history, zones, factors, np.empty(0))
    return _measured(history, int(factors[-1]), only_live=False)


def _begun(first: Ints, generations: int) -> Ints:
    history = np.empty((generations, *first.shape), np.int32)
    history[0] = first
    return history


def _measured(history: Ints, top: int, only_live: bool) -> Floats:
    measures = np.empty(MEASURES)
    _measure(history.reshape(len(history), -1), top, only_live, measures)
    return measures
