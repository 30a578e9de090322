"""Run the real `pyoca` program, in a process of its own."""

import os
import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import soundfile

ROOT = Path(__file__).parents[2]
RECORDINGS = Path(find_spec("pyo").origin).parent / "examples/snds"
PATIENCE = 300  # seconds; the first run on a machine compiles the kernels

_PATH = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
_NOT_OURS = ("PYO_GUI_WX", "PYTHONPATH")
# As a user's shell has it, but out of reach of the user's own JACK server.
ENVIRONMENT = {
    **{name: value for name, value in os.environ.items() if name not in _NOT_OURS},
    "JACK_DEFAULT_SERVER": f"pyoca-absent-{os.getpid()}",
}


class Program:
    """Runs in `folder`. Arguments are a string of words, and then any that must stay whole."""

    def __init__(self, folder, command=None):
        self.folder = folder
        self.command = command or [sys.executable, "-m", "pyoca"]
        self.environment = {**ENVIRONMENT, **({} if command else {"PYTHONPATH": _PATH})}

    def start(self, words, *more, **options):
        return subprocess.Popen(
            [*self.command, *words.split(), *map(str, more)],
            cwd=self.folder,
            env={**self.environment, "PYTHONIOENCODING": "utf-8"},
            encoding="utf-8",
            **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options},
        )

    def run(self, words, *more, **options):
        with self.start(words, *more, **options) as process:
            try:
                out, err = process.communicate(timeout=PATIENCE)
            finally:
                process.kill()
        err = re.sub(r"pyoca: compiling its kernels.*\n", "", err)
        return subprocess.CompletedProcess(process.args, process.returncode, out, err)

    def ok(self, words, *more, **options):
        """What it printed, having succeeded with no warning."""
        result = self.run(words, *more, **options)
        assert (result.returncode, result.stderr) == (0, "")
        return result.stdout

    def warned(self, words, *more):
        """Its warnings, having succeeded."""
        result = self.run(words, *more)
        assert result.returncode == 0, result.stderr
        return result.stderr

    def refused(self, words, *more, **options):
        """The one line that it printed, having failed and touched no file."""
        before = self.files()
        result = self.run(words, *more, **options)
        assert result.returncode in (1, 2)
        assert result.stdout == ""
        assert re.fullmatch(r"pyoca: .*\n", result.stderr), result.stderr
        assert self.files() == before
        return result.stderr

    def files(self):
        return {path.name: path.stat().st_mtime_ns for path in self.folder.iterdir()}

    def read(self, name):
        """(frames, channels), and the rate."""
        return soundfile.read(self.folder / name, always_2d=True)

    def write(self, name, samples, sr, **options):
        soundfile.write(self.folder / name, samples, sr, **options)
