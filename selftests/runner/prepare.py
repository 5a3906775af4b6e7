# SPDX-License-Identifier: GPL-2.0
"""Builds what some jobs need."""
import concurrent.futures
import os
import subprocess
import sys

from .catalogue import HOST, TESTS, Job


def for_jobs(jobs: list[Job]) -> None:
    """Downloads, unpacking and linking use one core each, so two builds run side by side."""
    kernels = dict.fromkeys(job.machine for job in jobs if job.machine != HOST)
    areas = " ".join(sorted({job.script.area for job in jobs}))
    builds = [*(["vm-module", f"KERNEL={kernel}"] for kernel in kernels), ["tools"],
              ["-C", "selftests", f"TARGETS={areas}"], *[["peers"]] * bool(kernels)]
    # The caller's KERNEL may be a list, and would override the one above.
    environment = {**os.environ, "MAKEFLAGS": "--no-print-directory"}
    with concurrent.futures.ThreadPoolExecutor(2) as builders:
        results = [builders.submit(subprocess.call, ["make", *words], cwd=TESTS.parent,
                                   env=environment, stdout=sys.stderr) for words in builds]
        for result in concurrent.futures.as_completed(results):
            if result.result():
                builders.shutdown(cancel_futures=True)
                sys.exit("run: the set-up failed")
