"""`pyoca demo`: record each piece at one level, draw it, and play it if there is a sound card."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pyoca import record_midi
from pyoca.cli import console
from pyoca.cli.offline import Studio
from pyoca.cli.options import set_tempo
from pyoca.cli.output import watched
from pyoca.cli.pieces import PIECES, Piece
from pyoca.cli.speakers import file_player, perform, speakers
from pyoca.engine.note_values import NoteValue
from pyoca.engine.tempo import seconds, tempo
from pyoca.engine.view import Axis
from pyoca.formats.paths import naming, shown
from pyoca.formats.sound import Samples, writing_sound
from pyoca.objects.base import Instrument
from pyoca.objects.watching import watching
from pyoca.objects.wishes import USUAL_RATE, Wishes
from pyoca.pictures import picture as pictures
from pyoca.pictures.picture_data import PictureData
from pyoca.progress import progress

_RMS = 10 ** (-20 / 20)
_HIGHEST_PEAK = 10 ** (-1 / 20)
_FADE_SECONDS = 1
_TRACK = "examples/track.py"
_TRACK_LENGTH = NoteValue("16 bars")
_TRACK_AXIS = Axis(35, 16_000, "log")


class _Written(NamedTuple):
    name: str
    description: str
    seconds: float


def _mastered(sound: Samples) -> Samples:
    fade = _FADE_SECONDS * USUAL_RATE
    sound[-fade:] *= np.linspace(1, 0, fade)[:, None] ** 2
    # Each side by itself, because the low cells stand on the left and are often the loudest.
    sound *= _RMS / np.sqrt(np.mean(sound**2, axis=0))
    sound *= min(1, _HIGHEST_PEAK / np.abs(sound).max())
    return sound


def _save(name: str, chunks: Iterable[Samples], data: PictureData, folder: Path) -> None:
    sound = _mastered(np.concatenate(list(watched(chunks, name, data.frames))))
    with writing_sound(folder / f"{name}.wav", USUAL_RATE, sound.shape[1]) as writer:
        writer.write(sound)
    if pictures.can_draw():
        with pictures.writing_picture(folder / f"{name}.png", data):
            data.hear(sound)


def _write_piece(piece: Piece, folder: Path) -> _Written:
    frames = round(piece.seconds * USUAL_RATE)
    with Studio(USUAL_RATE) as studio:
        instrument, graph = piece.build(studio)
        data = pictures.picture_data_of(instrument, frames)
        data.title = piece.description
        data.look = replace(data.look, axis=piece.axis or data.look.axis)
        with watching(instrument, data.see):
            _save(piece.name, studio.record(graph, frames), data, folder)
    return _Written(piece.name, piece.description, piece.seconds)


def _track_script() -> Path:
    """A wheel has it in the package, and a checkout beside it."""
    package = Path(__file__).parents[1]
    for path in (package / _TRACK, package.parent / _TRACK):
        if path.is_file():
            return path
    raise FileNotFoundError(f"this copy of pyoca has no {_TRACK}; install it again")


def _write_track(folder: Path) -> _Written:
    with ExitStack() as stack:
        stack.callback(set_tempo, tempo.bpm, tempo.beats)
        studio = stack.enter_context(Studio(USUAL_RATE))
        variables = studio.run(_track_script())
        sequencers = [value for value in variables.values() if isinstance(value, Instrument)]
        length = seconds(_TRACK_LENGTH)
        frames = int(length * USUAL_RATE)
        description = f"A track: drums, bass and chords at {tempo.bpm:g} BPM"
        parts = [pictures.picture_data_of(sequencer, frames) for sequencer in sequencers]
        for sequencer, part in zip(sequencers, parts, strict=True):
            part.look = replace(part.look, label=str(sequencer.name), axis=_TRACK_AXIS, decibels=54)
            stack.enter_context(watching(sequencer, part.see))
        data, data.beside = parts[0], parts[1:]
        data.title = description
        with record_midi(folder / "track.mid", *sequencers):
            _save("track", studio.speakers(frames), data, folder)
    return _Written("track", description, length)


def _write_all(folder: Path) -> Iterator[_Written]:
    yield _write_track(folder)
    for piece in PIECES:
        yield _write_piece(piece, folder)


def _play(folder: Path, pieces: list[_Written]) -> None:
    with speakers(Wishes()) as booted:
        if booted.backend == "none":
            console.say(f"They are not played: {booted.remarks[0]}.")
            return
        console.say(f"Playing them with {booted}; Ctrl-C stops.")
        server = booted.server
        for piece in pieces:
            player = file_player(server, folder / f"{piece.name}.wav", loop=False)
            with progress(piece.description, piece.seconds) as report:
                if not perform(server, player, piece.seconds, report):
                    return


def run_demo(folder: Path, play: bool) -> None:
    with naming(folder, "made"):
        folder.mkdir(parents=True, exist_ok=True)
    pieces = []
    for piece in _write_all(folder):
        pieces.append(piece)
        console.say(f"{piece.name + '.wav':15}{piece.description}")
    console.say(f"{'track.mid':15}The track's notes, for a DAW")
    what = "sounds and their pictures" if pictures.can_draw() else "sounds"
    console.say(f"The {what} are in {shown(folder.absolute())}")
    if not pictures.can_draw():
        console.warn(pictures.NO_MATPLOTLIB)
    if play:
        _play(folder, pieces)
