"""This machine's sound and MIDI devices, and the one that a name or a number stands for."""

import ctypes
import ctypes.util
import io
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from functools import cache
from typing import Any, NamedTuple

import pyo

from pyoca import checks

JACK = "JACK"
_JACK_INPUT, _JACK_OUTPUT, _JACK_PHYSICAL, _JACK_NO_START = 1, 2, 4, 1
_SYSTEM = re.compile(r"index: (\d+),.*name: (.*), num.*default in: (-?\d+), default out: (-?\d+)")
_PATIENCE = 120  # seconds


class Device(NamedTuple):
    """`system` is its kind of driver, such as ALSA or WASAPI, and `sr` its own rate."""

    number: int
    name: str
    system: str
    is_default: bool = False
    sr: int = 0


class Devices(NamedTuple):
    inputs: list[Device]
    outputs: list[Device]


@contextmanager
def overheard() -> Iterator[Callable[[], str]]:
    """Hide what drivers print straight to the file descriptors. Yield a function that reads it."""
    sys.stdout.flush()
    sys.stderr.flush()
    saved = [os.dup(descriptor) for descriptor in (1, 2)]
    with tempfile.TemporaryFile() as written, redirect_stdout(io.StringIO()) as printed:

        def read() -> str:
            written.seek(0)
            return written.read().decode(errors="replace") + printed.getvalue()

        try:
            for descriptor in (1, 2):
                os.dup2(written.fileno(), descriptor)
            yield read
        finally:
            for descriptor, original in enumerate(saved, 1):
                os.dup2(original, descriptor)
                os.close(original)


def _require_portaudio() -> None:
    """A broken driver or ALSA configuration aborts whoever asks, so another process asks first."""
    advice = (
        "check ALSA's configuration: ~/.asoundrc, /etc/asound.conf and ALSA_CONFIG_PATH"
        if sys.platform == "linux"
        else "unplug or reinstall the sound card that was added last"
    )
    command = [sys.executable, "-P", "-c", "import pyo; pyo.pa_count_devices()"]
    environment = {**os.environ, "PYO_GUI_WX": "0"}
    try:
        subprocess.run(command, env=environment, capture_output=True, timeout=_PATIENCE, check=True)
    except subprocess.SubprocessError:
        raise OSError(f"PortAudio crashes as it looks for sound cards; {advice}") from None


@cache
def sound_devices() -> Devices:
    """Each system has a default of its own. The system that pyo would take comes first."""
    _require_portaudio()
    with overheard() as said:
        pyo.pa_list_host_apis()
        systems = {int(index): rest for index, *rest in _SYSTEM.findall(said())}
        found, usual = pyo.pa_get_devices_infos(), pyo.pa_get_default_host_api()
    # Windows' own default, MME, answers much later.
    usual = next((key for key, (name, *_) in systems.items() if "DirectSound" in name), usual)

    def listed(side: int) -> list[Device]:
        devices = []
        for number, info in sorted(
            found[side].items(), key=lambda item: item[1]["host api index"] != usual
        ):
            system, *defaults = systems[info["host api index"]]
            is_default = number == int(defaults[side])
            devices.append(Device(number, info["name"], system, is_default, info["default sr"]))
        return devices

    return Devices(listed(0), listed(1))


def channels_of(device: Device, *, is_input: bool) -> int:
    ask = pyo.pa_get_input_max_channels if is_input else pyo.pa_get_output_max_channels
    with overheard():
        return int(ask(device.number))


@contextmanager
def _jack_client() -> Iterator[tuple[Any, Any] | None]:
    """The library and a client, or None if no server is running."""
    name = ctypes.util.find_library("jack") if pyo.withJack() else None
    if name is None:
        yield None
        return
    jack = ctypes.CDLL(name)
    jack.jack_client_open.restype = ctypes.c_void_p
    jack.jack_get_ports.restype = ctypes.POINTER(ctypes.c_char_p)
    with overheard():
        client = ctypes.c_void_p(jack.jack_client_open(b"pyoca-list", _JACK_NO_START, None))
    try:
        yield (jack, client) if client else None
    finally:
        if client:
            jack.jack_client_close(client)


def jack_format() -> tuple[int, int] | None:
    """The running JACK server's rate and block size."""
    with _jack_client() as opened:
        if opened is None:
            return None
        jack, client = opened
        return jack.jack_get_sample_rate(client), jack.jack_get_buffer_size(client)


def _jack_ports(jack: Any, client: Any, flags: int) -> list[str]:
    ports = jack.jack_get_ports(client, None, b"midi", ctypes.c_ulong(flags))
    names: list[str] = []
    while ports and ports[len(names)]:
        names.append(ports[len(names)].decode(errors="replace"))
    jack.jack_free(ports)
    return names


def midi_devices(*, with_jack: bool) -> Devices:
    """PortMidi's, and then JACK's ports, whose defaults are the hardware's."""
    with overheard():
        listed = pyo.pm_get_input_devices(), pyo.pm_get_output_devices()
        defaults = pyo.pm_get_default_input(), pyo.pm_get_default_output()
    found = Devices._make(
        [Device(n, name, "PortMidi", n in defaults) for name, n in zip(*side, strict=True)]
        for side in listed
    )
    if with_jack:
        with _jack_client() as opened:
            for side, flags in zip(found, (_JACK_OUTPUT, _JACK_INPUT), strict=True):
                if opened:
                    hardware = _jack_ports(*opened, flags | _JACK_PHYSICAL)
                    for name in _jack_ports(*opened, flags):
                        side.append(Device(sum(map(len, found)), name, JACK, name in hardware))
    return found


def matching(asked: str, devices: Sequence[Device]) -> list[Device]:
    """By number, by whole name, or else by part of a name, whatever its case."""
    text = asked.strip().casefold()
    numbered = [d for d in devices if str(d.number) == text]
    named = [d for d in devices if d.name.casefold() == text]
    if numbered or named or text.isdecimal():
        return numbered or named
    return [d for d in devices if text in d.name.casefold()]


def pick(what: str, asked: str, devices: Sequence[Device]) -> Device:
    """The one that is asked for. Of a card that several systems list, the first system's."""
    found = matching(asked, devices)
    found = [device for device in found if device.system == found[0].system]
    if len(found) == 1:
        return found[0]
    if found:
        options = " or ".join(f"{device.number} ({device.name})" for device in found)
        raise ValueError(f"the {what} {asked!r} could be {options}; give its number")
    hint = checks.suggestion(asked, [device.name.lower() for device in devices])
    raise ValueError(f"there is no {what} {asked!r}{hint}; `pyoca devices` lists them")
