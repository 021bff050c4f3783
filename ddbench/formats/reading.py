"""Open one graph file: get its bytes, decode them, find its format and call that reader."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from ddbench.core.errors import InputError
from ddbench.formats.building.simple import Reading
from ddbench.formats.problems import FileError, NotAGraphError, refuse_foreign, refuse_pickle
from ddbench.formats.registry import EXTENSIONS, TABLE, Format, Hints, extension, find_format
from ddbench.formats.storage.locations import content, shown
from ddbench.formats.text.encoding import decoded

# A reader may put off building a graph until it is wanted.
_Graphs = Sequence[Reading | Callable[[], Reading]]


class GraphFile:
    """The graphs of one file. Most files hold one, but graph6, for example, may hold many.

    Pass `data` if the file's bytes have been read already.
    """

    def __init__(self, path: Path, hints: Hints | None = None, data: bytes | None = None) -> None:
        self.path, self._hints = path, hints or Hints()
        chosen = None if self._hints.format is None else find_format(self._hints.format)
        data = content(path) if data is None else data
        try:
            self._graphs = self._parse(data, chosen)
        except FileError as error:
            choices = error.choices.items()
            flags = [f"--format {name} {when}" for name, when in choices if self._fits(data, name)]
            advice = f"; pass {', or '.join(flags)}" if flags else ""
            raise error.located(shown(path), advice) from None

    def __len__(self) -> int:
        return len(self._graphs)

    def read(self, index: int = 0) -> Reading:
        graph = self._graphs[index]
        try:
            return graph if isinstance(graph, Reading) else graph()
        except FileError as error:
            raise error.located(shown(self.path)) from None

    def _fits(self, data: bytes, format: str) -> bool:
        try:
            return bool(self._parse(data, find_format(format)))
        except InputError:
            return False

    def _parse(self, data: bytes, format: Format | None) -> _Graphs:
        refuse_pickle(data)
        if format is None or format.name == "dimacs":  # which also names binary DIMACS
            format = _matching(data, binary=True) or format
        if not (format and format.binary):
            try:
                data = decoded(data)
            except FileError:
                refuse_foreign(data)
                raise
            format = format or _matching(data, binary=False)
        reader = format if format and hasattr(format.code, "read") else None
        found = reader.read(data, self._hints) if reader else self._unmarked(data, format)
        if not found:
            raise FileError("holds no graph")
        return [found] if isinstance(found, Reading) else found

    def _unmarked(self, data: bytes, format: Format | None) -> Reading | _Graphs:
        from ddbench.formats.unmarked import read_unmarked

        refuse_foreign(data)
        usual = EXTENSIONS.get(extension(self.path))
        layout = format.name if format and format.name not in ("csv", "python") else None
        try:
            return read_unmarked(data, replace(self._hints, format=layout), usual)
        except NotAGraphError:
            if usual in ("graph6", "sparse6"):  # their reader can say what is wrong with the line
                return self._parse(data, find_format(usual))
            raise


def _matching(data: bytes, *, binary: bool) -> Format | None:
    signed = (f for f in TABLE if f.binary == binary and hasattr(f.code, "matches"))
    return next((format for format in signed if format.code.matches(data)), None)
