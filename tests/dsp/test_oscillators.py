import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyoca.dsp.level import pole
from pyoca.dsp.oscillators import OscillatorBank
from pyoca.dsp.wavetable import SINE, Wavetable
from tests.graph import splatter

SR = 48_000
TIME = np.arange(12_000)


def saw(harmonics):
    return Wavetable.from_sines(1 / np.arange(1, harmonics + 1))


TABLES = {
    "sine": SINE,
    "mellow": Wavetable.from_harmonics(np.array([0.3 + 0.2j, -0.25, 0, 0.2j, 0.1 - 0.1j])),
    "saw": saw(300),
}


LONGEST = 4096  # block
CROWD = 600


@pytest.fixture(params=[0, CROWD], ids=["small", "large"])
def bank(request):
    """Makes a bank. Among a crowd of inaudible partials, it renders ahead in the spectrum."""

    def make(ratios, amplitudes=1.0, table=SINE, channels=1):
        size = len(ratios)
        made = OscillatorBank(
            size + request.param * channels, SR, np.zeros((channels, LONGEST)), table
        )
        made.ratios[size:], made.amplitudes[size:] = 1e-3, 1e-30
        made.ratios[:size], made.amplitudes[:size] = ratios, amplitudes
        return made

    return make


def render(oscillators, samples, base, smooth=0.0, glide=0.0, block=256):
    """(samples,) for one channel, and (channels, samples) for more."""
    signal, out = np.zeros(LONGEST), np.empty((len(oscillators.out), samples))
    oscillators.smooth, oscillators.glide = pole(smooth, SR), pole(glide, SR)
    oscillators.follow(signal if np.ndim(base) else None)
    if not np.ndim(base):
        oscillators.base = base
    for at in range(0, samples, block):
        size = min(block, samples - at)
        if np.ndim(base):
            signal[:size] = base[at : at + size]
        oscillators.out[:, :size] = 0
        oscillators.run(0, size)
        out[:, at : at + size] = oscillators.out[:, :size]
    return out[0] if len(out) == 1 else out


def turns(oscillators, size=1):
    return oscillators._phases[:size].copy()


def is_silent(sound):
    return np.abs(sound).max() < 1e-20


def formula(start, frequencies, amplitudes, harmonics=(-1j,)):
    """The sum in float64, from a frequency and an amplitude for each sample and partial."""
    steps = frequencies / SR
    angles = 2j * np.pi * (start + np.cumsum(steps, axis=0) - steps)
    waves = sum(size * np.exp(number * angles) for number, size in enumerate(harmonics, 1))
    return (amplitudes * waves.real).sum(axis=1)


def approach(start, target, seconds, delay=0):
    return target + (start - target) * np.exp(-(TIME[:, None] + delay) / (seconds * SR))


def decibels(part, whole):
    return 10 * np.log10(np.mean(np.square(part)) / np.mean(np.square(whole)) + 1e-30)


def spectrum(sound):
    return np.fft.rfft(sound * np.kaiser(len(sound), 16)), np.fft.rfftfreq(len(sound), 1 / SR)


@pytest.mark.parametrize("frequency", [0.5, 20, 93.75, 281.2, 1500, 3000, 12000, 17777.7, 23500])
def test_a_steady_sine_is_within_90_db_of_the_formula_at_every_sample(bank, frequency):
    oscillators = bank([1])
    expected = formula(turns(oscillators), np.full((TIME.size, 1), frequency), 1)
    assert np.abs(render(oscillators, TIME.size, frequency) - expected).max() < 10 ** (-90 / 20)


@pytest.mark.parametrize("block", [7, 64, 256, 1000])
def test_many_sines_follow_changing_amplitudes(bank, block):
    rng = np.random.default_rng(1)
    frequencies, first, second = rng.uniform(1, 23500, 200), *rng.random((2, 200))
    second[::3] = first[::5] = 0
    oscillators = bank(frequencies, first)
    render(oscillators, 100, 1.0)
    oscillators.amplitudes[:200] = second
    amplitudes = approach(first, second, 0.02, delay=1)
    expected = formula(turns(oscillators, 200), np.tile(frequencies, (TIME.size, 1)), amplitudes)
    actual = render(oscillators, TIME.size, 1.0, smooth=0.02, block=block)
    assert decibels(actual - expected, expected) < -90


