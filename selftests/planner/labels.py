#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Labels, tunnels and backups, judged by where the routers' files send a packet.

    w0 \\                 / e0      The trunk: each path has its own ends,
        t0 - t1 - ... - tn          and all share the transit routers.
    w1 /                 \\ e1
"""
from collections import defaultdict

from lib import ksft
from lib.ksft import between, contains, each, equal
from lib.planner import Planner
from lib.plans import Demand, Link, Net, line, random_net
from lib.walk import Routers

SEEDS = range(ksft.SEED, ksft.SEED + 12)
STACKS = [(), ("--stack", "labels"), ("--stack", "cost", "--costs", "ingress=0,egress=1")]


def trunk(paths, transits):
    shared = [f"t{i}" for i in range(transits)]
    ends = [(f"w{i}", f"e{i}") for i in range(paths)]
    return Net(line(" ".join(shared)) + [link for a, b in ends
                                         for link in (Link(a, shared[0]), Link(shared[-1], b))],
               [Demand(a, b, 1) for a, b in ends])


def planned_shares(plan):
    """For each pair of routers, each path's share."""
    pairs = defaultdict(lambda: defaultdict(float))
    for lsp in plan["lsps"]:
        demand = plan["network"]["demands"][lsp["demand"]]
        pairs[demand["from"], demand["to"]][tuple(lsp["links"])] += lsp["bandwidth"]
    return {pair: {path: rate / sum(paths.values()) for path, rate in paths.items()}
            for pair, paths in pairs.items()}


def check_shares(got, expected):
    equal(set(got), set(expected), "the paths")
    for path, share in expected.items():
        between(got[path], share - 0.001, share + 0.001, f"the share of {path}")


def deploy(net, *options):
    planner = Planner()
    plan = net.solve(planner, "--out", "out", *options)
    routers, depth = Routers(planner.folder / "out"), 0
    for pair, shares in planned_shares(plan).items():
        check_shares(routers.shares(*pair), shares)
        depth = max(depth, *(walk.depth for walk in routers.walks(*pair)))
    equal(routers.labels(), plan["labels"] + plan.get("backup_labels", 0), "labels in the files")
    equal(depth, plan.get("stack", {"depth": 1})["depth"], "the deepest stack")
    between(depth, 1, 3, "the deepest stack")
    return plan, routers


def stack_of(plan):
    return [plan["stack"][key] for key in ("objective", "gap", "tunnels", "depth")]


def test_seven_labels_and_not_ten():
    equal(deploy(trunk(2, 4))[0]["labels"], 10)
    plan, _ = deploy(trunk(2, 4), "--stack", "labels")
    equal((plan["labels"], stack_of(plan)), (7, [7, 0, 1, 2]))


def test_paths_to_one_router_merge():
    net = Net(line("a m n z") + line("b m"), [Demand("a", "z", 1), Demand("b", "z", 1)])
    equal(stack_of(deploy(net, "--stack", "labels")[0]), [3, 0, 1, 1])


def cost_on_a_trunk(paths, transits, ingress=2, egress=2, transit=5, push=1, pop=1):
    """The tunnel's ends are the trunk's, so its transits are all of those but two."""
    inner = (transits - 2) * transit
    plain = paths * (ingress + egress + transits * transit)
    return plain, plain + ingress + egress + inner + paths * (push + pop - inner)


@each({}, {"transit": 1}, {"push": 4, "pop": 3}, {"ingress": 9.5, "egress": 0.25})
def test_a_tunnel_is_built_where_it_costs_less(costs):
    words = ["--costs", ",".join(f"{name}={cost}" for name, cost in costs.items())] if costs else []
    built = set()
    for paths, transits in [(1, 6), (2, 3), (2, 4), (4, 3), (3, 7), (9, 9)]:
        plain, nested = cost_on_a_trunk(paths, transits, **costs)
        plan, _ = deploy(trunk(paths, transits), "--stack", "cost", *words)
        equal(stack_of(plan)[:2], [min(plain, nested), 0], f"{paths} paths, {transits} transits")
        if plain != nested:
            equal(plan["stack"]["tunnels"], nested < plain)
        built.add(nested < plain)
    equal(built, {False, True})


@each(*STACKS)
def test_packets_take_the_planned_paths(stack):
    deepest = 1
    for seed in SEEDS:
        plan, _ = deploy(random_net(seed, 14, 3, 30), *stack, "--time-limit", "1")
        between(plan["labels"], 1, sum(len(lsp["links"]) for lsp in plan["lsps"]), f"seed {seed}")
        deepest = max(deepest, plan["stack"]["depth"]) if stack else 1
    equal(deepest, 3 if stack else 1, "the deepest stack of all")


def test_plain_routes_take_shortest_paths():
    net = random_net(ksft.SEED, 7, 4, 1)
    plan, routers = deploy(net)
    names = [node["name"] for node in plan["network"]["nodes"]]
    for a, b in ((a, b) for a in range(7) for b in range(7)):
        node, metric = a, 0
        while node != b:
            step = routers.plain_step(node, b)
            node, metric = step.end, metric + net.links[step.links[0]].metric
            between(metric, 0, min(map(net.metric, net.paths(names[a], names[b]))))


def has_a_way_round(net, link):
    a, b, *_ = net.links[link]
    return any(path[0][0] != link for path in net.paths(a, b))


def detoured(plan, node, path, cut):
    backups = {(backup["link"], backup["from"]): backup["links"] for backup in plan["backups"]}
    links = []
    for link in path:
        links += backups[link, node] if link == cut else [link]
        node = sum(plan["network"]["links"][link][end] for end in ("from", "to")) - node
    return tuple(links)


@each(*STACKS)
def test_a_backup_goes_round_any_cut(stack):
    bridges = 0
    for seed in SEEDS:
        net = random_net(seed, 10, 3, 20)
        plan, routers = deploy(net, "--protect", *stack, "--time-limit", "1")
        links = range(len(net.links))
        equal(plan["unprotected"], [link for link in links if not has_a_way_round(net, link)])
        bridges += len(plan["unprotected"])
        for routers.cut in set(links) - set(plan["unprotected"]):
            for pair, shares in planned_shares(plan).items():
                expected = defaultdict(float)
                for path, share in shares.items():
                    expected[detoured(plan, pair[0], path, routers.cut)] += share
                check_shares(routers.shares(*pair), expected)
                for walk in routers.walks(*pair):
                    assert routers.cut not in walk.links, (seed, walk)
                    between(walk.depth, 1, 4, "labels on a packet")
    assert bridges


def test_links_without_a_backup_are_named():
    planner, net = Planner(), Net(line("a b c a") + line("c z"), [Demand("a", "b", 6)])
    net.demands.append(Demand("a", "c", 6))
    told = planner.run("solve", *net.files(planner), "--protect").stdout
    contains(told, "Worst cut: a to b, which takes a link of its backup to 120.0%.\n"
                   "No backup: c to z (link 3).\n")
    equal(told.count("No backup"), 1)


ksft.main(on_a_router=False)
