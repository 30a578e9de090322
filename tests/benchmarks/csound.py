"""Csound in this process, through its C interface, so that its blocks can be timed one by one."""

import ctypes
from contextlib import contextmanager
from ctypes.util import find_library
from functools import partial

_NO_SIGNAL_HANDLER_OR_ATEXIT = 3
_MESSAGES = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_int, ctypes.c_char_p, ctypes.c_void_p)
_silence = _MESSAGES(lambda *_: None)


def find():
    """Csound 6, or None."""
    path = find_library("csound64") or find_library("CsoundLib64")
    library = path and ctypes.CDLL(path)
    if not library or library.csoundGetVersion() // 1000 != 6:
        return None
    library.csoundSetDefaultMessageCallback(_silence)
    library.csoundInitialize(_NO_SIGNAL_HANDLER_OR_ATEXIT)
    library.csoundCreate.restype = ctypes.c_void_p
    library.csoundGetSpout.restype = ctypes.POINTER(ctypes.c_double)
    return library


@contextmanager
def playing(library, orchestra):
    """Start instrument 1, and give the function that renders a block."""
    csound = ctypes.c_void_p(library.csoundCreate(None))
    try:
        for option in (b"--nosound", b"--nodisplays"):
            library.csoundSetOption(csound, option)
        if library.csoundCompileOrc(csound, orchestra.encode()) or library.csoundStart(csound):
            raise RuntimeError("Csound refused the orchestra")
        library.csoundInputMessage(csound, b"i 1 0 -1")
        yield partial(library.csoundPerformKsmps, csound)
        if not any(library.csoundGetSpout(csound)[: library.csoundGetKsmps(csound)]):
            raise RuntimeError("Csound made no sound")
    finally:
        library.csoundDestroy(csound)
