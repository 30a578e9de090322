"""[pyoca.grid] shows a box's cells, and the mouse sets them."""

import numpy as np

from tests.pd.hosting import Bench
from tools.patches import layout, pd_grid

CORNER = np.array([600, 20])


def test_a_click_sets_the_cell_under_it_and_the_square_follows(pd, folder):
    bench = Bench("cellaut rule life size 6 time none init empty")
    layout.arrange(bench)
    grid = bench.add("obj", "pyoca.grid").at(*CORNER)
    bench.players[0][3] >> grid >> bench.players[0]
    pd.open("piece.pd", bench)
    pd.send("pd dsp 1", "pd-piece.pd vis 1")
    pd.wait_until_ready()

    def board():
        rows, columns, *levels = map(int, pd.ask("cells").split())
        return np.reshape(levels, (rows, columns))

    def click(row, column):
        x, y = CORNER + (np.array([column, row]) + 0.5) * pd_grid.SIZE / shape[::-1]
        pd.send(f"pd-piece.pd mouse {x} {y} 1 0", f"pd-piece.pd mouseup {x} {y} 1")
        pd.record(0.2)

    shape = board().shape
    assert min(shape) >= 6
    for column in (1, 2, 3):
        click(4, column)
    assert np.argwhere(board()).tolist() == [[4, 1], [4, 2], [4, 3]]
    for _ in range(shape[1] + 1):  # a column at a time, into the next sweep
        pd.send("in0 bang")
        pd.record(0.01)
    pd.record(0.3)
    click(3, 2)  # only a square that shows the blinker's new cell would turn it off
    assert np.argwhere(board()).tolist() == [[4, 2], [5, 2]]
    assert pd.complaints == []


def test_a_step_pattern_has_a_row_for_each_sound_and_a_playhead(render):
    bench = Bench("cellaut sounds kick hat steps 4 init x.x. ..xx rule 204 time 0.1")
    _, console = render(bench.at(0.15, "in0 draw 1 0 1").at(0.25, "in0 cells"), 0.3)
    assert console.numbers("replies0", "cells") == [[2, 4, 1, 0, 1, 0, 1, 0, 1, 1]]
    assert console.numbers("replies0", "column") == [[2]]
    assert console.numbers("replies0", "playhead") == [[0], [1], [2]]
    assert console.complaints == []
