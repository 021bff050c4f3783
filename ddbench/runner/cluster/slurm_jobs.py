"""Keep a number of Slurm jobs submitted, replace those that end, and give up if they all fail.

dask-jobqueue can submit and cancel jobs too, but it only logs a failed submission, and never
notices a job that ends before its worker connects.
"""

from __future__ import annotations

import glob
import logging
import os
import re
import shlex
import subprocess
import sys
import time
from collections import deque
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ddbench.core.errors import InputError

logger = logging.getLogger(__name__)

# The pauses before replacing a job that failed once, twice and three times in a row.
SECONDS_BEFORE_RETRY = (1.0, 4.0, 10.0)
# After that it is tried at this interval, and only while other jobs show that the cluster works.
SECONDS_BEFORE_LATE_RETRY = 600.0
SECONDS_BETWEEN_POLLS = (2.0, 60.0)  # of squeue: often while a job is new, then less and less
SECONDS_WITHOUT_SQUEUE = 3600.0
_SECONDS_SUBMITTING = 2.0  # at a stretch, so that results are stored in between
_SECONDS_TO_ANSWER = 120
_TRIAL_SUBMISSIONS = 3
_LOG_LINES = 100

_ENDED = frozenset(
    {"BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY"}
    | {"PREEMPTED", "TIMEOUT"}
)
# Slurm accepts a job that is over one of these limits, and leaves it in the queue for good.
_OVER_A_LIMIT = re.compile(r"Partition(Time|Node)Limit|\w+Max\w+PerJob\w*")
# The user's display filters would hide our jobs. sbatch must submit one job, and return at once.
_DROPPED_VARIABLES = re.compile(r"SQUEUE_.*|SCANCEL_.*|SBATCH_(ARRAY_INX|WAIT)")


class SlurmError(Exception):
    """A Slurm command failed. The message is what it printed, on one line."""


class JobId(NamedTuple):
    number: str
    cluster: str | None  # only if the job was sent to another, with --clusters


@dataclass
class _Slot:
    """One of the jobs that are wanted, through all its replacements."""

    job: JobId | None = None
    worker: str = ""  # the name under which the job's worker joins the scheduler
    submitted: float = 0.0
    has_joined: bool = False
    absences: int = 0  # answers of squeue in a row that lacked the job
    failures: int = 0  # in a row, with no worker joining in between
    retry_at: float = 0.0

    @property
    def is_exhausted(self) -> bool:
        return self.failures > len(SECONDS_BEFORE_RETRY)


