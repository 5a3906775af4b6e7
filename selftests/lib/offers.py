# SPDX-License-Identifier: GPL-2.0
"""What the simpler tools' completion scripts offer."""
import subprocess
from typing import Iterable

from . import product

DRIVER = """. "$1"; for line in "${@:2}"; do
    read -ra COMP_WORDS <<<"$0 $line."; COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
    COMP_WORDS[-1]=${COMP_WORDS[-1]%.} COMPREPLY=(); "_$0" 2>/dev/null; echo "${COMPREPLY[*]}"
done"""


def completions(tool: str, lines: Iterable[str]) -> list[list[str]]:
    """For the cursor at the end of each line."""
    output = subprocess.check_output(["bash", "-c", DRIVER, tool, product.completion(tool), *lines],
                                     text=True)
    return [line.split() for line in output.splitlines()]
