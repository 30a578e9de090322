"""What every PyoObject of pyoca must do."""

import gc
import inspect
import json
import math

import numpy as np
import pytest

import pyoca
from pyoca.objects.batch import together
from tests.graph import decibels, pulses, render, rms, splatter
from tests.objects.making import CLASSES, finished_classes, make, name_of, pyo, run_script

SR = 48_000


@pytest.fixture(params=CLASSES, ids=name_of)
def cls(request):
    return request.param


def continuous(cls):
    return [p for p in cls._spec.declared if p.form == "number" and p.name not in ("mul", "add")]


def inside(parameter):
    low, high = parameter.slider
    return low + 0.3 * (high - low)


def test_the_constructor_agrees_with_the_declaration(cls):
    signature = inspect.signature(cls).parameters
    assert set(signature) == {*cls._spec.parameters, "name"}
    assert list(signature)[-2:] == ["mul", "add"]
    for name, parameter in cls._spec.parameters.items():
        required = parameter.form == "audio" and not parameter.optional
        assert signature[name].default == (
            inspect.Parameter.empty if required else parameter.default
        )
        assert type(signature[name].default) is type(parameter.default) or required
        assert f"{name}: " in cls.__doc__


def test_it_sounds_by_default_without_clipping_or_clicks(server, cls):
    sound = render(server, make(cls), 3)[0]
    assert rms(sound[-SR:]) > 0.01
    assert np.abs(sound).max() < 1
    assert splatter(sound[2048:], 12_000, SR) < 1e-3


def test_every_preset_has_a_healthy_level(server, cls):
    for preset in cls._spec.presets:
        sound = render(server, make(cls, preset), 4)[0]
        assert rms(sound) > 0.03, preset
        assert np.abs(sound).max() < 1, preset


def test_a_mistyped_preset_gets_a_suggestion(server, cls):
    name = next(iter(cls._spec.presets))
    with pytest.raises(ValueError, match=f"did you mean '{name}'"):
        make(cls, name[:-1])


@pytest.mark.parametrize(("sr", "block"), [(44_100, 64), (48_000, 1000), (96_000, 7)])
def test_generations_start_on_their_sample(boot, cls, sr, block):
    server = boot(sr, block)
    time = 0.003_137
    found = pulses(render(server, make(cls, time=time)["trig"], 0.25)[0])
    assert len(found) == math.ceil(0.25 / time)
    assert np.abs(found - np.arange(len(found)) * time * sr).max() <= 0.5


def test_block_size_does_not_change_the_sound(boot, cls):
    sounds = []
    for block in (256, 37, 1024):
        server = boot(block=block)
        sounds.append(render(server, make(cls, time=0.031), 1))
    assert max(decibels(sound - sounds[0], sounds[0]) for sound in sounds[1:]) < -90


def test_a_clock_advances_it_on_the_very_sample(server, cls):
    metro = pyo.Metro(0.0123, poly=3).play()
    instrument = make(cls, clock=metro)
    ticks, trig = render(server, [metro, instrument["trig"]], 0.5)
    assert pulses(trig[0]) == pulses(ticks.sum(0))
    assert instrument.automaton.generation == len(pulses(trig[0])) - 1 == 40
    instrument.change(clock=None, time=0.1)
    assert pulses(render(server, instrument["trig"], 0.35)[0]) == [4800, 9600, 14_400]


def test_with_no_time_only_step_advances_it(server, cls):
    instrument = make(cls, time=None)
    trig = instrument["trig"]
    assert pulses(render(server, trig, 1)[0]) == [0]
    assert instrument.step().step().automaton.generation == 2
    assert pulses(render(server, trig, 1)[0]) == [0]
    assert instrument.reset().automaton.generation == 0


def test_the_level_streams_are_the_levels(server, cls):
    instrument, moments = make(cls, time=0.02), []
    instrument._watch(moments.append)
    levels, hits = render(server, [instrument["level"], instrument["hit"]], 0.2)
    moments = [moment for moment in moments if moment.sample < 0.2 * SR]
    assert len(moments) == 10
    for moment in moments:
        for sample in (moment.sample, moment.sample + 959):
            assert levels[:, sample] == pytest.approx(moment.levels, abs=1e-6)
        assert hits[:, moment.sample].tolist() == (moment.levels > 0).tolist()
    assert hits.sum() == sum(np.count_nonzero(moment.levels) for moment in moments) > 0
    with pytest.raises(ValueError, match="did you mean 'level'"):
        instrument["levle"]


def test_a_constant_signal_is_as_good_as_its_number(server, cls):
    for parameter in continuous(cls):
        value = float(np.float32(inside(parameter)))
        pair = [make(cls, **{parameter.name: given}) for given in (value, pyo.Sig(value))]
        fixed, driven = render(server, pair, 0.7)
        assert decibels(driven - fixed, fixed) < -80, parameter.name