class SlurmJobs:
    def __init__(
        self,
        options: Sequence[str],
        script: Callable[[str], str],
        log: str,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        """`script` gives that of a job whose worker has a given name. `log` is its --error."""
        self._options, self._script, self._log, self._clock = options, script, log, clock
        self._slots: list[_Slot] = []
        self._submissions = 0
        self._polled = self._answered = clock()
        self._failed_polls = 0
        self._last_failure = ""

    def try_out(self) -> None:
        """Raise `InputError` unless Slurm would accept a job. None is submitted."""
        for tries_left in reversed(range(_TRIAL_SUBMISSIONS)):
            try:
                _call(["sbatch", "--test-only", *self._options], self._script("ddbench"))
                return
            except SlurmError as error:
                if not tries_left:
                    cause = f"Slurm refuses the job: {error}; --dry-run shows its script"
                    raise InputError(cause) from None
                time.sleep(1)

    def want(self, count: int) -> None:
        self._slots += [_Slot() for _ in range(count - len(self._slots))]

    def maintain(self, workers: Collection[str]) -> None:
        """Call this regularly with the names of the connected workers.

        Raises `InputError` once every job has failed too often and none is left in the queue.
        """
        for slot in self._slots:
            if slot.job and slot.worker in workers:
                slot.has_joined, slot.failures = True, 0
            elif slot.has_joined:  # its time ran out, or it was cancelled or preempted
                _vacate(slot)
        self._poll_queue(any_working=bool(workers))
        started = self._clock()
        for slot in self._slots:
            is_due = slot.job is None and slot.retry_at <= started
            if is_due and (workers or not slot.is_exhausted):
                self._submit(slot)
            if self._clock() - started > _SECONDS_SUBMITTING:
                break
        if not workers and all(slot.job is None and slot.is_exhausted for slot in self._slots):
            raise InputError(
                f"gave up on Slurm after {len(SECONDS_BEFORE_RETRY) + 1} tries: "
                f"{self._last_failure}; finished runs are kept, and the same command does the rest"
            )

    def close(self) -> None:
        if jobs := [slot.job for slot in self._slots if slot.job]:
            try:
                _about(jobs, "scancel", *(job.number for job in jobs))
            except SlurmError as error:
                logger.warning("scancel failed (%s); look for leftover jobs with squeue", error)

    def _poll_queue(self, any_working: bool) -> None:
        waiting = {slot.job: slot for slot in self._slots if slot.job and not slot.has_joined}
        now, (shortest, longest) = self._clock(), SECONDS_BETWEEN_POLLS
        ages = [0 if slot.absences else now - slot.submitted for slot in waiting.values()]
        if not waiting:
            self._polled = self._answered = now
        if not waiting or now - self._polled < min(max(min(ages) / 10, shortest), longest):
            return
        self._polled = now
        try:
            alive = _alive(waiting)
        except SlurmError as error:
            self._failed_polls += 1
            if self._failed_polls == 3:
                logger.warning("squeue keeps failing, so failed jobs may go unnoticed: %s", error)
            if not any_working and now - self._answered > SECONDS_WITHOUT_SQUEUE:
                cause = f"no job is working, and squeue has failed for an hour: {error}"
                raise InputError(cause) from None
            return
        self._answered, self._failed_polls = now, 0
        for job, slot in waiting.items():
            slot.absences = 0 if job in alive else slot.absences + 1
            if limit := alive.get(job):
                advice = "ask for less, as with --slurm-time, or for another partition"
                self._fail(slot, f"the job is over a limit ({limit}) and cannot start: {advice}")
            elif slot.absences > 1:  # a busy controller may leave a job out of one answer
                cause = _error_in_log(_log_of(job, self._log))
                self._fail(slot, f"job {job.number} ended before its worker connected: {cause}")

    def _submit(self, slot: _Slot) -> None:
        self._submissions += 1
        slot.worker = f"ddbench-{self._submissions}"
        try:
            slot.job = _sbatch(self._options, self._script(slot.worker))
        except SlurmError as error:
            self._fail(slot, f"sbatch failed: {error}")
        slot.submitted, slot.has_joined, slot.absences = self._clock(), False, 0

    def _fail(self, slot: _Slot, reason: str) -> None:
        _vacate(slot)
        if reason != self._last_failure:
            logger.warning("%s", reason)
        self._last_failure = reason
        pauses = (*SECONDS_BEFORE_RETRY, SECONDS_BEFORE_LATE_RETRY)
        slot.retry_at = self._clock() + pauses[min(slot.failures, len(pauses) - 1)]
        slot.failures += 1


def _vacate(slot: _Slot) -> None:
    """Cancel the job too, or Slurm might requeue it beside its replacement."""
    if slot.job is not None:
        with suppress(SlurmError):
            _about([slot.job], "scancel", slot.job.number)
    slot.job = None


def _log_of(job: JobId, pattern: str) -> Path:
    """The newest file that fits sbatch's pattern. Codes such as %N, the node, match any text."""

    def filled(code: re.Match[str]) -> str:
        number = job.number.zfill(int(code[1] or 0))
        return {"%": "%", "j": number, "A": number}.get(code[2], "*")

    found = glob.glob(re.sub(r"%(\d*)(.)", filled, glob.escape(pattern)))  # noqa: PTH207
    return Path(max(found, key=os.path.getmtime, default=pattern))


def _error_in_log(log: Path) -> str:
    """The last lines of a job's log, and its last error if that came earlier."""
    try:
        with log.open(encoding="utf-8", errors="replace") as file:
            last = deque(file, _LOG_LINES)
    except OSError:
        return f"it left no log, so check that compute nodes can write to {log.parent}"
    lines = [line.strip() for line in last if line.strip() and " - INFO - " not in line]
    errors = [line for line in lines if re.search("error|exception", line, re.IGNORECASE)]
    shown = [line for line in errors[-1:] if line not in lines[-2:]] + lines[-2:]
    return f"{' | '.join(line[:300] for line in shown) or 'its log shows no error'} (see {log})"


def _sbatch(options: Sequence[str], script: str) -> JobId:
    answer = _call(["sbatch", *options], script)
    # The second form is that of --parsable. A site may print notices of its own beside either.
    found = re.search(r"batch job (\d+)(?: on cluster (\S+))?|^(\d+)(?:;(\S+))?$", answer, re.M)
    if found is None:
        raise SlurmError(f"sbatch gave no job number: {answer.strip()!r}")
    return JobId(found[1] or found[3], found[2] or found[4])


def as_typed(options: Sequence[str]) -> str:
    """The call of sbatch as one would type it, with the variables that it reads."""
    variables = sorted(item for item in _environment().items() if item[0].startswith("SBATCH_"))
    words = [f"{name}={shlex.quote(value)}" for name, value in variables]
    return " ".join([*words, shlex.join(["sbatch", *options])])


def _alive(jobs: Collection[JobId]) -> dict[JobId, str | None]:
    """Those of the jobs that are waiting or running, each with the limit that bars it, if any."""
    by_number, alive = {job.number: job for job in jobs}, {}
    try:
        listing = _about(jobs, "squeue", "-h", "-j", ",".join(by_number), "-o", "%i %T %P %r")
    except SlurmError as error:
        if "Invalid job id" not in str(error):  # which is how it says that a job is long gone
            raise
        return {}  # of several jobs, it just leaves out those that it has forgotten
    for line in listing.splitlines():
        number, state, partitions, reason, *_ = *line.split(), "", "", "", ""
        if number in by_number and state not in _ENDED:
            # With several partitions, the reason may hold for only one of them.
            is_barred = _OVER_A_LIMIT.fullmatch(reason) and "," not in partitions
            alive[by_number[number]] = reason if is_barred else None
    return alive


def _about(jobs: Collection[JobId], program: str, *arguments: str) -> str:
    clusters = ",".join(sorted({job.cluster for job in jobs if job.cluster}))
    return _call([program, *[f"--clusters={clusters}"] * bool(clusters), *arguments])


def _environment() -> dict[str, str]:
    return {k: v for k, v in os.environ.items() if not _DROPPED_VARIABLES.fullmatch(k)}


def _call(command: list[str], script: str = "") -> str:
    # Paths get the bytes that name them here, even where the locale has only ASCII.
    encoding = sys.getfilesystemencoding().replace("ascii", "utf-8")
    try:
        finished = subprocess.run(
            command,
            input=script.encode(encoding, "surrogateescape"),
            capture_output=True,
            env=_environment(),
            timeout=_SECONDS_TO_ANSWER,
            start_new_session=True,  # Ctrl-C in mid-submission would lose the job's number
            check=False,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise SlurmError(str(error)) from None
    if finished.returncode:
        text = (finished.stderr or finished.stdout).decode(errors="replace")
        lines = text.replace(f"{command[0]}: error: ", "").strip().splitlines()
        raise SlurmError("; ".join(lines) or f"it exited with code {finished.returncode}")
    return finished.stdout.decode(errors="replace")
