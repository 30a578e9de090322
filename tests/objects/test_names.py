"""Running a line again, and silencing everything."""

import gc
import warnings

import numpy as np
import pytest
import soundfile

from pyoca import CAOscBank, CellAut, SpectralConway, hush
from pyoca.objects import stage
from tests.graph import amplitudes, decibels, pulses, render, rms, splatter
from tests.objects.making import CLASSES, make, name_of, pyo

SR = 48_000
every_class = pytest.mark.parametrize("cls", CLASSES, ids=name_of)


def tone(freq, **values):
    """One sine, of amplitude 1."""
    return CAOscBank(**{"rule": 204, "init": [1], "freq": freq, "time": 0.1, **values})


def run(server, blocks):
    for _ in range(blocks):
        server.process()


def test_a_preset_takes_its_own_name_by_keyword_and_the_objects_after_it(server):
    assert CAOscBank.preset(name="tent").rule == "tent"
    assert CAOscBank.preset(name="tent").name is None
    assert CAOscBank.preset("tent", name="drone").name == "drone"


def test_the_new_object_takes_over_on_the_next_generation(server):
    listener = pyo.Sig(tone(440, name="drone"))
    run(server, 21)
    tone(660, name="drone")
    sound = render(server, listener, 0.4)[0]
    switch = 9600 - 21 * 256
    assert amplitudes(sound[:switch], [440, 660], SR) == pytest.approx([1, 0], abs=1e-3)
    assert amplitudes(sound[switch + 4800 :], [440, 660], SR) == pytest.approx([0, 1], abs=1e-3)
    assert splatter(sound, 6000, SR) < 1e-3
    assert np.abs(sound).max() < 1.01


@every_class
@pytest.mark.parametrize("other", [CAOscBank, CellAut], ids=name_of)
def test_what_it_clocked_and_fed_follows_the_new_one(server, cls, other):
    old = make(other, time=0.05, name="lead")
    follower, listener = CAOscBank(clock=old["trig"]), pyo.Sig(old)
    del old
    run(server, 11)
    new = make(cls, time=0.02, name="lead")
    trig, heard, own = render(server, [follower["trig"], listener, new], 0.3)
    assert pulses(trig[0]) == list(range(4800 - 11 * 256, 14_400, 960))
    assert np.array_equal(heard, own)
    assert rms(own[:, -4800:]) > 0.005


def test_it_is_the_sound_that_it_would_have_been_alone(server):
    make(CAOscBank, time=256 * 8 / SR, name="a")
    run(server, 7)
    new = make(CellAut, name="a")
    run(server, 1)
    sound, alone = render(server, [new, make(CellAut)], 0.6)[:2]
    assert decibels((sound - alone)[:, 1200:], alone) < -100


def test_a_refused_replacement_leaves_the_old_one_playing(server):
    old = tone(440, name="drone")
    with pytest.raises(ValueError, match="freq"):
        tone(-1, name="drone")
    with pytest.raises(TypeError, match="name must be a word"):
        tone(440, name=3)
    assert amplitudes(render(server, old, 0.5)[0, 4800:], [440], SR) == pytest.approx(1, abs=1e-3)
    assert stage.named["drone"] is old


@pytest.mark.parametrize("gap", [0, 1, 3, 19, 20, 21])
def test_only_the_last_of_many_is_left_and_nothing_piles_up(server, gap):
    listener = pyo.Sig(tone(100, name="a"))
    tone(200, name="a")
    run(server, 40)
    gc.collect()
    streams, pieces = server.getNumberOfStreams(), []
    for freq in range(300, 1000, 100):
        tone(freq, name="a")
        pieces += [render(server, listener, blocks=gap)[0]] if gap else []
    sound = np.concatenate([*pieces, render(server, listener, 0.5)[0]])
    found = amplitudes(sound[-9600:], range(200, 1000, 100), SR)
    assert found == pytest.approx([0] * 7 + [1], abs=1e-3)
    assert splatter(sound, 6000, SR) < 1e-3
    gc.collect()
    assert server.getNumberOfStreams() == streams


@pytest.mark.parametrize("way", ["stopped", "no time", "dead clock"])
def test_it_does_not_wait_for_a_generation_that_never_comes(server, way):
    values = {"no time": {"time": None}, "dead clock": {"clock": pyo.Sig(0)}}.get(way, {})
    old = tone(440, name="a", **values)
    run(server, 3)
    if way == "stopped":
        old.stop()
    sound = render(server, tone(660, name="a"), 2.3 if way == "dead clock" else 0.3)[0]
    assert amplitudes(sound[-9600:], [440, 660], SR) == pytest.approx([0, 1], abs=1e-3)


def test_the_old_variable_no_longer_reaches_the_sound(server):
    old = tone(440, name="a").out()
    run(server, 3)
    new = tone(660, name="a")
    old.stop()
    run(server, 40)
    old.mul = pyo.Sig(0)
    old.play().stop()
    assert new.isOutputting()
    assert amplitudes(render(server, new, 0.2)[0], [660], SR) == pytest.approx(1, abs=1e-3)


def test_each_keeps_its_own_mul_and_streams(server):
    listener = pyo.Sig(tone([440, 550], name="a", mul=pyo.Sig(0.1)))
    run(server, 3)
    tone(660, name="a", mul=pyo.Sig(0.2))
    sound = render(server, listener, 0.4)
    assert np.abs(sound).max() < 0.201
    assert splatter(sound[0], 6000, SR) < 1e-3
    for stream in sound:
        assert amplitudes(stream[-9600:], [660], SR) == pytest.approx(0.2, abs=1e-3)
    wide = render(server, tone([300, 400, 500], name="a"), 0.4)[:, -9600:]
    found = [amplitudes(stream, [300, 400, 500], SR) for stream in wide]
    assert found == pytest.approx(np.eye(3), abs=1e-3)