@pytest.mark.parametrize("wild", [math.nan, math.inf, -1e30, 0.0, 1e30])
def test_a_wild_signal_does_no_harm(server, cls, wild):
    for parameter in continuous(cls):
        signal = pyo.Sig(inside(parameter))
        instrument = make(cls, **{parameter.name: signal})
        render(server, instrument, blocks=3)
        signal.value = wild
        assert np.abs(render(server, instrument, blocks=6)).max() < 1.5, parameter.name
        signal.value = inside(parameter)
    assert rms(render(server, instrument, 1)) > 1e-4


def test_a_list_gives_streams_that_share_the_automaton(server, cls):
    for parameter in continuous(cls):
        values = [inside(parameter), parameter.slider[1] * 0.9]
        if not parameter.spread:
            with pytest.raises(TypeError, match=f"{parameter.name} must be one number"):
                make(cls, **{parameter.name: values})
            continue
        given = (values, *values)
        both, *apart = render(server, [make(cls, **{parameter.name: v}) for v in given], 0.6)
        assert decibels(both[0] - apart[0], both) < -100, parameter.name
        if parameter.name in ("noise", "transient"):  # each stream has noise of its own
            assert rms(both[1]) == pytest.approx(rms(apart[1]), rel=0.2)
        else:
            assert decibels(both[1] - apart[1], both) < -100, parameter.name
        if parameter.name != "glide":  # nothing moves here
            assert decibels(both[0] - both[1], both) > -90, parameter.name


def test_mul_add_and_arithmetic(server, cls):
    plain, scaled, later = make(cls), make(cls, mul=[0.5, pyo.Sig(2)], add=0.25), make(cls)
    later *= 3
    later.add = pyo.Sig(1)
    sounds = render(server, [plain, scaled, later, plain * 2 - 1, scaled.mix(1)], 0.2)
    expected = [[[0.5], [2]] * sounds[0] + 0.25, 3 * sounds[0] + 1, 2 * sounds[0] - 1]
    for sound, wanted in zip(sounds[1:], [*expected, 2.5 * sounds[0] + 0.5], strict=True):
        assert sound == pytest.approx(wanted, abs=1e-6)


def test_play_out_and_stop(server, cls):
    instrument = make(cls, time=0.01).stop()
    both = [instrument, instrument["trig"]]
    assert not np.any(render(server, both, 0.1))
    assert instrument.out(dur=0.2, delay=0.1) is instrument
    sound, trig = render(server, both, 0.5)
    heard = np.flatnonzero(sound[0]) / SR
    assert heard[[0, -1]] == pytest.approx([0.1, 0.3], abs=0.025)
    assert len(pulses(trig[0])) in (20, 21)
    assert not instrument.isPlaying()
    instrument.play().stop(wait=0.1)
    assert np.flatnonzero(render(server, instrument, 0.3))[-1] / SR == pytest.approx(0.1, abs=0.011)


def test_setters_properties_set_and_sliders(server, cls):
    instrument = make(cls)
    for parameter in continuous(cls):
        getattr(instrument, "set" + parameter.name.title().replace("_", ""))(inside(parameter))
        assert getattr(instrument, parameter.name) == inside(parameter)
    sliders = pyoca.objects.accessors.sliders(instrument, cls._spec)
    assert {slider.name for slider in sliders} == {"mul", *(p.name for p in continuous(cls))}
    instrument.time = 0.02
    instrument.set("time", 0.005, 0.5)
    gaps = np.diff(pulses(render(server, instrument["trig"], 1)[0]))
    assert gaps[1] > 800
    assert np.all(np.diff(gaps[1:]) <= 1)
    assert gaps[-1] == 240
    assert instrument.time == 0.005


def test_a_bad_value_is_refused_by_name_and_changes_nothing(server, cls):
    instrument, twin = make(cls), make(cls)
    for parameter in cls._spec.declared:
        for bad in (math.nan, "no such thing", object(), [[None]], [[]], -1e305):
            before = getattr(instrument, parameter.name)
            with pytest.raises((ValueError, TypeError), match=parameter.name):
                instrument.change(**{"mul": 0.5, parameter.name: bad})
            assert repr(getattr(instrument, parameter.name)) == repr(before)
    with pytest.raises(TypeError, match="did you mean 'time'"):
        instrument.change(tme=1)
    with pytest.raises(ValueError, match="index"):
        instrument.setCell(10**6, 1)
    with pytest.raises(ValueError, match=r"time must be .* from 0\.0002"):
        instrument.time = 0.0001
    sound, expected = render(server, [instrument, twin], 0.6)
    assert np.array_equal(sound, expected)


