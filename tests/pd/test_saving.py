"""A box's settings and cells are part of the patch."""

import shutil

import numpy as np
import soundfile

from tests import graph
from tests.pd.hosting import SR, TONE, Bench, until


def cells(pd, box=0):
    return pd.ask("cells", box)


def test_settings_cells_and_slots_come_back_in_a_folder_that_has_moved(pd, folder):
    (folder / "here").mkdir()
    soundfile.write(folder / "here/click.wav", np.full(200, 0.5), SR)
    pd.open("here/piece.pd", Bench("cellaut time none seed 1"))
    pd.send("pd dsp 1", "in0 sounds click.wav A3 C4 E4 G4 A4", "in0 init random", "in0 bpm 99")
    pd.wait_until_ready()
    pd.send("in0 store 1", "in0 rule 110", "in0 bang", "in0 bang", "in0 bang")
    pd.record(1.2)
    before = cells(pd)
    pd.send("in0 swing 0.25", "pd-piece.pd menusave")  # before the engine can have answered
    pd.send("pd-piece.pd menuclose 1")
    shutil.move(folder / "here", folder / "there")

    pd.open("there/piece.pd")
    pd.wait_until_ready(times=2)
    assert cells(pd) == before
    answers = [pd.ask(name) for name in ("sounds", "rule", "swing", "bpm")]
    assert answers == ["click.wav 57 60 64 67 69", "110", "0.25", "99"]
    pd.send("in0 recall 1")
    assert pd.ask("rule") == "30"
    assert pd.complaints == []


def test_channels_wires_and_a_hush_are_kept_until_the_box_is_retyped(pd, folder):
    pd.open("piece.pd", Bench("bank time none"))
    pd.send("pd dsp 1", "in0 channels 2", "in0 input mul 2", "in0 hush 0.4")
    pd.wait_until_ready()
    pd.record(1.5)
    pd.send("pd-piece.pd menusave", "pd-piece.pd menuclose 1")
    saved = (folder / "piece.pd").read_text()
    assert "hush" not in saved  # so it is the state that holds them, and not the messages
    pd.open("piece.pd")
    pd.wait_until_ready(times=2)
    assert [pd.ask(name) for name in ("channels", "mul", "state")] == ["2", "input 2", "stop"]
    assert pd.printed("pyoca~") == ["bank: it was left stopped. To hear it, send: start"]

    (folder / "retyped.pd").write_text(saved.replace("bank time none", "bank time 9"))
    pd.send("pd-piece.pd menuclose 1")
    pd.open("retyped.pd")
    pd.wait_until_ready(times=3)
    assert [pd.ask(name) for name in ("channels", "time", "state")] == ["none", "9", "out"]


def test_cut_undo_and_paste_keep_the_state_and_copies_are_independent(pd):
    def edit(*commands):
        pd.send(*(f"pd-piece.pd {command}" for command in commands))

    pd.open("piece.pd", Bench("bank time none size 24 init random"))
    pd.send("pd dsp 1", "in0 freq 321")
    pd.wait_until_ready()
    pd.record(1.2)
    before = cells(pd)
    edit("vis 1", "editmode 1", "selectall", "cut", "undo")
    pd.wait_until_ready(times=2)
    assert (pd.ask("freq"), cells(pd)) == ("321", before)

    pd.open("other.pd", Bench().at(0, "pd dsp 1"))
    pd.send("in0 freq 123", "pd-other.pd vis 1", "pd-other.pd paste")
    pd.wait_until_ready(times=3)
    pd.send("in0 freq")
    until(lambda: len(pd.printed("replies0", "freq")) == 3, "both boxes")
    assert sorted(pd.printed("replies0", "freq")[1:]) == ["123", "321"]
    assert pd.printed("pyoca~") == []


def reopen(pd, boxes=1):
    pd.record(1)
    pd.send("pd-piece.pd menusave", "pd-piece.pd menuclose 1")
    assert "|" not in (pd.folder / "piece.pd").read_text()  # no message is left to be sent again
    pd.open("piece.pd")
    for box in range(boxes):
        pd.wait_until_ready(box, times=2)


def test_found_rules_and_a_life_file_beside_the_patch_reopen_as_they_were(pd, folder):
    (folder / "my glider.rle").write_text("x = 3, y = 3, rule = B36/S23\nbo$2bo$3o!\n")
    pd.open("piece.pd", Bench("bank rule random time none", "cellaut time none"))
    pd.send("pd dsp 1")
    first = pd.ask("rule")
    pd.send("in0 rule random", "in0 mutate 0.3", "in0 mutate 0.3", "in0 undo", "in0 bang")
    pd.send("in0 settings toward 110 morph 0.4 loudness -30", r"in1 init my\ glider.rle")
    assert pd.ask("rule") not in (first, "random")
    assert pd.ask("rule", 1) == "B36/S23"
    before = [(pd.ask("settings", box), cells(pd, box)) for box in range(2)]
    reopen(pd, 2)
    assert [(pd.ask("settings", box), cells(pd, box)) for box in range(2)] == before
    assert pd.complaints == []


def test_a_change_that_still_waits_for_its_bar_is_saved(pd):
    pd.open("piece.pd", Bench("cellaut groove"))
    pd.send("pd dsp 1")
    pd.wait_until_ready()
    pd.send("in0 preset bassline quantize 64 bars", "in0 rule random quantize 64 bars")
    before = pd.ask("settings")
    assert cells(pd).startswith("5 16 ")
    reopen(pd)
    assert pd.ask("settings") == before
    assert cells(pd).startswith("4 16 ")
    assert pd.complaints == []


def test_a_keyboard_reopens_with_its_voices_and_no_key_held(pd):
    pd.open("piece.pd", Bench(f"bank keys 2 {TONE.removeprefix('bank ')} time none"))
    pd.send("pd dsp 1", "in0 keys 4")
    pd.wait_until_ready()
    pd.record(1)
    pd.send("in0 key 60 100", "pd-piece.pd menusave", "pd-piece.pd menuclose 1")
    pd.open("piece.pd")
    pd.wait_until_ready(times=2)
    assert not pd.record(0.2).any()
    pd.send("in0 key 69 127")
    assert pd.ask("keys") == "4"
    sound = pd.record(0.5)[-SR // 5 :]
    assert graph.amplitudes(sound, [440], SR)[0] > 1.3 * graph.rms(sound) > 0.01
    assert pd.complaints == []
