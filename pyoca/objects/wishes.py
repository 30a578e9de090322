"""What is asked of the sound card. Importing this is instant."""

from dataclasses import dataclass

BACKENDS = ("auto", "jack", "portaudio", "none")
USUAL_RATE, USUAL_BUFFER, USUAL_CHANNELS = 48_000, 256, 2


@dataclass(frozen=True)
class Wishes:
    """None leaves the choice to the system. A device is given by its name or its number.

    Attributes:
        needs_sound: Whether a server with no sound card would be of no use.
        needed_inputs: How many input channels it cannot do without.
        wants_input: Whether to open an input if there is one.
        keys, midi_clock, midi_out: What MIDI is used for.
    """

    audio: str = "auto"
    device: str | None = None
    input_device: str | None = None
    midi_device: str | None = None
    sr: float | None = None
    buffer: int | None = None
    channels: int | None = None
    needs_sound: bool = False
    needed_inputs: int = 0
    wants_input: bool = False
    keys: bool = False
    midi_clock: bool = False
    midi_out: bool = False