def test_a_refused_constructor_leaves_no_stream(server, cls):
    assert pyoca.tempo.position == 0  # which makes the grid's own nodes
    before = server.getNumberOfStreams()
    with pytest.raises(ValueError, match="time"):
        make(cls, time=-1)
    gc.collect()
    assert server.getNumberOfStreams() == before


def test_a_change_can_wait_for_a_multiple_of_generations(server, cls):
    instrument = make(cls, time=0.01)

    def each(block):
        if block == 3:
            instrument.change(quantize=4, time=0.02, mul=0)

    sound, trig = render(server, [instrument, instrument["trig"]], 0.1, each=each)
    assert pulses(trig[0]) == [0, 480, 960, 1440, 1920, 2880, 3840]
    assert sound[:, :1792].any()
    assert not sound[:, 1920:].any()


def test_the_last_word_wins_over_a_waiting_change(server, cls):
    instrument = make(cls, time=0.01)
    render(server, instrument, blocks=1)
    instrument.change(quantize=4, time=0.5, mul=0)
    instrument.time = 0.01
    sound, trig = render(server, [instrument, instrument["trig"]], 0.1)
    assert set(np.diff(pulses(trig[0]))) == {480}
    assert not sound[:, 2000:].any()


def test_a_batch_takes_effect_in_one_block(server, cls):
    first, second = make(cls), make(cls).stop()
    with together() as calls:
        first.mul = 0
        calls.append(second.play)
        early = render(server, [first, second], 0.1)
    late = render(server, [first, second], 0.1)
    assert [bool(sound.any()) for sound in early + late] == [True, False, False, True]


@pytest.mark.parametrize("blocks", [0, 33, 150])
def test_a_restored_object_goes_on_as_the_original(server, cls, blocks):
    for preset in (None, *cls._spec.presets):
        inputs = {p.name: pyo.Noise(0.2) for p in cls._spec.declared if p.is_required}
        original = make(cls, preset, time=0.0401, **inputs)
        for _ in range(blocks):
            server.process()
        fixed = {p.name: getattr(original, p.name) for p in cls._spec.declared if p.fixed}
        restored = make(cls, **inputs, **fixed).restore(json.loads(json.dumps(original.snapshot())))
        assert restored.snapshot() == original.snapshot(), preset
        pair = original, restored
        streams = [*pair, *(thing[name] for name in ("level", "trig") for thing in pair)]
        sound, same_sound, levels, same_levels, trig, same_trig = render(server, streams, 0.5)
        assert np.array_equal(trig, same_trig), preset
        assert np.array_equal(levels, same_levels), preset
        assert decibels(same_sound - sound[: len(same_sound)], sound) < -80, preset


def test_printing_shows_settings_and_cells(server, cls):
    instrument = make(cls, time=0.375)
    assert repr(instrument).startswith(f"{cls.__name__}(")
    assert "time=0.375" in repr(instrument)
    assert str(instrument).endswith(str(instrument.automaton))
    assert "time: 0.375" in instrument.dump()
    assert instrument._repr_png_().startswith(b"\x89PNG")


def test_a_signal_of_a_dead_server_is_refused(boot, cls):
    boot(block=16)
    stale = pyo.Sig(0.1)
    boot(block=512)
    with pytest.raises(ValueError, match="time belongs to a server that was shut down"):
        make(cls, time=stale)


@pytest.mark.parametrize("script", ["churn", "reboot", "double", "offline", "gil"])
def test_in_a_process_of_its_own(script):
    assert finished_classes(run_script(script)) == CLASSES


def test_a_change_made_before_the_first_block_waits_a_whole_bar(server, cls):
    instrument = make(cls, time=0.01).change(quantize=4, time=0.02)
    assert pulses(render(server, instrument["trig"], 0.07)[0]) == [0, 480, 960, 1440, 1920, 2880]


def test_a_stream_built_after_play_ends_with_its_duration(server, cls):
    instrument = make(cls, time=0.001).play(dur=0.05)
    for lane in render(server, [instrument["trig"], instrument["level"]], 0.1):
        assert lane[:, :2048].any()
        assert not lane[:, 2816:].any()


def test_a_glide_to_a_bad_value_is_refused_in_the_caller(server, cls):
    instrument = make(cls, time=0.01)
    with pytest.raises(ValueError, match="time must be"):
        instrument.set("time", -1)
    with pytest.raises(TypeError, match="clock is not continuous"):
        instrument.set("clock", 1)
    assert instrument.time == 0.01
    assert {*dir(instrument), "name"} == set(inspect.signature(cls).parameters)


def test_a_collection_does_not_walk_the_libraries():
    assert gc.is_tracked(vars(np))
    assert not any(thing is vars(np) for thing in gc.get_objects())
