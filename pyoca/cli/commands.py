"""What each command takes, and its help.

A command imports its work only once its arguments have passed the checks that need no numba
or pyo, so help and most mistakes are answered at once.
"""

from collections.abc import Callable, Iterable
from typing import Annotated, Any

import typer
from typer import Argument, Option

from pyoca import checks
from pyoca.cli import console, flags, options
from pyoca.cli.options import Beats, Bpm, FileRate, Out, Picture, Preset, Text, option
from pyoca.cli.patches import copy_patches, install_patches
from pyoca.engine.registry import SPECS
from pyoca.engine.spec import Spec
from pyoca.formats.atomic import refuse_overwrite
from pyoca.formats.paths import PathLike, as_path, file_error, readable_size
from pyoca.objects.wishes import USUAL_CHANNELS

FITS = ("pad", "loop", "trim")
BACKENDS = ("auto", "jack", "portaudio")

_NOT_BLENDED = ("channels", "spread", "loudness", "guard")  # these need a playing Alloy


def _range(name: str, help: str) -> Any:
    return option(name, takes="LOW,HIGH", help=f"{help} An end may be left out.")


def _check_files(inputs: Iterable[PathLike], out: str, picture: str | None) -> None:
    inputs = [as_path(path) for path in inputs]
    for path in inputs:
        readable_size(path)
    refuse_overwrite(out, inputs)
    if picture is not None:
        refuse_overwrite(picture, inputs)
        if as_path(picture) == as_path(out):
            raise file_error(picture, "cannot be both the sound and the picture")


def _inputs(spec: Spec, given: list[str] | None) -> dict[str, str | None]:
    """What was given for each of the instrument's audio inputs."""
    ports, given = flags.ports(spec), given or []
    if len(given) > len(ports):
        raise ValueError(f"{spec.kind} takes at most {len(ports)} --input, not {len(given)}")
    return {**dict.fromkeys(ports), **dict(zip(ports, given, strict=False))}


def demo(
    out: Annotated[
        str, Option("-o", "--out", metavar="DIR", help="The folder to write in.")
    ] = "pyoca-demo",
    play: Annotated[bool, Option(help="Play them too, if there is a sound card.")] = True,
) -> None:
    """Hear and see all five instruments.

    Writes a WAV and a picture for each, for a piece that combines them, and for a track at
    124 BPM, which is also a MIDI file.
    """
    from pyoca.cli.demo import run_demo

    run_demo(as_path(out), play)


def blend(
    spec: Spec,
    a: Annotated[str, Argument(metavar="A", help=SPECS["alloy"].parameters["a"].help)],
    b: Annotated[str, Argument(metavar="B", help=SPECS["alloy"].parameters["b"].help)],
    out: Out,
    picture: Picture = None,
    fit: Annotated[
        str,
        Option(
            "--fit",
            metavar="NAME",
            help="With unequal lengths: pad the shorter with silence, loop it, or trim the longer.",
        ),
    ] = FITS[0],
    steps: Annotated[
        str | None,
        Option("--steps", metavar="N", help="Spread N generations over the whole sound."),
    ] = None,
    sr: FileRate = None,
    bpm: Bpm = None,
    beats: Beats = None,
    preset: Preset = None,
    **given: Any,
) -> None:
    """Blend two sound files, band by band.

    Each cell gives its band of the spectrum to A or to B. The files may differ in format, rate,
    channels and length. For --channels or --loudness, use `pyoca render alloy`.

    \b
    Examples:
      pyoca blend flute.aif drums.wav -o alloy.wav --picture alloy.png
      pyoca blend voice.mp3 rain.flac -o alloy.flac --rule stripes --bands mel --fit loop
    """
    options.set_tempo(bpm, beats)
    settings = flags.settings(spec, preset, given)
    if steps is not None:
        if given["time"] is not None:
            raise ValueError("--steps and --time both set a generation's length; give one")
        settings["steps"] = checks.integer("steps", steps, 1)
    fit = checks.choice("fit", fit, FITS)
    _check_files([a, b, *flags.files(spec, settings)], out, picture)
    from pyoca.cli.blend import blend_files

    blend_files(a, b, out, picture, fit, sr, settings)


