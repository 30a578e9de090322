"""What each ~ object plays in real Pd, beside what its automaton says."""

import numpy as np
import pyo
import pytest

from pyoca import CellAut, Elementary, Hodgepodge, SpectralWorld, Totalistic
from pyoca.engine.registry import SPECS
from pyoca.instruments.alloy.masking import Masker
from tests.graph import amplitudes, rms
from tests.patches.pd import SR, bench
from tests.serving import until


def hertz(pitches):
    return 440 * 2 ** ((np.asarray(pitches) - 69) / 12)


def shape(values):
    return np.asarray(values) / np.max(values)


def heard(obj):
    """A second of its sound in the server."""
    table = pyo.NewTable(1)
    recorder = pyo.TableRec(obj, table).play()
    until(lambda: recorder["time"].get() > SR - 1000)
    return np.array(table.getTable())


def generations(pd, rows):
    """Go back to the first generation, and yield each row once Pd has it."""
    assert pd.complaints() == []
    for generation, row in enumerate(rows):
        pd.send("in0 step" if generation else "in0 reset")
        until(lambda: pd.numbers("replies0", "generation") == [generation])  # noqa: B023
        until(lambda: pd.numbers("levels0") == pytest.approx(row, rel=1e-4))  # noqa: B023
        yield np.asarray(row)
    assert pd.complaints() == []


def hears(pd, frequencies, expected, tolerance, scale=np.asarray):
    """The sound may follow the levels by a message or two, so a recording can come too soon."""
    for _ in range(3):
        heard = scale(amplitudes(pd.record(), frequencies, pd.sr))
        if heard == pytest.approx(scale(expected), abs=tolerance):
            break
    assert heard == pytest.approx(scale(expected), abs=tolerance)


def test_a_bank_plays_each_cell_as_a_partial(pd):
    init = [0, 1, 0, 0, 3, 2, 0, 1]
    pd.build(bench("pyoca.bank~ pad")[0])
    pd.send(f"in0 settings time none size 8 init {' '.join(map(str, init))} freq 200")
    partials = 200 * np.arange(1, 9)
    for levels in generations(pd, Totalistic(size=8, init=init).run(3) / 3):
        hears(pd, partials, levels**2 / 8, 0.001)
    pd.send("in0 freq 310", "in0 mul 0.5")
    hears(pd, partials * 1.55, levels**2 / 16, 0.001)
    pd.send("in0 stop")
    until(lambda: rms(pd.record()) == 0)


def test_a_sequencer_plays_the_notes_of_live_cells(pd):
    pitches = [57, 59, 61, 63, 65]  # no overtone of one is another's pitch
    pd.build(bench("pyoca.cellaut~ notes")[0])
    pd.send(f"in0 settings time none sounds {' '.join(map(str, pitches))} init centre")
    pd.send("in0 settings notes tied release 0.01")
    for cells in generations(pd, Elementary(30, 5).run(3)):
        heard = amplitudes(pd.record(), hertz(pitches), SR)
        assert (heard > 0.01).tolist() == (cells == 1).tolist()
        assert heard[cells == 0].max() < 0.001


def test_a_sequencer_is_as_loud_as_the_servers_at_any_polyphony(pd, osc):
    pd.build(bench("pyoca.cellaut~ notes")[0])
    settings = {"rule": 204, "size": 8, "init": "00010000", "time": 0.1, "notes": "live"}
    settings |= {"gate": 0.5, "release": 0.005}  # or the phases of overlapping notes would count
    pd.send("in0 settings rule 204 size 8 init 0 0 0 1 0 0 0 0 time 0.1 notes live")
    pd.send("in0 settings gate 0.5 release 0.005")
    for polyphony in (1, 128):
        pd.send(f"in0 polyphony {polyphony}")
        level = rms(heard(osc.expose("own", CellAut(**settings, polyphony=polyphony))))
        until(lambda: abs(20 * np.log10(rms(pd.record()) / level + 1e-9)) < 2)  # noqa: B023


@pytest.mark.parametrize(
    ("box", "name", "value"),
    [
        ("histogram~", "noise", 1),
        ("cellaut~", "sounds", "tone.wav"),
        ("cellaut~", "sounds", "kick"),
        ("alloy~", "loudness", -20),
        ("bank~", "keys", 2),
    ],
)
def test_a_box_says_once_what_it_cannot_play(pd, box, name, value):
    pd.build(bench(f"pyoca.{box} it")[0])
    until(lambda: pd.printed("test-levels0"))
    assert pd.complaints() == []
    pd.send(f"in0 {name} {value}", "in0 mul 0.5")
    [complaint] = until(pd.complaints)
    assert complaint.startswith(f"pyoca error: /pyoca/it/{name}: only the server's own sound")


