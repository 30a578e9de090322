"""`pyoca devices`: what there is to play on, and what a bug report needs."""

import os
import platform
import re
from collections.abc import Callable, Iterator
from importlib import metadata
from pathlib import Path

import pyo

import pyoca
from pyoca.cli import console
from pyoca.formats import ffmpeg
from pyoca.formats.paths import shown
from pyoca.objects import device_list
from pyoca.objects.device_list import Device

_PACKAGES = "pyo numba llvmlite numpy rocket-fft soundfile soxr mido python-osc typer"
_EXTRAS = "matplotlib aalink python-rtmidi"


def _list(title: str, devices: list[Device], facts: Callable[[Device], str]) -> None:
    console.say(f"{title}:" if devices else f"{title}: none")
    for device in devices:
        mark = "*" if device.is_default else " "
        console.say(f" {mark}{device.number:3}  {device.name}  ({device.system}{facts(device)})")


def _sound() -> None:
    inputs, outputs = device_list.sound_devices()

    def facts(device: Device, is_input: bool) -> str:
        channels = device_list.channels_of(device, is_input=is_input)
        return f", {'mono' if channels == 1 else f'up to {channels} channels'}, {device.sr} Hz"

    _list("Sound outputs, for --device", outputs, lambda device: facts(device, False))
    _list("Sound inputs, for --input-device", inputs, lambda device: facts(device, True))


def _versions(names: str) -> Iterator[str]:
    for name in names.split():
        try:
            yield f"{name} {metadata.version(name)}"
        except metadata.PackageNotFoundError:
            yield f"no {name}"


def _kernel_cache() -> str:
    """numba keeps kernels beside the source, or where it is told, or else in the user's cache."""
    from numba.misc.appdirs import AppDirs

    package = Path(pyoca.__file__).parent
    folder = Path(
        os.environ.get("NUMBA_CACHE_DIR")
        or (package if os.access(package, os.W_OK) else AppDirs("numba", False).user_cache_dir)
    )
    files = list(folder.rglob("*.nbc"))
    if not files:
        return f"{shown(folder)}, empty: the first sound will compile them"
    size = sum(path.stat().st_size for path in files) / 2**20
    return f"{shown(folder)}, {len(files)} kernels in {size:.1f} MB"


def list_devices() -> None:
    try:
        _sound()
    except OSError as error:
        console.warn(str(error))
    inputs, outputs = device_list.midi_devices(with_jack=True)
    _list("MIDI inputs, for --midi-device", inputs, lambda _: "")
    _list("MIDI outputs, for --midi-device", outputs, lambda _: "")
    running = device_list.jack_format()
    jack = "running at {} Hz, with a buffer of {}".format(*running) if running else "not running"
    portaudio = re.sub(r" \(.*|,.*", "", pyo.pa_get_version_text())
    console.say(f"JACK: {jack}\n* marks a default.\n")
    console.say(f"pyoca {pyoca.__version__}, Python {platform.python_version()}, {portaudio}")
    console.say(platform.platform())
    console.say(", ".join(_versions(_PACKAGES)))
    console.say(", ".join([*_versions(_EXTRAS), "ffmpeg" if ffmpeg.program() else "no ffmpeg"]))
    console.say(f"Kernel cache: {_kernel_cache()}")
