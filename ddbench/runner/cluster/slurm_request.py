"""What each job asks of Slurm.

sbatch ranks its command line above SBATCH_ variables, and those above a script's #SBATCH lines. So
whatever a run depends on is taken out of those lines, checked, and put on the command line.
"""

from __future__ import annotations

import argparse
import math
import re
import shlex
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from ddbench.core.conditions import Conditions
from ddbench.core.errors import InputError

# What a job needs beyond one run: time to start and compile, and memory for Dask and the libraries.
SPARE_SECONDS = 300
SPARE_MB = 1024

_CONTROL_CODE = re.compile(r"[\x00-\x1f\x7f]")
_TIME = re.compile(r"(?:(\d+)-)?(\d+)(?::(\d+))?(?::(\d+))?")
_MEMORY = re.compile(r"(\d+)([KMGT]?)B?", re.IGNORECASE)
_CHECKED_OPTIONS = (
    *(("--job-name", "-J"), ("--cpus-per-task", "-c"), ("--time", "-t")),
    *(("--mem",), ("--mem-per-cpu",), ("--output", "-o"), ("--error", "-e")),
)


class Request(NamedTuple):
    options: tuple[str, ...]  # for the command line
    directives: tuple[str, ...]  # the #SBATCH lines that are left
    log: str  # the file that gets a job's errors, with sbatch's codes such as %j


def request_for(
    limits: Conditions,
    logs: Path,
    directives: Sequence[str],
    time: str | None,
    memory: int | None,
    options: Sequence[str],
) -> Request:
    """The options win over the directives. An amount there that cannot hold a run is replaced."""
    asked: dict[str, str] = {}
    left = [line for line in directives if _take(line.removeprefix("#SBATCH"), asked)]
    others = [word for option in options for word in _take(_checked(option), asked)]
    if _is_less(asked.get("cpus_per_task"), limits.threads, _parse_count):
        asked["cpus_per_task"] = str(limits.threads)
        if not any("--hint" in text for text in (*left, *others)):
            # Slurm's CPUs are hardware threads, and two on one core slow each other down.
            left.insert(0, "#SBATCH --threads-per-core=1")
    _fit_time(asked, limits, time)
    _fit_memory(asked, limits, memory)
    asked["output"] = _log_pattern(asked.get("output"), logs)
    asked["error"] = _log_pattern(asked["error"], logs) if "error" in asked else asked["output"]
    ours = [f"--{name.replace('_', '-')}={value}" for name, value in asked.items()]
    return Request((*ours, *others), tuple(left), asked["error"])


def parse_time(text: str) -> int | None:
    """Seconds, from any of sbatch's spellings: M, M:S, H:M:S, D-H, D-H:M and D-H:M:S."""
    match = _TIME.fullmatch(text.strip())
    if match is None:
        return None
    days, first, second, third = (int(part or 0) for part in match.groups())
    if match[1] is None and match[4] is None:
        return first * 60 + second
    return ((days * 24 + first) * 60 + second) * 60 + third


def format_time(seconds: int) -> str:
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def _take(text: str, asked: dict[str, str]) -> list[str]:
    """Note the options in this text that are checked, and return its other words."""
    parser = argparse.ArgumentParser(
        add_help=False, allow_abbrev=False, exit_on_error=False, argument_default=argparse.SUPPRESS
    )
    for names in _CHECKED_OPTIONS:
        parser.add_argument(*names)
    try:
        found, others = parser.parse_known_args(shlex.split(text, comments=True))
    except (argparse.ArgumentError, ValueError) as error:
        raise InputError(f"cannot read the sbatch option {text.strip()!r}: {error}") from None
    if any(re.match(r"--(array|wait|wrap)(=|$)|-[aW]", word) for word in others):
        raise InputError(f"each job is submitted and followed alone, so leave out {text.strip()!r}")
    asked |= vars(found)
    return others


def _checked(option: str) -> str:
    if not option.startswith("-") or _CONTROL_CODE.search(option):
        raise InputError(f"--slurm-option takes one like --partition=long, not {option!r}")
    if re.match(r"(--time|--mem|--mem-per-cpu)\b(?!-)|-t", option):
        raise InputError(f"use --slurm-time or --slurm-memory, which are checked, not {option!r}")
    return option


def _fit_time(asked: dict[str, str], limits: Conditions, time: str | None) -> None:
    least = math.ceil(1.01 * (limits.time_limit or 0)) + SPARE_SECONDS
    if time is None:
        if _is_less(asked.get("time"), least, parse_time):
            asked["time"] = format_time(max(3600, 5 * least))
    elif (seconds := parse_time(time)) is None:
        raise InputError(f"--slurm-time takes a time such as 04:00:00 or 2-00:00:00, not {time!r}")
    elif seconds < least:
        raise InputError(
            f"a job of {time} cannot hold a run of {limits.time_limit:g} s and its "
            f"start-up: make --slurm-time at least {format_time(least)}"
        )
    else:
        asked["time"] = format_time(seconds)


def _fit_memory(asked: dict[str, str], limits: Conditions, memory: int | None) -> None:
    if limits.memory_limit is None:
        raise InputError("--slurm needs --memory-limit, or one run could end a whole job")
    least = math.ceil(limits.memory_limit) + SPARE_MB
    if memory is not None and memory < least:
        raise InputError(
            f"a job of {memory} MB cannot hold a run of {limits.memory_limit:g} MB and "
            f"its worker: make --slurm-memory at least {least}"
        )
    name, shares = "mem", 1
    if "mem_per_cpu" in asked:
        asked.pop("mem", None)  # sbatch refuses the two together
        name, shares = "mem_per_cpu", _parse_count(asked.get("cpus_per_task", "")) or 1
    if memory is not None or _is_less(asked.get(name), least / shares, _parse_megabytes):
        asked[name] = f"{math.ceil((memory or least) / shares)}M"


def _is_less(text: str | None, least: float, parse: Callable[[str], float | None]) -> bool:
    """To Slurm, 0 is no limit. It is also the judge of any spelling that is not known here."""
    return 0 < (parse(text or "") or 0) < least


def _parse_count(text: str) -> int | None:
    return int(text) if text.isdecimal() else None


def _parse_megabytes(text: str) -> float | None:
    match = _MEMORY.fullmatch(text)
    return int(match[1]) * 1024.0 ** ("KMGT".index(match[2].upper() or "M") - 1) if match else None


def _log_pattern(given: str | None, logs: Path) -> str:
    """An absolute path. %J is the job's number too, but some versions of Slurm add a step to it."""
    folder, name = (Path.cwd(), given.replace("%J", "%j")) if given else (logs, "%j.log")
    pattern = str(Path(str(folder).replace("%", "%%"), name))
    if _CONTROL_CODE.search(pattern) or "\\" in pattern:
        raise InputError(f"Slurm cannot write a log to {pattern!r}; choose another folder")
    return pattern
