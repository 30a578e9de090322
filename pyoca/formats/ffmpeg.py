"""The formats that libsndfile lacks, such as a phone's recordings, through ffmpeg."""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import IO, NamedTuple

from pyoca.formats.paths import file_error, shown

_MOST_BYTES = 2**32  # of decoded sound: three hours of stereo
_PATIENCE = 600  # seconds


class Foreign(NamedTuple):
    name: str
    demuxer: str


_SIGNATURES = {
    rb"....ftyp": Foreign("an MP4, M4A or 3GP", "mov"),
    rb"\xff[\xf0\xf1\xf8\xf9]": Foreign("an AAC", "aac"),
    rb"\x1a\x45\xdf\xa3": Foreign("a WebM or Matroska", "matroska"),
    rb"\x30\x26\xb2\x75": Foreign("a WMA", "asf"),
    rb"#!AMR": Foreign("an AMR", "amr"),
    rb"wvpk": Foreign("a WavPack", "wv"),
    rb"MAC ": Foreign("a Monkey's Audio", "ape"),
    rb"caff.{16}(aac |opus)": Foreign("a compressed CAF", "caf"),
}


def program() -> str | None:
    return shutil.which("ffmpeg")


def recognise(head: bytes) -> Foreign | None:
    return next((kind for mark, kind in _SIGNATURES.items() if re.match(mark, head, re.S)), None)


def decode(path: Path, kind: Foreign) -> tuple[IO[bytes], bool]:
    """A nameless file that libsndfile can read, and whether it holds the whole sound."""
    ffmpeg = program()
    if ffmpeg is None:
        command = f'ffmpeg -i "{shown(path.name)}" "{shown(path.stem)}.flac"'
        raise file_error(
            path,
            f"is {kind.name} file, which needs ffmpeg. Install that, or convert the file to WAV "
            f"or FLAC in a sound editor or on another machine: {command}",
        )
    # With its format stated, a file cannot pass for a playlist and have others opened.
    source = ["-protocol_whitelist", "file", "-f", kind.demuxer, "-i", f"file:{path.absolute()}"]
    target = ["-map", "0:a:0", "-c:a", "pcm_f32be", "-fs", str(_MOST_BYTES), "-f", "au", "-"]
    decoded = tempfile.TemporaryFile()  # noqa: SIM115
    try:
        result = subprocess.run(
            [ffmpeg, "-nostdin", "-v", "error", *source, *target],
            stdout=decoded,
            stderr=subprocess.PIPE,
            timeout=_PATIENCE,
            check=False,
        )
        is_whole = not (result.returncode or result.stderr)
    except subprocess.TimeoutExpired:
        is_whole = False
    size = decoded.seek(0, 2)
    if not size:
        decoded.close()
        raise file_error(path, f"is {kind.name} file, but is damaged, cut short or has no sound")
    return decoded, is_whole and size < _MOST_BYTES
