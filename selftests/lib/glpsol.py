# SPDX-License-Identifier: GPL-2.0
"""A textbook formulation, solved by glpsol, as a check on the planner's own."""
import subprocess
from typing import Iterable, Optional

from .ksft import need
from .planner import Planner


def total(terms: Iterable[str]) -> str:
    return " + ".join(terms) or "0 nothing"


def minimise(planner: Planner, objective: str, rows: list[str],
             binary: Iterable[str] = ()) -> Optional[float]:
    """None if it is infeasible. Variables are not negative."""
    need("glpsol")
    binaries = " ".join(binary)
    planner.write("check.lp", "\n".join([
        "minimize", objective, "subject to", *rows, *(["binary", binaries] if binaries else []),
        "end\n"]))
    subprocess.run(["glpsol", "--lp", "check.lp", "-w", "check.sol", *([] if binaries else [
        "--exact"])], cwd=planner.folder, check=True, capture_output=True)
    words, = (line.split() for line in (planner.folder / "check.sol").read_text().splitlines()
              if line.startswith("s "))
    return float(words[-1]) if words[4] in "of" else None
