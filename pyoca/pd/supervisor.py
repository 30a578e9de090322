"""The program that [pd~] starts. Pd waits for its first answer, so it imports little until then."""

import os
import signal
import sys

from pyoca.pd import wire

_LEAD = 24  # answers that are written ahead while the child loads


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for Pd, and all ends when Pd does
    if sys.platform == "win32":
        import msvcrt

        for descriptor in (0, 1):
            msvcrt.setmode(descriptor, os.O_BINARY)
    try:
        os.write(1, wire.message("started") + wire.END)
        offline = "offline 1.0" in " ".join(sys.argv) or _parent_is_batch()
        lead = 0 if offline else _LEAD
        os.write(1, (wire.SILENCE + wire.END) * lead)

        from pyoca.pd.supervision import Supervision

        Supervision(offline, lead).run()
    except BrokenPipeError:
        pass
    os._exit(0)  # Pd is waiting for this process, and nothing here needs tidying


def _parent_is_batch() -> bool:
    """Whether Pd was given -batch. On Windows, only a box's own `offline 1` can tell."""
    if sys.platform == "win32":
        return False
    try:
        with open(f"/proc/{os.getppid()}/cmdline", "rb") as file:  # noqa: PTH123
            return b"-batch" in file.read().split(b"\0")
    except OSError:
        with os.popen(f"/bin/ps -ww -o args= -p {os.getppid()}") as listing:
            return "-batch" in listing.read().split()