def test_a_name_from_an_earlier_boot_is_free(boot):
    boot(block=64)
    tone(440, name="a")
    sound = render(boot(), tone(660, name="a"), 0.3)[0]
    assert amplitudes(sound[4800:], [660], SR) == pytest.approx(1, abs=1e-3)


@every_class
def test_hush_fades_and_stops_the_named_and_the_lost(server, cls):
    named, lost, twin = make(cls, name="a"), (make(cls) * 1).out(), make(cls)
    expected = render(server, twin, blocks=40)
    del twin
    hush(0.05)
    for sound in render(server, [named, lost], 0.2):
        assert rms(sound[:, :480]) > 0.1 * rms(expected)
        assert not sound[:, 2400:].any()
        assert splatter(sound[0], 12_000, SR) < 1e-3
    assert not named.isPlaying()
    assert rms(render(server, named.play(), 0.5)) > 0.1 * rms(expected)


def test_playing_calls_off_a_hush_and_a_bad_fade_is_refused(server):
    drone = tone(440)
    with pytest.raises(ValueError, match="fade must be"):
        hush(-1)
    hush("bar")
    assert rms(render(server, drone, 1.1)[:, -9600:]) == pytest.approx(0.5 * 0.5**0.5, rel=0.02)
    assert rms(render(server, drone.play(), 2)[:, -9600:]) == pytest.approx(0.5**0.5, rel=1e-3)


def test_a_slip_of_the_finger_is_warned_of_and_own_attributes_are_not(server):
    drone = CAOscBank()
    for slip, meant in (("fre", "freq"), ("rules", "rule"), ("Smooth", "smooth")):
        with pytest.warns(UserWarning, match=f"did you mean '{meant}'") as caught:
            setattr(drone, slip, 55)
        assert caught[0].filename == __file__
    with pytest.warns(UserWarning, match="seed is a method"):
        SpectralConway().seed = 1
    with warnings.catch_warnings(action="error"):
        drone.label, drone.me, drone.name, drone.reverb = "low", 1, "drone", 0.3
    assert (drone.label, drone.freq) == ("low", 100)


def test_a_line_that_is_run_again_during_a_hush_plays(server):
    listener = pyo.Sig(tone(100, name="a"))
    run(server, 20)
    hush(1)
    before = render(server, listener, blocks=90)[0]
    tone(200, name="a")
    sound = np.concatenate([before, render(server, listener, 1)[0]])
    assert amplitudes(sound[-9600:], [100, 200], SR) == pytest.approx([0, 1], abs=1e-3)
    assert splatter(sound, 6000, SR) < 1e-3


def test_a_hush_fades_a_replacement_that_is_waiting(server):
    listener = pyo.Sig(tone(100, name="a"))
    run(server, 25)
    tone(200, name="a")
    hush(1)
    sound = render(server, listener, 2.5)[0]
    assert amplitudes(sound[SR // 2 - 1200 : SR // 2 + 1200], [100], SR) == pytest.approx(0.5, 0.02)
    assert not sound[SR + 512 :].any()
    assert splatter(sound, 6000, SR) < 1e-3


def test_playing_after_a_hush_fades_in(server):
    sine = tone(110)
    run(server, 20)
    hush()
    sound = np.hstack([render(server, sine, blocks=40), render(server, sine.play(), 0.2)])[0]
    assert rms(sound[-4800:]) > 0.7
    assert splatter(sound, 6000, SR) < 1e-3


@pytest.mark.parametrize("time", [0.07, "1/16", "1/8t"])
def test_the_old_one_plays_until_the_new_ones_first_step_on_the_grid(server, time):
    listener = pyo.Sig(tone(100, name="a", time=time))
    run(server, 30)
    tone(200, name="a", time="1/2")
    sound = render(server, listener, blocks=220)[0][SR - 30 * 256 - 9600 :]
    assert amplitudes(sound[:9600], [100, 200], SR) == pytest.approx([1, 0], abs=1e-3)
    assert amplitudes(sound[-9600:], [100, 200], SR) == pytest.approx([0, 1], abs=1e-3)


@pytest.mark.parametrize(("before", "after"), [(None, 2), (2, None)])
def test_more_or_fewer_channels_click_in_no_speaker(server, tmp_path, before, after):
    tone(100, name="a", init=[1, 1], channels=before).out()
    server.recordOptions(filename=str(tmp_path / "a.wav"), sampletype=3)
    server.recstart()
    run(server, 30)
    new = tone(130, name="a", init=[1, 1], channels=after).out()
    run(server, 60)
    server.recstop()
    sound = soundfile.read(tmp_path / "a.wav")[0].T
    assert min(map(rms, sound[:, -4800:])) > 0.3
    assert max(splatter(row[2048:], 6000, SR) for row in sound) < 1e-4
    assert not any(node._getStream().isPlaying() for node in new.stop()._bridge.outlet.scanners)


def test_a_change_to_a_replaced_object_is_warned_of(server):
    old, _ = tone(100, name="a"), tone(200, name="a")
    with pytest.warns(UserWarning, match="replaced by another named 'a'"):
        old.freq = 300
