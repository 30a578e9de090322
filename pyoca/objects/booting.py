"""Boot a server on the devices that are asked for, or the next best, and say which. No numba."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pyo

from pyoca import checks
from pyoca.objects import device_list
from pyoca.objects.device_list import JACK, Device, Devices, overheard, pick
from pyoca.objects.wishes import BACKENDS, USUAL_BUFFER, USUAL_CHANNELS, USUAL_RATE, Wishes

_EVERY_INPUT = 999  # to pyo, any number past the last MIDI device
_REFUSAL = re.compile(r"portaudio error[^:]*: *(.+)", re.IGNORECASE)


class NoSoundCardError(OSError):
    pass


@dataclass
class Booted:
    """Attributes:
    server: With the backend "none", the caller runs each block.
    choices: What it plays on, in words.
    remarks: Where it had to depart from the wishes, and why.
    """

    server: Any
    backend: str
    choices: list[str]
    remarks: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        return ", ".join(self.choices)


class _Midi(NamedTuple):
    on_jack: bool = False
    sources: tuple[Device, ...] = ()
    sink: Device | None = None


def boot(wishes: Wishes) -> Booted:
    """With "auto": JACK if it is running and no card is named, or else PortAudio, or else none."""
    audio = checks.choice("audio", wishes.audio, BACKENDS)
    os.environ.setdefault("JACK_NO_START_SERVER", "1")
    names_a_card = wishes.device is not None or wishes.input_device is not None
    if names_a_card and audio in ("jack", "none"):
        raise ValueError(f"--device and --input-device choose among PortAudio's, not for {audio}")
    if audio == "none":
        return _silent(wishes)
    if audio != "portaudio" and not names_a_card:
        if running := device_list.jack_format():
            return _on_jack(wishes, *running)
        if audio == "jack":
            raise OSError("no JACK server is running")
    try:
        return _on_portaudio(wishes)
    except OSError as error:
        if audio == "portaudio" or names_a_card or wishes.needs_sound:
            raise
        booted = _silent(wishes)
        booted.remarks.append(str(error))
        return booted


def _attempt(
    wishes: Wishes,
    midi: _Midi,
    connect: Callable[[Any], object] = lambda _: None,
    **options: Any,
) -> Any:
    """A booted server, or the driver's reason as an OSError."""
    options = {"buffersize": wishes.buffer or USUAL_BUFFER, "duplex": 0, **options}
    with overheard() as said:
        server = pyo.Server(jackname="pyoca", midi="jack" if midi.on_jack else "pm", **options)
        connect(server)
        _connect_midi(server, midi)
        if not server.boot().getIsBooted():
            reason = _REFUSAL.search(said())
            raise OSError(reason[1].strip().lower() if reason else "the driver gives no reason")
    return server


def _silent(wishes: Wishes) -> Booted:
    midi, channels = _choose_midi(wishes, on_jack=False), wishes.channels or USUAL_CHANNELS
    server = _attempt(wishes, midi, audio="manual", sr=wishes.sr or USUAL_RATE, nchnls=channels)
    return Booted(server, "none", ["no sound", *_midi_choices(wishes, midi)])


def _on_jack(wishes: Wishes, sr: int, buffer: int) -> Booted:
    midi, channels = _choose_midi(wishes, on_jack=True), wishes.channels or USUAL_CHANNELS
    inputs = max(wishes.needed_inputs, channels)
    duplex = int(wishes.needed_inputs > 0 or wishes.wants_input)
    options: dict[str, Any] = {"sr": sr, "buffersize": buffer, "nchnls": channels, "ichnls": inputs}
    try:
        server = _attempt(wishes, midi, audio="jack", duplex=duplex, **options)
    except OSError as error:
        raise OSError(f"JACK is running, but pyo cannot join it: {error}") from None
    remarks = [
        f"JACK sets the {what}, so it is {actual} and not {asked}"
        for what, asked, actual in (("rate", wishes.sr, sr), ("buffer", wishes.buffer, buffer))
        if asked not in (None, actual)
    ]
    return Booted(server, "jack", [JACK, *_format(server), *_midi_choices(wishes, midi)], remarks)


def _on_portaudio(wishes: Wishes) -> Booted:
    devices = device_list.sound_devices()
    card, channels = _choose_output(wishes, devices)
    microphone, inputs = _choose_input(wishes, devices, card, channels)
    midi, sr = _choose_midi(wishes, on_jack=False), wishes.sr or USUAL_RATE

    def connect(server: Any) -> None:
        # Both, always: left to itself on ALSA, pyo takes device 0 and not the default.
        server.setOutputDevice(card.number)
        server.setInputDevice((microphone or card).number)

    rates = [sr, card.sr, *([microphone.sr] if microphone else [])]
    duplexes = [1] if wishes.needed_inputs else [1, 0] if microphone else [0]
    options = {"audio": "portaudio", "nchnls": channels, "ichnls": inputs}
    reasons: dict[tuple[int, float], str] = {}
    for duplex, rate in dict.fromkeys((duplex, rate) for duplex in duplexes for rate in rates):
        try:
            server = _attempt(wishes, midi, connect, sr=rate, duplex=duplex, **options)
            break
        except OSError as error:
            reasons[duplex, rate] = str(error)
    else:
        heard = f" with the input {microphone.name!r}" if microphone and duplex else ""
        raise OSError(
            f"the sound card {card.name!r} cannot be opened{heard}: {reasons[duplex, rate]}; "
            "is another program using it, or is the microphone not allowed?"
        )
    booted = Booted(server, "portaudio", [f"PortAudio on {card.name!r}", *_format(server)])
    if rate != sr:
        why = reasons[duplex, sr]
        booted.remarks.append(f"{card.name!r} refuses {sr:g} Hz ({why}), so it plays at {rate} Hz")
    if microphone and duplex:
        booted.choices.append(f"{_counted(inputs, 'input')} from {microphone.name!r}")
    elif microphone:
        booted.remarks.append(
            f"the input {microphone.name!r} cannot be opened ({reasons[1, rate]}), so it plays "
            "without input; is this program allowed to use the microphone?"
        )
    elif wishes.wants_input:
        booted.remarks.append("there is no input device, so it plays without input")
    booted.choices += _midi_choices(wishes, midi)
    return booted


