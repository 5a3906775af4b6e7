#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""teplan's plans on real routers: the paths, the tunnels and the backups carry what was planned."""
import json
import subprocess
from pathlib import Path

from lib import ksft
from lib.ksft import between, contains, each, equal, keep
from lib.lab import STATE, taken_down, telab, traces
from lib.planner import EXAMPLES, Planner
from lib.plans import Demand, Link, Net, line

FISH = EXAMPLES / "fish.csv", EXAMPLES / "fish-demands.csv"


def bring_up(planner, *words):
    """A link of 10 Mbit/s then carries 50 frames a second."""
    plan = planner.json("solve", *words, "--out", "lab")
    keep(taken_down())
    telab("up", planner.folder / "lab", "--scale", "1/20")
    return plan


def traffic(*options):
    return json.loads(telab("traffic", "--json", "--duration", "3s", *options))


def check_loads(result):
    equal(result["lost"], 0, "lost")
    for link in result["links"]:
        between((link["measured"] / result["offered"] - link["planned"]) / link["rate"],
                -0.05, 0.05, f"{link['from']} to {link['to']}")


def test_shortest_paths_lose_what_the_plan_carries():
    bring_up(Planner(), *FISH)
    check_loads(traffic())
    telab("down")
    bring_up(Planner(), *FISH, "--method", "spf")
    result = traffic("--duration", "10s")
    equal([(link["from"], link["to"]) for link in result["links"] if link["dropped"]][:1],
          [("tail", "back")])


def test_signalled_paths_carry_the_plan_and_their_daemons_end_with_the_lab():
    bring_up(Planner(), *FISH, "--signal")
    equal([lsp["state"] for key in ("fin-north", "fin-south", "mouth")
           for lsp in json.loads(telab("exec", key, "tectl", "-j", "lsp"))], ["up"] * 3)
    check_loads(traffic())
    equal(len(list(STATE.glob("logs/*.log"))), 8)
    daemon = subprocess.check_output(["ip", "netns", "pids", "telab-tail"], text=True).split()[0]
    equal(subprocess.run(["telab", "down"], capture_output=True, text=True).stderr, "")
    equal((traces(), Path(f"/proc/{daemon}/ns/net").exists()), ([], False))


def test_an_lsp_that_is_refused_is_reported_and_a_bad_file_leaves_nothing():
    planner = Planner()
    Net(line("a b"), [Demand("a", "b", 11)]).solve(planner, "--out", "lab", "--signal")
    keep(taken_down())
    up = "up", planner.folder / "lab", "--scale", "1/20"
    result = subprocess.run(["telab", *up], capture_output=True, text=True, check=True)
    contains(result.stderr, "lsp b of a is not up: no way to")
    telab("down")
    planner.write("lab/routers/b.tesigd", "nonsense\n")
    contains(telab(*up, status=1), 'b.tesigd:1: unknown word "nonsense"')
    equal(traces(), [])


@each("labels", "cost")
def test_nested_tunnels_and_a_backup_on_top_for_the_least(goal):
    """Four paths run along t0 to t6, and a fifth along its middle. x joins t2 to t4."""
    planner = Planner()
    net = Net(line("t0 t1 t2 t3 t4 t5 t6") + [Link("t2", "x", metric=5), Link("x", "t4", metric=5)],
              [Demand(a, b, 1) for a, b in [("w", "e"), ("w", "t6"), ("t0", "e"), ("t0", "t6"),
                                            ("t2", "t4"), ("e", "w")]])
    net.links += [Link("w", "t0"), Link("t6", "e")]
    costs = ["--costs", "ingress=0,egress=0,push=0"] if goal == "cost" else []
    plan = bring_up(planner, *net.files(planner), "--method", "spf", "--protect", "--stack", goal,
                    *costs)
    between(plan["stack"]["depth"], 2, 3)
    check_loads(traffic())
    for cut in ("t2", "t3"), ("t3", "t4"):
        telab("link", *cut, "down")
        result = traffic("--duration", "1s")
        equal(result["lost"], 0, f"lost without {cut}")
        equal([link["to"] for link in result["links"] if link["from"] == "x" and link["measured"]],
              ["t2", "t4"])
        telab("link", *cut, "up")


def test_a_split_demand_keeps_its_shares_through_a_cut():
    planner = Planner()
    net = Net(line("a b z", 10) + line("a c z", 30), [Demand("a", "z", 8)])
    bring_up(planner, *net.files(planner), "--protect")
    telab("link", "a", "b", "down")
    result = traffic("--duration", "10s")
    loads = {link["from"] + link["to"]: link["measured"] for link in result["links"]}
    equal((result["lost"], loads["ab"]), (0, 0))
    between(loads["bz"] / loads["ac"], 0.15, 0.35, "the share that goes round to b")


ksft.main()
