"""Make command-line flags from an instrument's parameters, and read their values."""

import inspect
import os
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from pyoca.engine.parameter import Parameter
from pyoca.engine.spec import Spec
from pyoca.formats.paths import PathLike, names_file

_PLACEHOLDERS = {"number": "X", "integer": "N", "choice": "NAME", "data": "VALUE", "list": "A,B,.."}
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.IGNORECASE)
_PYTHON_ONLY = re.compile(r", an automaton|, tables, PyoObjects or functions|a pyo table, or ")


def _written(value: Any) -> str:
    """A value as it would be typed."""
    if isinstance(value, list | tuple):
        return ",".join(map(_written, value))
    if isinstance(value, bool):
        return "on" if value else "off"
    return "none" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)


def _help(parameter: Parameter) -> str:
    facts = [f"default: {_written(parameter.default)}"]
    if parameter.form != "flag":
        accepts = _PYTHON_ONLY.sub("", parameter.accepts)
        if parameter.options and parameter.form != "choice":
            accepts += f"; names: {', '.join(parameter.options)}"
        unit = f" {parameter.unit}" if parameter.form != "list" else f" in {parameter.unit}"
        facts.insert(0, accepts + (unit if parameter.unit else ""))
    return f"{parameter.help}  [{'; '.join(facts)}]"


def _flag(parameter: Parameter) -> inspect.Parameter:
    name = parameter.name.replace("_", "-")
    annotation: Any
    if parameter.form == "flag":
        option = typer.Option(f"--{name}/--no-{name}", help=_help(parameter), show_default=False)
        annotation = Annotated[bool | None, option]
    else:
        option = typer.Option(
            f"--{name}", help=_help(parameter), metavar=_PLACEHOLDERS[parameter.form]
        )
        annotation = Annotated[str | None, option]
    keyword = inspect.Parameter.KEYWORD_ONLY
    return inspect.Parameter(parameter.name, keyword, default=None, annotation=annotation)


def with_flags(
    command: Callable[..., None], spec: Spec, without: Collection[str] = ()
) -> Callable[..., None]:
    """`command(spec, ..., **flags)` as typer wants it, with a flag for each parameter.

    `without` names the parameters, and the command's own options, that do not apply.
    """

    def call(**values: Any) -> None:
        command(spec, **values)

    own = list(inspect.signature(command).parameters.values())[1:-1]
    made = [_flag(parameter) for parameter in spec.declared if parameter.is_textual]
    kept = [parameter for parameter in own + made if parameter.name not in without]
    call.__signature__ = inspect.Signature(kept)  # type: ignore[attr-defined]
    call.__annotations__ = {parameter.name: parameter.annotation for parameter in kept}
    call.__doc__ = command.__doc__
    return call


def _words(parameter: Parameter, text: str) -> list[Any]:
    numbers = re.split(r"[,\s]+", text.strip())
    if len(numbers) > 1 and all(map(_NUMBER.fullmatch, numbers)):
        return [int(word) if word.lstrip("+-").isdigit() else float(word) for word in numbers]
    # A rule such as R5,C2 and a file's name may hold commas of their own.
    if parameter.form == "data" or (parameter.files and os.path.isfile(text)):  # noqa: PTH113
        return [text]
    return [word.strip() for word in text.split(",")]


def settings(spec: Spec, preset: str | None, flags: Mapping[str, Any]) -> dict[str, Any]:
    """The constructor's arguments for the flags that were given, on top of a preset."""
    values = {}
    for name, given in flags.items():
        if given is not None:
            parameter = spec.parameter(name)
            is_text = isinstance(given, str)
            values[name] = parameter.from_words(_words(parameter, given)) if is_text else given
    values = spec.check(values)
    return values if preset is None else spec.preset(preset, values)


def ports(spec: Spec) -> list[str]:
    """The names of its audio inputs."""
    return [parameter.name for parameter in spec.declared if parameter.form == "audio"]


def files(spec: Spec, values: Mapping[str, Any]) -> Iterator[PathLike]:
    """The patterns, scales and samples that these settings read."""
    for name, value in values.items():
        if name in spec.parameters and spec.parameters[name].files:
            items = value if isinstance(value, list) else [value]
            yield from (Path(item) for item in items if names_file(item))
