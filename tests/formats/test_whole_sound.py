"""No sound is cut short without a word: all of it is read, or a warning says how much."""

import io
import os
import re
import shutil
import subprocess

import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st

from pyoca.formats.sound import SoundReader, read_sound

QUICK = settings(derandomize=True, max_examples=25, deadline=None, database=None)
FORMATS = ["WAV", "AIFF", "FLAC", "OGG", "MP3"]
SR = 44_100
MP3_FRAME = 1152


def sound(frames, seed=0, channels=1):
    """Noise and then a tone, so that an MP3's first frames are no guide to the rest."""
    samples = 0.3 * np.sin(np.arange(frames) * (0.05 + seed / 100))
    samples[: frames // 8] = np.random.default_rng(seed).uniform(-0.5, 0.5, frames // 8)
    return np.tile(samples[:, None], channels)


def encoded(samples, format, sr=SR):
    data = io.BytesIO()
    soundfile.write(data, samples, sr, format=format)
    return data.getvalue()


def decoded(data):
    return soundfile.read(io.BytesIO(data), dtype="float32", always_2d=True)[0]


def without_xing(data):
    return data[data.index(data[:2], 100) :]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")

    def read(data, name="take.wav"):
        """The samples, and the warning, whose figure must be true."""
        (folder / name).write_bytes(data)
        with SoundReader(folder / name) as reader:
            samples = np.zeros((reader.frames + 10, reader.channels), np.float32)
            samples = samples[: reader.read_into(samples)]
        if reader.warning:
            assert name in reader.warning
            assert reader.warning.endswith(f"; {len(samples) / reader.sr:.2f} s of sound were read")
        return samples, reader.warning

    return read


@pytest.fixture(scope="module")
def convert(tmp_path_factory):
    if not shutil.which("ffmpeg"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("ffmpeg is missing")
    folder = tmp_path_factory.mktemp("converted")
    soundfile.write(folder / "in.wav", sound(3 * SR), SR)

    def convert(name, *options):
        command = ["ffmpeg", "-v", "error", "-y", "-i", "in.wav", *options, name]
        subprocess.run(command, cwd=folder, check=True)
        return (folder / name).read_bytes()

    return convert


@pytest.mark.parametrize("format", [*FORMATS, "W64", "AU", "RF64"])
@QUICK
@given(share=st.floats(0.001, 0.999), channels=st.integers(1, 2))
def test_a_truncated_file_gives_its_beginning_and_says_so(read, format, share, channels):
    data = encoded(sound(60_000, channels=channels), format)
    whole, warning = read(data)
    assert (len(whole), warning) == (60_000, None)
    try:
        part, warning = read(data[: max(1, int(share * len(data)))])
    except ValueError as error:
        assert re.search(r"take.wav: .*damaged", str(error))
        assert share < 0.9 or format == "OGG"  # whose last page may be its only one
        return
    assert "cut short" in warning
    np.testing.assert_allclose(part, whole[: len(part)], atol=1e-6)


@QUICK
@given(
    st.lists(st.tuples(st.sampled_from(FORMATS), st.integers(3000, 30_000)), min_size=2, max_size=4)
)
def test_joined_files_are_read_one_after_another(read, pieces):
    files = [encoded(sound(frames, seed), format) for seed, (format, frames) in enumerate(pieces)]
    samples, warning = read(b"".join(files))
    assert warning is None
    np.testing.assert_allclose(samples, np.concatenate(list(map(decoded, files))), atol=1e-6)


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize(("sr", "channels"), [(48_000, 1), (SR, 2)])
def test_a_joined_file_of_another_shape_is_reported(read, format, sr, channels):
    second = encoded(sound(9000, channels=channels), format, sr)
    samples, warning = read(encoded(sound(SR), format) + second)
    assert len(samples) == SR
    assert "another rate or with other channels" in warning


@pytest.mark.parametrize("format", FORMATS)
@QUICK
@given(st.sampled_from(["wav", "AIF", "flac", "ogg", "mp3", "m4a", "raw", "txt", ""]))
def test_a_wrong_extension_changes_nothing(read, format, extension):
    data = encoded(sound(9000), format)
    samples, warning = read(data, f"take.{extension}")
    assert warning is None
    np.testing.assert_allclose(samples, decoded(data), atol=1e-6)


@pytest.mark.parametrize("format", FORMATS)
def test_tags_are_not_mistaken_for_lost_sound(read, format):
    data = encoded(sound(9001), format)
    before = b"ID3\3\0\0\0\0\1\0" + bytes(128) if format in ("MP3", "FLAC") else b""
    after = b"LIST\4\0\0\0INFO" if format == "WAV" else b"TAG" + b"x" * 125
    samples, warning = read(before + data + after)
    assert (len(samples), warning) == (9001, None)


@pytest.mark.parametrize("sr", [SR, 22_050, 8000])
@pytest.mark.parametrize("copies", [1, 2])
def test_a_variable_rate_mp3_that_states_no_length_is_read_whole(read, sr, copies):
    data = without_xing(encoded(sound(6 * sr), "MP3", sr))
    assert len(decoded(data)) < 5 * sr  # what libsndfile makes of it
    samples, warning = read(data * copies, "take.mp3")
    assert warning is None
    assert 0 <= len(samples) / copies - 6 * sr <= 2 * MP3_FRAME
    assert np.abs(samples[-sr // 2 :]).max() == pytest.approx(0.3, abs=0.02)


def test_an_mp3_goes_on_after_damage(read):
    data = bytearray(encoded(sound(6 * SR), "MP3"))
    data[len(data) // 2 : len(data) // 2 + 2000] = b"\1" * 2000
    samples, warning = read(bytes(data), "take.mp3")
    assert "damaged" in warning
    assert 5 * SR < len(samples) < 6 * SR


@pytest.mark.parametrize(("format", "chunk"), [("WAV", b"data"), ("AIFF", b"SSND")])
@pytest.mark.parametrize("silence", [0, 5000])
@pytest.mark.parametrize("size", [0, 2**32 - 1])
def test_a_recorder_that_died_leaves_all_its_sound(read, format, chunk, silence, size):
    data = encoded(np.pad(sound(SR), ((silence, 0), (0, 0))), format)
    broken, place = bytearray(data), data.index(chunk) + 4
    broken[4:8] = broken[place : place + 4] = size.to_bytes(4)
    samples, warning = read(bytes(broken))
    np.testing.assert_array_equal(samples, decoded(data))
    assert warning is None if size else "never finished" in warning


def test_a_length_that_is_out_of_date_is_reported(read):
    data = bytearray(encoded(sound(2 * SR), "WAV"))
    data[40:44] = (2 * SR).to_bytes(4, "little")
    samples, warning = read(bytes(data))
    assert len(samples) == SR
    assert "does not account for" in warning


def test_loading_a_flawed_file_logs_the_warning(tmp_path, caplog):
    (tmp_path / "a.wav").write_bytes(encoded(sound(SR), "WAV")[: 44 + SR])
    assert len(read_sound(tmp_path / "a.wav", 48_000)[0]) == 24_000
    assert "a.wav is cut short or damaged; 0.50 s of sound were read" in caplog.text


@pytest.mark.parametrize("name", ["a.m4a", "a.aac", "a.webm", "a.wma"])
def test_a_phones_recording_is_read_through_ffmpeg(read, convert, name):
    samples, warning = read(convert(name, "-ar", "48000"), "Voice Memo: 1.wav")
    assert warning is None
    assert len(samples) == pytest.approx(3 * 48_000, abs=4096)
    spectrum = np.abs(np.fft.rfft(samples[48_000:96_000, 0]))
    assert spectrum.argmax() == pytest.approx(0.05 * SR / (2 * np.pi), abs=1)


def test_a_truncated_or_joined_m4a_is_reported(read, convert):
    data = convert("a.m4a", "-movflags", "faststart")
    assert "cut short" in read(data[: len(data) // 2])[1]
    assert "does not account for" in read(data * 2)[1]
    with pytest.raises(ValueError, match="M4A or 3GP file, but is damaged, cut short"):
        read(convert("b.m4a")[:9000])  # Its index was at the end.


def test_without_ffmpeg_the_format_is_named_with_a_way_out(read, convert, monkeypatch):
    data = convert("a.m4a")
    monkeypatch.setenv("PATH", "")
    with pytest.raises(ValueError, match=r'M4A.*needs ffmpeg.*ffmpeg -i "memo.m4a" "memo.flac"'):
        read(data, "memo.m4a")
