# SPDX-License-Identifier: GPL-2.0
"""Runs teplan on files in a folder that ends with the current case."""
import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Union

from . import product
from .ksft import keep
from .netns import TIMEOUT

EXAMPLES = product.documents() / "Documentation/networks"

Word = Union[str, Path]


class Planner:
    def __init__(self) -> None:
        self.folder = Path(keep(tempfile.TemporaryDirectory()))

    def write(self, name: str, content: Union[str, bytes]) -> str:
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def run(self, *words: Word, status: int = 0) -> "subprocess.CompletedProcess[str]":
        result = subprocess.run(["teplan", *words], cwd=self.folder, capture_output=True,
                                text=True, timeout=TIMEOUT)
        assert result.returncode == status, \
            f"teplan {words}: status {result.returncode}\n{result.stdout[-999:]}{result.stderr}"
        return result

    def json(self, *words: Word) -> Any:
        return json.loads(self.run(*words, "--json").stdout)

    def refusal(self, *words: Word, status: int = 1) -> str:
        """The message of a command that must fail."""
        result = self.run(*words, status=status)
        assert not result.stdout, f"teplan {words}: {result.stdout[:999]}"
        return result.stderr
