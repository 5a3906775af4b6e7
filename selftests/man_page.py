#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""tectl's man page keeps up with its help."""
import re
from pathlib import Path

from lib import ksft, usage
from lib.ksft import equal

PAGE = Path(__file__).resolve().parents[1] / "Documentation/man/tectl.8"


def test_each_keyword_of_the_help_is_in_bold():
    """Many keywords are also plain English, so prose does not count."""
    text = PAGE.read_text().replace("\\-", "-")
    bold = re.findall(r"^\.(?:B|BR|RB) (.*)", text, re.M) + re.findall(r"\\fB(.*?)\\f", text)
    equal(usage.keywords() - usage.words_of(" ".join(bold)), set(), "missing")


ksft.main()
