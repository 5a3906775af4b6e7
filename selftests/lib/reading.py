# SPDX-License-Identifier: GPL-2.0
"""What teplan makes of the text of a topology, and of its demands."""
from pathlib import Path
from typing import Any, Union

from .ksft import contains
from .planner import Planner

Content = Union[str, bytes]


def sample(name: str) -> str:
    samples = Path(__file__).resolve().parents[1] / "planner/input"
    return (samples / name).read_text(encoding="utf-8")


def _files(planner: Planner, contents: tuple[Content, ...]) -> list[str]:
    """They have no extension, as only the content may tell the format."""
    return [planner.write(name, content) for name, content in zip(("net", "load"), contents)]


def read(*contents: Content) -> Any:
    planner = Planner()
    return planner.json("show", *_files(planner, contents))


def shown(*contents: Content) -> tuple[str, str]:
    """The text, and any warnings."""
    planner = Planner()
    result = planner.run("show", *_files(planner, contents))
    return result.stdout, result.stderr


def refused(*contents: Content, saying: str) -> None:
    planner = Planner()
    message = planner.refusal("show", *_files(planner, contents))
    contains(message, saying)
    assert message.count("\n") == 1, message


def rows(network: Any, kind: str, *keys: str) -> list[tuple[Any, ...]]:
    """Each link or demand, as the names of its ends and then its values for `keys`."""
    names = [node["name"] for node in network["nodes"]]
    return [(names[row["from"]], names[row["to"]], *(row[key] for key in keys))
            for row in network[kind]]
