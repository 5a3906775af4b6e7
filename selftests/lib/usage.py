# SPDX-License-Identifier: GPL-2.0
"""What "tectl help" names, for the tests of what has to keep up with it."""
import re
import subprocess


def words_of(text: str) -> set[str]:
    """Keywords and options. Placeholders are in capitals."""
    return set(re.findall(r"(?<![\w-])-{0,2}[a-z][a-z0-9-]*", text))


def keywords() -> set[str]:
    text = subprocess.run(["tectl", "help"], capture_output=True, text=True, check=True).stdout
    grammar = re.sub(r"^usage: tectl|^Exit status.*", "", text, flags=re.M)
    found = words_of(re.sub(r"^(  -\S+) .*", r"\1", grammar, flags=re.M))
    assert {"-n", "--watch", "l3", "hash-threshold"} <= found, f"cannot read the help: {text}"
    return found
