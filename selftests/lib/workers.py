# SPDX-License-Identifier: GPL-2.0
"""Processes that work beside a test."""
import multiprocessing
from typing import Any, Callable, Iterator

from .ksft import PATIENCE, equal

Job = Callable[[], Iterator[Any]]


class Workers:
    """Each job is a generator, which yields after each round. It is stopped between two."""

    def __init__(self, *jobs: Job) -> None:
        context = multiprocessing.get_context("fork")
        self.rounds = context.RawArray("q", len(jobs))
        self._stop = context.RawArray("b", 1)
        self._processes = [context.Process(target=self._work, args=job, name=job[1].__name__)
                           for job in enumerate(jobs)]

    def _work(self, number: int, job: Job) -> None:
        for _ in job():
            self.rounds[number] += 1
            if self._stop[0]:
                return

    def __enter__(self) -> "Workers":
        for process in self._processes:
            process.start()
        return self

    def failed(self) -> list[str]:
        return [process.name for process in self._processes if process.exitcode]

    def __exit__(self, *_: Any) -> None:
        self._stop[0] = True
        for process in self._processes:
            process.join(PATIENCE)
            process.kill()
            process.join()
        equal(self.failed(), [], "workers that failed or hung")