def test_a_bank_grows_to_hundreds_of_sines(pd):
    pd.build(bench("pyoca.bank~ pad")[0])
    pd.send("in0 settings time none rule 204 size 300 init centre freq 20")
    until(lambda: amplitudes(pd.record(), [20 * 151], SR)[0] > 0.003)
    pd.send("in0 cell 299 1", "in0 cell 150 0")
    hears(pd, [20 * 151, 20 * 300], [0, 1 / 300], 0.0002)


@pytest.mark.parametrize(
    ("bands", "frame", "pd"),
    [("linear", 1024, SR), ("mel", 4096, SR), ("mel", 4096, 2 * SR)],
    indirect=["pd"],
)
def test_an_alloy_gives_each_band_to_the_inlet_that_its_cell_chooses(pd, bands, frame):
    rows = Elementary(30, 6).run(3)
    mask, centres = np.empty(SR // 2 + 1, np.float32), []
    for band in np.eye(6):
        Masker(SR // 2, SR).aim(band, bands, 0.0, mask)
        centres.append(np.median(np.flatnonzero(mask > 0.5)))
    tones = np.array([centres, np.add(centres, 25)])
    p, alloy = bench("pyoca.alloy~ mix")
    for inlet, frequencies in enumerate(tones):
        for frequency in frequencies:
            p.obj(f"osc~ {frequency}") >> "*~ 0.1" >> alloy[inlet]
    pd.build(p)
    pd.send(f"in0 settings time none rule 30 size 6 init centre smooth 0 bands {bands}")
    pd.send(f"in0 frame {frame}")
    for cells in generations(pd, rows):
        hears(pd, tones.ravel(), 0.1 * np.concatenate([1 - cells, cells]), 0.002)


def test_a_world_is_seeded_by_its_inlet_and_plays_what_lives(pd):
    frequencies = np.array([300, 420, 560, 1500, 2300])
    pairs = np.column_stack([frequencies, [0.1, 0.08, 0.06, 0.09, 0.07]])
    p, world = bench("pyoca.conway~ world")
    for frequency, amplitude in pairs:
        p.obj(f"osc~ {frequency}") >> f"*~ {amplitude}" >> world
    pd.build(p)
    pd.send("in0 settings time none attacks 0 threshold -35")
    until(lambda: any("attacks 0" in reply for reply in pd.printed("test-replies0")))
    pd.record()  # an attack that Pd heard before has been analysed by now
    pd.send("in0 reset", "in0 listen")
    expected = SpectralWorld()
    expected.seed(pairs)

    def partials():
        pd.send("in0 play")
        return np.array(pd.numbers("replies0", "partials") or [])

    for survivors in (5, 3):
        assert len(expected.partials) == survivors
        until(lambda: partials() == pytest.approx(np.ravel(expected.partials), rel=0.02))
        alive = dict(expected.partials)
        hears(pd, frequencies, [alive.get(frequency, 0) for frequency in frequencies], 0.004)
        expected.evolve()
        pd.send("in0 evolve")
    assert pd.complaints() == []


def test_a_histogram_plays_each_bin_as_a_partial(pd):
    grid = Hodgepodge(seed=4)
    rows = [(grid.levels[187:199].copy(), grid.step())[0] for _ in range(3)]
    pd.build(bench("pyoca.histogram~ grid")[0])
    pd.send("in0 settings time none seed 4 bins 187 199 smooth 0 freq 150")
    for levels in generations(pd, rows):
        hears(pd, 150 * np.arange(1, 13), levels, 0.01, shape)


def test_another_rule_is_no_louder_than_the_preset(pd):
    preset = SPECS["bank"].presets["cellular-vox"]
    pd.build(bench("pyoca.bank~ pad cellular-vox")[0])
    pd.send("in0 rule 30", "in0 mul 1")
    until(lambda: any("rule 30" in reply for reply in pd.printed("test-replies0")))
    until(lambda: 20 * np.log10(rms(pd.record()) + 1e-9) > preset.loudest - 6)
    assert 20 * np.log10(rms(pd.record())) < preset.loudest + 3


def test_hush_fades_the_sound_in_pd(pd, client):
    pd.build(bench("pyoca.bank~ pad")[0])
    pd.send("in0 settings time none rule 204 size 1 init centre mul 0.5")
    full = pytest.approx(0.5**1.5, rel=0.02)
    until(lambda: rms(pd.record()) == full)
    client.do("server/hush", 3)
    until(lambda: 0.02 < rms(pd.record()) < 0.3)
    until(lambda: client.get("pad/state") == ["stop"])
    assert rms(pd.record()) == 0
    pd.send("in0 start")
    until(lambda: rms(pd.record()) == full)
