"""CellAut's own verbs, and its cost."""

from pyoca.engine.remote import Remote

REMOTE = Remote()
