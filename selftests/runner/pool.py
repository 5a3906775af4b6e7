# SPDX-License-Identifier: GPL-2.0
"""Shares jobs among machines that run at once, and prints each one's output in one piece."""
import collections
import concurrent.futures
import itertools
import os
import threading
import time
from typing import IO, Optional

from .catalogue import HOST, LEAKS, UML, Job, Script, is_debug
from .machine import Machine

KSFT_SKIP = 4
GUEST_MEMORY = 1 << 30  # about what one uses


def usual_size(jobs: list[Job]) -> int:
    """Scripts often wait, so there are more guests than cores. An emulated one waits less. The two
    CPUs of a debug kernel need a core each, or one spins while the other is held up.
    """
    cores = len(os.sched_getaffinity(0))
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    if any(is_debug(job.machine) for job in jobs):
        size = cores // 2
    elif sum(job.machine in (UML, HOST) for job in jobs) > len(jobs) / 2:
        size = cores * 2
    else:
        size = cores + 1
    return max(1, min(size, memory // GUEST_MEMORY // 2))


class Pool:
    def __init__(self, jobs: list[Job], tap: IO[str]) -> None:
        self._waiting, self._tap = list(jobs), tap
        self._lock = threading.Lock()
        self._machines: list[Machine] = []
        self._results = 0
        self._live = False

    def run(self, size: int) -> None:
        size = min(size, len(self._waiting))
        self._live = size == 1
        start = time.monotonic()
        print("TAP version 13", file=self._tap)
        with concurrent.futures.ThreadPoolExecutor(size) as threads:
            try:
                cores = itertools.islice(itertools.cycle(os.sched_getaffinity(0)), size)
                for worker in [threads.submit(self._work, core) for core in cores]:
                    worker.result()
            except BaseException:
                self._abandon()
                raise
        print(f"1..{self._results}\n# time={time.monotonic() - start:.0f}s", file=self._tap)

    def _abandon(self) -> None:
        with self._lock:
            self._waiting.clear()
            for machine in self._machines:
                machine.kill()

    def _take(self, machine: Machine) -> Optional[Job]:
        """The next job for that machine."""
        with self._lock:
            job = next((job for job in self._waiting if job.kind == machine.kind), None)
            if job:
                self._waiting.remove(job)
            return job

    def _start(self, core: int) -> Optional[tuple[Machine, Job]]:
        """A new machine and its first job. A boot is slow, so the guests are spread over the
        kernels: the machine is of the kind that has had the fewest for the jobs that wait.
        """
        with self._lock:
            if not self._waiting:
                return None
            wanted = collections.Counter(job.kind for job in self._waiting)
            started = collections.Counter(machine.kind for machine in self._machines)
            job = max(self._waiting, key=lambda job: wanted[job.kind] / (started[job.kind] + 1))
            self._waiting.remove(job)
            self._machines.append(Machine(job.kind, len(self._machines) + 1, core))
            return self._machines[-1], job

    def _work(self, core: int) -> None:
        while started := self._start(core):
            machine = started[0]
            job: Optional[Job] = started[1]
            while job and self._run(machine, job):
                job = self._take(machine)
            if not job:
                self._finish(machine)

    def _finish(self, machine: Machine) -> None:
        if is_debug(machine.name) and \
                not self._run(machine, Job(Script(LEAKS, "guest"), "", machine.name)):
            return
        lines: list[str] = []
        if not machine.stop(lines.append):
            self._report(lines, "not ok", f"the end of a guest on {machine.name}")

    def _run(self, machine: Machine, job: Job) -> bool:
        """False if the machine has stopped."""
        lines: list[str] = []
        output = self._comment if self._live else lines.append
        booted = machine.boot(output)
        start = time.monotonic()
        status = machine.run(job, output) if booted else None
        note = "TIMEOUT" if machine.timed_out else "SKIP" if status == KSFT_SKIP else \
            f"time={time.monotonic() - start:.1f}s"
        self._report(lines, "ok" if status in (0, KSFT_SKIP) else "not ok", f"{job} # {note}")
        return status is not None

    def _comment(self, line: str) -> None:
        print("#", line, file=self._tap)

    def _report(self, lines: list[str], verdict: str, what: str) -> None:
        with self._lock:
            for line in lines:
                self._comment(line)
            self._results += 1
            print(verdict, self._results, what, file=self._tap)
