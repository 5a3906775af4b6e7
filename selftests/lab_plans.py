#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""teplan's plans on real routers: the paths, the tunnels and the backups carry what was planned."""
import json

from lib import ksft
from lib.ksft import between, each, equal, keep
from lib.lab import taken_down, telab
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
