"""The checkpoint file: the state of one solve, as two lines of JSON.

The first line names the format and holds a digest of the second, which is the state.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import msgspec

from ddbench.core.errors import InputError
from ddbench.core.files import locked, remove_drafts, replacing

FORMAT, VERSION = "ddbench checkpoint", 1

SavedSubproblem = tuple[tuple[int, ...], str, int]  # a path, a state in hexadecimal, and a bound


class SavedPiece(msgspec.Struct, frozen=True):
    """A graph that is solved by itself: the whole one, or a component that presolve has left."""

    graph: str  # its hash
    solution: list[int]
    bound: int
    searches: dict[str, list[SavedSubproblem]]  # the open subproblems, by the kind of search


class Checkpoint(msgspec.Struct, frozen=True):
    """Vertices are numbered from 0, and weights are whole, as the solver sees them."""

    instance: str
    instance_hash: str
    solver: str
    solution: list[int]
    bound: int
    wall_time: float  # of all solves that led to this state
    cpu_time: float
    pieces: list[SavedPiece]


class _Header(msgspec.Struct):
    format: str
    version: int
    sha256: str = ""


def write_checkpoint(path: Path, checkpoint: Checkpoint) -> None:
    """The file holds the old state or the new one, whenever the process or the machine stops."""
    state = msgspec.json.encode(checkpoint)
    header = msgspec.json.encode(_Header(FORMAT, VERSION, hashlib.sha256(state).hexdigest()))
    with replacing(path) as file:
        file.write(b"%b\n%b\n" % (header, state))


@contextmanager
def sole_use(path: Path) -> Iterator[None]:
    """Refuse a second solve, which would overwrite this one's progress with its own."""
    lock = path.with_name(f".{path.name}.lock")  # the checkpoint itself is replaced at each save
    with locked(lock, f"another solve is using the checkpoint {path}; stop it first"):
        remove_drafts(path)
        try:
            yield
        finally:
            with suppress(OSError):
                if not lock.stat().st_size:  # ours is always empty
                    lock.unlink()


def read_checkpoint(path: Path) -> Checkpoint:
    advice = "it was left as it is, so name another file, or remove this one to start again"
    if not path.is_file():
        raise InputError(f"the checkpoint {path} must be a file")
    first, _, state = path.read_bytes().removeprefix(b"\xef\xbb\xbf").partition(b"\n")
    header = _Header("", VERSION)
    with suppress(msgspec.DecodeError, UnicodeError):
        header = msgspec.json.decode(first, type=_Header)
    if header.format != FORMAT:
        raise InputError(f"{path} is not a checkpoint, or its first line is damaged; {advice}")
    if header.version > VERSION:
        raise InputError(
            f"{path} is a checkpoint of version {header.version}, and this ddbench reads up to "
            f"{VERSION}: upgrade ddbench"
        )
    if hashlib.sha256(state.strip()).hexdigest() != header.sha256:
        raise InputError(f"the checkpoint {path} is damaged, as its digest differs; {advice}")
    try:
        return msgspec.json.decode(state, type=Checkpoint)
    except (msgspec.DecodeError, UnicodeError) as error:
        raise InputError(f"the checkpoint {path} is damaged ({error}); {advice}") from None
