"""Reading run records from result folders and files."""

from __future__ import annotations

import gc
import gzip
import json
import logging
import lzma
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import msgspec

from ddbench.core.errors import InputError
from ddbench.records.audit import audit
from ddbench.records.result import PROBLEM_SCHEMA, Result, RunKey
from ddbench.records.versions import is_other_version, version_of

RECORD_FILE = "runs.jsonl"
REPLACED = "replaced"  # the folder, in a result folder, of the records of runs that were done again

Slot = tuple[RunKey, str]  # identifies a run together with the name that its graph had

logger = logging.getLogger(__name__)

_DECODER = msgspec.json.Decoder(Result)
_OPENERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"\xfd7": lzma.open}
_PRECEDENCE = {"error": 0, "memout": 1, "timeout": 1, "optimal": 1, "infeasible": 1, "wrong": 2}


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
    if old is None or old.status == "error":
        return True
    return _PRECEDENCE[new.status] > _PRECEDENCE[old.status]


def read_file(file: Path) -> Iterator[Result]:
    """Every record in the file. Damaged lines are skipped with a warning."""
    damage, records = [], 0
    shared: dict[str, Result] = {}
    for number, line in enumerate(record_lines(file), 1):
        try:
            result = parse_line(line, file, shared)
        except InputError:
            raise
        except (ValueError, RecursionError) as error:
            # A last line with no newline is an unfinished write, which deserves no warning.
            if line.strip() and (line.endswith(b"\n") or not starts_record(line)):
                reason = "it is not JSON" if isinstance(error, json.JSONDecodeError) else error
                damage.append(f"line {number}: {reason}")
        else:
            records += 1
            yield result
    if damage and not records:
        raise InputError(f"{file} holds no run records ({damage[0]}); name a folder that run wrote")
    if damage:
        logger.warning("%s: skipped %d damaged line(s), first %s", file, len(damage), damage[0])


def parse_line(line: bytes, file: Path, shared: dict[str, Result]) -> Result:
    """Read one record, or raise ValueError.

    `shared` holds an earlier record of each solver. A record with the same environment and command
    line points to that record's copies, which saves much memory in a large file.
    """
    try:
        result = _DECODER.decode(line)
    except (ValueError, msgspec.DecodeError):  # in older releases, that is no ValueError
        # Python's parser is slower, but it also takes a byte order mark, and the escapes that
        # stand for the bytes of a file name which is not UTF-8.
        fields = json.loads(line.decode().removeprefix("\ufeff"))
        if not isinstance(fields, dict):
            raise ValueError("it is not a JSON object") from None
        _require_known_schema(fields.get("schema"), file)
        result = Result.from_dict(fields)
    _require_known_schema(result.schema, file)
    last = shared.get(result.solver)
    if last and last.environment == result.environment and last.command == result.command:
        vars(result).update(environment=last.environment, command=last.command)
    else:
        shared[result.solver] = result
    return result


def entries(file: Path) -> Iterator[tuple[bytes, Result | None]]:
    """Each line with its record, or with None if it is damaged."""
    for line in record_lines(file):
        try:
            yield line, parse_line(line, file, {})
        except InputError:
            raise
        except (ValueError, TypeError, RecursionError):
            yield line, None


def _require_known_schema(schema: object, file: Path) -> None:
    if isinstance(schema, int | float) and schema > PROBLEM_SCHEMA:
        raise InputError(
            f"{file} has records of schema {schema}, and this ddbench reads up to "
            f"{PROBLEM_SCHEMA}: upgrade ddbench"
        )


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


def starts_record(line: bytes) -> bool:
    """Whether a line may be the start of one record. A power cut can leave zeros."""
    return line[:1] in (b"{", b"\0") and b"\r" not in line


def record_lines(file: Path) -> Iterator[bytes]:
    """The lines of a file that may be compressed."""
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
