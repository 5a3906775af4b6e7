#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The head end's choices and its log, in the diamond unless a case has its own network.

         +-- b ------+
    a ---+           +--- d
         +-- c -- e -+
"""
from lib import ksft
from lib.ksft import between, contains, each, equal, keep
from lib.simulated import DIAMOND, World

SHORT, LONG = {"bd": "active"}, {"ced": "active"}
PAIR = {"bd": "active", "ced": "standby"}


def running(words, cables=DIAMOND, links={}, lines={}):
    world = keep(World(cables))
    for cable, link in links.items():
        world.set_link(cable, link)
    for name, line in lines.items():
        world[name].lines = [line]
    world["a"].add_lsp("east", "d", words)
    world.start()
    world.run(10)
    return world, world["a"]


def set_metric(world, cable, metric):
    world.set_link(cable, f"bandwidth 10mbit metric {metric}")
    world.start(cable.split("-"))


def run_without_loss(world, seconds, name="east"):
    for _ in range(round(seconds / 0.005)):
        world.run(0.005)
        assert world.delivers("a", name), f"at {world.now}\n{world.logs()}"


def log_of_east(head, since):
    return [line[9:] for line in head.log(since) if line.startswith("lsp east")]


@each("a-b", "b-d")
@each("", "protect")
def test_it_returns_after_a_flap_of_any_length_on(cable, words):
    world, head = running(f"bandwidth 6mbit {words}")
    for tenths in [*range(1, 25), *range(25, 70, 5)]:
        world.cut(cable)
        world.run(tenths / 10)
        world.mend(cable)
        world.run(12.01)
        equal(head.paths("east"), PAIR if words else SHORT, f"after {tenths / 10} s")


def test_a_protected_lsp_takes_its_standby_when_that_is_shorter():
    world, head = running("bandwidth 6mbit protect")
    labels = {node: world[node].entries("labels") for node in "bcde"}
    for metric, paths in (65535, {"ced": "active", "bd": "standby"}), (1, PAIR):
        set_metric(world, "b-d", metric)
        run_without_loss(world, 3)
        equal(head.paths("east"), paths)
    equal({node: world[node].entries("labels") for node in labels}, labels, "nothing is signalled")


def test_a_standby_is_found_where_the_shortest_path_leaves_none():
    _, head = running("protect", "a-b b-c c-d a-c b-d", {"a-c": "bandwidth 10mbit metric 5",
                                                         "b-d": "bandwidth 10mbit metric 6"})
    equal(head.paths("east"), {"cd": "active", "bd": "standby"})


def test_two_heads_do_not_both_get_the_last_bandwidth():
    world = keep(World("a-b b-d"))
    world.start()
    world.run(5)
    # Router a hears of no change to the database from now on, and must be told by RSVP.
    world["b"].ports["a"].set(muted=89)
    for head in "ba":
        world[head].add_lsp(head, "d", "bandwidth 6mbit")
        world[head].load()
        world.run(1)
    contains(world["a"].lsp("a")["reason"], "refused by fd00::2: not enough bandwidth")
    world["b"].lsps.clear()
    world["b"].load()
    world.run(4)
    equal(world.holdings(), {"a": (0, 6e6), "b": (1, 6e6), "d": (1, 0)})


def test_a_standby_moves_away_from_the_routers_of_the_active_path():
    world, head = running("protect", "a-b a-b b-d b-d a-c c-e e-d")
    world.cut("c-e")
    world.run(10)
    equal([path["path"] for path in head.lsp("east")["paths"]], [["fd00::2", "fd00::3"]] * 2)
    world.mend("c-e")
    run_without_loss(world, 6)
    equal(head.paths("east"), PAIR)


def test_it_takes_a_shorter_path_when_that_has_room_again():
    world = keep(World())
    world["b"].add_lsp("other", "d", "bandwidth 6mbit")
    world.start()
    world.run(5)
    world["a"].add_lsp("east", "d", "bandwidth 6mbit")
    world["a"].load()
    world.run(100)
    equal(world["a"].paths("east"), LONG)
    world["b"].lsps.clear()
    world["b"].load()
    run_without_loss(world, 3)
    equal(world["a"].paths("east"), SHORT)


def test_it_changes_shape_on_a_link_that_it_fills():
    """Each new path shares with only one old one, so the other old one must go first."""
    world, head = running("bandwidth 10mbit", "a-b b-d b-c c-d")
    for words, rates in ("split lcm", [5e6, 5e6]), ("", [10e6]):
        head.add_lsp("east", "d", f"bandwidth 10mbit {words}")
        head.load()
        run_without_loss(world, 8)
        equal([(path["bandwidth"], path["state"]) for path in head.lsp("east")["paths"]],
              [(rate, "active") for rate in rates])


def test_a_refused_path_is_tried_again_ever_less_often():
    """Router b has no label to give, which the database cannot show. Each try takes one of d's."""
    world, head = running("", lines={"b": "labels 100 100"})
    head.add_lsp("west", "d")
    head.load()
    world.run(1)
    equal(head.paths("west"), LONG)
    tries = []
    for number in range(400):
        before = set(world["d"].entries("labels"))
        world["e"].add_lsp(f"probe{number}", "d")
        world["e"].load()
        world.run(1)
        label, = set(world["d"].entries("labels")) - before
        if number and label - 1 not in before:
            tries.append(number)
    waits = [after - before for before, after in zip(tries, tries[1:])]
    equal([round(wait / 3) * 3 for wait in waits], [6, 12, 24, 48, 96, 96, 96])
    del head.lsps["east"]
    head.load()
    world.within(100, "the short path", lambda: head.paths("west") == SHORT)


