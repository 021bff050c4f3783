"""Find the solver class that a spec such as `mine.py:Greedy` names."""

from __future__ import annotations

import inspect
import traceback
from pathlib import Path
from types import ModuleType

from ddbench.core.errors import InputError
from ddbench.core.interface import Solver
from ddbench.core.options import suggest
from ddbench.plugins.classes.importer import importer_for
from ddbench.plugins.classes.sources import Sources


def class_in_file(path: Path, name: str | None) -> type[Solver]:
    """The class of this name, or else the only solver in the file."""
    module = _import(path)
    solvers = {
        key: value
        for key, value in vars(module).items()
        if isinstance(value, type) and issubclass(value, Solver) and not inspect.isabstract(value)
    }
    own = [key for key, cls in solvers.items() if cls.__module__ == module.__name__]
    if name is None and len(own) > 1:
        raise InputError(f"{path} has the solvers {', '.join(own)}; name one, as {path}:{own[0]}")
    name = name or next(iter(own), None)
    if name is None or name not in solvers:
        wanted = "subclass of ddbench.Solver with a method solve(self, graph, run)"
        if name in vars(module):
            raise InputError(f"{name} in {path} must be a {wanted}")
        if name and own:
            raise InputError(f"{path} has no class {name!r}; {suggest(name, own)}")
        raise InputError(f"{path} has no {wanted}")
    if not isinstance(getattr(solvers[name], "name", None), str):
        raise InputError(f'give {name} a name for the records: name = "{name.lower()}"')
    return solvers[name]


def _import(path: Path) -> ModuleType:
    file = path.resolve()
    try:
        sources = Sources.read(file.parent, file)
    except OSError as error:
        raise InputError(f"{error.filename}: {error.strerror}") from None
    try:
        return importer_for(sources).load(file.stem)
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        own_files = {str(sources.folder / name) for name in sources.files}
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename in own_files]
        place = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""
        cause = f"{type(error).__name__}: {error}{place}"
        raise InputError(f"{path} cannot be imported: {cause}") from error
