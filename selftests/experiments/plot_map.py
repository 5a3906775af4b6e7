#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Prints the maps and the legend of teplan's report as one SVG picture.

usage: plot_map.py REPORT
"""
import re
import sys
from pathlib import Path

WIDTH, CAPTION, LEGEND, ENTRY = 640, 64, 44, 140


def plain(markup: str) -> str:
    return re.sub("<[^>]*>", "", markup)


def panel(left: int, figure: tuple[str, ...]) -> str:
    title, summary, height, shapes = figure
    # Nothing can be pointed at in a picture.
    shapes = re.sub("(?s)<title>.*?</title>", "", shapes)
    return (f'<text x="{left + 24}" y="32" font-size="20" font-weight="bold">{title}</text>\n'
            f'<text x="{left + 24}" y="56">{plain(summary)}</text>\n'
            f'<svg x="{left}" y="{CAPTION}" width="{WIDTH}" height="{height}"{shapes}</svg>')


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit("usage: plot_map.py REPORT")
    report = Path(sys.argv[1]).read_text(encoding="utf-8")
    figures = re.findall(r"(?s)<figcaption><b>(.*?)</b>(.*?)</figcaption>\s*"
                         rf'<svg viewBox="0 0 {WIDTH} (\d+)"(.*?)</svg>', report)
    legend = re.findall(r"<li><svg[^>]*>(.*?)</svg>(.*?)</li>", report)
    if len(figures) != 2 or not legend:
        sys.exit(f"{sys.argv[1]} has no maps of before and after")
    bottom = CAPTION + int(figures[0][2])
    print(f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {2 * WIDTH} {bottom + LEGEND}" '
          'font-family="sans-serif" font-size="16" fill="#1f2937">\n'
          '<rect width="100%" height="100%" rx="8" fill="#fff"/>\n'
          f'<path d="M{WIDTH},16V{bottom - 8}" stroke="#dde0e5"/>')
    for i, figure in enumerate(figures):
        print(panel(i * WIDTH, figure))
    for i, (swatch, name) in enumerate(legend):
        print(f'<g transform="translate({WIDTH + ENTRY * (i - len(legend) / 2):g} {bottom + 12})">'
              f'{swatch}<text x="38" y="13">{name}</text></g>')
    print("</svg>")


if __name__ == "__main__":
    main()
