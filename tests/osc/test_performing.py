"""Levels, transitions, speakers and keyboards, heard at the server's own speakers."""

import runpy
from functools import partial
from pathlib import Path

import numpy as np
import pytest

from pyoca import CAOscBank
from pyoca.engine import registry
from pyoca.engine.registry import SPECS
from tests.graph import amplitudes, rms
from tests.serving import until

STILL = "rule 204 time none"  # every cell stays as it is


def decibels(sound):
    return 20 * np.log10(rms(sound) + 1e-12)


def sounding(tape, audio, frequencies):
    """Which of these are in the left speaker."""
    heard = amplitudes(tape(0.3)[0], frequencies, audio.getSamplingRate())
    return [freq for freq, level in zip(frequencies, heard, strict=True) if level > 0.01]


def test_loudness_is_held(client, tape):
    client.play(f"server/new bank pad {STILL} init half", "pad/out", "pad/loudness -30")
    until(lambda: abs(decibels(tape(0.3)[0]) + 30) < 1)


@pytest.mark.parametrize("message", ["rule 30", "loudness -30"])
def test_the_voices_have_the_level_that_the_server_holds(client, message):
    client.play("server/new bank pad cellular-vox", f"pad/{message}", "pad/watch 1 voices")
    rows = [np.array(client.row("pad/voices")[1][1::2]) for _ in range(20)]
    loudest = max(10 * np.log10(row @ row / 2 + 1e-12) for row in rows[5:])
    held = SPECS["bank"].presets["cellular-vox"].loudest if "rule" in message else -30
    assert loudest == pytest.approx(held, abs=0.1)


@pytest.mark.parametrize("message", ["recall 1", "preset tent", "settings preset tent"])
def test_a_preset_or_a_recall_fades(client, tape, audio, message):
    client.play("server/new bank pad tent", "pad/store 1")
    client.play(f"pad/settings {STILL} size 1 init centre freqs 7000 guard none")
    client.play("pad/out")
    until(lambda: sounding(tape, audio, [7000]))
    client.play(f"pad/{message} fade 1 bar")
    first, second = (
        amplitudes(half, [7000], audio.getSamplingRate())[0] for half in np.split(tape(1)[0], 2)
    )
    assert first > second > 0.02
    until(lambda: not sounding(tape, audio, [7000]))


def test_hush_fades_everything_and_its_watchers_learn_that_it_has_stopped(client, tape, osc):
    lost = CAOscBank(rule=204, init="half", time=None).out()
    client.play(f"server/new bank pad {STILL} init half", "pad/out", "pad/watch 1 settings")
    until(lambda: decibels(tape(0.1)[1]) > -40)
    client.play("server/hush 2 beats")
    first, second = map(decibels, np.split(tape(0.6)[1], 2))
    assert first - 1 > second > -60
    until(lambda: client.next("pad/settings")[-1] == "stop")
    assert not (lost.isPlaying() or tape(0.1).any())
    client.play("pad/out")
    until(lambda: decibels(tape(0.1)[1]) > first - 1)


def test_channels_place_the_cells_and_the_object_goes_on(client, tape, audio):
    client.play(f"server/new bank pad {STILL} size 8 init 1 0 0 0 0 0 0 0 freq 300", "pad/out")
    client.play("pad/cell 7 1", "pad/store 1", "pad/channels 2")
    assert client.get("pad/state") == ["out"]

    def balance():
        left, right = (amplitudes(x, [300, 2400], audio.getSamplingRate()) for x in tape(0.3))
        return ((left - right) / (left + right + 1e-9)).round(1).tolist() if left.any() else None

    until(lambda: (sides := balance()) and sides[0] > 0.7 and sides[1] < -0.7)
    client.play("pad/recall 1", "pad/spread 0")
    until(lambda: balance() == [0, 0])


@pytest.mark.parametrize("kind", SPECS)
def test_sixty_four_channels_fit_the_budget_and_are_copied_by_settings(client, kind):
    client.play(f"server/new {kind} wide channels 64", f"server/new {kind} copy")
    client.do("copy/settings", *client.get("wide/settings"))
    assert client.get("copy/channels") == [64]


def test_a_stereo_preset_keeps_the_channels_but_new_takes_its_own(client):
    wide = next(n for n, p in SPECS["bank"].presets.items() if p.settings.get("channels") == 2)
    client.play("server/new bank pad tent", f"pad/preset {wide}")
    assert client.get("pad/channels") == ["none"]
    client.play(f"server/new bank pad {wide}")
    assert client.get("pad/channels") == [2]