def test_routers_that_refuse_it_do_not_keep_it_from_another_path():
    short = "bcefgh"
    world, head = running("", " ".join(f"a-{name} {name}-d" for name in short) + " a-x x-y y-d",
                          lines=dict.fromkeys(short, "labels 100 100"))
    for name in short:
        head.add_lsp(f"by-{name}", "d", f"path {world[name].address}")
    head.lsps["east"] += f" path {world['x'].address}"
    head.load()
    world.run(30)
    head.add_lsp("west", "d")
    head.load()
    world.within(40, "the long path", lambda: head.paths("west") == {"xyd": "active"})


def test_a_standby_that_is_refused_is_tried_ever_less_often_and_says_why():
    world, head = running("path fd00::4", lines={"c": "labels 100 100"})
    head.add_lsp("west", "d", "protect")
    head.load()
    world.run(100)
    refusal = "refused by fd00::4: it has no label to give"
    contains(head.log(), f"lsp west is up, but not as asked: {refusal}")
    before = max(world["e"].entries("labels"))
    world.run(120)
    equal((head.paths("west"), head.lsp("west")["reason"]), (SHORT, refusal))
    head.add_lsp("probe", "e", "path fd00::2")
    head.load()
    world.run(1)
    between(max(world["e"].entries("labels")) - before, 5, 30, "labels that the tries took")


def test_a_link_on_which_rsvp_never_answers_is_routed_around():
    world = keep(World())
    world.impair("b-d", muted=46)
    head = world["a"]
    head.add_lsp("east", "d")
    world.start()
    world.within(200, "the long path", lambda: head.paths("east").get("ced") == "active")
    for _ in range(100):
        world.run(10)
        assert world.delivers("a", "east")
    world.impair("b-d", muted=0)
    world.within(300, "the short path", lambda: head.paths("east") == SHORT)


def test_it_reaches_a_new_tail_by_a_link_that_it_fills():
    world, head = running("bandwidth 8mbit", "a-b b-d d-e")
    head.add_lsp("east", "e", "bandwidth 8mbit")
    head.load()
    world.within(10, "the new tail", lambda: head.paths("east") == {"bde": "active"})


def test_a_second_given_path_carries_it_while_the_first_is_down():
    world, head = running("protect path fd00::2 path fd00::4")
    world.cut("a-b")
    world.cut("c-e")
    world.run(1)
    world.mend("c-e")
    world.run(10)
    equal(head.paths("east"), LONG)
    contains(head.lsp("east")["reason"], "it has only its second path: there is no way to")
    world.mend("a-b")
    run_without_loss(world, 5)
    equal(head.paths("east"), PAIR)


def test_the_log_tells_of_a_failover_and_of_a_lost_standby():
    world, head = running("protect")
    bare = "is up, but not as asked: it has no standby: there is no disjoint path to fd00::3"
    for action, cable, lines in [
            (world.cut, "b-d", [
                "has failed over to its standby, by fd00::4 fd00::5 fd00::3; "
                "refused by fd00::2: its next link is down",
                bare]),
            (world.mend, "b-d", ["has moved, by fd00::2 fd00::3", "has a standby again"]),
            (world.cut, "c-e", ["has lost its standby; refused by fd00::4: its next link is down",
                                bare]),
            (world.cut, "a-b", ["is down: refused by fd00::1: its next link is down",
                                "does not come up: there is no way to fd00::3"]),
            (world.mend, "a-b", ["is up", bare])]:
        since = world.now
        action(cable)
        world.run(100)
        equal(log_of_east(head, since), lines)


def test_the_log_tells_of_a_failover_from_a_silent_router():
    world, head = running("protect")
    since = world.now
    world.impair("b-d", loss=100)
    world.run(1)
    equal(log_of_east(head, since), [
        "has failed over to its standby, by fd00::4 fd00::5 fd00::3; "
        "fd00::2 asks for another path: it no longer hears the next router"])


def test_the_log_tells_once_of_an_lsp_that_does_not_come_up():
    world, head = running("bandwidth 30mbit")
    world.run(3600)
    equal(log_of_east(head, 0), ["does not come up: not enough bandwidth: 30mbit is wanted, and "
                                 "20mbit is left on 2 paths to fd00::3"])


@each("protect", "split lcm")
def test_the_reason_tells_a_missing_path_from_a_narrow_one(words):
    world, head = running(f"bandwidth 6mbit {words}", links={"c-e": "bandwidth 1mbit"})
    kind = "disjoint" if words == "protect" else "second"
    contains(head.lsp("east")["reason"], f"no {kind} path has a bandwidth of")
    world.cut("c-e")
    world.run(5)
    contains(head.lsp("east")["reason"], f"there is no {kind} path to fd00::3")


