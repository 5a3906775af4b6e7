#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Signalled paths with traffic, through cuts and restarts, in lib/lsps.py's diamond."""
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
    net.wait_for_paths(bd="active", ced="standby")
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
    net.wait_for_paths(bd="active", ced="standby")
    flow.check_none_lost_since(first)

    # The head has to be told of this cut.
    net.cut("d", "b")
    net.wait_for_paths(ced="active")
    flow.flows_now()
    net.wait_for_holdings(a=(0, 6e6), c=(1, 6e6), e=(1, 6e6), d=(1, 0))


def test_an_unprotected_path_is_signalled_again():
    net = keep(Paths())
    net.ask(net.east("bandwidth 6mbit"))
    net.start()
    net.wait_for_paths(bd="active")
    flow = keep(Flow(net))
    net.cut("d", "b")
    net.wait_for_paths(ced="active")
    flow.flows_now()
    net.cut("c", "e")
    net.wait_for_reason("east", "down", "there is no way to fd00::3")
    net.wait_for_holdings()
    equal(net["a"].tectl("route show proto tesigd"), "")

    net.mend("d", "b")
    net.mend("c", "e")
    net.wait_for_paths(bd="active")
    # This cut leaves the carrier on.
    net.impair("loss 100%", ("b", "d"), ("d", "b"))
    net.wait_for_paths(ced="active")
    flow.flows_now()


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
    net.wait_for_paths(bd="doubted")
    net.daemons["b"].start()
    net.wait_for_paths(bd="active")
    for node, how in ("a", signal.SIGTERM), ("d", signal.SIGKILL):
        net.daemons[node].stop(how)
        net.daemons[node].start()
    net.wait("the sweeps", lambda: all("recovery is over" in daemon.log()
                                       for daemon in net.daemons.values()))
    net.wait_for_paths(bd="active")
    net.wait_for_holdings(**held)
    flow.check_none_lost_since(first)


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
    net.wait("the log", lambda: "lsp east is down: no reservation comes from the path by" in
             net.daemons["a"].log())
    net.daemons["d"].process.send_signal(signal.SIGCONT)
    net.wait_for_paths(bd="active")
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