def render(
    spec: Spec,
    out: Out,
    dur: Annotated[
        Text,
        option(
            "--dur",
            takes="LENGTH",
            help='In seconds, or such as "8 bars".',
            default="10 s, 4 bars with a note value, or what inputs or iterations need",
        ),
    ] = None,
    picture: Picture = None,
    input: Annotated[
        list[str] | None,
        option(
            "--input", takes="FILE", help="A sound file, once for each input.", default="pyo's own"
        ),
    ] = None,
    sr: FileRate = None,
    bpm: Bpm = None,
    beats: Beats = None,
    preset: Preset = None,
    **given: Any,
) -> None:
    options.set_tempo(bpm, beats)
    settings, inputs = flags.settings(spec, preset, given), _inputs(spec, input)
    seconds = options.duration(dur)
    _check_files([*(input or ()), *flags.files(spec, settings)], out, picture)
    from pyoca.cli.render import render_file

    render_file(spec, settings, inputs, out, picture, seconds, sr)


def play(
    spec: Spec,
    dur: Annotated[
        Text,
        option(
            "--dur", takes="LENGTH", help='In seconds, or such as "8 bars".', default="until Ctrl-C"
        ),
    ] = None,
    input: Annotated[
        list[str] | None,
        option(
            "--input",
            takes="SOURCE",
            help="A sound file to loop, or a sound card's channel counted from 0, once for each "
            "input.",
            default="pyo's own recordings",
        ),
    ] = None,
    keys: Annotated[
        bool, Option("--keys", help="Play it from a MIDI keyboard, with velocity and pitch bend.")
    ] = False,
    voices: options.Voices = None,
    envelope: options.Envelope = None,
    audio: Annotated[
        str, option("--audio", takes="NAME", help=f"One of {', '.join(BACKENDS)}.")
    ] = BACKENDS[0],
    device: options.Device = None,
    input_device: options.InputDevice = None,
    midi_device: options.MidiDevice = None,
    sr: options.CardRate = None,
    buffer: options.Buffer = None,
    bpm: Bpm = None,
    beats: Beats = None,
    sync: options.Sync = None,
    preset: Preset = None,
    **given: Any,
) -> None:
    options.set_tempo(bpm, beats)
    settings, inputs = flags.settings(spec, preset, given), _inputs(spec, input)
    seconds, channels = options.duration(dur), settings.get("channels") or 1
    keyboard = options.keys(keys, voices, envelope, settings)
    wishes = options.wishes(
        audio=checks.choice("audio", audio, BACKENDS),
        device=device,
        input_device=input_device,
        midi_device=midi_device,
        sr=sr,
        buffer=buffer,
        channels=channels if channels > USUAL_CHANNELS else None,
        sync=sync,
        keys=keys,
        midi_out=settings.get("midi") is not None,
    )
    if midi_device is not None and not (wishes.keys or wishes.midi_out or wishes.midi_clock):
        raise ValueError("--midi-device is used only with --keys, --midi or --sync midi")
    from pyoca.cli.play import play_live

    play_live(spec, settings, inputs, seconds, wishes, sync, keyboard)


def explore(
    spec: Spec,
    out: Annotated[str, option("-o", "--out", takes="DIR", help="The folder to write in.")],
    family: Annotated[
        Text,
        option(
            "--family",
            takes="NAME",
            help="elementary, totalistic, continuous, probabilistic, life, generations or "
            'hodgepodge, perhaps with options: "totalistic radius 2".',
            default="the instrument's own",
        ),
    ] = None,
    density: Annotated[Text, _range("--density", "The mean level of a cell, from 0 to 1.")] = None,
    activity: Annotated[Text, _range("--activity", "The share of cells that change.")] = None,
    period: Annotated[Text, _range("--period", "The length of the loop, in generations.")] = None,
    count: Annotated[Text, option("--count", takes="N", help="How many.", default=12)] = None,
    tries: Annotated[
        Text, option("--tries", takes="N", help="Rules to run.", default="about a second's worth")
    ] = None,
    dur: Annotated[Text, option("--dur", takes="LENGTH", help="Of each sound.", default=6)] = None,
    bpm: Bpm = None,
    beats: Beats = None,
    preset: Preset = None,
    **given: Any,
) -> None:
    options.set_tempo(bpm, beats)
    flags.settings(spec, preset, given)  # so that a mistake is answered at once
    ranges = {"density": density, "activity": activity, "period": period}
    search: dict[str, Any] = {name: options.ends(name, text) for name, text in ranges.items()}
    search |= {"count": checks.integer("count", count or 12, 1, 100), "tries": tries}
    seconds = options.duration(dur) or 6
    from pyoca.cli.explore import explore_to_folder

    settings = flags.settings(spec, None, given)
    explore_to_folder(spec, preset, settings, family, search, seconds, as_path(out))


