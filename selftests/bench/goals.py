# SPDX-License-Identifier: GPL-2.0
"""Goals, which are set for Linux 6.1. On another kernel they are shown and not judged."""
import os
import sys


class Goals:
    def __init__(self) -> None:
        self.lines: list[tuple[bool, str]] = []

    def at_most(self, name: str, value: float, most: float) -> None:
        self.lines.append((value <= most, f"{name}: {value:.4g}, for at most {most:g}"))

    def at_least(self, name: str, value: float, least: float) -> None:
        self.lines.append((value >= least, f"{name}: {value:.4g}, for at least {least:g}"))

    def judge(self, on_any_kernel: bool = False) -> None:
        print()
        for met, line in self.lines:
            print(f"{'Met   ' if met else 'MISSED'} {line}")
        judged = on_any_kernel or os.uname().release.startswith("6.1.")
        sys.exit(judged and not all(met for met, _ in self.lines))
