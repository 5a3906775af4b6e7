#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Seeded networks through cuts, loss, reordering, restarts and changed files. Each time that the
trouble ends they must converge on the best paths, with no label or reservation left over.

TEPLANE_SEED picks other runs. The best paths are found here, by trying every one.
"""
import collections
import math
import random
import string

from lib import ksft
from lib.ksft import each, equal, keep, same
from lib.simulated import World

RUNS, ROUNDS, EVENTS = 12, 4, 25
# State that has lost its tear lasts 157.5 s, and a refused LSP may rest for 96 s after that.
SETTLE = 300
MBIT = 10 ** 6


class Chaos:
    """With `tight`, the LSPs ask for more than the links have."""

    def __init__(self, seed, tight):
        self.dice, self.tight = random.Random(seed), tight
        names = string.ascii_lowercase[:self.dice.randint(4, 8)]
        cables = [f"{self.dice.choice(names[:i])}-{names[i]}" for i in range(1, len(names))]
        cables += ["-".join(sorted(self.dice.sample(names, 2))) for _ in range(len(names) - 1)]
        self.world = keep(World(" ".join(cables), seed))
        self.nodes = list(self.world.nodes.values())
        self.metrics, self.sizes, self.wishes = {}, {}, {}
        self.frozen = set()
        self.lines = ["key 7 correct-horse"] * (seed % 3 == 0)
        for node in self.nodes:
            node.lines = self.lines
            for port in node.ports.values():
                self.draw_link(port)
        for _ in range(12):
            self.draw_lsp()
        self.world.start()

    def draw_link(self, port):
        self.metrics[port] = self.dice.choice([1, 1, 2, 3, 5, 10, 65536])
        # A link that shrinks keeps the paths that it has, so it does not shrink here.
        size = self.sizes.setdefault(port, self.dice.choice([4, 10, 10]) if self.tight else 1000)
        port.node.links[port.name] = f"bandwidth {size}mbit metric {self.metrics[port]}"

    def draw_lsp(self):
        name = f"x{self.dice.randrange(30)}"
        head = self.nodes[int(name[1:]) % len(self.nodes)]
        tail = self.dice.choice([node for node in self.nodes if node != head])
        if name in self.wishes and self.dice.random() < 0.7:
            tail = self.wishes[name][1]
        rate, kind = self.dice.randint(0, 4), self.dice.choice(["", "", "protect", "split lcm"])
        self.wishes[name] = head, tail, rate * MBIT, kind
        head.add_lsp(name, tail.name, f"bandwidth {rate}mbit {kind}")
        return head

    def reload(self, node):
        if node.runs and node not in self.frozen:
            node.load()

    def strike(self):
        world, dice = self.world, self.dice
        cable, node = dice.choice(list(world.cables)), dice.choice(self.nodes)
        event = dice.choice(["cut", "flap", "mend", "impair", "deafen", "kill", "restart", "reboot",
                             "freeze", "metric", "ask", "ask", "drop"])
        if event in ("cut", "flap"):
            world.cut(cable)
        if event == "flap":
            world.run(dice.uniform(0.01, 3))
        if event in ("flap", "mend"):
            world.mend(cable)
        if event == "impair":
            world.impair(cable, loss=dice.choice([0, 5, 30, 100]), jitter=dice.choice([0, 20, 300]))
        if event == "deafen":
            dice.choice(world.cables[cable]).set(muted=dice.choice([0, 46, 89]))
        if event in ("kill", "restart", "reboot"):
            node.reboot() if event == "reboot" else node.kill()
            self.frozen.discard(node)
        if event in ("restart", "reboot"):
            world.run(dice.uniform(0.4, 5))
            node.load()
        if event == "freeze":
            self.frozen ^= {node}
            node.freeze(node in self.frozen)
        if event == "metric":
            self.draw_link(dice.choice(list(node.ports.values())))
            self.reload(node)
        if event == "ask":
            self.reload(self.draw_lsp())
        if event == "drop" and node.lsps:
            name = dice.choice(list(node.lsps))
            del node.lsps[name], self.wishes[name]
            self.reload(node)
        world.run(dice.choice([0.001, 0.05, 0.5, 2, 10, 40]) * dice.random())

    def heal(self):
        """Some cables stay cut."""
        for cable in self.world.cables:
            self.world.impair(cable, loss=0, jitter=0, muted=0)
            if self.dice.random() < 0.7:
                self.world.mend(cable)
        for node in self.nodes:
            node.freeze(False)
            node.load()
        self.frozen.clear()
        self.world.run(SETTLE)

    def routes(self, node, tail, fits, seen=()):
        if node == tail:
            yield []
            return
        for port in node.ports.values():
            onward = port.far().node
            if port.cable not in self.world.cut_cables and onward not in seen and fits(port):
                for rest in self.routes(onward, tail, fits, (*seen, node)):
                    yield [port, *rest]

    def cost(self, route):
        return sum(self.metrics[port] for port in route)

    def trace(self):
        """Each LSP's listing, and its paths as the modules have them. Nothing else may be there."""
        world, found = self.world, {}
        labels = {node.name: node.entries("labels") for node in self.nodes}
        for node in self.nodes:
            routes = node.entries("routes")
            for lsp in node.show("lsp"):
                name = lsp["name"]
                paths = [world.follow(node, hop, labels) for hop in routes.pop(world.fec(name), [])]
                assert all(paths), f"{lsp} loses packets"
                equal([[port.far().node.address for port in path] for path in paths],
                      [path["path"] for path in lsp["paths"]], f"the paths of {lsp}")
                assert {path["state"] for path in lsp["paths"]} <= {"active", "standby"}, lsp
                equal(lsp["state"], "up" if paths else "down", name)
                found[name] = lsp, paths
            equal(routes, {}, "routes left over")
        hops = collections.Counter(port.far().node.name for _, paths in found.values()
                                   for path in paths for port in path)
        for node in self.nodes:
            equal((len(labels[node.name]), len(node.show("transit"))), (hops[node.name],) * 2,
                  f"labels and paths at {node.name}")
        return found

    def check_reservations(self, held):
        ports = [port for node in self.nodes for port in node.ports.values()]
        same({port[1:3]: port.node.neighbour(port.name)["reserved"] for port in ports},
             {port[1:3]: held[port] for port in ports}, "(reserved, by the paths)")
        for node in self.nodes:
            known = {(router["router-id"], link["interface"]): link["unreserved"]
                     for router in node.show("ted") for link in router["links"]
                     if not link["unusable"]}
            for port in ports:
                assert held[port] <= self.sizes[port] * MBIT
                if port.cable not in self.world.cut_cables and (
                        port.node == node or any(self.routes(node, port.node, lambda _: True))):
                    room = known[port.node.id, port.ifindex]
                    assert abs(room + held[port] - self.sizes[port] * MBIT) < 100, (port, room)

    def check_best(self, name, paths, free):
        head, tail, rate, kind = self.wishes[name]
        need = rate // 2 if kind == "split lcm" else rate
        routes = list(self.routes(head, tail, lambda port: free[port] >= need))
        if not routes:
            return
        assert paths, "it is down, and there is a path with room"
        assert all(path[-1].far().node == tail for path in paths)
        best = min(map(self.cost, routes))
        apart = [(one, other) for one in routes for other in routes
                 if not {port.cable for port in one} & {port.cable for port in other}]
        if not kind or (kind == "protect" and not apart):
            equal((len(paths), self.cost(paths[0])), (1, best), "paths and cost")
        elif kind == "protect":
            assert tuple(paths) in apart, "its two paths are not disjoint"
            # The shortest path is taken if every such path has a standby.
            if all(any(one == route for one, _ in apart)
                   for route in routes if self.cost(route) == best):
                equal(self.cost(paths[0]), best, "the active path's cost")
            assert self.cost(paths[0]) <= self.cost(paths[1]), "the standby is shorter"
        else:
            has_second = any(route != paths[0] and all(free[port] >= rate for port in route
                                                       if port in paths[0]) for route in routes)
            equal(len(paths), 1 + has_second, "paths")

    def check(self):
        found, held, own = self.trace(), collections.Counter(), {}
        for name, (lsp, paths) in found.items():
            own[name] = collections.Counter()
            for listed, path in zip(lsp["paths"], paths):
                own[name].update({port: listed["bandwidth"] for port in path})
            held.update(own[name])
        self.check_reservations(held)
        for name, (lsp, paths) in found.items():
            free = {port: size * MBIT - held[port] + own[name][port]
                    for port, size in self.sizes.items()}
            try:
                self.check_best(name, paths, free)
            except AssertionError as error:
                raise AssertionError(f"{error}\n{lsp}") from None


@each("roomy", "tight")
@each(*range(RUNS))
def test_it_converges_in_run(how, run):
    chaos = Chaos(1000 * ksft.SEED + run, how == "tight")
    world = chaos.world
    for _ in range(ROUNDS):
        for _ in range(EVENTS):
            chaos.strike()
        chaos.heal()
        chaos.check()
        # It has come to rest, and stays so.
        since = world.now
        world.run(100)
        equal([line for node in chaos.nodes for line in node.log(since)], [], "the log at rest")
    for node in chaos.nodes:
        node.lsps.clear()
        node.load()
    world.run(1)
    equal((world.holdings(), chaos.trace()), ({}, {}))


def test_a_run_repeats_with_its_seed():
    def history():
        chaos = Chaos(ksft.SEED, True)
        for _ in range(EVENTS):
            chaos.strike()
        return chaos.world.logs(math.factorial(9))

    first = history()
    assert len(first) > 1000
    equal(history(), first)


ksft.main(on_a_router=False)