def devices() -> None:
    """List sound cards, MIDI devices, and versions for a bug report."""
    from pyoca.cli.devices import list_devices

    list_devices()


def presets(
    kind: Annotated[
        str | None, Argument(metavar="[KIND]", help=f"One of {', '.join(SPECS)}.")
    ] = None,
) -> None:
    """List the instruments and their presets."""
    specs = list(SPECS.values()) if kind is None else [SPECS[checks.choice("KIND", kind, SPECS)]]
    width = max(len(name) for spec in specs for name in spec.presets)
    for spec in specs:
        console.say(f"{spec.kind} ({spec.name}): {spec.summary}")
        for name, preset in spec.presets.items():
            console.say(f"  {name:{width}}  {preset.description}")
        console.say("")
    console.say(f"Try: pyoca play {specs[0].kind} --preset {next(iter(specs[0].presets))}")


def patches(
    folder: Annotated[
        str | None, Argument(metavar="[DIR]", help="Gets the folders pd and max instead.")
    ] = None,
    force: Annotated[bool, Option("--force", help="Replace files that differ.")] = False,
) -> None:
    """Install the Pd and Max objects where those programs look.

    \b
    Examples:
      pyoca patches
      pyoca patches ~/Documents/pyoca
    """
    if folder is None:
        for line in install_patches(force):
            console.say(line)
        return
    target = as_path(folder)
    count = copy_patches(target, force)
    console.say(f"{count} files are in {target / 'pd'} and {target / 'max'}")


def _explorer() -> typer.Typer:
    summary = """Find good rules, and write a page on which to see and hear them.

    \b
    Examples:
      pyoca explore cellaut -o rules --size 16 --density 0.1,0.4
      pyoca explore bank -o drones --preset cellular-vox --family continuous
    """
    specs = {kind: spec for kind, spec in SPECS.items() if "rule" in spec.parameters}
    group = _group(summary, specs)
    for kind, spec in specs.items():
        found = [p.name for p in spec.declared if p.of_rule or p.name in ("rule", "init", "midi")]
        help = (
            f"{spec.summary}\n\nWrites DIR/index.html, with a picture and a sound for each rule. "
            f"--seed fixes the search.\n\n\b\nExample:\n  pyoca explore {kind} -o rules"
        )
        command = flags.with_flags(explore, spec, found)
        group.command(kind, help=help, short_help=spec.summary)(command)
    return group


def _group(help: str, kinds: Iterable[str]) -> typer.Typer:
    group = typer.Typer(help=help, subcommand_metavar="KIND [FLAGS]")

    @group.callback(invoke_without_command=True)
    def require_kind(context: typer.Context) -> None:
        if context.invoked_subcommand is None:
            context.fail(f"Missing KIND, which is one of {', '.join(kinds)}.")

    return group


def _for_each_kind(command: Callable[..., None], summary: str, more: str = "") -> typer.Typer:
    """A command with a subcommand for each instrument. `more` completes its examples."""
    examples = {
        kind: f"  pyoca {command.__name__} {kind} {spec.view.example}".rstrip() + more
        for kind, spec in SPECS.items()
    }
    group = _group(f"{summary}\n\n\b\nExamples:\n" + "\n".join(examples.values()), SPECS)
    for kind, spec in SPECS.items():
        help = f"{spec.summary}\n\nPresets: {', '.join(spec.presets)}."
        if command is render and spec.view.has_notes:
            help += " An --out that ends in .mid gets the notes as a MIDI file."
        unused = ["midi"] if command is render else []
        unused += [] if flags.ports(spec) else ["input", "input_device"]
        unused += [] if "poly" in spec.parameters else ["keys", "voices", "envelope"]
        group.command(
            kind, help=f"{help}\n\n\b\nExample:\n{examples[kind]}", short_help=spec.summary
        )(flags.with_flags(command, spec, unused))
    return group


def register(app: typer.Typer) -> None:
    app.command()(demo)
    app.command("blend")(flags.with_flags(blend, SPECS["alloy"], _NOT_BLENDED))
    app.command()(presets)
    app.add_typer(_explorer(), name="explore")
    app.command()(devices)
    app.command()(patches)
    summary = "Write an instrument's sound to a file.\n\nNotes can also go to a .mid file."
    app.add_typer(_for_each_kind(render, summary, " -o out.wav"), name="render")
    summary = "Play an instrument, and watch its cells scroll by."
    app.add_typer(_for_each_kind(play, summary), name="play")
