import numpy as np
import pytest
from matplotlib.image import imread

from pyoca import Alloy, CAOscBank, CellAut, Elementary, HistogramSynth, picture
from pyoca.objects import devices
from pyoca.pictures.columns import COLUMNS, ColumnHistory, Spectrogram
from tests.cli.program import RECORDINGS
from tests.objects.making import Resonators


@pytest.fixture
def server():
    server, _ = devices.boot("none")
    yield server.start()
    server.stop()
    server.shutdown()


def panels(figure):
    return {axes.get_label(): axes for axes in figure.axes}


def drawn(axes, times, heights):
    """The values that a panel shows at these places, shaped (times, heights)."""
    [mesh] = axes.collections
    corners = np.asarray(mesh.get_coordinates())
    columns = np.searchsorted(corners[0, :, 0], times) - 1
    rows = np.searchsorted(corners[:, 0, 1], heights) - 1
    return np.asarray(mesh.get_array())[np.ix_(rows, columns)].T


def test_the_cells_stand_above_their_partials_on_one_time_axis(server, tmp_path):
    bank = CAOscBank(Elementary(30, 8), time=0.25, freq=200)
    figure = picture(bank, 2, tmp_path / "x.png")
    cells, sound = panels(figure)["cells"], panels(figure)["sound"]
    rows, middles = Elementary(30, 8).run(8), 0.25 * np.arange(8) + 0.15
    assert np.array_equal(drawn(cells, middles, np.arange(8)), rows)
    levels = drawn(sound, middles, 200 * np.arange(1, 9))
    assert np.array_equal(levels > levels.max() - 20, rows)
    assert cells.get_xlim() == sound.get_xlim() == (0, 2)
    labels = [cells.get_ylabel(), sound.get_ylabel(), sound.get_xlabel()]
    assert labels == ["cell", "frequency (Hz)", "time (s)"]
    assert imread(tmp_path / "x.png").std() > 0.1
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_an_alloy_is_drawn_in_step_with_its_late_sound(server):
    from pyo import Sig, Sine

    # Rule 51 flips every cell.
    alloy = Alloy(Sig(0), Sine(3000), 51, 1, 0.5, init="0", frame=8192, smooth=0)
    shown, times = panels(picture(alloy, 2)), np.arange(0.005, 2, 0.01)
    lit = drawn(shown["cells"], times.clip(alloy.latency / 48_000 + 0.01), [0])[:, 0] > 0
    loud = drawn(shown["sound"], times, [3000])[:, 0] > -6
    # A change is heard within a hop, of 85 ms, of where it is drawn.
    assert np.flatnonzero(np.diff(loud)) == pytest.approx(np.flatnonzero(np.diff(lit)), abs=9)
    assert np.diff(lit).sum() == 3


@pytest.mark.parametrize(
    ("values", "names"),
    [
        ({"sounds": ["kick", "hat"]}, ["kick", "hat"]),
        ({"sounds": ["A1", ".", "C#2"], "transpose": 12}, ["A2", "", "C#3"]),
        ({"sounds": [60, 60.4]}, ["0", "1"]),
    ],
)
def test_a_sequencers_rows_are_named_unless_they_lie_between_keys(server, values, names):
    cells = panels(picture(CellAut(rule=204, steps=2, init="x.", **values), 0.5))["cells"]
    ticks = cells.get_yticklabels()
    assert [tick.get_text() for tick in ticks if 0 <= tick.get_position()[1] < len(names)] == names


def test_a_histogram_shows_its_grid(server):
    synth = HistogramSynth(seed=1)
    [image] = panels(picture(synth, 0.3))["grid"].images
    assert np.array_equal(image.get_array(), synth.automaton.cells)


def test_an_instrument_of_ones_own_is_drawn_without_declaring_how(server):
    shown = panels(
        picture(Resonators(rule=170, init="10000000", time=0.25, freq=400, decay=0.05), 2)
    )
    rows, middles = Elementary(170, 8, init="10000000").run(8), 0.25 * np.arange(8) + 0.1
    assert shown["cells"].get_title() == "Resonators, rule 170"
    assert np.array_equal(drawn(shown["cells"], middles, np.arange(8)), rows)
    levels = drawn(shown["sound"], middles, 400 * np.arange(1, 9) ** 1.1)
    assert np.array_equal(levels.argmax(axis=1), rows.argmax(axis=1))


def test_what_cannot_be_drawn_is_refused(server, tmp_path):
    bank = CAOscBank()
    with pytest.raises(TypeError, match="one of CellAut"):
        picture(bank * 2)
    with pytest.raises(ValueError, match="dur must be"):
        picture(bank, 601)
    server.stop()
    with pytest.raises(ValueError, match=r"start\(\)"):
        picture(bank, 1, tmp_path / "x.png")
    server.start()
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("words", ["render cellaut --dur 1 -o x.mid", "blend --mul 0.5 -o x.wav"])
def test_the_commands_draw_too(pyoca, words):
    inputs = [RECORDINGS / "alum1.wav", RECORDINGS / "alum2.wav"] if "blend" in words else []
    pyoca.ok(f"{words} --picture x.svg", *inputs)
    svg = (pyoca.folder / "x.svg").read_text("utf-8")
    assert all(label in svg for label in ("time (s)", "frequency (Hz)", "level (dB)"))
    assert (pyoca.folder / words.split()[-1]).stat().st_size > 100


def test_a_sine_reads_its_own_power_however_it_is_cut():
    sine = 0.5 * np.sin(2 * np.pi * 1000 * np.arange(8000) / 8000)[:, None]
    spectrogram = Spectrogram(8000, 0.064, len(sine))
    for chunk in np.split(sine, [1, 100, 5000]):
        spectrogram.hear(chunk)
    times, power = spectrogram.history.read()
    steady = power[:, times > 0.04]
    assert set(spectrogram.frequencies[steady.argmax(axis=0)]) == {1000}
    assert steady.max(axis=0) == pytest.approx(0.25, rel=1e-3)


def test_a_long_history_is_the_means_of_its_columns():
    history = ColumnHistory(1)
    for time in range(3 * COLUMNS):
        history.add(time, np.array([time]))
    times, [values] = history.read()
    assert np.array_equal(times, np.arange(0, 3 * COLUMNS, 4))
    assert np.array_equal(values, times + 1.5)
