"""The one rule of writing: ddbench replaces or removes only what it wrote as that same output.

Graphs, manifests, records and checkpoints show by their content what they are. Any other output
is known by a digest, in a hidden ledger beside it. So a file that was edited is the user's own.
"""

from __future__ import annotations

import hashlib
import json
import logging
import os
import shutil
import tempfile
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from ddbench.core.errors import InputError
from ddbench.core.files import replacing

LEDGER, SCHEMA = ".ddbench-outputs", 1

Files = Mapping[str, str | bytes | None]  # by name in a folder; None if it no longer applies

_DEVICE_FOLDERS = (Path("/dev"), Path("/dev/fd"), Path("/proc/self/fd"))
_LARGEST_OUTPUT = 2**30  # bytes; a larger file is not even read
_MOST_NAMED = 6

logger = logging.getLogger(__name__)


def require_replaceable(
    paths: Iterable[Path], is_ours: Callable[[Path], bool], output: str, *, force: bool | None
) -> None:
    """Refuse unless every path can be written with no loss. This changes nothing on disk.

    `output` names what is to be written. `force` is None where the command has no --force.
    """
    foreign = []
    for path in paths:
        _require_writable(path)
        if not force and _has_content(path) and not is_ours(path):
            foreign.append(str(path))
    if foreign:
        names = ", ".join(foreign[:_MOST_NAMED])
        names += f" and {len(foreign) - _MOST_NAMED:,} more" * (len(foreign) > _MOST_NAMED)
        it = "it" if len(foreign) == 1 else "them"
        or_force = ", or pass --force (force=True in Python)" * (force is not None)
        raise InputError(
            f"refusing to replace {names}: ddbench did not write {it} as {output}, or you have "
            f"changed {it} since; move {it} away or write elsewhere{or_force}"
        )


def write_all(files: Mapping[Path, bytes]) -> None:
    """Write the files, through any links. If the disk fills up, none of them has changed."""
    with ExitStack() as drafts:
        for path, content in files.items():
            try:
                if _is_stream(path):
                    file: BinaryIO = path.open("ab")
                else:
                    path.resolve().parent.mkdir(parents=True, exist_ok=True)
                    file = drafts.enter_context(replacing(path.resolve(), durable=False))
                with file:
                    file.write(content)
            except OSError as error:
                raise OSError(error.errno, error.strerror, str(path)) from None


def has_bytes(path: Path, content: bytes) -> bool:
    return path.stat().st_size == len(content) and path.read_bytes() == content


@dataclass(frozen=True)
class Output:
    """The files of one kind of output, such as "a report", in a folder that may hold others too.

    `predates_ledger` says whether a file that the ledger lacks looks like this kind of output.
    """

    kind: str  # stored in the ledger, so it must never change
    folder: Path
    predates_ledger: Callable[[Path, str], bool]  # is given the folder, and a name in it
    force: bool = False

    def check_names(self, names: Iterable[str]) -> None:
        """Refuse before long work what `write` would refuse after it."""
        self._check({self.folder / name: b"" for name in names}, _Ledger(self.folder))

    def write(self, files: Files) -> None:
        """Write these files. One that no longer applies is removed only if it is still ours."""
        new = {
            self.folder / name: content.encode() if isinstance(content, str) else content
            for name, content in files.items()
            if content is not None
        }
        self._check(new, ledger := _Ledger(self.folder))
        present = [path for name in files if _has_content(path := self.folder / name)]
        earlier = [path for path in present if self._is_earlier(path, ledger)]
        self._keep_copies([p for p in earlier if not has_bytes(p, new.get(p, b""))])
        # The ledger comes first, so after an interrupt it lists both the old and the new files.
        ledger.add({path: path.read_bytes() for path in earlier}, self.kind)
        ledger.add({p: content for p, content in new.items() if not _is_stream(p)}, self.kind)
        write_all(new)
        for path in present:
            if path not in new and ledger.lists(path, self.kind):
                path.unlink()

    def _check(self, new: Mapping[Path, bytes], ledger: _Ledger) -> None:
        def is_ours(path: Path) -> bool:
            is_known = ledger.lists(path, self.kind) or self._is_earlier(path, ledger)
            return is_known or has_bytes(path, new[path])

        require_replaceable(new, is_ours, self.kind, force=self.force)

    def _is_earlier(self, path: Path, ledger: _Ledger) -> bool:
        if ledger.knows(path) or path.is_symlink() or path.stat().st_size > _LARGEST_OUTPUT:
            return False
        return self.predates_ledger(self.folder, path.relative_to(self.folder).as_posix())

    def _keep_copies(self, paths: list[Path]) -> None:
        """With no digest to go by, a small edit to a file cannot be ruled out."""
        if not paths:
            return
        copies = Path(tempfile.mkdtemp(prefix=".ddbench-earlier-", dir=self.folder))
        for path in paths:
            copy = copies / path.relative_to(self.folder)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(path, copy)
        logger.info("kept a copy of what an earlier ddbench wrote in %s", copies)


