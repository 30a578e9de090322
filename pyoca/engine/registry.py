"""Every instrument, by kind. Reading the declarations needs neither numba nor pyo."""

from functools import cache
from importlib import import_module
from typing import Any

from pyoca import collector
from pyoca.engine.spec import Spec

_BUILT_IN = ("cellaut", "bank", "alloy", "conway", "histogram")

SPECS: dict[str, Spec] = {
    kind: import_module(f"pyoca.instruments.{kind}.spec").SPEC for kind in _BUILT_IN
}
_classes: dict[str, Any] = {}


def register(spec: Spec, cls: type) -> None:
    """A user's kind may be defined again, as live coders do. A built-in one may not."""
    if spec.kind in _BUILT_IN and spec is not SPECS[spec.kind]:
        raise ValueError(f"the kind {spec.kind!r} belongs to {SPECS[spec.kind].name}")
    SPECS[spec.kind], _classes[spec.kind] = spec, cls


def object_class(kind: str) -> Any:
    """The kind's PyoObject."""
    _load_all()
    return _classes[kind]


@cache
def _load_all() -> None:
    """All at once, so that nothing is left to compile while the sound runs."""
    for kind in _BUILT_IN:
        import_module(f"pyoca.instruments.{kind}.pyo_object")
    collector.exempt_what_is_loaded()
