#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Hellos and repairs, frame by frame. The test plays the other switches.

    hosts --- p0, p1 [ te0 ] p2, p3 === switches
"""
import os
import random
import select
import time

from lib.control import (CHECK, FORGET, GROUP, HELLO, NOBODY, REPLY, REQUEST, Control, marked,
                         read_control)
from lib.ksft import between, each, equal, keep, main, wait_for
from lib.rate_limit import RateLimit
from lib.switch import ALL, HOUR, Switch, frame, peer, station

A, B, C = map(station, (1, 2, 3))
LONG = "lock-time 3600s"


def switch(settings=LONG):
    return keep(Switch(settings=settings, switches=(2, 3)))


def test_the_layout_of_a_hello():
    sw = keep(Switch(1, "hello-time 10ms"))
    wait_for("a hello", lambda: select.select(sw.taps, [], [], 0)[0])
    sent = os.read(sw.taps[0], 99)
    own, hello = sw.id.replace(":", ""), read_control(sent)
    equal(sent[:6].hex() + sent[12:].hex(),
          f"037465706c6e 88b5 0003 {own} 000000000000 01 00 0000 {own} {hello.sequence:08x} 01 "
          f"000000 {sw.ifindex('p0'):08x} 0000000a 00000000 0000".replace(" ", ""))
    equal(sw.show("device")[0]["switch"], sw.id)


def test_a_link_opens_only_when_each_end_hears_the_other():
    sw = keep(Switch())
    sw.write(1, Control(HELLO, origin=peer(1), sequence=5000, interval=HOUR))
    equal(sw.poll().hellos[1].destination, peer(1), "the answer")
    between(sw.hellos[1].echo, 5000, 6000, "the echo")
    equal((sw.links()[1], sw.pass_on(0, frame(ALL, A)), sw.pass_on(1, frame(ALL, B))),
          ("greeting", [2, 3], []))
    sw.greet(1)
    equal((sw.links()[1], sw.show("port")[1]["peer"], sw.pass_on(1, frame(ALL, B))),
          ("switch", peer(1), [0, 2, 3]))
    # It has stopped hearing us.
    sw.write(1, Control(HELLO, origin=peer(1), interval=HOUR))
    wait_for("its stations to go", lambda: sw.stations() == {A: "p0"})
    equal((sw.links()[1], sw.drops()), ("greeting", {"blocked": 1}))


def test_a_silent_link_stays_shut_until_a_host_talks_on_it():
    sw = keep(Switch())
    sw.greet(1, interval=100)
    wait_for("silence", lambda: sw.links()[1] == "silent")
    equal((sw.poll().hellos[1].destination, sw.pass_on(0, frame(ALL, A))), (NOBODY, [2, 3]))
    equal(sw.pass_on(1, frame(ALL, B)), [])
    wait_for("a host port", lambda: sw.links()[1] == "host")
    equal(sw.pass_on(1, frame(ALL, B)), [0, 2, 3])


def test_traffic_stands_in_for_lost_hellos_for_a_while():
    sw = keep(Switch())
    sw.pass_on(0, frame(ALL, A))
    start = time.monotonic()
    sw.greet(1, interval=250)
    wait_for("the link to shut", lambda: not sw.pass_on(1, frame(A, B)))
    assert time.monotonic() - start > 20 * 0.25, "it shut while the grace lasted"


def test_of_two_ports_that_hear_each_other_one_is_shut():
    sw = keep(Switch(settings="hello-time 3600s"))
    sw.write(1, sw.hellos[0]).write(0, sw.hellos[1]).write(3, sw.hellos[3])
    equal((sw.links(), sw.pass_on(2, frame(ALL, A))), (["host", "looped", "host", "looped"], [0]))


def test_a_request_is_flooded_in_place_of_the_frame_and_a_reply_sets_it_free():
    sw = switch()
    held = [frame(B, A, b"%d" % n, vlan=10) for n in range(5)]
    equal(sw.write(0, *held).take(), [])
    asked = Control(REQUEST, A, B, vlan=10, origin=sw.id)
    equal({(port, control._replace(sequence=1)) for port, control in sw.take_controls(REQUEST)},
          {(2, asked), (3, asked)})
    reply = Control(REPLY, B, A, vlan=10)
    equal(sw.write(3, reply).take(), [(3, sent) for sent in held])
    equal(sw.take_controls(REPLY), [(2, reply._replace(hops=254))])
    equal(sw.pass_on(0, held[0]), [3])


def test_only_the_edge_switch_answers_and_a_request_teaches_nothing():
    sw = switch()
    sw.write(0, frame(ALL, A)).write(3, frame(ALL, B))
    sw.write(2, Control(REQUEST, C, B), Control(REQUEST, C, A, vlan=10, sequence=2))
    equal(([port for port, _ in sw.take_controls(REQUEST)], sw.take_controls(REPLY)), ([3, 3], []))
    replies = sw.write(2, Control(REQUEST, C, A, sequence=3)).take_controls(REPLY)
    answer = Control(REPLY, A, C, origin=sw.id, sequence=replies[0][1].sequence)
    equal((replies, sw.stations()), ([(2, answer), (3, answer)], {A: "p0", B: "p3"}))


def test_floods_are_told_apart_by_origin_and_number():
    sw = switch()
    rng, seen = random.Random(1), set()
    for newest in range(-150, 150):
        origin, number = peer(rng.randrange(3)), (newest - rng.randrange(40)) % 2 ** 32
        request = Control(REQUEST, A, B, origin=origin, sequence=number)
        port = rng.choice([2, 3])
        equal(sw.write(port, request).take_controls(REQUEST),
              [] if (origin, number) in seen else [(5 - port, request._replace(hops=254))])
        seen.add((origin, number))
    for spent in (Control(REQUEST, A, B, origin=peer(0), sequence=2 ** 32 - 1000),
                  Control(REQUEST, A, B, origin=sw.id), Control(REQUEST, A, B, hops=1)):
        equal(sw.write(2, spent).take_controls(REQUEST), [], str(spent))
    equal(sw.drops(), {"copy": 300 - len(seen) + 2})


def test_a_reply_overrides_a_lock_and_a_held_frame_may_turn_back():
    sw = switch()
    sw.write(2, frame(ALL, A)).write(3, frame(ALL, B))
    sw.carrier(3, False)
    equal(sw.pass_on(2, frame(B, A)), [])
    equal(sw.write(2, Control(REPLY, B)).take(), [(2, frame(B, A))])
    equal((sw.pass_on(2, frame(B, A)), sw.pass_on(2, frame(ALL, B))), ([2], [0, 1]))


@each(200, 0, 2 ** 31)
def test_a_reply_that_a_newer_one_has_overtaken_moves_nothing(newer):
    """The switch beyond p3 sent the older one on before it got the newer one from us, so it now
    leads to us. Leading to it in turn would make a loop.
    """
    sw = switch()
    older = [Control(REPLY, B, sequence=(newer - behind) % 2 ** 32) for behind in (1, 255)]
    sw.write(2, Control(REPLY, B, sequence=newer)).take_controls(REPLY)
    equal(sw.write(3, older[0]).take_controls(REPLY), [(2, older[0]._replace(hops=254))])
    equal(sw.stations(), {B: "p2"})

    sw.carrier(2, False)
    equal(sw.write(0, frame(B, A)).write(3, older[1]).take(), [])
    equal(sw.write(3, Control(REPLY, B, sequence=newer + 1)).take(), [(3, frame(B, A))])


def test_only_replies_of_one_switch_about_one_station_overtake_each_other():
    sw = switch()
    sw.write(2, Control(REPLY, A, sequence=8), Control(REPLY, B, sequence=9))
    sw.write(3, Control(REPLY, C, sequence=7), Control(REPLY, B, origin=peer(3), sequence=6))
    equal(sw.stations(), {A: "p2", B: "p3", C: "p3"})
    # Half of the numbers later, A's last Reply must not look like the newer one.
    sw.write(3, Control(REQUEST, B, C, sequence=2 ** 30), Control(REPLY, A, sequence=2 ** 31 + 99))
    equal(sw.stations()[A], "p3")


def test_without_a_reply_a_frame_never_turns_back():
    sw = switch()
    sw.write(2, frame(ALL, B))
    equal((sw.pass_on(2, frame(B, A)), {port for port, _ in sw.take_controls(REQUEST)}),
          ([], {2, 3}))


def test_unicast_on_a_switch_port_never_moves_a_source():
    sw = switch("lock-time 1ms")
    sw.write(0, frame(ALL, A)).write(2, frame(ALL, B))
    sw.wait_for_locks()
    equal((sw.pass_on(3, frame(A, B)), sw.pass_on(3, frame(B, A))), ([0], [2]))
    equal(sw.stations(), {A: "p0", B: "p2"})


def test_an_unanswered_frame_follows_the_tree_at_full_size():
    sw = switch()
    sent = frame(B, A, random.Random(1).randbytes(1500), vlan=10)
    out = sw.write(0, sent).take(3)
    requests = sw.take_controls(REQUEST)
    onward = marked(sent, requests[-1][1].sequence)
    equal(out, [(1, sent), (2, onward), (3, onward)])
    equal((len(requests), sw.stats()["path-requests"], sw.stats()["unanswered"]), (4, 2, 1))


def test_a_frame_on_a_tree_is_taken_from_the_parent_alone():
    sw = switch()
    sent = frame(B, A)
    sw.write(2, Control(REQUEST, A, B, sequence=7))
    # Knowing the station by now changes nothing.
    sw.write(1, frame(ALL, B)).take()
    equal(sw.write(2, marked(sent, 7)).take(), [(0, sent), (1, sent), (3, marked(sent, 7))])
    for port, stray in [(3, marked(sent, 7)), (2, marked(sent, 8)), (0, marked(sent, 7)),
                        (2, marked(frame(B, A, vlan=10), 7))]:
        equal(sw.pass_on(port, stray), [])
    equal(sw.drops(), {"copy": 2, "not-switch": 1, "bad-control": 1})


def test_a_copy_is_locked_out_for_as_long_as_its_link_is_slow():
    sw = switch("lock-time 1ms")
    hello = sw.hello(3)
    sw.write(3, hello._replace(echo=(hello.echo - 30000) % 2 ** 32))
    between(sw.show("port")[3]["rtt"], 30000, 31000, "the round trip")
    sw.write(0, frame(ALL, A)).wait_for_locks()
    equal((sw.pass_on(3, frame(ALL, A)), sw.pass_on(1, frame(ALL, A))), ([], [0, 2, 3]))
    sw.tectl("station flush")
    equal((sw.stations(), sw.pass_on(3, frame(ALL, A))), ({}, []))


def test_after_a_flush_unicast_does_not_teach_another_switchs_station():
    sw = switch()
    sw.write(2, frame(A, B))
    sw.tectl("station flush")
    sw.write(0, frame(ALL, A))
    equal((sw.pass_on(3, frame(A, B)), sw.stations()), ([0], {A: "p0"}))
    equal((sw.pass_on(3, frame(ALL, B)), sw.stations()), ([0, 1, 2], {A: "p0", B: "p3"}))


def test_a_check_that_comes_back_breaks_the_loop():
    sw = switch()
    sw.write(0, frame(ALL, A)).write(2, frame(A, B))
    port, check = sw.take_controls(CHECK, 1)[0]
    equal((port, check.destination, check.origin), (2, B, sw.id))
    foreign = Control(CHECK, destination=B)
    equal(sw.write(3, foreign, Control(CHECK, destination=A)).take_controls(CHECK),
          [(2, foreign._replace(hops=254))])
    sw.write(3, check)
    equal((sw.pass_on(2, frame(ALL, B)), len(sw.take_controls(REQUEST))), ([], 2))
    equal((sw.stations(), sw.stats()["loops"]), ({A: "p0"}, 1))
    # One that runs out of hops is in a loop that its origin is not on.
    sw.write(2, Control(REPLY, B)).write(3, foreign._replace(hops=1))
    equal((sw.stations(), sw.stats()["loops"]), ({A: "p0"}, 2))


def test_a_lost_link_renews_the_locked_stations():
    sw = switch()
    sw.write(0, frame(ALL, A)).write(2, frame(ALL, B), frame(A, C))
    sw.ip("link set p2 down")
    equal([(port, control.source) for port, control in sw.take_controls(REPLY)], [(3, A)])
    equal([(port, control.destination) for port, control in sw.take_controls(REQUEST)], [(3, B)])


def test_a_station_that_shows_up_by_unicast_is_forgotten_by_other_edges():
    sw = switch("lock-time 100ms")
    sw.write(1, frame(ALL, A)).write(2, frame(A, C)).write(0, frame(A, B))
    equal([(port, control.destination) for port, control in sw.take_controls(FORGET, 2)],
          [(2, B), (3, B)])
    sw.write(2, Control(FORGET, destination=C), Control(FORGET, destination=A, sequence=2))
    equal((sw.stations(), [port for port, _ in sw.take_controls(FORGET)]),
          ({B: "p0", C: "p2"}, [3, 3]))


def test_two_edge_switches_do_not_lead_to_each_other():
    sw = switch()
    sw.write(0, frame(ALL, A), frame(ALL, B))
    sw.write(2, Control(REQUEST, C, A), Control(REPLY, A, sequence=2),
             Control(REPLY, B, sequence=3))
    equal(sw.stations(), {B: "p2"})


@each("a port with no hello", "a host-only port", "a switch port that became host-only")
def test_a_host_cannot_redirect_traffic_from(where):
    sw = switch()
    hello = sw.hello(1) if where != "a port with no hello" else None
    if "became" in where:
        sw.write(1, hello)
    if hello:
        sw.tectl("port set p1 host-only")
        sw.write(1, hello)
    sw.write(0, frame(ALL, A)).write(2, frame(ALL, B))
    sw.write(1, Control(REPLY, A), Control(REPLY, B, sequence=2), Control(FORGET, destination=B),
             Control(REQUEST, C, A, sequence=3))
    equal((sw.poll().controls, sw.links()[1]), ([], "host"))
    equal((sw.pass_on(0, frame(B, A)), sw.pass_on(1, frame(A, C))), ([2], [0]))
    equal(sw.drops(), {"not-switch": 5 if hello else 4})


def test_malformed_control_frames():
    sw = switch()
    good = Control(REPLY, A)
    bad = [good._replace(**change).frame() for change in (
        {"version": 2}, {"op": 0}, {"op": 6}, {"hops": 0}, {"source": ALL}, {"source": NOBODY},
        {"vlan": 0x2000}, {"op": HELLO}, {"op": HELLO, "interval": HOUR + 1},
        {"op": HELLO, "interval": 1000, "origin": NOBODY})]
    bad += [good.frame()[:size] for size in range(14, 58)]
    bad += [frame(GROUP, A), good.frame()[:12] + b"\x81\x00\x00\x00" + good.frame()[12:]]
    equal((sw.write(2, *bad).take(), sw.controls, sw.stations()), ([], [], {}))
    equal(sw.drops(), {"bad-control": len(bad)})


def test_repairs_for_made_up_stations_are_limited_and_leave_room():
    sw = switch()
    sw.write(3, frame(ALL, B))
    sw.ip("link set p3 down")
    sw.take_controls(REQUEST)
    limit = RateLimit(rate=100, burst=100)
    sw.write(0, *(frame(station(1000 + n), A) for n in range(3000)), frame(B, A))
    allowed = limit.allowed()
    sought = {control.destination for _, control in sw.take_controls(REQUEST)}
    between(len(sought - {B}), 100, allowed, "stations sought")
    assert B in sought
    equal(sw.drops(), {"repair-limit": 3000 - len(sought - {B})})


def test_a_destination_that_another_switch_knew_is_not_made_up():
    sw = switch()
    sw.write(2, *(frame(station(1000 + n), A) for n in range(500)))
    equal((len({control.destination for _, control in sw.take_controls(REQUEST)}), sw.drops()),
          (500, {}))


def test_replies_are_limited():
    sw = switch()
    requests = [Control(REQUEST, B, A, sequence=n, hops=1).frame() for n in range(8000)]
    sw.write(0, frame(ALL, A))
    limit = RateLimit(rate=1000, burst=1000)
    sw.write(2, *requests)
    allowed = limit.allowed()
    stats = sw.stats()
    between(stats["path-replies"], 1000, min(allowed, 7999), "replies")
    equal(stats["drop"]["repair-limit"], 8000 - stats["path-replies"])


def overfill(sw, offered):
    """Offers the frames until some are refused. Returns how many were not, and in how many lots."""
    wait_for("a frame to be refused", lambda: sw.write(0, *offered).drops().get("hold-full"))
    sw.ip("link set te0 down")
    stats = sw.stats()
    rounds = stats["unanswered"] // len(set(offered)) + 1
    return stats["port"][0]["rx-packets"] - stats["drop"]["hold-full"], rounds


def test_a_repair_holds_at_most_1000_frames():
    accepted, rounds = overfill(switch(), [frame(B, A)] * 3000)
    between(accepted, 1000, 1000 * rounds, "frames")


def test_repairs_for_made_up_stations_hold_at_most_4_mib():
    accepted, rounds = overfill(switch(), [frame(station(10 + n), A, bytes(60000))
                                           for n in range(8)] * 25)
    between(accepted * 60000, 2 << 20, (4 << 20) * rounds, "bytes")


if __name__ == "__main__":
    main()
