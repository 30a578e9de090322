import re
import signal

import pyo
import pytest

from tests.cli.program import PATIENCE


def test_with_no_sound_card_it_offers_render(pyoca):
    if pyo.pa_get_default_output() >= 0:
        pytest.skip("this machine has a sound card")
    line = pyoca.refused("play bank")
    assert "no sound card" in line
    assert "pyoca render bank -o bank.wav" in line


def test_the_cells_scroll_until_ctrl_c(on_jack):
    # Rule 170 moves every cell one place to the left.
    with on_jack.start("play cellaut --rule 170 --init 00000001 --time 0.1") as process:
        try:
            assert "Ctrl-C" in process.stdout.readline()
            lines = [process.stdout.readline() for _ in range(4)]
            process.send_signal(signal.SIGINT)
            rest = process.stdout.read()
            assert process.wait(PATIENCE) == 0
        finally:
            process.kill()
    for line in lines:
        generation, cells = re.fullmatch(r" *(\d+) (.*)\n", line).groups()
        assert cells.index("███") == 3 * ((7 - int(generation)) % 8)
    assert "--seed" in rest