class _Ledger:
    """A line of JSON for each file written. Lines are only appended, so commands can overlap."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._file = folder, folder / LEDGER
        self._entries: set[tuple[str, str, str]] = set()
        self._text = b""
        with suppress(OSError):
            self._text = self._file.read_bytes()
        for line in self._text.splitlines():
            with suppress(ValueError, TypeError, KeyError):  # torn, or a mark of a git merge
                fields = json.loads(line)
                self._entries.add((fields["file"], fields["output"], fields["sha256"]))

    def knows(self, path: Path) -> bool:
        name = self._name(path)
        return any(entry[0] == name for entry in self._entries)

    def lists(self, path: Path, kind: str) -> bool:
        """Whether the file is just as it was written, as this kind of output."""
        if not self.knows(path) or path.stat().st_size > _LARGEST_OUTPUT:
            return False
        return self._entry(path, kind, path.read_bytes()) in self._entries

    def add(self, files: Mapping[Path, bytes], kind: str) -> None:
        entries = {self._entry(path, kind, content) for path, content in files.items()}
        lines = [
            json.dumps({"schema": SCHEMA, "file": name, "output": kind, "sha256": digest}) + "\n"
            for name, _, digest in sorted(entries - self._entries)
        ]
        self._entries |= entries
        if lines:
            is_torn = self._text[-1:] not in (b"", b"\n")
            # In a shared folder the ledger may be another user's, which must not stop the output.
            with suppress(PermissionError):
                self._folder.mkdir(parents=True, exist_ok=True)
                with self._file.open("ab") as file:
                    file.write(b"\n" * is_torn + "".join(lines).encode())

    def _entry(self, path: Path, kind: str, content: bytes) -> tuple[str, str, str]:
        same_everywhere = content.replace(b"\r\n", b"\n")  # git may change the ends of lines
        return self._name(path), kind, hashlib.sha256(same_everywhere).hexdigest()

    def _name(self, path: Path) -> str:
        """A link that took a file's place leads to another file, even if that has the same text."""
        name = path.relative_to(self._folder).as_posix()
        return f"{name} -> {path.readlink()}" if path.is_symlink() else name


def _has_content(path: Path) -> bool:
    """An empty file, such as mktemp makes, has nothing to lose."""
    return path.is_file() and not _is_stream(path) and path.stat().st_size > 0


def _is_stream(path: Path) -> bool:
    """A pipe or a device. /dev/stdout is one even if the shell has pointed it at a file."""
    return path.exists() and (not path.is_file() or path.parent in _DEVICE_FOLDERS)


def _require_writable(path: Path) -> None:
    if path.is_dir():
        raise InputError(f"cannot write to {path}, as it is a folder: choose another name")
    if _is_stream(path):
        return
    real = Path(os.path.realpath(path))
    folder = next(parent for parent in real.parents if parent.exists())
    if not folder.is_dir():
        raise InputError(f"cannot write to {path}, as {folder} is a file: choose another --out")
    if real.is_symlink():
        raise InputError(f"cannot write to {path}, as its links form a loop: remove it")
    for place in filter(Path.exists, (folder, real)):
        if not os.access(place, os.W_OK):
            raise InputError(f"cannot write to {path}, as {place} is read-only: write elsewhere")