def test_an_input_outlasts_the_remaking_of_either_end(client, tape, audio):
    client.play(f"server/new bank pad {STILL} size 8 init 0 0 0 0 0 0 0 1 freq 100")
    client.play(f"server/new alloy mix {STILL} init empty a pad", "mix/out")

    def is_heard(freq):
        return amplitudes(tape(0.2).sum(0), [freq], audio.getSamplingRate()) > 0.03

    for message in ("pad/channels 2", "mix/channels 2", "pad/channels none", "mix/channels none"):
        freq = client.get("pad/freq")[0] + 50
        client.play(message, f"pad/freq {freq}")
        until(partial(is_heard, 8 * freq), message)


def test_a_scripts_object_is_not_remade(client, osc):
    osc.expose("pad", CAOscBank())
    assert "fixed" in client.refused("pad/channels", 2)
    assert "script's own" in client.refused("pad/keys", 2)


def test_keys_sound_while_they_are_held_and_the_oldest_gives_way(client, tape, audio):
    notes = [220, 440, 880]
    client.play(f"server/new bank pad {STILL} size 1 init centre", "pad/out")
    assert "first send keys" in client.refused("pad/key", 57, 100)
    client.play("pad/keys 2")
    until(lambda: not tape(0.1).any())
    for message, expected in [("57 127", [220]), ("69 64", [220, 440]), ("81 127", [440, 880])]:
        client.play(f"pad/key {message}")
        until(lambda: sounding(tape, audio, notes) == expected)  # noqa: B023
    left, right = tape(0.3)
    soft, hard = amplitudes(left, notes[1:], audio.getSamplingRate())
    assert (soft / hard, left.tolist()) == (pytest.approx(0.5, abs=0.03), right.tolist())
    client.play("pad/key 69 0", "pad/key 81 0")
    until(lambda: not tape(0.1).any())
    client.play("pad/settings keys 0 freq 440")
    until(lambda: sounding(tape, audio, notes) == [440])


def test_a_key_restarts_its_own_voice_alone(client, osc):
    client.play("server/new histogram h attack time none keys 3", "server/new histogram copy")
    engines = osc._protocol.rack.members["h"].player.renderer.engines
    for message, generations in [
        ("step", [1, 1, 1]),
        ("key 60 100", [0, 1, 1]),
        ("step", [1, 2, 2]),
        ("key 64 100", [1, 0, 2]),
    ]:
        client.play(f"h/{message}")
        until(lambda: [each.automaton.generation for each in engines] == generations)  # noqa: B023
    client.do("copy/settings", *client.get("h/settings"))
    assert client.get("copy/keys") + client.get("copy/poly") == [3, 1]
    assert "first send keys 0" in client.refused("h/channels", 2)


def test_an_exposed_name_follows_the_object_that_takes_it(client, osc):
    osc.expose("pad", CAOscBank(size=3, time=0.02, name="exposed drone"))
    client.play("pad/watch 1")
    new = CAOscBank(size=5, time=0.02, name="exposed drone")
    until(lambda: len(client.row("pad/levels")[1]) == 5)
    client.play("pad/freq 55", "pad/stop")
    assert new.freq == 55


@pytest.fixture
def resonators():
    example = Path(__file__).parents[2] / "examples" / "own_instrument.py"
    before = dict(SPECS)
    yield runpy.run_path(str(example))["Resonators"]
    SPECS.clear()
    SPECS.update(before)


def test_a_users_instrument_is_played_like_any_other(client, osc, tape, resonators):
    bars = osc.expose("bars", resonators(time=0.02))
    client.play("bars/decay 0.5", "bars/store 1", "bars/fader/decay 1", "bars/recall 1 fade 0.1")
    client.play("bars/watch 1 levels voices", "bars/out")
    assert (bars.decay, len(client.row("bars/levels")[1])) == (0.5, bars.size)
    until(lambda: decibels(tape(0.1)) > -50)
    client.play("bars/stop", "server/new resonators second bells")
    assert client.get("second/decay") == [pytest.approx(0.8)]
    assert client.get("server/list") == ["resonators", "bars", "resonators", "second"]
    assert registry.object_class("resonators") is resonators