def test_it_returns_after_a_silence_that_the_database_missed():
    world, head = running("bandwidth 1mbit", lines=dict.fromkeys("abcde", "ospf dead-time 3600"))
    for node in "bc":
        world[node].ports["a"].set(muted=89)
    world.impair("b-d", loss=100)
    world.within(5, "the long path", lambda: head.paths("east") == LONG)
    world.impair("b-d", loss=0)
    world.within(30, "the short path", lambda: head.paths("east") == SHORT)


@each("a", "b", "d", "ab", "bd", "abd")
def test_forwarding_and_labels_outlast_a_restart_of(nodes):
    """The paths fill their links, so a head that did not find them could not signal others."""
    world, head = running("bandwidth 10mbit protect")
    labels = {node: world[node].entries("labels") for node in "bcde"}
    for node in nodes:
        world[node].kill()
    run_without_loss(world, 0.3)
    world.start(nodes)
    run_without_loss(world, 40)
    equal((head.paths("east"), head.lsp("east")["state"]), (PAIR, "up"))
    equal(world.holdings(), {"a": (0, 20e6), "d": (2, 0), **dict.fromkeys("bce", (1, 10e6))})
    if len(nodes) == 1:
        equal({node: world[node].entries("labels") for node in labels}, labels)


def test_a_waiting_lsp_takes_nothing_when_neighbours_restart_together():
    wide = "bandwidth 20mbit"
    world, _ = running("bandwidth 8mbit", "a-b b-c c-d", {"a-b": wide, "b-c": wide})
    world["b"].add_lsp("other", "d", "bandwidth 5mbit")
    world["b"].load()
    for nodes in "c", "ab":
        for node in nodes:
            world[node].kill()
        world.start(nodes)
        run_without_loss(world, 35)
        equal(world.holdings(), {"a": (0, 8e6), "b": (1, 8e6), "c": (1, 8e6), "d": (1, 0)})
        contains(world["b"].lsp("other")["reason"], "2mbit is left")


def test_state_times_out_when_its_head_stays_away():
    world, head = running("bandwidth 1mbit")
    world.run(3600)
    head.kill()
    start = world.now
    world.within(200, "the end of the path", lambda: not world.holdings())
    between(world.now - start, 157.5 - 45, 158.5)


def test_two_lsps_can_trade_their_fecs():
    world, head = running("")
    head.add_lsp("west", "c")
    head.load()
    world.run(1)
    east, west = world.fec("east"), world.fec("west")
    before = head.entries("routes")
    head.lsps = {"east": f"to fd00::3 fec {west}", "west": f"to fd00::4 fec {east}"}
    head.load()
    world.run(0.01)
    equal(head.entries("routes"), {east: before[west], west: before[east]})


def test_an_lsp_on_demand_waits_for_its_packet():
    world, head = running("on-demand")
    head.ask("notify", "fd98::1")
    world.run(1)
    equal((head.lsp("east")["state"], head.entries("routes")), ("idle", {world.fec("east"): []}))
    head.ask("notify", world.fec("east").replace("/32", "5"))
    world.run(0.1)
    assert world.delivers("a", "east")


def test_thousands_converge_with_a_fifth_of_their_messages_lost():
    world = keep(World())
    for cable in world.cables:
        world.impair(cable, loss=20, jitter=30)
    for number in range(2000):
        world["a"].add_lsp(f"x{number}", "d", "bandwidth 1kbit protect")
    world.start()
    world.within(120, "every path", lambda: world.run(2) or world.holdings() == {
        "a": (0, 4e6), "d": (4000, 0), **dict.fromkeys("bce", (2000, 2e6))})
    world["a"].lsps.clear()
    world["a"].load()
    world.within(200, "their end", lambda: not world.holdings())
    equal(world["a"].entries("routes"), {})


def test_a_pair_moves_where_its_new_standby_needs_the_room_of_its_old_active_path():
    links = {"a-e": "metric 10", "a-f": "metric 99", "c-g": "reservable 2mbit",
             "f-b": "reservable 2mbit"}
    world, head = running("bandwidth 2mbit protect", "a-b b-e e-d a-e b-c c-g g-d a-f f-b",
                          {cable: f"bandwidth 10mbit {words}" for cable, words in links.items()})
    world.cut("a-f")
    world.run(20)
    equal(head.paths("east"), {"bcgd": "active", "ed": "standby"})
    world.mend("a-f")
    run_without_loss(world, 10)
    equal(head.paths("east"), {"bed": "active", "fbcgd": "standby"})


def test_hours_pass_with_nothing_changing():
    world, head = running("bandwidth 1mbit protect")
    since, labels = world.now, world["d"].entries("labels")
    world.run(4 * 3600)
    equal([line for node in world.nodes.values() for line in node.log(since)], [])
    equal((head.paths("east"), world["d"].entries("labels")), (PAIR, labels))


ksft.main(on_a_router=False)
