# SPDX-License-Identifier: GPL-2.0
"""A guest or the host, running one script after another for the runner."""
import contextlib
import os
import signal
import subprocess
import threading
from typing import Callable, Optional

from .catalogue import HOST, TESTS, UML, Job, Kind, is_debug

MARK = "teplane-script-status"
# Seconds for a script; the debug kernel has four times as long.
TIMEOUT = int((TESTS / "settings").read_text().partition("=")[2])
SMALL_MEGABYTES = 512

Output = Callable[[str], None]


class Machine:
    def __init__(self, kind: Kind, number: int, core: int) -> None:
        """`number` tells its kernel's log from those of the other guests."""
        name = kind.machine
        self.kind, self.name, self.timed_out, self._booted = kind, name, False, False
        command = ["selftests/runner/serve", MARK]
        if name != HOST:
            # With a second CPU, User-Mode Linux takes twice as long over the tests.
            options = ["-1", "-p", str(core)] if name == UML else ["-n"]
            if kind.small:
                options += ["-M", str(SMALL_MEGABYTES)]
            command = ["selftests/vm/run", "-k", name, "-t", "0", "-l", f"{name}-{number}",
                       *options, *command]
        self._process = subprocess.Popen(
            command, cwd=TESTS.parent, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT, text=True, errors="replace", bufsize=1,
            start_new_session=True)

    def kill(self) -> None:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self._process.pid, signal.SIGTERM)

    def _time_out(self) -> None:
        self.timed_out = True
        self.kill()

    def _read_status(self, output: Output) -> Optional[int]:
        """None if the machine has stopped."""
        assert self._process.stdout
        alarm = threading.Timer(TIMEOUT * (4 if is_debug(self.name) else 1), self._time_out)
        alarm.daemon = True
        alarm.start()
        try:
            for line in self._process.stdout:
                text, mark, status = line.rstrip("\n").partition(MARK)
                if text or not mark:
                    output(text)
                if mark:
                    return int(status)
            self._process.wait()
            return None
        finally:
            alarm.cancel()

    def _send(self, line: str) -> None:
        assert self._process.stdin
        with contextlib.suppress(BrokenPipeError):
            os.write(self._process.stdin.fileno(), f"{line}\n".encode())

    def boot(self, output: Output) -> bool:
        """Waits until it can run scripts, and tells whether it can."""
        self._booted = self._booted or self._read_status(output) is not None
        return self._booted

    def run(self, job: Job, output: Output) -> Optional[int]:
        """The script's exit status, or None if the machine has stopped."""
        self._send(f"{job.script.name}:{job.cases}")
        return self._read_status(output)

    def stop(self, output: Output) -> bool:
        """False if it did not end well, as when its kernel complained between two scripts."""
        self._send("")
        self._read_status(output)
        return not self._process.wait()
