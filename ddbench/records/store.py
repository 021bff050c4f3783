"""Reading run records from result folders and files."""

from __future__ import annotations

import gc
import gzip
import json
import logging
import lzma
import re
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import msgspec

from ddbench.core.errors import InputError
from ddbench.records.audit import audit
from ddbench.records.result import REQUEST_SCHEMA, Result, RunKey
from ddbench.records.versions import is_other_version, version_of

RECORD_FILE = "runs.jsonl"
REPLACED = "replaced"  # the folder, in a result folder, of the records of runs that were done again

Slot = tuple[RunKey, str]  # identifies a run together with the name that its graph had

logger = logging.getLogger(__name__)

_DECODER = msgspec.json.Decoder(Result)
_UNFINISHED = re.compile(rb"[{\0][^\r\n]*")  # a write that was cut short; a power cut leaves zeros
_OPENERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"\xfd7": lzma.open}


def read_results(paths: Iterable[Path]) -> list[Result]:
    """Read result folders or record files, merge repeated runs, and check runs against others."""
    files = [file for path in paths for file in _named_files(Path(path))]
    with collector_paused():
        return merge_results(result for file in files for result in read_file(file))


def slot(result: Result) -> Slot:
    return result.key, result.instance


def merge_results(results: Iterable[Result]) -> list[Result]:
    """Each run once for each version of its solver, and checked against the others."""
    merged: dict[object, Result] = {}
    differences: set[str] = set()
    for result in results:
        place: object = slot(result)
        known = merged.setdefault(place, result)
        if known is not result and is_other_version(
            result.solver, result.environment, {known.solver: known.environment}
        ):
            place = place, frozenset(version_of(result.environment).items())
            known = merged.setdefault(place, result)
        if known is result or supersedes(result, known):
            merged[place] = result
        elif result.status != "error":
            kept = known.environment
            differences.update(k for k, v in result.environment.items() if kept.get(k, v) != v)
    if differences:
        logger.warning(
            "some runs were made again with another %s, and only the first record of each counts; "
            "name the folder that you want first, or alone",
            " and ".join(sorted(differences)),
        )
    return audit(list(merged.values()))


def supersedes(new: Result, old: Result | None) -> bool:
    """Whether `new` replaces `old`, an earlier record of the same run.

    The earlier record is kept, unless it is an error or the later one found the run to be wrong.
    """
    is_refuted = old is not None and old.status != "wrong" and new.status == "wrong"
    return old is None or old.status == "error" or is_refuted


def read_file(file: Path) -> Iterator[Result]:
    """Every record in the file. Damaged lines are skipped with a warning."""
    damage, has_records = [], False
    for number, (line, found) in enumerate(entries(file), 1):
        if isinstance(found, Result):
            has_records = True
            yield found
        elif line.strip() and not _UNFINISHED.fullmatch(line):
            damage.append(f"line {number}: {found}")
    if damage and not has_records:
        raise InputError(f"{file} holds no run records ({damage[0]}); name a folder that run wrote")
    if damage:
        logger.warning("%s: skipped %d damaged line(s), first %s", file, len(damage), damage[0])


def entries(file: Path) -> Iterator[tuple[bytes, Result | str]]:
    """Each line of a file that may be compressed, with its record or else what is wrong with it.

    Records with the same environment and command share them, which saves much memory.
    """
    shared: dict[str, Result] = {}  # by solver
    for line in _lines(file):
        found = parsed(line, file)
        if isinstance(found, Result):
            last = shared.get(found.solver)
            if last and last.environment == found.environment and last.command == found.command:
                vars(found).update(environment=last.environment, command=last.command)
            else:
                shared[found.solver] = found
        yield line, found


def parsed(line: bytes, file: Path) -> Result | str:
    try:
        if (result := _DECODER.decode(line)).schema <= REQUEST_SCHEMA:
            return result
    except (ValueError, RecursionError, msgspec.DecodeError):
        # Python's parser is slower, but it also takes a byte order mark, and the escapes that
        # stand for the bytes of a file name which is not UTF-8.
        pass
    try:
        fields = json.loads(line.decode().removeprefix("\ufeff"))
    except (ValueError, RecursionError):
        return "it is not JSON"
    if not isinstance(fields, dict):
        return "it is not a JSON object"
    if isinstance(schema := fields.get("schema"), int | float) and schema > REQUEST_SCHEMA:
        raise InputError(
            f"{file} has records of schema {schema}, and this ddbench reads up to "
            f"{REQUEST_SCHEMA}: upgrade ddbench"
        )
    try:
        return Result.from_dict(fields)
    except (ValueError, TypeError, RecursionError) as error:
        return str(error)


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause the garbage collector, which would double the time to read records and free nothing."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            if not gc.get_freeze_count():  # move the records to the oldest generation, unscanned
                gc.freeze()
                gc.unfreeze()
            gc.enable()


def _lines(file: Path) -> Iterator[bytes]:
    with file.open("rb") as raw:
        opener = _OPENERS.get(raw.peek(2)[:2])
        try:
            yield from opener(raw) if opener else raw
        except (EOFError, gzip.BadGzipFile, lzma.LZMAError, zlib.error) as error:
            raise InputError(f"{file} cannot be unpacked ({error}): copy it again") from None


def record_files(folder: Path) -> list[Path]:
    files = [folder / f"{RECORD_FILE}{suffix}" for suffix in (".xz", ".gz", "")]
    return [file for file in files if file.is_file()]


def _named_files(path: Path) -> list[Path]:
    advice = "name a folder that 'ddbench run' wrote"
    if not path.exists():
        raise InputError(f"{path} does not exist: {advice}")
    files = record_files(path) if path.is_dir() else [path]
    if not files and path.resolve().name == REPLACED:
        files = sorted(path.glob("[0-9]*.jsonl"), key=lambda file: file.name.zfill(20))
    if not files:
        raise InputError(f"{path} has no {RECORD_FILE}: {advice}")
    return files
