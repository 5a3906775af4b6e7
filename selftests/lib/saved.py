# SPDX-License-Identifier: GPL-2.0
"""The comment lines between which "tectl config save" prints."""
BEGIN, END = "# BEGIN tectl config save\n", "# END tectl config save\n"


def marked(text: str) -> str:
    return BEGIN + text + END
