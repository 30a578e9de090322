import copy
import json
from pathlib import Path

import numpy as np
import pytest
import soundfile
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from pyoca import Automaton, CAOscBank, CellAut, tempo
from tests.graph import decibels, render
from tests.objects.making import CLASSES, make, name_of, pyo

REFERENCE = Path(__file__).parents[1] / "reference"
# Users hold files like these. Never write them again: add a folder for a new format.
FORMAT_1 = sorted((REFERENCE / "format-1").glob("*.json"))
FORMAT_2 = sorted((REFERENCE / "format-2").glob("*.json"))
BY_KIND = {cls._spec.kind: cls for cls in CLASSES}


def stem(path):
    return path.stem


def fresh_for(path):
    return make(BY_KIND[path.stem.split("-")[0]])


@pytest.mark.parametrize("path", FORMAT_1, ids=stem)
def test_a_format_1_file_opens_whole_and_goes_on(server, path):
    stored, instrument = json.loads(path.read_text()), fresh_for(path).load(path)
    now = instrument.snapshot()
    assert stored["parameters"].items() <= now["parameters"].items()
    assert now["automaton"] == stored["automaton"]
    for _ in range(12):
        instrument.step()
    expected = json.loads((REFERENCE / "format-1-levels.json").read_text())[path.stem]
    assert instrument.automaton.levels == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("path", FORMAT_2, ids=stem)
def test_a_format_2_file_opens_whole_and_its_sound_goes_on(boot, path):
    server, stored = boot(block=64), json.loads(path.read_text())
    tempo.position = 0.8  # in beats, where the files were saved
    shaping = stored["parameters"].keys() & {"channels", "poly", "freq"}
    made = make(BY_KIND[stored["kind"]], **{name: stored["parameters"][name] for name in shaping})
    now = made.load(path).snapshot()
    assert stored["parameters"].items() <= now["parameters"].items()
    assert now["automaton"] == stored["automaton"]
    with np.load(REFERENCE / "format-2-sounds.npz") as sounds:
        expected = sounds[path.stem]  # every 16th sample of what its object played next
    assert decibels(render(server, made, blocks=150)[:, ::16] - expected, expected) < -50


def test_a_format_that_another_program_wrote_as_a_real_number(server):
    data = json.loads((REFERENCE / "format-1" / "bank-totalistic.json").read_text())
    restored = [make(CAOscBank).restore(data | {"format": number}) for number in (1, 1.0)]
    assert restored[0].snapshot() == restored[1].snapshot()
    with pytest.raises(ValueError, match="format must be a whole number"):
        restored[0].restore(data | {"format": 1.5})


