"""The `pyoca` program: its list of commands, and one line for anything that goes wrong."""

import atexit
import io
import logging
import os
import sys
from collections.abc import Sequence
from typing import Annotated, Any, NoReturn

import typer
from typer.core import TyperGroup

import pyoca
from pyoca.cli import commands, console, leaving
from pyoca.cli.serve import serve

_FAILED = 1
_ORDER = ("demo", "play", "render", "blend", "presets", "explore", "devices", "serve", "patches")


class _Program(TyperGroup):
    def list_commands(self, ctx: Any) -> list[str]:
        """In the order that a newcomer needs them; typer would put play and render last."""
        return sorted(super().list_commands(ctx), key=_ORDER.index)


def _show_version(wanted: bool) -> None:
    if wanted:
        console.say(f"pyoca {pyoca.__version__}")
        raise typer.Exit


def _root(
    context: typer.Context,
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_show_version)
    ] = False,
) -> None:
    """Cellular automata as instruments for pyo, Pd and Max.

    \b
    Examples:
      pyoca demo
      pyoca play cellaut --rule 90 --size 11
      pyoca render bank --preset cellular-vox -o vox.wav --picture vox.png
      pyoca blend flute.aif drums.wav -o alloy.wav
    """
    if context.invoked_subcommand is None:
        console.say(context.get_help())


def application() -> typer.Typer:
    app = typer.Typer(
        cls=_Program,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={
            "help_option_names": ["-h", "--help"],
            "max_content_width": 100,
            # So that --tone_delay, as Python spells it, is --tone-delay.
            "token_normalize_func": lambda word: word.lower().replace("_", "-"),
        },
    )
    app.callback(invoke_without_command=True)(_root)
    commands.register(app)
    app.command()(serve)
    return app


class _OneLine(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        console.warn(record.getMessage())


def _usage(error: typer.TyperException) -> str:
    message, context = error.format_message(), getattr(error, "ctx", None)
    if context is None:
        return message
    return f"{message}{'' if message[-1] in '.?' else '.'} See `{context.command_path} --help`."


def run(arguments: Sequence[str] | None = None) -> int:
    """Carry out a command, and return its exit status."""
    logger, handler = logging.getLogger("pyoca"), _OneLine()
    logger.addHandler(handler)
    try:
        status = application()(arguments, prog_name="pyoca", standalone_mode=False)
        return status if isinstance(status, int) else 0
    except typer.TyperException as error:
        console.warn(_usage(error))
        return error.exit_code
    except (ValueError, TypeError, OSError, ImportError) as error:
        console.warn(str(error))
    except MemoryError:
        console.warn("there is not enough memory for that")
    finally:
        logger.removeHandler(handler)
    return _FAILED


def main() -> NoReturn:
    os.environ["PYO_GUI_WX"] = "0"  # No command opens a window, so pyo need not ask for wxPython.
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Not every terminal can show the cells' shades, or every file's name.
        sys.stdout.reconfigure(errors="replace")
    status = _FAILED
    atexit.register(lambda: leaving.leave(status))  # the first to register is the last to run
    status = run()
    sys.exit(status)
