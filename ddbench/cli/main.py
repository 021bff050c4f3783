"""The `ddbench` command.

Every command's module is imported at start-up, so each imports heavy libraries only when it runs.
"""

from __future__ import annotations

import atexit
import gc
import sys
from collections.abc import Iterable
from importlib import import_module
from typing import Annotated

import typer

import ddbench
from ddbench.cli.console import allow_any_text, note, progress, show_log_messages
from ddbench.core.errors import InputError
from ddbench.core.progress import show_progress_with

COMMANDS = (
    *("generate", "suites", "fetch", "run", "report", "solve", "check", "info", "convert"),
    *("solutions", "count", "solvers", "features", "label", "train", "tune", "draw", "compile"),
)
_OBJECTS_BETWEEN_COLLECTIONS = 100_000  # imports make many, and free none


def _root(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Generate graphs, run exact independent set solvers on them, and report the results.

    \b
    Example, in an empty folder:
      ddbench generate
      ddbench run --solvers ilp,dd,hybrid
      ddbench report
    """
    if version:
        print(f"ddbench {ddbench.__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        print(context.get_help())


def _program(commands: Iterable[str]) -> typer.Typer:
    app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
    app.callback(invoke_without_command=True)(_root)
    for name in commands:
        app.command(name)(getattr(import_module(f"ddbench.cli.{name}"), name))
    return app


app = _program(COMMANDS)


def main() -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # or Python would visit them all as it ends
    allow_any_text()
    show_log_messages()
    show_progress_with(progress)
    named = set(sys.argv[1:2]).intersection(COMMANDS)  # Typer is slow to prepare the others
    try:
        sys.exit(_program(named or COMMANDS)(prog_name="ddbench", standalone_mode=False))
    except InputError as error:
        cause = str(error)
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    except UnicodeEncodeError as error:
        cause = f"{error.object!r} is not {error.encoding} text; set PYTHONUTF8=1 or rename it"
    except typer.TyperException as error:
        cause = f"{error.format_message()} (see --help)"
    except typer.Abort:
        sys.exit(130)
    note(f"error: {cause}")
    sys.exit(2)
