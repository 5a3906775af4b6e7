# SPDX-License-Identifier: GPL-2.0
"""Waits for a condition. Tests get this from ksft, which netns cannot import."""
import os
import time
from typing import Any, Callable

# Seconds; only a failing test waits this long.
PATIENCE = int(os.environ.get("TEPLANE_PATIENCE", 30))


def wait_for(what: str, condition: Callable[[], Any], patience: int = 1) -> Any:
    """`patience` is a factor, for what is slow by design. Many conditions start a process, so the
    tries grow further apart as the wait goes on.
    """
    start = time.monotonic()
    while not (result := condition()):
        waited = time.monotonic() - start
        assert waited < patience * PATIENCE, f"gave up waiting for {what}"
        time.sleep(min(0.02 + waited / 10, 0.25))
    return result
