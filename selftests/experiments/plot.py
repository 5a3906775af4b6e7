#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Draws NAME.svg from each experiment's NAME.csv. The same data give the same bytes.

usage: plot.py CSV_FOLDER SVG_FOLDER
"""
import csv
import io
import re
import sys
from pathlib import Path
from typing import Any, Callable

import matplotlib  # type: ignore[import]
from matplotlib.figure import Figure  # type: ignore[import]

Rows = list[dict[str, str]]

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, SKY, ORANGE, RED, GREY = "#0072b2", "#56b4e9", "#e69f00", "#d55e00", "#6b7280"
STYLE = {
    "svg.fonttype": "none", "svg.hashsalt": "teplane",
    "font.size": 10, "font.sans-serif": ["DejaVu Sans"], "figure.titlesize": 11,
    "figure.titleweight": "bold", "legend.frameon": False,
    # A picture cannot know the colour of its page, so it brings its own.
    "figure.facecolor": "white",
    "figure.constrained_layout.w_pad": 0.14, "figure.constrained_layout.h_pad": 0.08,
    "axes.spines.top": False, "axes.spines.right": False, "axes.edgecolor": GREY,
    "axes.axisbelow": True, "grid.color": "#e5e7eb",
}


def column(rows: Rows, name: str) -> list[float]:
    return [float(row[name]) for row in rows]


def grouped(rows: Rows, name: str) -> dict[str, Rows]:
    groups: dict[str, Rows] = {}
    for row in rows:
        groups.setdefault(row[name], []).append(row)
    return groups


def rivals(figure: Any, rows: Rows, panels: dict[str, str]) -> None:
    """A panel for each column, a row for each algorithm, and a dot for each run."""
    algorithms = grouped(rows, "algorithm")
    for axes, (name, label) in zip(figure.subplots(1, 2, sharey=True), panels.items()):
        for place, (algorithm, runs) in enumerate(algorithms.items()):
            # Runs that agree would hide one another.
            heights = [place + 0.6 * ((i + 0.5) / len(runs) - 0.5) for i in range(len(runs))]
            axes.plot(column(runs, name), heights, "o", markersize=5,
                      color=BLUE if algorithm == "adaptive" else RED)
        most = max(*column(rows, name), 1)
        axes.set(xlabel=label, xlim=(-0.04 * most, 1.06 * most), ylim=(len(algorithms) - 0.5, -0.5))
        axes.set_yticks(range(len(algorithms)),
                        [each.replace("kernel-ecmp", "Kernel ECMP") for each in algorithms])
        axes.grid(axis="x")


def adaptive_tcp(figure: Any, rows: Rows) -> None:
    figure.suptitle("Ten TCP flows on four equal paths: a dot for each run")
    rivals(figure, rows, {"filled_percent": "Capacity filled, %",
                          "reordered_percent": "Packets reordered, %"})


def adaptive_udp(figure: Any, rows: Rows) -> None:
    figure.suptitle("Forty UDP flows on four unequal paths: a dot for each run")
    rivals(figure, rows, {"lost_percent": "Packets lost, %",
                          "reordered_percent": "Packets reordered, %"})


def lcm_points(figure: Any, rows: Rows) -> None:
    figure.suptitle("lcm on two paths of 10 Mbit/s, as the load rises and falls")
    axes = figure.subplots()
    offered, share = column(rows, "offered_mbit"), column(rows, "primary_percent")
    peak = offered.index(max(offered))
    axes.plot(offered[:peak + 1], share[:peak + 1], ">-", color=BLUE, label="Measured, rising")
    axes.plot(offered[peak:], share[peak:], "<--", color=RED, label="Measured, falling")
    axes.plot(offered, column(rows, "expected_percent"), "o", markersize=13, fillstyle="none",
              color=GREY, label="By the table")
    axes.set(xlabel="Offered, Mbit/s", ylabel="The primary's share, %", ylim=(40, 106))
    axes.grid()
    axes.legend()


def lcm_alpha(figure: Any, rows: Rows) -> None:
    figure.suptitle("lcm under a load that jumps about")
    figure.set_figheight(4.5)
    load, split = figure.subplots(2, sharex=True, height_ratios=[1, 2.2])
    series = grouped(rows, "alpha")
    first = next(iter(series.values()))
    load.stairs(column(first, "offered_mbit"), [0, *column(first, "seconds")], baseline=None,
                color=GREY, linewidth=1.5)
    load.set(ylabel="Offered,\nMbit/s", ylim=(0, 15))
    for (alpha, steps), colour, width in zip(series.items(), [ORANGE, SKY, "black"], [1, 1.6, 2.2]):
        split.plot(column(steps, "seconds"), column(steps, "primary_percent"), color=colour,
                   linewidth=width, label=f"alpha {alpha}")
    split.set(xlabel="Time, s", ylabel="The primary's share, %", ylim=(30, 105))
    split.legend(ncols=len(series), loc="lower center")
    for axes in load, split:
        axes.grid(axis="y")


def spill_shares(figure: Any, rows: Rows) -> None:
    figure.suptitle("spill fills each next hop to its limit, and then goes by weight")
    axes = figure.subplots()
    for place, (hop, colour) in enumerate({"first": BLUE, "second": SKY, "third": ORANGE}.items()):
        axes.bar([i + 0.27 * (place - 1) for i in range(len(rows))], column(rows, f"{hop}_mbit"),
                 0.25, color=colour, label=f"{hop.title()} next hop")
    axes.axhline(1.5, color="black", linestyle="--", linewidth=0.8, label="Limit")
    axes.set_xticks(range(len(rows)), [f"{mbit:g}" for mbit in column(rows, "offered_mbit")])
    axes.set(xlabel="Offered, Mbit/s", ylabel="Carried, Mbit/s")
    axes.grid(axis="y")
    axes.legend(loc="upper left")


def spill_nsfnet(figure: Any, rows: Rows) -> None:
    figure.suptitle("A multicast stream of 3 Mbit/s on links of 2 Mbit/s")
    figure.set_figheight(2.4)
    cases = {f"{family}, {trees} tree{'s' * (trees != '1')}": receivers
             for family, runs in grouped(rows, "family").items()
             for trees, receivers in grouped(runs, "trees").items()}
    colours = [RED if receivers[0]["trees"] == "1" else BLUE for receivers in cases.values()]
    panels = {"first_tree_percent_of_link": "Offered to the first tree, % of a link",
              "lost_percent": "Lost at the worst receiver, %"}
    for axes, (name, label) in zip(figure.subplots(1, 2, sharey=True), panels.items()):
        worst = [max(column(receivers, name)) for receivers in cases.values()]
        axes.bar_label(axes.barh(list(cases), worst, 0.6, color=colours), fmt="%.1f", padding=3)
        axes.set(xlabel=label, xlim=(0, 1.2 * max(*worst, 1)), ylim=(len(cases) - 0.5, -0.5))


def draw(plot: Callable[[Any, Rows], None], rows: Rows) -> str:
    figure = Figure(figsize=(7.5, 3.3), layout="constrained")
    plot(figure, rows)
    svg = io.StringIO()
    figure.savefig(svg, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"]))
    # Hundredths of a point are enough, and not every reader has the font.
    text = re.sub(r"(\.\d\d)\d{3,}", r"\1", svg.getvalue())
    text = text.replace("'DejaVu Sans'", "'DejaVu Sans', Verdana")
    return re.sub(r"(?m)^ +| +$", "", text)


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit("usage: plot.py CSV_FOLDER SVG_FOLDER")
    source, target = map(Path, sys.argv[1:])
    matplotlib.rcdefaults()
    matplotlib.rcParams.update(STYLE)
    target.mkdir(parents=True, exist_ok=True)
    for plot in adaptive_tcp, adaptive_udp, lcm_points, lcm_alpha, spill_shares, spill_nsfnet:
        name = plot.__name__
        data, picture = source / f"{name}.csv", target / f"{name}.svg"
        if rows := list(csv.DictReader(data.read_text().splitlines())) if data.exists() else []:
            picture.write_text(draw(plot, rows))
            print(picture)
        else:
            print(f'{picture} is not drawn: run "make experiments T={name}"', file=sys.stderr)


if __name__ == "__main__":
    main()
