"""Replace and lock files, so that neither a crash nor a second process leaves half of one."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO


@contextmanager
def replacing(path: Path, draft: Path, *, durable: bool = True) -> Iterator[BinaryIO]:
    """Write to `draft`, which takes the place and permissions of `path` if nothing goes wrong.

    A durable file reaches the disk first, so that it also survives a crash of the machine.
    """
    try:
        with draft.open("wb") as file:
            yield file
            if durable:
                file.flush()
                os.fsync(file.fileno())
        with suppress(OSError):  # the file may be new, or its file system may have no permissions
            draft.chmod(path.stat().st_mode)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def try_lock(file: BinaryIO) -> bool:
    """Whether locks exist here. Raises BlockingIOError if another process holds this one.

    The kernel drops the lock when its holder dies, so it is never stale.
    """
    try:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise
    except (ImportError, OSError):
        return False  # Windows, and some network file systems
    return True
