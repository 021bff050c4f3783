"""Keep a number of Slurm jobs submitted, replace those that end, and give up if they all fail."""

from __future__ import annotations

import glob
import logging
import os
import re
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ddbench.core.errors import InputError
from ddbench.runner.cluster import slurm_commands
from ddbench.runner.cluster.slurm_commands import JobId, SlurmError

logger = logging.getLogger(__name__)

# The pauses before replacing a job that failed once, twice and three times in a row.
SECONDS_BEFORE_RETRY = (1.0, 4.0, 10.0)
# After that it is tried at this interval, and only while other jobs show that the cluster works.
SECONDS_BEFORE_LATE_RETRY = 600.0
SECONDS_BETWEEN_POLLS = (2.0, 60.0)  # of squeue: often while a job is new, then less and less
SECONDS_WITHOUT_SQUEUE = 3600.0
_SECONDS_SUBMITTING = 2.0  # at a stretch, so that results are stored in between
_LOG_BYTES = 8192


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
        count: int,
        submit: Callable[[str], JobId],
        log: str,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        """`submit` submits a job whose worker has a given name. `log` is its sbatch --error."""
        self._slots = [_Slot() for _ in range(count)]
        self._sbatch, self._log, self._clock = submit, log, clock
        self._submissions = 0
        self._polled = self._answered = clock()
        self._failed_polls = 0
        self._last_failure = ""

    def maintain(self, workers: Collection[str]) -> None:
        """Call this regularly with the names of the connected workers.

        Raises `InputError` once every job has failed too often and none is left in the queue.
        """
        self._follow_workers(workers)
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
                slurm_commands.cancel(jobs)
            except SlurmError as error:
                logger.warning("scancel failed (%s); look for leftover jobs with squeue", error)

    def _follow_workers(self, workers: Collection[str]) -> None:
        for slot in self._slots:
            if slot.job and slot.worker in workers:
                slot.has_joined, slot.failures = True, 0
            elif slot.job and slot.has_joined:  # its time ran out, or it was cancelled or preempted
                _vacate(slot)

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
            alive = slurm_commands.alive(waiting)
        except SlurmError as error:
            self._note_failed_poll(error, any_working)
            return
        self._answered, self._failed_polls = now, 0
        for job, slot in waiting.items():
            slot.absences = 0 if job in alive else slot.absences + 1
            if limit := alive.get(job):
                _vacate(slot)
                advice = "ask for less, as with --slurm-time, or for another partition"
                self._fail(slot, f"the job is over a limit ({limit}) and cannot start: {advice}")
            elif slot.absences > 1:  # a busy controller may leave a job out of one answer
                _vacate(slot)
                cause = _error_in_log(_log_of(job, self._log))
                self._fail(slot, f"job {job.number} ended before its worker connected: {cause}")

    def _note_failed_poll(self, error: SlurmError, any_working: bool) -> None:
        self._failed_polls += 1
        if self._failed_polls == 3:
            logger.warning("squeue keeps failing, so failed jobs may go unnoticed: %s", error)
        if not any_working and self._clock() - self._answered > SECONDS_WITHOUT_SQUEUE:
            raise InputError(f"no job is working, and squeue has failed for an hour: {error}")

    def _submit(self, slot: _Slot) -> None:
        self._submissions += 1
        slot.worker = f"ddbench-{self._submissions}"
        try:
            slot.job = self._sbatch(slot.worker)
        except SlurmError as error:
            self._fail(slot, f"sbatch failed: {error}")
        slot.submitted, slot.has_joined, slot.absences = self._clock(), False, 0

    def _fail(self, slot: _Slot, reason: str) -> None:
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
            slurm_commands.cancel([slot.job])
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
        with log.open("rb") as file:
            file.seek(max(0, file.seek(0, os.SEEK_END) - _LOG_BYTES))
            text = file.read().decode(errors="replace")
    except OSError:
        return f"it left no log, so check that compute nodes can write to {log.parent}"
    lines = [
        line.strip() for line in text.splitlines() if line.strip() and " - INFO - " not in line
    ]
    errors = [line for line in lines if re.search("error|exception", line, re.IGNORECASE)]
    shown = [line for line in errors[-1:] if line not in lines[-2:]] + lines[-2:]
    return f"{' | '.join(line[:300] for line in shown) or 'its log shows no error'} (see {log})"
