# SPDX-License-Identifier: GPL-2.0
"""Runs a script's test_* functions and reports them as kselftest does, in TAP."""
import contextlib
import errno
import os
import re
import shutil
import sys
import time
import traceback
from pathlib import Path
from typing import Any, Callable, ContextManager, Iterator, NoReturn, Optional, TypeVar

from .netns import Netns, module_is_loaded
from .polling import PATIENCE as PATIENCE, wait_for as wait_for  # noqa: F401

KSFT_SKIP = 4
# For the tests that hunt with random input.
SEED = int(os.environ.get("TEPLANE_SEED", 1))

T = TypeVar("T")
Case = Callable[..., None]

_cleanups = contextlib.ExitStack()
_excuses: list[str] = []


class Skip(Exception):
    pass


def keep(resource: ContextManager[T]) -> T:
    """Enters a context that ends with the current case."""
    return _cleanups.enter_context(resource)


def each(*values: Any) -> Callable[[Case], Case]:
    """Runs the case once for each value. Stacked, it runs every combination."""
    def decorate(case: Case) -> Case:
        rows = getattr(case, "rows", [()])
        setattr(case, "rows", [(value, *row) for value in values for row in rows])
        return case
    return decorate


def need(*commands: str) -> None:
    for command in commands:
        if not shutil.which(command):
            raise Skip(f"{command} is not installed")


def module_file() -> str:
    """For a case that unloads the module."""
    if "TEPLANE_KO" not in os.environ:
        raise Skip("this deletes every teplane device; set TEPLANE_KO to the module to allow it")
    return os.environ["TEPLANE_KO"]


@contextlib.contextmanager
def on_one_cpu(choose: Callable[[set[int]], int] = min) -> Iterator[None]:
    """A thread that starts meanwhile stays on that CPU."""
    cpus = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {choose(cpus)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cpus)


@contextlib.contextmanager
def real_time() -> Iterator[None]:
    """When this process wakes, it runs as soon as the kernel gives way. Its children do not."""
    os.sched_setscheduler(0, os.SCHED_FIFO | os.SCHED_RESET_ON_FORK, os.sched_param(1))
    try:
        yield
    finally:
        os.sched_setscheduler(0, os.SCHED_OTHER, os.sched_param(0))


def equal(got: Any, expected: Any, what: str = "") -> None:
    assert got == expected, f"{what}: got {got!r:.2000}, expected {expected!r:.2000}"


def same(got: dict[Any, Any], expected: dict[Any, Any], what: str = "") -> None:
    """Shows only where two dictionaries differ."""
    equal({key: (got.get(key), expected.get(key)) for key in {**got, **expected}
           if got.get(key) != expected.get(key)}, {}, what)


def between(got: float, low: float, high: float, what: str = "") -> None:
    assert low <= got <= high, f"{what}: got {got:.5g}, expected {low:.5g} to {high:.5g}"


def contains(text: str, part: str) -> None:
    assert part in text, f"{part!r} is not in {text!r}"


def lasting(seconds: float, condition: Callable[[], Any], tries: int = 3,
            clock: Callable[[], float] = time.monotonic) -> Callable[[], bool]:
    """A condition for wait_for() that is met once `condition` has held at every try for so long by
    `clock`, and at so many tries at least. A value that swings through its goal does not meet it.
    """
    times: list[float] = []

    def has_lasted() -> bool:
        if condition():
            times.append(clock())
        else:
            times.clear()
        return len(times) >= tries and times[-1] - times[0] > seconds

    return has_lasted


def wait_at_most(seconds: float, what: str, condition: Callable[[], Any]) -> None:
    """For a limit that the module's timers keep. Only the time slept between two tries counts, so a
    host that is busy, or stops the guest, cannot use the limit up.
    """
    step = 0.05
    for _ in range(round(seconds / step)):
        if condition():
            return
        time.sleep(step)
    assert condition(), f"{what} took more than {seconds} s"


def excuse(pattern: str) -> None:
    """The current case may make the kernel log this. The VM's runner reads the console, so that is
    kept quiet meanwhile, and the case's own check finds any other complaint.
    """
    levels = Path("/proc/sys/kernel/printk")
    _cleanups.callback(levels.write_text, levels.read_text())
    levels.write_text("1")
    _excuses.append(pattern)


class KernelLog:
    def __init__(self) -> None:
        patterns = (Path(__file__).parent / "complaints").read_text().splitlines()
        self.complaint = re.compile("|".join(patterns))
        self.fd = os.open("/dev/kmsg", os.O_RDONLY | os.O_NONBLOCK)
        os.lseek(self.fd, 0, os.SEEK_END)

    def new_lines(self) -> Iterator[str]:
        while True:
            try:
                yield os.read(self.fd, 8192).decode(errors="replace").partition(";")[2]
            except OSError as error:
                if error.errno == errno.EAGAIN:
                    return
                if error.errno != errno.EPIPE:
                    raise

    def check(self) -> None:
        text = "".join(self.new_lines())
        while _excuses:
            text = re.sub(_excuses.pop(), "", text, flags=re.DOTALL)
        assert not self.complaint.search(text), f"the kernel complained:\n{text}"


def namespaces_are_torn_down() -> None:
    """The kernel deletes namespaces in order, so one that hangs holds up this one."""
    witness = keep(Netns())
    with Netns() as last:
        witness.ip(f"link add witness type veth peer name last netns {last.name}")
    wait_for("the kernel to delete a namespace", lambda: "witness" not in witness.interfaces())


def _run(case: Case, arguments: tuple[Any, ...], log: Optional[KernelLog]) -> tuple[str, str]:
    try:
        with _cleanups:
            case(*arguments)
        if log:
            log.check()
    except Skip as reason:
        return "ok", f" # SKIP {reason}"
    except Exception:
        for line in traceback.format_exc().splitlines():
            print("#", line)
        return "not ok", ""
    return "ok", ""


def _skip_all(reason: str) -> NoReturn:
    print(f"1..0 # SKIP {reason}")
    sys.exit(KSFT_SKIP)


def _need_a_router() -> None:
    if os.geteuid():
        _skip_all("needs root")
    if not shutil.which("ip") or not shutil.which("tectl"):
        _skip_all("needs ip and tectl")
    if not module_is_loaded():
        _skip_all("needs the teplane module to be loaded")


def main(on_a_router: bool = True) -> NoReturn:
    """Arguments pick the cases whose names contain them."""
    print("TAP version 13")
    if on_a_router:
        _need_a_router()

    cases = [(" ".join([name[5:], *map(str, row)]), case, row)
             for name, case in vars(sys.modules["__main__"]).items() if name.startswith("test_")
             for row in getattr(case, "rows", [()])]
    cases = [case for case in cases if any(part in case[0] for part in sys.argv[1:] or [""])]
    if not cases:
        sys.exit(f"no case matches {' '.join(sys.argv[1:])}")
    if on_a_router:
        cases.append(("namespaces_are_torn_down", namespaces_are_torn_down, ()))

    print(f"1..{len(cases)}")
    log = KernelLog() if on_a_router else None
    failed = False
    for number, (name, case, row) in enumerate(cases, 1):
        start = time.monotonic()
        verdict, skip = _run(case, row, log)
        note = skip or f" # time={time.monotonic() - start:.2f}s"
        print(f"{verdict} {number} {name}{note}", flush=True)
        failed |= verdict != "ok"
    sys.exit(failed)
