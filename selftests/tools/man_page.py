#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""tectl's man page keeps up with its help."""
import re

from lib import ksft, product, usage
from lib.ksft import equal


def test_each_keyword_of_the_help_is_in_bold():
    """Many keywords are also plain English, so prose does not count."""
    text = product.man_page("tectl.8")
    bold = re.findall(r"^\.(?:B|BR|RB) (.*)", text, re.M) + re.findall(r"\\fB(.*?)\\f", text)
    equal(usage.keywords() - usage.words_of(" ".join(bold)), set(), "missing")


ksft.main(on_a_router=False)
