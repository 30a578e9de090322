"""`pyoca demo`: record each piece at one level, draw it, and play it if there is a sound card."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from pyoca.cli import console
from pyoca.cli.offline import Studio
from pyoca.cli.output import watched
from pyoca.cli.pieces import PIECES, Piece
from pyoca.cli.speakers import file_player, perform, speakers
from pyoca.formats.paths import naming, shown
from pyoca.formats.sound import Samples, writing_sound
from pyoca.objects.watching import watching
from pyoca.objects.wishes import USUAL_RATE, Wishes
from pyoca.pictures import picture as pictures
from pyoca.progress import progress

_RMS = 10 ** (-20 / 20)
_HIGHEST_PEAK = 10 ** (-1 / 20)
_FADE_SECONDS = 1


def _mastered(sound: Samples) -> Samples:
    fade = _FADE_SECONDS * USUAL_RATE
    sound[-fade:] *= np.linspace(1, 0, fade)[:, None] ** 2
    rms, peak = np.sqrt(np.mean(sound**2)), np.abs(sound).max()
    sound *= min(_RMS / rms, _HIGHEST_PEAK / peak)
    return sound


def _write(piece: Piece, folder: Path) -> None:
    frames = round(piece.seconds * USUAL_RATE)
    with Studio(USUAL_RATE) as studio:
        instrument, graph = piece.build(studio)
        data = pictures.picture_data_of(instrument, frames)
        data.title = piece.description
        data.look = replace(data.look, axis=piece.axis or data.look.axis)
        with watching(instrument, data.see):
            chunks = list(watched(studio.record(graph, frames), piece.name, frames))
        sound = _mastered(np.concatenate(chunks))
        with writing_sound(folder / f"{piece.name}.wav", USUAL_RATE, sound.shape[1]) as writer:
            writer.write(sound)
        if pictures.can_draw():
            with pictures.writing_picture(folder / f"{piece.name}.png", data):
                data.hear(sound)


def _play(folder: Path) -> None:
    with speakers(Wishes()) as booted:
        if booted.backend == "none":
            console.say(f"They are not played: {booted.remarks[0]}.")
            return
        console.say(f"Playing them with {booted}; Ctrl-C stops.")
        server = booted.server
        for piece in PIECES:
            player = file_player(server, folder / f"{piece.name}.wav", loop=False)
            with progress(piece.description, piece.seconds) as report:
                if not perform(server, player, piece.seconds, report):
                    return


def run_demo(folder: Path, play: bool) -> None:
    with naming(folder, "made"):
        folder.mkdir(parents=True, exist_ok=True)
    for piece in PIECES:
        _write(piece, folder)
        console.say(f"{piece.name + '.wav':15}{piece.description}")
    what = "sounds and their pictures" if pictures.can_draw() else "sounds"
    console.say(f"The {what} are in {shown(folder.absolute())}")
    if not pictures.can_draw():
        console.warn(pictures.NO_MATPLOTLIB)
    if play:
        _play(folder)
