#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The paths that each method gives, on worked examples and against plain models.

        b               The diamond: its short side has 10 Mbit/s, and its long side 30.
      /   \\
    a       z
      \\   /
      c - d
"""
from collections import defaultdict

from lib import ksft
from lib.glpsol import minimise, total
from lib.ksft import between, contains, each, equal
from lib.planner import Planner
from lib.plans import MBIT, Demand, Link, Net, close, line, random_net

SEEDS = range(ksft.SEED, ksft.SEED + 25)
SHORT, LONG = "a b z", "a c d z"


def diamond(*mbits):
    return Net(line(SHORT, 10) + line(LONG, 30), [Demand("a", "z", mbit) for mbit in mbits])


def routes(net, *options):
    return net.routes(net.solve(Planner(), *options))


def distance(net, a, b):
    return min(map(net.metric, net.paths(a, b)))


@each("spf", "ecmp", "cspf", "min-max", "min-tunnels")
def test_indices_are_those_of_the_file(method):
    net = Net([Link("a", "a"), Link("z", "b"), Link("a", "b")],
              [Demand("a", "z", 0), Demand("b", "b", 1), Demand("a", "z", 2), Demand("z", "a", 3)])
    equal(net.solve(Planner(), "--method", method)["lsps"],
          [{"demand": 2, "bandwidth": 2 * MBIT, "links": [2, 1]},
           {"demand": 3, "bandwidth": 3 * MBIT, "links": [1, 2]}])


@each("spf", "ecmp", "cspf", "min-max", "min-tunnels")
def test_nothing_to_carry(method):
    net = Net(line("a z"), [Demand("a", "z", 0)])
    plan = net.solve(Planner(), "--method", method, "--stack", "labels", "--protect", "--out", "o")
    equal((plan["lsps"], plan["max_utilisation"], plan["labels"]), ([], 0, 0))


def test_spf_goes_by_the_metric():
    planner = Planner()
    for seed in SEEDS:
        net = random_net(seed, 7, 4, 8)
        plan = net.solve(planner, "--method", "spf")
        equal([net.metric(net.path_of(lsp)) for lsp in plan["lsps"]],
              [distance(net, a, b) for a, b, _ in net.demands], f"seed {seed}")


def test_ecmp_splits_at_each_router_and_not_by_path():
    net = Net(line("a b c z") + line("b d z") + line("a e f z"), [Demand("a", "z", 8)])
    equal(routes(net, "--method", "ecmp"), {"a e f z": 4, "a b c z": 2, "a b d z": 2})


def test_ecmp_loads_links_as_routers_would():
    def spread(node, to, mbit):
        here = distance(net, node, to)
        ways = [arc for arc in net.arcs() if arc[1] == node and
                net.metric([arc]) + distance(net, net.far_end(arc), to) == here]
        for arc in ways:
            expected[arc] += mbit / len(ways)
            spread(net.far_end(arc), to, mbit / len(ways))

    planner = Planner()
    for seed in SEEDS:
        net, expected = random_net(seed, 7, 5, 6), defaultdict(float)
        for demand in net.demands:
            spread(*demand)
        for arc, mbit in net.loads(net.solve(planner, "--method", "ecmp")).items():
            close(mbit, expected[arc], f"seed {seed}, {arc}")


def test_ecmp_does_not_list_a_billion_paths():
    net = Net(2 * line(" ".join(f"r{i}" for i in range(31))), [Demand("r0", "r30", 8)])
    plan = net.solve(Planner(), "--method", "ecmp")
    equal((plan["paths"], plan["max_utilisation"]), (2, 0.4))


def test_cspf_takes_the_shortest_path_with_room():
    plan = diamond(6, 6, 4, 1).solve(Planner(), "--method", "cspf")
    equal([lsp["links"] for lsp in plan["lsps"]], [[0, 1], [2, 3, 4], [0, 1], [2, 3, 4]])


def test_cspf_fills_paths_in_order_only_where_none_will_do():
    equal(routes(diamond(30), "--method", "cspf"), {LONG: 30})
    equal(routes(diamond(31), "--method", "cspf"), {SHORT: 10, LONG: 21})


def test_cspf_tells_what_is_left_over():
    planner, net = Planner(), diamond(35, 7, 1)
    equal(net.solve(planner, "--method", "cspf")["left_over"],
          [{"demand": 1, "bandwidth": 2 * MBIT}, {"demand": 2, "bandwidth": MBIT}])
    told = planner.run("solve", *net.files(planner), "--method", "cspf").stdout
    contains(told, "Left over: 2 Mbit/s of the 7 Mbit/s from a to z (demand 1).")
    contains(told, "Left over in all: 3 Mbit/s, of 2 demands.")


def test_cspf_fills_a_link_exactly():
    plan = diamond(*[1 / 3] * 3).solve(Planner(), "--method", "cspf", "--overhead", "10.00001")
    equal({len(lsp["links"]) for lsp in plan["lsps"]}, {2})


def test_min_max_is_the_default_and_evens_out():
    plan = diamond(20).solve(Planner())
    equal(diamond(20).routes(plan), {SHORT: 5, LONG: 15})
    equal((plan["method"], plan["max_utilisation"], plan["gap"]), ("min-max", 0.5, 0))
    close(plan["lower_bound"], 0.5)
    equal([(row["method"], row["max_utilisation"]) for row in plan["baselines"]],
          [("spf", 2), ("ecmp", 2)])


def test_min_max_splits_and_strays_only_where_it_must():
    net = diamond(6, 6)
    net.links.append(Link("z", "y", 10))
    net.demands.append(Demand("z", "y", 9))
    plan = net.solve(Planner())
    equal((net.routes(plan), plan["paths"]), ({SHORT: 6, LONG: 6, "z y": 9}, 3))


def test_min_max_says_when_nothing_fits():
    planner = Planner()
    contains(planner.run("solve", *diamond(50).files(planner)).stdout,
             "Maximum utilisation: 125%. Lower bound: 125%. Gap: 0.00%.\nNo plan can carry")


def least_utilisation(planner, net):
    """With a flow for each destination on each arc."""
    def flow(to, arc):
        return f"f_{to}_{arc[0]}_{arc[1]}"

    goals = sorted({demand.b for demand in net.demands})
    rows = [f"{total(flow(to, arc) for to in goals)} - {net.links[arc[0]].mbit} u <= 0"
            for arc in net.arcs()]
    rows += [total(flow(to, arc) for arc in net.arcs() if arc[1] == node) +
             "".join(f" - {flow(to, arc)}" for arc in net.arcs() if net.far_end(arc) == node) +
             f" = {sum(mbit for a, b, mbit in net.demands if (a, b) == (node, to))}"
             for to in goals for node in net.nodes() if node != to]
    return minimise(planner, "u", rows)


@each((10,), (10, 25, 40), (0.064, 1.5, 155, 10000, 400000))
def test_min_max_meets_the_optimum_with_rates_of(rates):
    planner = Planner()
    for seed in SEEDS:
        net = random_net(seed, 10, 12, 25, rates)
        plan, optimum = net.solve(planner), least_utilisation(planner, net)
        close(plan["max_utilisation"], optimum, f"seed {seed}")
        close(plan["lower_bound"], optimum, f"seed {seed}")


def choice_program(net, least, utilisation):
    """Every path of every demand is a choice, which carries x and is used if z."""
    choices = [(i, f"{i}_{n}", path) for i, (a, b, _) in enumerate(net.demands)
               for n, path in enumerate(net.paths(a, b))]
    rows = [f"{total(f'x{name}' for j, name, _ in choices if j == i)} = {demand.mbit}"
            for i, demand in enumerate(net.demands)]
    for i, name, _ in choices:
        mbit = net.demands[i].mbit
        rows += [f"x{name} - {mbit} z{name} <= 0", f"x{name} - {min(least, mbit)} z{name} >= 0"]
    rows += [f"{total(f'x{name}' for _, name, path in choices if arc in path)} <= "
             f"{net.links[arc[0]].mbit * utilisation}" for arc in net.arcs()]
    return choices, rows


def fewest_paths(planner, net, utilisation):
    choices, rows = choice_program(net, 0, utilisation)
    uses = [f"z{name}" for _, name, _ in choices]
    return minimise(planner, total(uses), rows, uses)


def test_min_max_has_nearly_the_fewest_paths():
    planner, further = Planner(), []
    for seed in SEEDS:
        net = random_net(seed, 5, 3, 6)
        plan = net.solve(planner)
        fewest = fewest_paths(planner, net, plan["max_utilisation"] * 1.00001)
        further.append(plan["paths"] - fewest)
    between(sum(further), 0, len(SEEDS) / 4, f"the sum of {further}")


def test_min_tunnels_spreads_the_paths():
    net = diamond(1, 1, 1, 1)
    plan = net.solve(Planner(), "--method", "min-tunnels")
    equal((net.routes(plan), plan["objective"], plan["gap"]), ({SHORT: 2, LONG: 2}, 2, 0))
    equal(routes(net, "--method", "min-tunnels", "--candidates", "1"), {SHORT: 4})


def test_min_tunnels_gives_each_path_its_minimum():
    equal(routes(diamond(31), "--method", "min-tunnels", "--min-bandwidth", "10M"),
          {SHORT: 10, LONG: 21})
    planner = Planner()
    contains(planner.refusal("solve", *diamond(31).files(planner), "--method", "min-tunnels",
                             "--min-bandwidth", "11M", status=2), "with that --min-bandwidth")


def test_four_more_bytes_can_cost_a_tunnel():
    net = Net(3 * line("a z"), [Demand("a", "z", 10), Demand("a", "z", 10)])
    equal([net.solve(Planner(), "--method", "min-tunnels", "--overhead", factor)["objective"]
           for factor in ("1", "1.004")], [1, 2])


def fewest_tunnels(planner, net, least):
    choices, rows = choice_program(net, least, 1)
    rows += [f"{total(f'z{name}' for _, name, path in choices if arc in path)} - t <= 0"
             for arc in net.arcs()]
    return minimise(planner, "t", rows, (f"z{name}" for _, name, _ in choices))


@each(0, 2)
def test_min_tunnels_meets_the_optimum_with_a_minimum_of(least):
    planner, outcomes = Planner(), set()
    options = "--method", "min-tunnels", "--candidates", "100", "--min-bandwidth", f"{least}M"
    for seed in range(ksft.SEED, ksft.SEED + 60):
        net = random_net(seed, 5, 4, 7, (4, 5, 7))
        optimum = fewest_tunnels(planner, net, least)
        outcomes.add(optimum)
        if optimum is None:
            contains(planner.refusal("solve", *net.files(planner), *options, status=2),
                     "do not fit")
            continue
        plan = net.solve(planner, *options)
        equal([plan[key] for key in ("max_paths_on_a_link", "objective", "lower_bound")],
              3 * [round(optimum)], f"seed {seed}")
        between(plan["max_utilisation"], 0, 1 + 1e-6)
        for lsp in plan["lsps"]:
            between(lsp["bandwidth"] / MBIT + 1e-6, min(least, net.demands[lsp["demand"]].mbit), 7)
    assert None in outcomes and len(outcomes) > 2, outcomes


ksft.main(on_a_router=False)
