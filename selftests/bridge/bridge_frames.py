#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""What one switch does with stations' frames. Every port leads to hosts.

    [ te0 ] p0 .. p3
"""
import struct

from lib.frames import V6, ethernet
from lib.ksft import between, contains, each, equal, keep, main, wait_for
from lib.switch import ALL, Switch, frame, station

A, B, C = map(station, (1, 2, 3))
LONG = "lock-time 3600s"


def service_tagged(untagged, vlan):
    return untagged[:12] + struct.pack("!HH", 0x88a8, vlan) + untagged[12:]


@each(ALL, "01:00:5e:00:00:05", "33:33:ff:00:00:02", "01:80:c2:00:00:10")
def test_the_first_copy_locks_and_is_flooded(group):
    sw = keep(Switch(settings=LONG))
    equal([sw.pass_on(port, frame(group, A)) for port in (1, 2, 1)], [[0, 2, 3], [], [0, 2, 3]])
    equal(sw.tectl("station show"), f"{A} dev p1 locked\n")
    equal(sw.drops(), {"locked": 1})


def test_a_reply_follows_the_lock_and_teaches_its_source():
    sw = keep(Switch())
    sw.pass_on(0, frame(ALL, A))
    equal((sw.pass_on(2, frame(A, B)), sw.pass_on(0, frame(B, A))), ([0], [2]))
    equal(sw.stations(), {A: "p0", B: "p2"})
    equal([(port["rx-packets"], port["rx-bytes"], port["tx-packets"]) for port in sw.show("port")],
          [(2, 120, 1), (0, 0, 1), (1, 60, 2), (0, 0, 1)])


def test_a_lock_ends_and_the_station_may_move():
    sw = keep(Switch(settings="lock-time 100ms"))
    sw.pass_on(0, frame(ALL, A))
    sw.wait_for_locks()
    equal((sw.pass_on(1, frame(ALL, A)), sw.pass_on(3, frame(A, B))), ([0, 2, 3], [1]))
    sw.wait_for_locks()
    equal((sw.pass_on(2, frame(B, A)), sw.pass_on(3, frame(A, B))), ([3], [2]))


def test_a_stream_keeps_its_lock():
    sw = keep(Switch(settings="lock-time 1s"))
    sw.pass_on(1, frame(ALL, A))
    # B's locks are the clock.
    for _ in range(2):
        sw.pass_on(0, frame(ALL, B))

        def outlasted():
            equal([sw.pass_on(port, frame(ALL, A)) for port in (1, 2)], [[0, 2, 3], []])
            return not sw.show("station")[1]["locked"]
        wait_for("a lock time", outlasted)


def test_a_lock_outlasts_its_port():
    sw = keep(Switch(settings=LONG))
    sw.pass_on(0, frame(ALL, A))
    sw.tectl("port del p0")
    equal((sw.pass_on(1, frame(ALL, A)), sw.stations()), ([], {}))


def test_with_no_switch_to_ask_an_unknown_destination_is_flooded():
    sw = keep(Switch(settings=LONG))
    equal([sw.pass_on(port, frame(B, A)) for port in (0, 1)], [[1, 2, 3], []])
    equal((sw.stats()["path-requests"], sw.drops()), (0, {"locked": 1}))


def test_frames_that_go_nowhere():
    sw = keep(Switch())
    sw.pass_on(0, frame(ALL, A))
    sw.ip("link set p0 mtu 1000", f"link set te0 address {C}")
    for port, sent in [(0, frame(A, B)), (1, frame(A, ALL)), (1, frame(ALL, "01:00:5e:00:00:01")),
                       (1, frame(A, "00:00:00:00:00:00")), (1, frame("00:00:00:00:00:00", B)),
                       (1, frame(A, C)), (1, frame(ALL, C)), (1, frame(A, B, bytes(1005)))]:
        equal(sw.pass_on(port, sent), [], sent[:14].hex())
    equal(sw.pass_on(1, frame(A, B, bytes(1000))), [0])
    equal(sw.drops(), {"same-port": 1, "martian": 5, "locked": 1, "too-big": 1})


def test_a_flood_that_is_too_big_for_a_port_draws_no_error():
    sw = keep(Switch())
    sw.sysctl({"net.ipv6.conf.te0.disable_ipv6": 0})
    sw.ip("link set p0 mtu 1300", V6.addr_add(0, 1, "te0"),
          f"neigh add {V6.addr(0, 2)} lladdr {B} dev te0")
    sw.tectl(f"route add {V6.subnet(0)} dev te0")
    packet = V6.udp(V6.addr(0, 2), "ff0e::9", data=bytes(1400))
    equal(sw.pass_on(1, ethernet("33:33:00:00:00:09", B, packet)), [2, 3])
    equal((sw.drops(), sw.stats()["icmp-sent"]), ({"too-big": 1}, 0))


def test_link_local_frames_are_not_forwarded():
    sw = keep(Switch())
    equal([sw.pass_on(0, frame(f"01:80:c2:00:00:0{x:x}", A)) for x in range(16)], [[]] * 16)
    equal((sw.stations(), sw.drops()), ({}, {}))


def test_stations_are_keyed_by_vlan():
    sw = keep(Switch(settings=LONG))
    equal([sw.pass_on(0, frame(ALL, A)), sw.pass_on(1, frame(ALL, A, vlan=10)),
           sw.pass_on(2, service_tagged(frame(ALL, A, vlan=7), 10))],
          [[1, 2, 3], [0, 2, 3], [0, 1, 3]])
    priority = 5 << 13
    equal([sw.pass_on(3, sent) for sent in (
        frame(A, B), frame(A, B, vlan=priority), frame(A, B, vlan=priority | 10),
        service_tagged(frame(A, B), 10), frame(A, B, vlan=11))], [[0], [0], [1], [2], [0, 1, 2]])
    equal([line for line in sw.tectl("station show").splitlines() if A in line],
          [f"{A} dev p0 locked", f"{A} vlan 10 dev p1 locked",
           f"{A} vlan 10 protocol 802.1ad dev p2 locked"])


def test_stations_age_unless_unicast_uses_them():
    sw = keep(Switch(settings="lock-time 10ms ageing-time 1s"))
    for port, mac in enumerate([A, B, C]):
        sw.pass_on(port, frame(ALL, mac))
    sw.pass_on(3, frame(ALL, station(4)))

    def only_the_used_are_left():
        equal(sw.pass_on(0, frame(B, A)), [1])
        return len(sw.stations()) <= 2
    wait_for("the idle stations to age", only_the_used_are_left)
    equal(sw.stations(), {A: "p0", B: "p1"})
    wait_for("the rest to age", lambda: not sw.stats()["stations"])


@each("station flush", "port del p0", "port set p0 role routed", "carrier", "link set te0 down",
      f"link set te0 address {A}")
def test_stations_go(how):
    sw = keep(Switch(settings="lock-time 1ms"))
    sw.pass_on(0, frame(ALL, A))
    sw.pass_on(1, frame(ALL, B))
    sw.wait_for_locks()
    if how == "carrier":
        sw.carrier(0, False)
    else:
        (sw.ip if how.startswith("link") else sw.tectl)(how)
    left = {} if how in ("station flush", "link set te0 down") else {B: "p1"}
    wait_for("the station to go", lambda: sw.stations() == left)
    equal(sw.stats()["stations"], len(left))


def test_a_device_that_is_down_switches_nothing():
    sw = keep(Switch())
    sw.ip("link set te0 down")
    equal((sw.pass_on(0, frame(ALL, A)), sw.links(), sw.drops()), ([], ["down"] * 4, {}))
    sw.ip("link set te0 up")
    equal(sw.pass_on(0, frame(ALL, A)), [1, 2, 3])


def test_only_a_bridged_port_is_promiscuous():
    sw = keep(Switch())
    sw.tectl("port set p1 role core", "port del p2")
    for port, count in enumerate([1, 0, 0]):
        contains(sw.run("ip", "-d", "link", "show", f"p{port}").stdout, f"promiscuity {count}")
    equal(sw.pass_on(0, frame(ALL, A)), [3])


def test_a_full_table_floods_to_its_own_hosts_alone_and_not_without_end():
    sw = keep(Switch(settings="max-stations 1", switches=(2, 3)))
    equal([sw.pass_on(port, frame(ALL, mac)) for port, mac in [(0, A), (1, B), (2, C)]],
          [[1, 2, 3], [0], []])
    equal((sw.pass_on(1, frame(A, B)), sw.drops()), ([0], {"table-full": 2}))
    between(len(sw.write(1, *[frame(ALL, B)] * 3000).take()), 99, 1000, "floods let through")
    sw.tectl("device set max-stations 2")
    equal(sw.pass_on(1, frame(ALL, B)), [0, 2, 3])


if __name__ == "__main__":
    main()
