"""The errors that a graph file can cause, and the limits on its size."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from ddbench.core.errors import InputError
from ddbench.core.graph import MAX_EDGES, MAX_VERTICES

MAX_GRAPHS = 1_000_000
SHOWN_CHARACTERS = 60


class FileError(InputError):
    """A fault in a file. The reader gives the line, and `located` adds the file's name.

    A reader never writes a flag into its message. It lists in `choices` the formats that the file
    might have, each with a condition such as "if line 1 is an edge". `reading` tries each format
    on the file, and advises only those that fit.
    """

    def __init__(
        self, message: str, line: int | None = None, choices: Mapping[str, str] | None = None
    ) -> None:
        super().__init__(message)
        self.line = line
        self.choices = choices or {}

    def located(self, file: object, advice: str = "") -> FileError:
        place = f"{file}, line {self.line}" if self.line else file
        return type(self)(f"{place}: {self}{advice}")


class NotAGraphError(FileError):
    """Nothing in the file suggests a graph. In a folder, such a file is skipped with a note."""


class DoubtError(FileError):
    """The file is a graph, but only the user can say which."""


@contextmanager
def located(file: object) -> Iterator[None]:
    """Add the file's name to any error."""
    try:
        yield
    except FileError as error:
        raise error.located(file) from None
    except InputError as error:
        raise FileError(f"{file}: {error}") from None


@contextmanager
def library_errors(kind: str) -> Iterator[None]:
    """Report whatever another library's reader raises as a fault in the file."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise FileError(f"is not valid {kind}, or is cut short ({cause})") from None


def quoted(text: bytes | str) -> str:
    """A piece of the file in quotes, short enough for a message."""
    start = text.strip()[: 4 * SHOWN_CHARACTERS]
    words = " ".join((start if isinstance(start, str) else start.decode(errors="replace")).split())
    return f"'{words}'" if len(words) <= SHOWN_CHARACTERS else f"'{words[:SHOWN_CHARACTERS]}...'"


def check_graph_count(count: int) -> None:
    if count > MAX_GRAPHS:
        raise FileError(f"holds more than {MAX_GRAPHS:,} graphs, the limit; split the file")


def check_graph_size(n: int, m: int, line: int | None = None) -> None:
    for count, limit, things in ((n, MAX_VERTICES, "vertices"), (m, MAX_EDGES, "edges")):
        if count > limit:
            raise FileError(f"{count:,} {things} are over the limit of {limit:,}", line)
