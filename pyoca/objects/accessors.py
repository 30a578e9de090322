"""Properties, `setX` methods, sliders and printing, all from an instrument's declaration."""

import inspect
import reprlib
import textwrap
from typing import Any

import pyo

from pyoca import checks
from pyoca.engine.parameter import Parameter
from pyoca.engine.spec import Spec

_BRIEF = reprlib.Repr()
_BRIEF.maxlist, _BRIEF.maxstring, _BRIEF.maxother = 12, 48, 72


def install(cls: type, spec: Spec) -> None:
    if "__init__" not in vars(cls):
        setattr(cls, "__init__", _constructor(spec))  # noqa: B010
    lines = []
    for parameter in spec.declared:
        unit = f", in {parameter.unit}" if parameter.unit else ""
        doc = f"{parameter.help} ({parameter.accepts}{unit})"
        setter = _setter(cls, parameter, doc)
        setattr(cls, setter.__name__, setter)
        setattr(cls, parameter.name, _property(parameter.name, setter.__name__, doc))
        lines.append(textwrap.fill(f"{parameter.name}: {doc}", 92, subsequent_indent="    "))
    if cls.__doc__:
        cls.__doc__ = f"{inspect.cleandoc(cls.__doc__)}\n\nArgs:\n" + textwrap.indent(
            "\n".join(lines), "    "
        )


def _constructor(spec: Spec) -> Any:
    """The parameters in their declared order, with `name` before pyo's `mul` and `add`."""
    kinds = inspect.Parameter
    given = [
        kinds(
            p.name, kinds.POSITIONAL_OR_KEYWORD, default=kinds.empty if p.is_required else p.default
        )
        for p in spec.declared
    ]
    this, name = (kinds(n, kinds.POSITIONAL_OR_KEYWORD) for n in ("self", "name"))
    signature = inspect.Signature([this, *given[:-2], name.replace(default=None), *given[-2:]])

    def __init__(self: Any, *arguments: Any, **values: Any) -> None:
        for key in values.keys() - {"name"}:
            spec.parameter(key)
        bound = signature.bind(self, *arguments, **values)
        bound.apply_defaults()
        self._build(bound.arguments)

    vars(__init__)["__signature__"] = signature
    return __init__


def _setter(cls: type, parameter: Parameter, doc: str) -> Any:
    name = parameter.name

    def set_value(self: Any, x: Any) -> None:
        self._change({name: x})

    def set_input(self: Any, x: Any, fadetime: float = 0.05) -> None:
        self._change({name: x}, input_fade=checks.number("fadetime", fadetime, 0, 3600))

    setter: Any = set_input if parameter.form == "audio" else set_value
    setter.__name__ = "set" + name.title().replace("_", "")
    setter.__qualname__, setter.__doc__ = (
        f"{cls.__name__}.{setter.__name__}",
        f"Set `{name}`. {doc}",
    )
    return setter


def _property(name: str, setter: str, doc: str) -> property:
    return property(lambda self: self._get(name), lambda self, x: getattr(self, setter)(x), doc=doc)


def sliders(instrument: Any, spec: Spec) -> list[Any]:
    maps = []
    for parameter in spec.declared:
        value = getattr(instrument, parameter.name)
        items = value if isinstance(value, list) else [value]
        if parameter.slider and all(isinstance(item, float) for item in items):
            low, high = min(parameter.slider[0], *items), max(parameter.slider[1], *items)
            scale = "log" if low > 0 and high >= 50 * low else "lin"
            maps.append(pyo.SLMap(low, high, scale, parameter.name, value))
    return maps


def describe(spec: Spec, settings: dict[str, Any], cells: str) -> str:
    """Every setting that is in use, and then the cells."""
    shown = []
    for parameter in spec.declared:
        value = settings[parameter.name]
        if value is not None and not (
            parameter.name in ("mul", "add") and value == parameter.default
        ):
            text = f"{value:g}" if isinstance(value, float) else _BRIEF.repr(value)
            shown.append(f"{parameter.name}={text}".replace(" ", "\N{NO-BREAK SPACE}"))
    call = textwrap.fill(
        f"{spec.name}({', '.join(shown)})",
        96,
        subsequent_indent="    ",
        break_on_hyphens=False,
        break_long_words=False,
    )
    return call.replace("\N{NO-BREAK SPACE}", " ") + f"\n{cells}"