@pytest.mark.parametrize("glide", [0.002, 0.05])
@pytest.mark.parametrize(("table", "top", "limit"), [("sine", 11000, -90), ("mellow", 2000, -88)])
def test_partials_glide_to_new_ratios_and_a_new_base(bank, table, top, limit, glide):
    first, second = np.random.default_rng(2).uniform(20, top, (2, 40))
    oscillators = bank(first, table=TABLES[table])
    render(oscillators, 100, 1.0)
    oscillators.ratios[:40] = second
    frequencies = approach(first, 2 * second, glide)
    expected = formula(turns(oscillators, 40), frequencies, 1, TABLES[table].harmonics)
    assert decibels(render(oscillators, TIME.size, 2.0, glide=glide) - expected, expected) < limit


@pytest.mark.parametrize(("rate", "depth"), [(5, 0.03), (220, 0.9), (70, 1.5)])
def test_sines_follow_a_signal_and_mirror_it_below_zero(bank, rate, depth):
    base = 200 * (1 + depth * np.sin(2 * np.pi * rate * TIME / SR))
    ratios = np.arange(1.0, 41)
    oscillators = bank(ratios)
    expected = formula(turns(oscillators, 40), np.outer(np.abs(base), ratios), 1)
    assert decibels(render(oscillators, TIME.size, base) - expected, expected) < -90


@pytest.mark.parametrize("harmonics", [1, 3, 16, 17, 60])
@pytest.mark.parametrize("depth", [0, 0.02])
def test_a_wavetable_plays_its_harmonics_in_their_phases(bank, harmonics, depth):
    rng = np.random.default_rng(harmonics)
    cycle = np.fft.irfft(np.r_[5, np.exp(2j * np.pi * rng.random(harmonics))], 512)
    base = 331.3 * (1 + depth * np.sin(TIME / 900))
    oscillators = bank([1], table=Wavetable.from_cycle(cycle))
    expected = formula(turns(oscillators), base[:, None], 1, np.fft.rfft(cycle)[1:61] / 256)
    assert decibels(render(oscillators, TIME.size, base) - expected, expected) < -88


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize("frequency", [101.3, 997, 1409, 5003, 11900, 15013, 23400])
def test_a_steady_partial_has_nothing_but_its_harmonics(bank, table, frequency):
    bins, at = spectrum(render(bank([1], table=TABLES[table]), SR, frequency))
    stray = np.abs(at - frequency * np.maximum(np.round(at / frequency), 1)) > 8
    assert decibels(np.abs(bins) * stray, np.abs(bins)) < -80


