"""Judge a history of cells without pyoca's own measures."""

import numpy as np


def is_lively(history):
    """Its last row is not dead, and is no recent row again, however far that is turned."""
    *before, last = np.round(history[-33:], 2)
    if last.ndim == 1:
        turns = np.array([np.roll(last, by) for by in range(last.size)])
        is_old = [(turns == row).all(axis=1).any() for row in before]
    else:
        is_old = [(last == row).all() for row in before]
    # Chance may repeat one row of a small ring. A loop repeats all the rows before it too.
    populations = np.square(np.round(history, 2)).reshape(len(history), -1).sum(axis=1).round(6)
    loops = any(
        old and (populations[-32:] == populations[-32 - lag : -lag]).all()
        for lag, old in enumerate(is_old[::-1], 1)
    )
    return bool(history[-8:].any()) and not loops
