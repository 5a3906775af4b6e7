#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Signalled paths through cuts, restarts, churn and loss. lib/lsps.py draws the diamond."""
import random
import signal

from lib import ksft
from lib.ksft import between, contains, equal, keep
from lib.lsps import CHAIN, Flow, Paths


def test_a_protected_path_through_cuts():
    """No neighbour is given up for its silence within the test's patience, so each switch to the
    standby comes of the lost carrier.
    """
    net = keep(Paths())
    for daemon in net.daemons.values():
        daemon.lines = ["rsvp hello-time 60s", "ospf dead-time 3600"]
    net.ask(net.east("bandwidth 6mbit protect"))
    net.start()
    net.wait_for_ways(bd="active", ced="standby")
    flow = keep(Flow(net, 200e3))
    flow.flows_now()
    equal([(hop["dev"], hop["backup"], hop["packets"] > 0)
           for hop in net["a"].hops("route show proto tesigd")][1], ("c", True, False))

    # With the daemon stopped, only the module can have switched.
    net.daemons["a"].process.send_signal(signal.SIGSTOP)
    net.cut("b", "a")
    flow.check_none_lost_since(first := len(flow.times))
    net.daemons["a"].process.send_signal(signal.SIGCONT)
    net.wait_for_reason("east", "up", "it has no standby")
    net.mend("b", "a")
    net.wait_for_ways(bd="active", ced="standby")
    flow.check_none_lost_since(first)

    # The head has to be told of this cut.
    net.cut("d", "b")
    net.wait_for_ways(ced="active")
    flow.flows_now()
    net.wait_for_holdings(a=(0, 6e6), c=(1, 6e6), e=(1, 6e6), d=(1, 0))


def test_an_unprotected_path_is_signalled_again():
    net = keep(Paths())
    net.ask(net.east("bandwidth 6mbit"))
    net.start()
    net.wait_for_ways(bd="active")
    flow = keep(Flow(net))
    net.cut("d", "b")
    net.wait_for_ways(ced="active")
    flow.flows_now()
    net.cut("c", "e")
    net.wait_for_reason("east", "down", "there is no way to fd00::3")
    net.wait_for_holdings()
    equal(net["a"].tectl("route show proto tesigd"), "")

    net.mend("d", "b")
    net.mend("c", "e")
    net.wait_for_ways(bd="active")
    # This cut leaves the carrier on.
    net.impair("loss 100%", ("b", "d"), ("d", "b"))
    net.wait_for_ways(ced="active")
    flow.flows_now()


def test_a_path_returns_after_a_flap():
    """The link is back while the head still avoids it."""
    net = keep(Paths())
    net.ask(net.east("bandwidth 6mbit"))
    net.start()
    net.wait_for_database()
    net.wait_for_ways(bd="active")
    net.cut("d", "b")
    net.wait_for_ways(ced="active")
    net.mend("d", "b")
    net.wait_for_ways(bd="active")


def test_a_path_returns_after_a_silence_that_the_database_missed():
    net = keep(Paths())
    for daemon in net.daemons.values():
        daemon.lines = ["rsvp hello-time 1s", "ospf dead-time 3600"]
    net.ask(net.east("bandwidth 1mbit"))
    net.start()
    net.wait_for_database()
    net.wait_for_ways(bd="active")
    net.drop_ospf(("b", "a"), ("c", "a"))
    net.impair("loss 100%", ("b", "d"), ("d", "b"))
    net.wait("the long path", lambda: "ced" in net.ways())
    net.wait("the short one to go", lambda: not net.daemons["b"].show("lsp transit"))
    net.impair("loss 0%", ("b", "d"), ("d", "b"))
    net.wait_for_ways(bd="active")


def test_forwarding_goes_on_through_restarts():
    """The path fills its links, so a head that did not find it again could not signal another."""
    net = keep(Paths(CHAIN))
    net.ask(net.east("bandwidth 9mbit"), net.extra(1, "bandwidth 1mbit"))
    net.start()
    held = {"a": (0, 10e6), "b": (2, 10e6), "d": (2, 0)}
    net.wait_for_holdings(**held)
    flow = keep(Flow(net))
    first = flow.flows_now()

    net.daemons["b"].stop()
    net.wait_for_ways(bd="doubted")
    net.daemons["b"].start()
    net.wait_for_ways(bd="active")
    for node, how in ("a", signal.SIGTERM), ("d", signal.SIGKILL):
        net.daemons[node].stop(how)
        net.daemons[node].start()
    net.wait("the sweeps", lambda: all("recovery is over" in daemon.log()
                                       for daemon in net.daemons.values()))
    net.wait_for_ways(bd="active")
    net.wait_for_holdings(**held)
    flow.check_none_lost_since(first)