@pytest.mark.parametrize("cls", CLASSES, ids=name_of)
def test_every_preset_survives_a_file(server, tmp_path, cls):
    for preset in cls._spec.presets:
        original = make(cls, preset).step().step()
        original.save(tmp_path / "état.json")
        restored = make(cls).load(tmp_path / "état.json")
        for _ in range(5):
            levels = [thing.step().automaton.levels for thing in (original, restored)]
            assert np.array_equal(*levels), preset
    assert [path.name for path in tmp_path.iterdir()] == ["état.json"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_a_file_that_an_editor_saved_again(server, tmp_path, encoding, newline):
    data = CellAut(["C♯4", 60], rule=90).snapshot()
    text = json.dumps(data, indent="\t", ensure_ascii=False).replace("\n", newline)
    (tmp_path / "a.json").write_bytes(text.encode(encoding))
    assert CellAut().load(tmp_path / "a.json").snapshot() == data


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:200], "line 4.*damaged"),
        (lambda text: "", "a.json"),
        (lambda text: "[" * 100_000, "nested too deeply"),
        (lambda text: "[1, 2]", "not a pyoca snapshot"),
        (lambda text: text.replace('"format": 2', '"format": 3'), "format 3.*upgrade pyoca"),
        (lambda text: text.replace('"bank"', '"alloy"'), "kind must be 'bank', not 'alloy'"),
        (lambda text: text.replace('"curve": 2.0', '"curve": NaN'), "curve must be"),
        (lambda text: text.replace('"cells": [', '"cells": [0, '), "cells has the shape"),
        (lambda text: text.replace('"position"', '"place"'), "lacks 'position'"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(server, tmp_path, damage, message):
    CAOscBank(size=9, freq=300).save(tmp_path / "a.json")
    (tmp_path / "a.json").write_text(damage((tmp_path / "a.json").read_text()))
    bank, twin = make(CAOscBank), make(CAOscBank)
    with pytest.raises(ValueError, match=message) as refusal:
        bank.load(tmp_path / "a.json")
    assert "a.json" in str(refusal.value)
    assert np.array_equal(*render(server, [bank, twin], 0.3))


def places(data):
    """Every container and key in a snapshot, but only the ends of long lists."""
    keys = list(data) if isinstance(data, dict) else {0, len(data) - 1} if data else ()
    for key in keys:
        yield data, key
        if isinstance(data[key], dict | list):
            yield from places(data[key])


REMOVED = object()
JUNK = [REMOVED, None, True, -1, 0, 3, 0.5, 10**30, 1e308, "", "x", "user:X", [], [[]], [1], {}]


@settings(
    max_examples=400,
    derandomize=True,
    deadline=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(st.sampled_from(FORMAT_1), st.integers(0, 10**6), st.sampled_from(JUNK))
def test_any_damage_is_refused_whole_or_plays(server, path, where, junk):
    data, instrument = json.loads(path.read_text()), fresh_for(path)
    everywhere = list(places(data))
    container, key = everywhere[where % len(everywhere)]
    if junk is REMOVED:
        del container[key]
    else:
        container[key] = copy.deepcopy(junk)
    before = instrument.snapshot()
    try:
        instrument.restore(data)
    except ValueError:
        assert instrument.snapshot() == before
    assert np.isfinite(render(server, instrument.step(), blocks=3)).all()


def test_saving_to_a_missing_folder_names_it(server, tmp_path):
    bank = CAOscBank()
    with pytest.raises((ValueError, OSError), match="nowhere"):
        bank.save(tmp_path / "nowhere" / "a.json")
    assert not list(tmp_path.iterdir())


def test_signals_stay_with_the_patch(server):
    wobble = pyo.Sine(1, mul=5, add=100)
    data = CAOscBank(freq=wobble, curve=1).snapshot()
    restored = CAOscBank(freq=wobble).restore(data)
    assert (restored.freq, restored.curve) == (wobble, 1)


def test_a_tuning_outlives_its_file_and_a_missing_sample_is_named(server, tmp_path):
    (tmp_path / "a.scl").write_text("thirds\n2\n5/4\n2/1\n")
    soundfile.write(tmp_path / "drum.wav", np.zeros(100), 48_000)
    tuned, sampled = CellAut(scale=tmp_path / "a.scl"), CellAut([tmp_path / "drum.wav"])
    stored = [json.loads(json.dumps(thing.snapshot())) for thing in (tuned, sampled)]
    for path in list(tmp_path.iterdir()):
        path.unlink()
    restored = CellAut().restore(stored[0])
    pitches = render(server, restored["pitch"], blocks=1)[:3, -1]
    assert pitches == pytest.approx([57, 60.8631, 69], abs=1e-4)
    with pytest.raises(FileNotFoundError, match=r"drum\.wav"):
        restored.restore(stored[1])


def test_a_users_rule_must_be_there_to_be_restored(server):
    class Turning(Automaton):
        def next_cells(self, cells):
            return np.roll(cells, 1)

    data = CellAut(rule=Turning(5, init="centre")).step().snapshot()
    with pytest.raises(ValueError, match=r"your own rule, .*Turning"):
        CellAut().restore(data)
    assert CellAut(rule=Turning(5)).restore(data).step().automaton.cells.tolist() == [0, 0, 0, 0, 1]
