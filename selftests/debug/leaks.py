#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Ends a run on the debug kernel. It leaves the module unloaded."""
import subprocess
import time
from pathlib import Path

from lib import ksft
from lib.ksft import equal

KMEMLEAK = Path("/sys/kernel/debug/kmemleak")
MIN_AGE = 5  # seconds; kmemleak reports nothing younger


def test_the_lock_checker_ran_to_the_end():
    """It stops at its first report, and when one of its tables is full."""
    stats = dict(line.split(":", 1) for line in Path("/proc/lockdep_stats").read_text().splitlines()
                 if ":" in line)
    equal(stats[" debug_locks"].strip(), "1")


def test_nothing_is_left_once_the_module_has_gone():
    ksft.module_file()
    ksft.namespaces_are_torn_down()
    subprocess.run(["rmmod", "teplane"], check=True)
    ripe = time.monotonic() + MIN_AGE
    # An object counts once two scans have found it unchanged.
    KMEMLEAK.write_text("scan")
    time.sleep(max(0, ripe - time.monotonic()))
    KMEMLEAK.write_text("scan")
    report = KMEMLEAK.read_text()
    assert not report, report[:8000]


ksft.main()
