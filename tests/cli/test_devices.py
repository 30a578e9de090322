"""Real PortAudio, on ALSA devices that play into nothing or into a file."""

import ctypes.util
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pyo
import pytest

from pyoca.objects.device_list import Device, pick
from tests.cli.program import PATIENCE
from tests.graph import amplitudes
from tests.serving import Client

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs ALSA")

TONE = "bank --rule 204 --size 1 --init 1 --freq 1000 --mul 0.5"
NULL = "{ type null }"
MONO = "{type multi; slaves.a {pcm {type null}; channels 1}; bindings.0 {slave a; channel 0}}"
# The null device sets no pace, and would leave the program's other threads no time.
PACED = "| while [ $(head -c 8192 | wc -c) -gt 0 ]; do sleep 0.02; done"


def card(playback=NULL, capture=None):
    return f"{{ type asym; playback.pcm {playback}{f'; capture.pcm {capture}' * bool(capture)} }}"


def into(file, capture=None):
    return card(f'{{ type file; slave.pcm {NULL}; file "{file}"; format raw }}', capture)


def plug_in(pyoca, **cards):
    text = "".join(f"pcm.{name} {definition}\n" for name, definition in cards.items())
    (pyoca.folder / "alsa.conf").write_text(text)
    pyoca.environment["ALSA_CONFIG_PATH"] = str(pyoca.folder / "alsa.conf")


def played(pyoca, name, channels=2):
    """Its second tenth of a second. The device sets no pace, so it gets far more."""
    samples = np.fromfile(pyoca.folder / f"{name}.raw", np.float32, 9600 * channels)
    return samples.reshape(-1, channels)[4800:]


@contextmanager
def running(pyoca, words):
    """Yield its first line. It must then end at Ctrl-C, and leaves its warnings in `pyoca`."""
    with pyoca.start(words) as process:
        try:
            yield process.stdout.readline()
            process.send_signal(signal.SIGINT)
            pyoca.warnings = process.communicate(timeout=PATIENCE)[1]
            assert process.returncode == 0, pyoca.warnings
        finally:
            process.kill()


