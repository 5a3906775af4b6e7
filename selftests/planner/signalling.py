#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The files that --signal writes for tesigd."""
import json
import re
import subprocess
from collections import Counter

from lib import ksft
from lib.ksft import between, contains, each, equal
from lib.planner import Planner
from lib.plans import Demand, Link, Net, line, random_net

SIGNAL = "--out", "out", "--signal"


def read(planner):
    """Each router's statements, once tesigd has taken them. Routers' keys stand for addresses."""
    keys = {router["address"]: router["key"] for router in
            json.loads((planner.folder / "out/lab.json").read_text())["routers"]}
    files = {}
    for key in keys.values():
        path = planner.folder / f"out/routers/{key}.tesigd"
        subprocess.run(["tesigd", "-n", "-c", path], check=True)
        text = re.sub("#.*", "", path.read_text()).replace("\\\n", "")
        files[key] = [" ".join(keys.get(word, word) for word in statement.split())
                      for statement in text.splitlines() if statement]
    return files


def test_a_pairs_demands_are_one_lsp_and_only_a_single_path_is_protected():
    planner = Planner()
    net = Net(line("a b z", 10) + line("a c z", 30),
              [Demand("a", "z", 30), Demand("a", "z", 10), Demand("z", "b", 0.001)])
    plan = net.solve(planner, *SIGNAL, "--protect")
    files = read(planner)
    equal(files["a"], [
        "router-id 0.0.0.1 address a", "rsvp hello-time 2s", "link eth1 bandwidth 10mbit metric 1",
        "link eth2 bandwidth 30mbit metric 1", "lsp z to z bandwidth 40mbit fec fd7e:0:0:3::/64 "
        "from fd7e:0:0:1::/64 path b z weight 1 path c z weight 3"])
    equal(files["z"][-1].split()[-1], "protect")
    assert "backups" not in plan
    for path in planner.folder.glob("out/routers/*.conf"):
        equal(re.findall("label|push|backup|from|group", path.read_text()), [], path.name)


@each(*range(ksft.SEED, ksft.SEED + 5))
def test_the_paths_have_the_plans_bandwidths(seed):
    planner, net = Planner(), random_net(seed, 9, 7, 25)
    plan = net.solve(planner, *SIGNAL)
    wanted, got = Counter(), Counter()
    for lsp in plan["lsps"]:
        hops = [net.far_end(arc) for arc in net.path_of(lsp)]
        wanted[" ".join([net.demands[lsp["demand"]].a, *hops])] += lsp["bandwidth"]
    for key, statements in read(planner).items():
        for statement in (text for text in statements if text.startswith("lsp ")):
            number, unit = re.search(r"bandwidth (\d+)(\w?)bit", statement).groups()
            rate = int(number) * {"": 1, "k": 1e3, "m": 1e6}[unit]
            paths = [path.partition(" weight ") for path in statement.split(" path ")[1:]]
            for hops, _, weight in paths:
                got[f"{key} {hops}"] += rate * int(weight or 1) / sum(int(p[2] or 1) for p in paths)
    equal(set(got), set(wanted))
    for path, rate in wanted.items():
        between(got[path], rate - 500, rate + 500, path)


@each(("0.25 1.5", "25 150"), ("3 1000000000", "3 1000000000"), ("0.000001 1e8", "1 1000000000"))
def test_metrics_are_whole_and_a_one_way_link_has_a_silent_end(case):
    planner, (given, written) = Planner(), (text.split() for text in case)
    nodes = "".join(f'node [ id {n} label "{name}" ] ' for n, name in enumerate("abc"))
    edges = "".join(f"edge [ source {n} target {n + 1} metric {metric} ] "
                    for n, metric in enumerate(given))
    planner.run("solve", planner.write("net.gml", f"graph [ directed 1 {nodes}{edges}]"),
                planner.write("demands.csv", "from,to,bandwidth\na,c,1M\n"),
                "--default-rate", "5M", *SIGNAL)
    files = read(planner)
    equal(files["a"][2], f"link eth1 bandwidth 5mbit metric {written[0]}")
    equal(files["b"][2:], ["link eth1 bandwidth 0",
                           f"link eth2 bandwidth 5mbit metric {written[1]}"])


def test_what_tesigd_would_not_take_is_refused():
    def fan(paths):
        return Net([link for n in range(paths) for link in line(f"a m{n} z")],
                   [Demand("a", "z", 9)])

    def row(hops):
        return Net(line(" ".join(f"r{n}" for n in range(hops + 1))), [Demand("r0", f"r{hops}", 1)])

    for fits, beyond, message in (fan(8), fan(9), "9 paths to z"), (row(24), row(25), "25 hops"):
        planner = Planner()
        fits.solve(planner, *SIGNAL)
        before = read(planner)
        contains(planner.refusal("solve", *beyond.files(planner), *SIGNAL, status=2), message)
        equal(read(planner), before)
    contains(planner.refusal("solve", "links.csv", "--signal"), "--signal needs --out")
    contains(planner.refusal("solve", "links.csv", *SIGNAL, "--stack", "labels"), "--stack")


def test_a_later_plan_removes_only_teplans_files():
    planner, net = Planner(), Net([Link("a", "b")], [Demand("a", "b", 1)])
    routers = planner.folder / "out/routers"
    net.solve(planner, *SIGNAL)
    (routers / "copy.tesigd").write_text((routers / "a.tesigd").read_text())
    (routers / "b.tesigd").write_text("# mine\n")
    contains(planner.refusal("solve", *net.files(planner), *SIGNAL), "b.tesigd is not from")
    net.solve(planner, "--out", "out")
    equal(sorted(path.name for path in routers.iterdir()),
          ["a.conf", "b.conf", "b.tesigd", "copy.tesigd"])


ksft.main(on_a_router=False)
