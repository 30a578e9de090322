"""Fill the cache of kernels, starting with those that an import reaches last or takes longest over.

`kernel_cache` runs this on a second core when it finds the cache empty.
"""

from importlib import import_module

from pyoca.engine.registry import SPECS

if __name__ == "__main__":
    import_module("pyoca.dsp.oscillators")
    for kind in reversed(SPECS):
        import_module(f"pyoca.instruments.{kind}.engine")
