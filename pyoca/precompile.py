"""Fill the cache of kernels from the end that an import reaches last, until the two meet.

`kernel_cache` runs this on a second core when it finds the cache empty.
"""

from importlib import import_module

from pyoca.engine.registry import SPECS
from pyoca.jit import Postponed

_SLOWEST = "pyoca.dsp.oscillators"  # it goes first, or both cores might be waiting for it

if __name__ == "__main__":
    kernels = Postponed.all = []
    for kind in SPECS:
        import_module(f"pyoca.instruments.{kind}.engine")
    kernels.reverse()
    for each in sorted(kernels, key=lambda each: each.__module__ != _SLOWEST):
        each.build()