def test_a_waiting_lsp_takes_nothing_when_neighbours_restart_together():
    net = keep(Paths([("h1", "a"), ("a", "b"), ("b", "c"), ("c", "d"), ("d", "h2")]))
    net.ask(net.east("bandwidth 8mbit"))
    net.start({("a", "b"): "bandwidth 20mbit", ("b", "c"): "bandwidth 20mbit"})
    flow = keep(Flow(net))
    first = flow.flows_now()
    net.ask(net.extra(1, "bandwidth 5mbit"), head="b")
    net.wait("a refusal", lambda: "2mbit is left" in net.daemons["b"].lsp("x1")["reason"])
    for nodes in "c", "ab":
        for node in nodes:
            net.daemons[node].stop()
        for node in nodes:
            net.daemons[node].start()
        net.wait("the sweeps", lambda: all("recovery is over" in net.daemons[node].log()
                                           for node in nodes))
        net.wait_for_holdings(a=(0, 8e6), b=(1, 8e6), c=(1, 8e6), d=(1, 0))
    flow.check_none_lost_since(first)


def test_nothing_is_left_of_500_adds_and_deletes():
    net, dice = keep(Paths()), random.Random(ksft.SEED)
    net.start()
    lsps = {"a": {}, "b": {}}
    for turn in range(20):
        head = "ab"[turn % 2]
        for number in dice.sample(sorted(lsps[head]), len(lsps[head]) * 2 // 3):
            del lsps[head][number]
        for number in range(25 * turn, 25 * turn + 25):
            lsps[head][number] = net.extra(number, f"bandwidth {dice.randrange(1, 100)}kbit " +
                                           dice.choice(["", "protect", "split lcm"]),
                                           dice.choice("cde"))
        victim = {7: "b", 12: "c"}.get(turn)
        if victim:
            net.daemons[victim].stop()
        net.ask(*lsps[head].values(), head=head)
        if victim:
            net.daemons[victim].start()
        if turn % 5 == 4:
            net.wait("all paths", lambda: all(lsp["state"] == "up" for node in lsps
                                              for lsp in net.daemons[node].show("lsp")))
    for head in lsps:
        net.ask(head=head)
    net.wait_for_holdings()
    for node, daemon in net.daemons.items():
        equal((daemon.show("lsp transit"), net[node].show("route show proto tesigd")), ([], []))
    net.wait("the database", lambda: {link["unreserved"] for router in net.daemons["e"].show("ted")
                                      for link in router["links"]} == {10e6})


def test_it_converges_with_a_fifth_of_its_messages_lost():
    net = keep(Paths())
    core = [link for link in net.links if "h" not in "".join(link)]
    net.impair("loss 20%", *core, *(link[::-1] for link in core))
    net.ask(*(net.extra(number, "bandwidth 100kbit protect") for number in range(40)))
    net.start()
    net.wait_for_holdings(a=(0, 8e6), b=(40, 4e6), c=(40, 4e6), e=(40, 4e6), d=(80, 0))
    net.wait("all paths", lambda: all(lsp["state"] == "up" and "reason" not in lsp
                                      for lsp in net.daemons["a"].show("lsp")))
    net.ask()
    net.wait_for_holdings()


def test_state_that_is_not_refreshed_times_out():
    net = keep(Paths(CHAIN))
    for daemon in net.daemons.values():
        daemon.lines = ["rsvp hello-time 60s refresh-time 1s"]
    net.ask(net.east("bandwidth 1mbit"))
    net.start()
    net.wait_for_holdings(a=(0, 1e6), b=(1, 1e6), d=(1, 0))
    label = net["b"].tectl("label show")
    flow = keep(Flow(net))
    net.wait("more than a lifetime", lambda: flow.flows_now() > 350)
    equal(net["b"].tectl("label show"), label)

    net.daemons["d"].process.send_signal(signal.SIGSTOP)
    net.wait("the reservation to go", lambda: not net["b"].show("label"))
    net.wait_for_reason("east", "down", "")
    contains(net.daemons["a"].log(), "lsp east is down: no reservation comes from the path by")
    net.daemons["d"].process.send_signal(signal.SIGCONT)
    net.wait_for_ways(bd="active")
    net.daemons["a"].stop()
    net.wait_for_holdings()


def test_an_operators_entries_are_never_touched():
    net = keep(Paths(CHAIN))
    net["b"].tectl("label add 100 blackhole", "label add 101 blackhole")
    net["a"].tectl("route add fd99:1::/32 blackhole")
    net.daemons["b"].lines.append("labels 100 104")
    net.ask(net.east(""), net.extra(1, ""))
    net.start()
    net.wait_for_reason("x1", "down", "another owner has a route")
    flow = keep(Flow(net))
    flow.flows_now()

    def labels():
        return {path["name"]: path.get("label") for path in net.daemons["b"].show("lsp transit")}

    net.wait("both labels", lambda: all(labels().values()))
    taken = labels()["east"]
    between(taken, 102, 104)
    net["b"].tectl(f"label replace {taken} blackhole")
    net.wait("another label", lambda: labels()["east"] != taken)
    flow.flows_now()
    for node, what in ("a", "route"), ("b", "label"), ("d", "label"):
        net[node].tectl(f"{what} flush proto tesigd")
        flow.flows_now()

    net.ask(net.east(""), net.extra(1, ""), net.extra(2, ""))
    net.wait_for_reason("x2", "down", "refused by fd00::2: it has no label to give")
    net.ask()
    net.wait_for_holdings()
    equal([entry["label"] for entry in net["b"].show("label")], [100, 101, taken])
    contains(net["a"].tectl("route show"), "fd99:1::/32 blackhole\n")


ksft.main()
