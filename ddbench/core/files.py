"""Replace and lock files, so that neither a crash nor a second process leaves half of one."""

from __future__ import annotations

import glob
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ddbench.core.errors import InputError


@contextmanager
def replacing(path: Path, *, durable: bool = True) -> Iterator[BinaryIO]:
    """Write to a draft, which takes the place and the permissions of `path` if all goes well.

    A durable file reaches the disk first, so that it also survives a crash of the machine.
    """
    draft = Path(f"{_draft_prefix(path)}{uuid.uuid4().hex}")
    try:
        with draft.open("xb") as file:
            yield file
            if durable:
                file.flush()
                os.fsync(file.fileno())
        with suppress(OSError):  # the file may be new, or its file system may have no permissions
            draft.chmod(path.stat().st_mode)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def remove_drafts(path: Path) -> None:
    """Remove what a killed writer left. Call this only under a lock that keeps others out."""
    for draft in path.parent.glob(glob.escape(_draft_prefix(path).name) + "[0-9a-f]" * 32):
        draft.unlink(missing_ok=True)


def _draft_prefix(path: Path) -> Path:
    return path.with_name(f".{path.name.lstrip('.')[:50]}.draft-")


@contextmanager
def locked(path: Path, refusal: str) -> Iterator[bool]:
    """Hold the lock of this file, or refuse if another process does. Says if locks exist here.

    The kernel drops the lock when its holder dies, so it is never stale.
    """
    with path.open("ab") as file:
        has_locks = True
        try:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(refusal) from None
        except (ImportError, OSError):
            has_locks = False  # Windows, and some network file systems
        yield has_locks
