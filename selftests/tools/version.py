#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The tools and the module have one version."""
import re
import subprocess
from pathlib import Path

from lib import ksft, product
from lib.ksft import contains, each, equal
from lib.offers import completions

MODULE = Path("/sys/module/teplane/version")


def output(*words):
    return subprocess.run(words, capture_output=True, text=True, check=True).stdout


def test_the_module_has_that_of_the_packages():
    version = MODULE.read_text().strip()
    assert re.match(r"\d+\.\d+", version), version
    if product.TREE:
        assert (product.TREE / "debian/changelog").read_text().startswith(f"teplane ({version}) ")


@each("tectl.8", "tesigd.8", "telab.8", "teplan.1")
def test_it_is_printed_and_documented_by(page):
    tool = page.partition(".")[0]
    for option in "--version", "-V":
        equal(output(tool, option), f"{tool} (teplane) {MODULE.read_text()}")
    contains(output(tool, "--help"), "--version")
    contains(product.man_page(page), "--version")
    # completion.py has what tectl offers.
    assert tool == "tectl" or completions(tool, ["--ver"]) == [["--version"]]


ksft.main()
