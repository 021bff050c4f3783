"""Import a user's solver from a copy of its source, here or in a worker that lacks the files.

Each copy becomes a package with a name of its own. So two solvers may each have a `helpers.py`, and
a file that is edited and loaded again in one process is not confused with its earlier version.
"""

from __future__ import annotations

import builtins
import hashlib
import inspect
import linecache
import sys
import traceback
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import Any

from ddbench.core.errors import InputError
from ddbench.core.interface import Solver
from ddbench.core.options import suggest
from ddbench.plugins.classes.sources import RESERVED, Sources
from ddbench.problems.modelling.model import Model
from ddbench.solvers.registry import solver_class_of

_importers: dict[str, Importer] = {}
_being_imported: list[str] = []


def class_in_file(path: Path, name: str | None) -> type[Solver]:
    """The class of this name, or else the only solver in the file."""
    module = _import(path)
    solvers = {
        key: value if issubclass(value, Solver) else solver_class_of(value)
        for key, value in vars(module).items()
        if isinstance(value, type) and not inspect.isabstract(value)
        if issubclass(value, Solver) or (issubclass(value, Model) and value.problem)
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
    return solvers[name]


def _import(path: Path) -> ModuleType:
    file = path.resolve()
    try:
        sources = Sources.read(file.parent, file)
    except OSError as error:
        raise InputError(f"{error.filename}: {error.strerror}") from None
    try:
        return import_module(f"{importer_for(sources).package}.{file.stem.replace('.', '/')}")
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        own_files = {str(sources.folder / name) for name in sources.files}
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename in own_files]
        place = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""
        cause = f"{type(error).__name__}: {error}{place}"
        raise InputError(f"{path} cannot be imported: {cause}") from error


class Importer(MetaPathFinder, Loader):
    """Serves one copy. Unpickling it makes its modules importable in that process too."""

    def __init__(self, package: str, sources: Sources) -> None:
        self.sources, self.package = sources, package
        names = {name.partition("/")[0].removesuffix(".py") for name in sources.files}
        self._own_names = names - RESERVED

    def __reduce__(self) -> tuple[Any, ...]:
        return importer_for, (self.sources,)

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        package, *parts = name.split(".")
        if package != self.package:
            return None
        # A dot in a file's name stands as a slash in its module's name.
        stem, files = "/".join(part.replace("/", ".") for part in parts), self.sources.files
        file = next((f for f in (f"{stem}/__init__.py", f"{stem}.py") if f in files), None)
        if parts and file is None and not any(f.startswith(f"{stem}/") for f in files):
            return None
        spec = ModuleSpec(name, self, loader_state=file)
        if file != f"{stem}.py":  # what was not copied, such as compiled code, is sought on disk
            spec.submodule_search_locations = [str(self.sources.folder / stem)]
        return spec

    def exec_module(self, module: ModuleType) -> None:
        if (file := getattr(module.__spec__, "loader_state", None)) is None:
            return
        path, source = str(self.sources.folder / file), self.sources.files[file]
        code = compile(source, path, "exec", dont_inherit=True)
        # Tracebacks show these lines, whatever is on disk.
        linecache.cache[path] = len(source), None, decode_source(source).splitlines(True), path
        own_builtins = vars(builtins) | {"__import__": self._import}
        vars(module).update(__file__=path, __builtins__=own_builtins)
        _being_imported.append(file)
        try:
            exec(code, vars(module))
        finally:
            _being_imported.pop()
        _name_solvers(module)

    def _import(
        self, name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> ModuleType:
        """The `import` statement of these modules, which finds their neighbours in the copy."""
        top = name.partition(".")[0]
        if level or top not in self._own_names:
            return builtins.__import__(name, globals, locals, fromlist, level)
        module = builtins.__import__(f"{self.package}.{name}", fromlist=fromlist)
        return module if fromlist else sys.modules[f"{self.package}.{top}"]


def _name_solvers(module: ModuleType) -> None:
    """A solver class that sets no `name` of its own gets its class name in lower case."""
    for cls in vars(module).values():
        is_solver = isinstance(cls, type) and issubclass(cls, Solver)
        if is_solver and cls.__module__ == module.__name__ and "name" not in vars(cls):
            cls.name = cls.__name__.lower()


def importer_for(sources: Sources) -> Importer:
    identity = ascii((str(sources.folder), sorted(sources.files.items())))
    package = f"_solver_{hashlib.sha256(identity.encode()).hexdigest()[:12]}"
    if package not in _importers:
        _importers[package] = Importer(package, sources)
        sys.meta_path.insert(0, _importers[package])
        # This serves the imports that the source does not show, and those of compiled modules.
        if str(sources.folder) not in sys.path:
            sys.path.append(str(sources.folder))
    return _importers[package]


def importer_of(module: str) -> Importer | None:
    """The importer that made the module of this name, if one did."""
    return _importers.get(module.partition(".")[0])


def refuse_during_import() -> None:
    """Workers import a solver's file too, so one that starts an experiment would never end."""
    if _being_imported:
        raise InputError(
            f"{_being_imported[0]} starts an experiment when it is imported; put that call under "
            'if __name__ == "__main__":'
        )