@pytest.mark.parametrize("table", TABLES)
def test_partials_above_the_nyquist_frequency_are_silent(bank, table):
    assert is_silent(render(bank([24.1, 47, 1e6, np.inf], table=TABLES[table]), 1000, 1000.0))


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize("block", [16, 64, 256])
@pytest.mark.parametrize(("direction", "samples"), [(1, SR), (-1, SR), (1, SR // 8)])
def test_a_sweep_over_the_nyquist_frequency_folds_nothing_back(
    bank, table, block, direction, samples
):
    base = np.geomspace(3000, 45000, samples)[::direction].copy()
    sound = render(bank([1], table=TABLES[table]), samples, base, block=block)
    whole = np.abs(spectrum(render(bank([1], table=TABLES[table]), 1024, 3000.0))[0])
    for start in range(0, samples - 1024, 256):
        bins, at = spectrum(sound[start : start + 1024])
        # Aliases would run down through the harmonics, and on below the fundamental.
        below = at < min(0.8 * base[start : start + 1024].min(), 18000)
        assert decibels(np.abs(bins) * below, whole) < -80


@pytest.mark.parametrize("block", [1, 64, 256])
@pytest.mark.parametrize("samples_in_range", [128, 2048])
def test_a_jump_over_the_nyquist_frequency_fades_and_does_not_fold(bank, block, samples_in_range):
    base = np.full(4096, 43000.0)
    base[2048 - samples_in_range : 2048] = 15000
    sound = render(bank([1]), base.size, base, block=min(block, samples_in_range))
    bins, at = spectrum(sound)
    assert decibels(np.abs(bins) * (np.abs(at - 15000) > 5000), np.abs(bins)) < -80
    assert is_silent(sound[2048 + 512 :])


def test_pitch_and_level_hold_for_an_hour():
    frequencies = np.array([27.5, 440.1, 19999.9])
    oscillators = OscillatorBank(3, SR, np.zeros((1, SR)))
    oscillators.ratios[:] = frequencies
    start = turns(oscillators, 3)
    for _ in range(3600):
        oscillators.run(0, SR)
    oscillators.amplitudes[:] = 0.5, 0.3, 0.2
    steady = np.tile(frequencies, (TIME.size, 1))
    expected = formula(start + 3600 * frequencies % 1, steady, [0.5, 0.3, 0.2])
    assert decibels(render(oscillators, TIME.size, 1.0) - expected, expected) < -90


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize("block", [1, 17, 64, 4096])
def test_the_output_is_the_same_at_any_block_size(bank, table, block):
    ratios, amplitudes = np.geomspace(1, 400, 50), np.linspace(0, 1, 50)
    expected, actual = (
        render(bank(ratios, amplitudes, TABLES[table]), 3000, 70.0, 0.01, block=size)
        for size in (256, block)
    )
    assert decibels(actual - expected, expected) < -95


def test_a_fade_ends_in_exact_silence(bank):
    oscillators = bank([1, 2])
    render(oscillators, 256, 440.0)
    oscillators.amplitudes[:] = 0
    assert not render(oscillators, 4096, 440.0, smooth=0.001)[2560:].any()


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize("bad", [np.nan, np.inf, 0, -300, 1e30])
def test_a_bad_frequency_leaves_no_trace(bank, table, bad):
    oscillators = bank([1, 2.5], table=TABLES[table])
    base = np.full(4096, 300.0)
    base[500:1024] = bad
    sound = render(oscillators, base.size, base)
    assert np.abs(sound).max() < 2.5
    clean = render(bank([1, 2.5], table=TABLES[table]), base.size, 300.0)
    assert abs(decibels(sound[-1920:], clean[-1920:])) < 3


def test_a_successor_goes_on_in_phase(bank):
    oscillators, successor = bank([1, 2, 3]), bank([1, 2, 3, 4, 5], [1, 1, 1, 0, 0])
    render(oscillators, 777, 100.0)
    successor.continue_from(oscillators)
    expected = render(oscillators, 1000, 100.0, 0.1)
    np.testing.assert_allclose(render(successor, 1000, 100.0, 0.1, 0.1), expected, atol=1e-4)


def test_a_run_adds_to_its_own_part_of_the_block(bank):
    oscillators = bank([1])
    expected = formula(turns(oscillators), np.full((300, 1), 440.0), 1)
    oscillators.base, oscillators.out[:] = 440, 7
    oscillators.run(5, 38)
    oscillators.run(38, 305)
    np.testing.assert_allclose(
        oscillators.out[0] - 7, np.pad(expected, (5, LONGEST - 305)), atol=3e-5
    )


def test_where_a_signal_has_no_frequency_the_last_one_holds(bank):
    base = np.r_[np.full(200, 300.0), np.zeros(400), np.full(400, np.nan)]
    expected = render(bank([1]), 1000, 300.0)
    assert decibels(render(bank([1]), 1000, base) - expected, expected) < -90


def test_a_jump_reaches_the_new_pitch_at_once_and_in_phase(bank):
    oscillators = bank([1])
    render(oscillators, 1000, 200.0, glide=0.5)
    expected = formula(turns(oscillators), np.full((2000, 1), 700.0), 1)
    oscillators.jump()
    assert decibels(render(oscillators, 2000, 700.0, glide=0.5) - expected, expected) < -90


@pytest.mark.parametrize("table", TABLES)
def test_a_jump_out_of_range_fades_at_the_old_pitch(bank, table):
    oscillators = bank([1], table=TABLES[table])
    before = render(oscillators, 2048, 15000.0)
    oscillators.jump()
    bins, at = spectrum(np.r_[before, render(oscillators, 2048, 43000.0)])
    assert decibels(np.abs(bins) * (np.abs(at - 15000) > 5000), np.abs(bins)) < -80


@pytest.mark.parametrize("depth", [0, 0.01])
@pytest.mark.parametrize("table", ["sine", "mellow"])
@pytest.mark.parametrize(("channels", "place"), [(2, 0.5), (2, 1.25), (8, 3), (8, 7.9), (1, 0.7)])
def test_a_partial_lies_between_two_speakers_at_equal_power(bank, table, depth, channels, place):
    base = 500 * (1 + depth * np.sin(TIME[:3000] / 900))
    oscillators = bank([1], table=TABLES[table], channels=channels)
    oscillators.places[0] = place
    gains, angle = np.zeros(channels), np.pi / 2 * (place % 1) * (channels > 1)
    gains[(int(place) + 1) % channels], gains[int(place)] = np.sin(angle), np.cos(angle)
    mono = formula(turns(oscillators), base[:, None], 1, TABLES[table].harmonics)
    assert decibels(render(oscillators, 3000, base) - np.outer(gains, mono), mono) < -88


def test_a_partial_moves_to_another_speaker_without_a_click(bank):
    oscillators, parts = bank([1], channels=4), []
    for place, samples in (0, 2048), (2, 100), (1.5, 1), (3, 4096):
        oscillators.places[0] = place
        parts.append(render(oscillators, samples, 200.0))
    sound = np.hstack(parts)
    assert max(splatter(channel, 4000, SR) for channel in sound) < 1e-3
    assert is_silent(sound[:3, -1000:])
    assert sound[3, -1000:].max() == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize("depth", [0, 0.02])
def test_a_new_bank_goes_on_exactly_from_a_state(bank, table, depth):
    ratios, base = np.geomspace(1, 300, 30), 100 * (1 + depth * np.sin(TIME / 900))
    first, second = (bank(ratios, 0.1, TABLES[table], channels=2) for _ in range(2))
    render(first, 1000, base)
    first.ratios[:10] *= 40
    first.amplitudes[:20], first.places[5:25] = 0.3, 0.4
    render(first, 100, base[1000:], 0.02, 0.01)
    state = first.state()
    for name, array in second.state().items():
        array[:] = state[name]
    expected, actual = (render(each, 3000, base[1100:], 0.02, 0.01) for each in (first, second))
    np.testing.assert_array_equal(actual, expected)


@pytest.mark.parametrize("value", [np.nan, np.inf, -3, 0.5, 1e9])
@pytest.mark.parametrize("table", TABLES)
def test_a_damaged_state_harms_only_the_sound(bank, table, value):
    for row in range(len(bank([1]).state()["state"])):
        oscillators = bank([1, 2], table=TABLES[table], channels=2)
        render(oscillators, 100, 100.0)
        oscillators.state()["state"][row] = value
        render(oscillators, 300, 100.0)
        oscillators.ratios[:], oscillators.amplitudes[:], oscillators.places[:] = 1, 1e-3, 0
        assert 0 < np.abs(render(oscillators, 3000, 100.0)[0, -500:]).max() < 2


_ROWS = ["amplitudes", "present_amplitudes", "ratios", "present_ratios", "places"]
_GESTURES = st.tuples(
    st.sampled_from([*_ROWS, "base", "vibrato", "jump", "smooth"]),
    st.integers(0, 2**16),
    st.integers(1, 1500),
)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.sampled_from(list(TABLES)), st.integers(1, 3), st.lists(_GESTURES, min_size=1, max_size=6)
)
def test_rendering_ahead_changes_nothing_whatever_is_played(table, channels, gestures):
    sounds = []
    for is_ahead in (True, False):
        oscillators = OscillatorBank(900, SR, np.zeros((channels, LONGEST)), TABLES[table])
        if not is_ahead:
            oscillators._spectra = oscillators._spectra[:0]
        oscillators.ratios[:], oscillators.amplitudes[:] = np.arange(1, 901), 0.1
        base, depth, smooth = 30.0, 0.0, 0.01
        parts = [render(oscillators, 300, base, block=100)]
        assert oscillators._has_forecast == is_ahead
        for name, seed, samples in gestures:
            rng = np.random.default_rng(seed)
            if name in _ROWS:
                some = rng.integers(900, size=rng.choice([1, 500]))
                top = 900 if "ratios" in name else channels if name == "places" else 1
                getattr(oscillators, name)[some] = top * rng.random(len(some))
            elif name == "vibrato":
                depth = rng.choice([0, 0.01, 0.1])
            elif name == "smooth":
                smooth = rng.choice([0, 0.002, 0.3])
            else:
                base = rng.uniform(10, 40)
                if name == "jump":
                    oscillators.jump()
            signal = base * (1 + depth * np.sin(TIME / 700)) if depth else base
            parts.append(render(oscillators, samples, signal, smooth, 0.002, block=100))
        sounds.append(np.hstack(parts))
    assert decibels(sounds[0] - sounds[1], sounds[1]) < -85


@pytest.mark.parametrize("cycle", [np.ones(64), np.full(64, np.nan), np.zeros(1)])
def test_a_table_with_no_waveform_is_refused(cycle):
    with pytest.raises(ValueError, match="table must hold a waveform"):
        Wavetable.from_cycle(cycle)