def wait_for_sound(path):
    deadline = time.monotonic() + PATIENCE
    while not (path.exists() and path.stat().st_size > 2**19):
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.fixture(scope="module")
def fussy(tmp_path_factory):
    if not shutil.which("gcc"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("gcc is missing")
    library = tmp_path_factory.mktemp("fussy") / "card.so"
    source = Path(__file__).with_name("fussy_card.c")
    subprocess.run(["gcc", "-shared", "-fPIC", "-o", library, source, "-ldl"], check=True)
    bundled = Path(pyo.__file__).parents[1].glob("pyo.libs/libportaudio*")
    portaudio = next(bundled, None) or ctypes.util.find_library("portaudio")
    return {"LD_PRELOAD": str(library), "PORTAUDIO": str(portaudio)}


@linux_only
def test_devices_lists_the_cards_and_what_a_bug_report_needs(pyoca):
    plug_in(pyoca, hdmi=card(), default=card(NULL, MONO))
    outputs, inputs, rest = re.split(r"Sound inputs|MIDI inputs", pyoca.ok("devices"))
    assert re.findall(r"(\*?) +(\d)  (\w+)  \(ALSA", outputs) == [
        ("", "0", "hdmi"),
        ("*", "1", "default"),
    ]
    assert re.findall(r"(\w+)  \(ALSA, (\w+)", inputs) == [("default", "mono")]
    assert f"pyo {pyo.PYO_VERSION}, numba " in rest
    assert "JACK: not running" in rest
    assert Path(re.search(r"Kernel cache: (.*?), ", rest)[1]).is_absolute()


@linux_only
@pytest.mark.parametrize(("flag", "name"), [("", "default"), ("--device HD", "hdmi")])
def test_it_plays_on_the_default_or_the_named_card(pyoca, flag, name):
    plug_in(pyoca, **{card: into(f"{card}.raw") for card in ("usb", "hdmi", "default")})
    with running(pyoca, f"play {TONE} --buffer 512 {flag}") as line:
        assert f"PortAudio on '{name}', 2 channels, 48000 Hz, a buffer of 512" in line
        wait_for_sound(pyoca.folder / f"{name}.raw")
    for channel in played(pyoca, name).T:
        assert amplitudes(channel, [1000], 48_000) == pytest.approx([0.5], abs=0.02)
    assert [path.stem for path in pyoca.folder.glob("*.raw") if path.stat().st_size] == [name]


@linux_only
def test_it_opens_as_many_speakers_as_the_cells_are_placed_around(pyoca):
    plug_in(pyoca, default=into("default.raw"))
    words = "play bank --rule 204 --init 1111 --freq 1000 --channels 4 --spread 1"
    with running(pyoca, words) as line:
        assert "4 channels" in line
        wait_for_sound(pyoca.folder / "default.raw")
    speakers = played(pyoca, "default", channels=4).T
    heard = [amplitudes(one, 1000 * np.arange(1, 5), 48_000) for one in speakers]
    assert np.array(heard) == pytest.approx(0.25 * np.roll(np.eye(4), -1, axis=0), abs=0.01)


@linux_only
@pytest.mark.parametrize(
    ("cards", "words", "cause"),
    [
        ({}, "play bank", "PortAudio crashes .* ALSA's configuration"),
        ({"default": card()}, "play conway --input 0", "no input device"),
        ({"default": card(NULL, MONO)}, "play conway --input 1", "has 1 channel.*no --input 1"),
        ({"default": card()}, "play bank --device defalt", "did you mean 'default'"),
        ({"default": card()}, "serve --port 0 --device 7", "no output device '7'"),
        ({"default": card(MONO)}, "serve --port 0 --channels 4", "has 1 channel, not 4"),
        ({"default": card(MONO)}, "play bank --channels 4", "has 1 channel, not 4"),
        ({"default": card()}, "play histogram --keys", "no MIDI keyboard"),
        ({"default": card()}, "play cellaut --midi 1", "no MIDI output"),
        ({"default": card()}, "play bank --buffer 0", "buffer must be"),
    ],
)
def test_a_device_that_will_not_do_is_refused_before_any_kernel_loads(pyoca, cards, words, cause):
    plug_in(pyoca, **cards)
    (pyoca.folder / "numba.py").write_text("raise SystemExit('too late')")
    assert re.search(cause, pyoca.refused(words))


@linux_only
def test_serve_falls_back_to_the_cards_own_rate_and_no_input_and_says_why(pyoca, fussy):
    plug_in(pyoca, default=card(NULL, MONO))
    pyoca.environment |= {**fussy, "ONLY_RATE": "44100", "NO_MICROPHONE": "1"}
    with running(pyoca, "serve --port 0") as line:
        assert "with PortAudio on 'default', 2 channels, 44100 Hz, a buffer of 256." in line
    assert "refuses 48000 Hz (invalid sample rate), so it plays at 44100 Hz" in pyoca.warnings
    assert re.search(r"input 'default' cannot be opened .* without input", pyoca.warnings)
    assert "cannot be opened with the input" in pyoca.refused("play conway --input 0")


@linux_only
def test_serve_on_portaudio_exits_with_its_recording_whole(pyoca):
    plug_in(pyoca, default=into(PACED, MONO))
    with running(pyoca, "serve --port 0 --record take.wav --channels 3 --sr 8000") as line:
        assert "3 channels, 8000 Hz, a buffer of 256, 1 input from 'default'" in line
        with Client(int(re.search(r"port (\d+)", line)[1])) as client:
            client.do("server/new", "bank", "pad")
            client.do("pad/settings", "rule", 204, "size", 1, "init", "centre", "freq", 1000)
            client.do("pad/settings", "mul", 0.5, "time", 1)
            client.do("pad/out")
            client.do("pad/watch", 1)
            for _ in range(3):
                client.next("pad/levels")
    sound, sr = pyoca.read("take.wav")
    assert (sr, sound.shape[1]) == (8000, 3)
    assert amplitudes(sound[-800:, 0], [1000], sr) == pytest.approx([0.5], abs=0.02)
    assert set(pyoca.files()) == {"alsa.conf", "take.wav"}


def test_jack_keeps_its_own_rate_and_says_so(on_jack):
    assert "JACK: running at 48000 Hz, with a buffer of 256" in on_jack.ok("devices")
    warning = on_jack.warned("play bank --dur 0.01 --sr 44100")
    assert "JACK sets the rate, so it is 48000 and not 44100" in warning


def test_a_device_is_found_by_number_by_name_or_by_part_of_one():
    names = ["Scarlett 2i2", "Scarlett 18i20", "Speakers", "Speakers (HDMI)"]
    cards = [Device(number, name, "DirectSound") for number, name in enumerate(names)]
    cards.append(Device(4, "Scarlett 2i2", "WASAPI"))
    asked = {"4": 4, "2": 2, "2I2": 0, "speakers": 2, "hdmi": 3}
    assert {text: pick("card", text, cards).number for text in asked} == asked
    with pytest.raises(ValueError, match=r"0 \(Scarlett 2i2\) or 1 \(Scarlett 18i20\)"):
        pick("card", "scarlett", cards)
    with pytest.raises(ValueError, match="no card '18'"):
        pick("card", "18", cards)