def _default(devices: list[Device]) -> Device | None:
    return next((device for device in devices if device.is_default), next(iter(devices), None))


def _choose_output(wishes: Wishes, devices: Devices) -> tuple[Device, int]:
    asked = wishes.device
    card = pick("output device", asked, devices.outputs) if asked else _default(devices.outputs)
    if card is None:
        raise NoSoundCardError("there is no sound card")
    most = device_list.channels_of(card, is_input=False)
    if (wishes.channels or 0) > most:
        raise ValueError(
            f"{card.name!r} has {_counted(most, 'channel')}, not {wishes.channels}; "
            "give fewer --channels, or another --device"
        )
    return card, wishes.channels or min(USUAL_CHANNELS, most)


def _choose_input(
    wishes: Wishes, devices: Devices, card: Device, channels: int
) -> tuple[Device | None, int]:
    """With no input, pyo's `Input` still reads that many silent channels."""
    asked, needed = wishes.input_device, wishes.needed_inputs
    if not (asked or needed or wishes.wants_input):
        return None, channels
    # One stream cannot span two kinds of driver.
    usable = [device for device in devices.inputs if device.system == card.system]
    own = [device for device in usable if wishes.device and device.name == card.name]
    microphone = pick(f"{card.system} input", asked, usable) if asked else _default(own or usable)
    if microphone is None:
        if needed:
            raise OSError(f"there is no input device for --input {needed - 1} to hear")
        return None, channels
    most = device_list.channels_of(microphone, is_input=True)
    if needed > most:
        raise ValueError(
            f"the input {microphone.name!r} has {_counted(most, 'channel')}, counted from 0, so "
            f"there is no --input {needed - 1}; --input-device chooses another"
        )
    return microphone, needed or min(max(channels, USUAL_CHANNELS), most)


def _choose_midi(wishes: Wishes, *, on_jack: bool) -> _Midi:
    listens, asked = wishes.keys or wishes.midi_clock, wishes.midi_device
    if not (listens or wishes.midi_out):
        return _Midi()
    inputs, outputs = device_list.midi_devices(with_jack=on_jack)
    inputs, outputs = inputs if listens else [], outputs if wishes.midi_out else []
    if asked is None:
        sources = [d for d in inputs if not on_jack or (d.system == JACK and d.is_default)]
        sink = None if on_jack else _default(outputs)
        if wishes.keys and not (on_jack or sources):
            raise OSError("there is no MIDI keyboard; plug one in, and see `pyoca devices`")
        if wishes.midi_out and not (on_jack or sink):
            raise OSError("there is no MIDI output; see `pyoca devices`")
    else:
        is_input = wishes.keys or bool(device_list.matching(asked, inputs))
        sources = [pick("MIDI input", asked, inputs)] if is_input else []
        outputs = [d for d in outputs if not sources or d.system == sources[0].system]
        is_output = not sources or device_list.matching(asked, outputs)
        sink = pick("MIDI device", asked, outputs) if is_output else None
        on_jack = (sink or sources[0]).system == JACK
    # PortMidi filters the clock out, so the tempo opens those inputs itself.
    return _Midi(on_jack, tuple(sources) if on_jack or wishes.keys else (), sink)


def _connect_midi(server: Any, midi: _Midi) -> None:
    on_jack, sources, sink = midi
    if on_jack:
        if sources:
            server.setJackAutoConnectMidiInputPort([source.name for source in sources])
        if sink:
            server.setJackAutoConnectMidiOutputPort([sink.name])
    elif sources or sink:
        # A device of the wrong direction is how pyo is told to open none.
        first = sources[0] if sources else sink
        assert first is not None
        server.setMidiInputDevice(_EVERY_INPUT if len(sources) > 1 else first.number)
        server.setMidiOutputDevice((sink or first).number)
        if sink and sink.name.startswith("Microsoft"):
            server.allowMicrosoftMidiDevices()
    else:
        server.deactivateMidi()


def _midi_choices(wishes: Wishes, midi: _Midi) -> list[str]:
    choices = []
    if midi.sources:
        choices.append(f"MIDI from {' and '.join(repr(d.name) for d in midi.sources)}")
    elif midi.on_jack and (wishes.keys or wishes.midi_clock):
        choices.append("MIDI from what you connect to pyoca:input")
    elif wishes.midi_clock:
        choices.append("MIDI clock from any input")
    if midi.sink:
        choices.append(f"MIDI to {midi.sink.name!r}")
    elif midi.on_jack and wishes.midi_out:
        choices.append("MIDI to what you connect to pyoca:output")
    return choices


def _format(server: Any) -> list[str]:
    return [
        _counted(server.getNchnls(), "channel"),
        f"{server.getSamplingRate():g} Hz",
        f"a buffer of {server.getBufferSize()}",
    ]


def _counted(count: int, thing: str) -> str:
    return f"{count} {thing}{'s' * (count != 1)}"
