"""End the program while PortAudio still runs.

pyo stops PortAudio by cancelling its thread, which now and then hangs the whole interpreter. So a
command fades out, finishes its files, and leaves it to the system to close the card.
"""

import os
import sys
from contextlib import suppress

_running: list[object] = []


def keep_running(server: object) -> None:
    """A server that is let go of would stop itself."""
    _running.append(server)


def leave(status: int) -> None:
    """To be the last thing done at exit."""
    if _running:
        for stream in (sys.stdout, sys.stderr):
            with suppress(OSError, ValueError):
                stream.flush()
        os._exit(status)
