#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""follow-kernel. The kernel's forwarding is off unless a case says otherwise, so a packet that is
left to the stack goes nowhere.
"""
import collections
import random
import socket
import struct

from lib import frames, ksft
from lib.following import FORWARDING, following, ip, mirrored, port_to, states
from lib.frames import V4, V6
from lib.genl import ACK, ERROR, Talker, attr, message, parse
from lib.ksft import between, contains, each, equal, keep, wait_for
from lib.labels import labelled, pop_for, push_for
from lib.monitor import Monitor
from lib.router import FAR, Router, flows, members, via


@each(V4, V6)
def test_the_kernel_s_changes_take_effect_by_themselves(family):
    router, far = following(), family.subnet(FAR)
    for change, port in [(f"route add {far} {via(family, 1)} metric 20", 1),
                         (f"route add {far} {via(family, 2)} metric 10", 2),
                         (f"route replace {far} {via(family, 3)} metric 10", 3),
                         (f"route del {far} metric 10", 1), ("link set p1 down", None),
                         (f"route add default {via(family, 4)}", 4)]:
        ip(router, family, change)
        wait_for(change, lambda: port_to(router, family) == port)
    equal(port_to(router, family, 2, 2), 2, "a connected subnet")
    router.tectl("device set follow-kernel off")
    equal((port_to(router, family), router.tectl("route show")), (None, ""))


@each(V4, V6)
def test_multipath_routes_and_nexthop_objects(family):
    router = following("algo hrw hash l3")
    hop = [f"nexthop {via(family, port)}" for port in range(5)]
    router.ip(*(f"nexthop add id {port} {via(family, port)}" for port in (1, 2, 3)),
              "nexthop add id 10 group 1,3/2",
              "nexthop add id 11 group 1/3 type resilient buckets 8",
              f"route add {family.subnet(90)} {hop[1]} {hop[2]} weight 3",
              *(f"route add {family.subnet(link)} nhid {nhid}" for link, nhid in
                [(91, 1), (92, 10), (93, 11)]))

    def targets():
        return [line.partition(" ")[2].removeprefix("algo hrw hash l3 ")
                for line in mirrored(router, family.subnet(90).partition("90")[0] + "9")[1:]]

    equal(targets(), [f"{hop[1]} {hop[2]} weight 3", via(family, 1), f"{hop[1]} weight 3 {hop[2]}",
                      f"{hop[1]} {hop[3]}"])
    contains(mirrored(router, family.subnet(90))[0], "algo hrw hash l3")
    ip(router, family, f"nexthop replace id 1 {via(family, 4)}")
    equal(targets()[1:], [via(family, 4), f"{hop[4]} weight 3 {hop[2]}", f"{hop[4]} {hop[3]}"])
    router.ip("nexthop replace id 10 group 2/3")
    equal(targets()[2], f"{hop[2]} {hop[3]}")
    ip(router, family, "nexthop del id 1")
    equal(targets()[1:], [f"{hop[2]} {hop[3]}", via(family, 3)])
    equal([port_to(router, family, link) for link in (91, 93)], [None, 3])
    router.ip("nexthop replace id 11 group 2 type resilient")
    equal(targets()[2], via(family, 2))


def test_ipv4_by_an_ipv6_gateway_and_a_next_hop_that_is_listed_twice():
    router = following()
    router.ip(f"route add {V4.subnet(90)} via inet6 {V6.addr(2, 2)} dev p2",
              f"route add {V4.subnet(FAR)} {members(V4, [1, 2, 1], [1, 1, 2])}")
    equal(mirrored(router, V4.subnet(FAR)),
          [f"{V4.subnet(FAR)} nexthop {via(V4, 1)} weight 3 nexthop {via(V4, 2)}"])
    between(collections.Counter(router.paths(flows(V4, 800)))[1], 540, 660, "flows by p1")
    equal(port_to(router, V4, 90), 2)


def inexact(family):
    """Each route, and the reason that it is listed with."""
    far, there = family.subnet(FAR), via(family, 2)
    return {**{f"{kind} {far}": kind for kind in ("blackhole", "unreachable", "prohibit", "throw")},
            f"{far} encap ip6 dst 2001:db8::7 {there}": "encap", f"{far} {there} mtu 1300": "mtu",
            f"{far} dev other": "not-port", f"{far} dev te0": "not-port",
            f"{far} nexthop {there} nexthop via {family.addr(9, 2)} dev other": "not-port",
            f"{far} nhid 1": "blackhole", f"local {far} dev lo": "local",
            f"local {family.addr(FAR, 9)} dev lo": "local",
            **{V4: {f"{far} tos 0x10 {there}": "tos",
                    f"{far} via {V4.addr(2, 1)} dev p2": "own-gateway"},
               V6: {f"{far} from {V6.subnet(7)} {there}": "from",
                    f"{far} {there} expires 900": "expires"}}[family]}


@each(V4, V6)
def test_what_cannot_be_mirrored_is_left_to_the_stack_and_not_to_the_default_route(family):
    router = following()
    ip(router, family, f"route add default {via(family, 1)}", "nexthop add id 1 blackhole")
    for route, reason in inexact(family).items():
        for verb, port, targets in ("add", None, [f"stack # {reason}"]), ("del", 1, []):
            ip(router, family, f"route {verb} {route}")
            listed = mirrored(router, family.subnet(FAR).partition("/")[0][:-1])
            equal(([line.partition(" ")[2] for line in listed], port_to(router, family),
                   port_to(router, family, 98)), (targets, port, 1), f"{verb} {route}")
    equal(router.drops(), {})


def test_ipv6_changes_that_are_about_a_part_of_a_route():
    router, far = following(), V6.subnet(FAR)
    router.ip(f"route add {far} {members(V6, [1, 2])}")
    wait_for("the route", lambda: port_to(router, V6))
    router.ip(f"route del {far} dev p2")
    wait_for("the route to go", lambda: not port_to(router, V6))
    router.ip(f"route add {far} {via(V6, 1)}")
    equal(mirrored(router, far), [f"{far} {via(V6, 1)}"])
    router.ip(f"route append {far} dev p2 pref high")
    equal(mirrored(router, far), [f"{far} stack # same-metric"])
    router.ip(f"route del {far} dev p2")
    equal(mirrored(router, far), [f"{far} {via(V6, 1)}"])


def test_an_anycast_address_that_a_socket_has_joined_is_the_router_s():
    router, join_anycast = following(), 27
    with router.socket(socket.AF_INET6, socket.SOCK_DGRAM) as member:
        member.setsockopt(socket.IPPROTO_IPV6, join_anycast,
                          V6.raw(V6.addr(2, 2)) + struct.pack("I", router.ifindex("p2")))
        mirrored(router)
        equal(port_to(router, V6, 2, 2), None)
    wait_for("the address to be the neighbour's", lambda: port_to(router, V6, 2, 2) == 2)


def test_the_kernel_judges_addresses_that_we_call_martian():
    router = following()
    router.sysctl(FORWARDING)
    router.ip(f"route add default {via(V4, 1)}")
    contains(router.tectl(f"trace iif p0 src {V4.addr(0, 2)} dst 240.0.0.1"),
             "stack reason martian")
    equal([router.port_of(V4.udp(src, dst)) for src, dst in
           [(V4.addr(0, 2), "240.0.0.1"), ("127.0.0.1", V4.addr(FAR, 9))]], [1, None])


def test_many_routes_share_a_group_of_the_largest_size():
    router = keep(Router(1))
    router.ip(*(f"nexthop add id {n} via 10.1.0.{n % 250 + 2} dev p1" for n in range(1, 257)))
    # ip has no room for a group this large.
    new_nexthop, create, nha_id, nha_group = 104, 0x400, 1, 2
    group = attr(nha_group, b"".join(struct.pack("I4x", n) for n in range(1, 257)))
    keep(Talker(router, 0)).talk(message(new_nexthop, ACK | create,
                                         bytes(8) + attr(nha_id, 999) + group))
    router.ip("route add default nhid 999",
              *(f"route add 11.{n // 256}.{n % 256}.0/24 nhid 999" for n in range(300)))
    router.tectl("device set follow-kernel on")
    equal(states(router), ("active", "active"))
    equal([line.count("nexthop") for line in mirrored(router, "11.")], [250] * 300)
    router.ip("nexthop del id 999")
    equal(mirrored(router, "11."), [])


def test_a_local_prefix_hides_the_routes_within_it():
    router = following()
    router.ip(f"route add {V6.addr(FAR, 9)} {via(V6, 1)}", f"route add default {via(V6, 1)}",
              f"route add local {V6.subnet(FAR)} dev lo", f"route add {V6.subnet(FAR)} dev p2")
    equal(mirrored(router, "2001:db8:99"),
          [f"{V6.subnet(FAR)} stack # local", f"{V6.addr(FAR, 9)}/128 stack # local"])
    router.ip(f"route del {V6.subnet(FAR)} dev p2", f"route del {V6.addr(FAR, 9)}")
    equal(mirrored(router, "2001:db8:99"), [f"{V6.subnet(FAR)} stack # local"])


def test_an_ipsec_policy_keeps_packets_from_leaving_in_the_clear():
    router = following()
    router.ip(f"route add default {via(V4, 1)}")
    policy = f"dst {V4.subnet(FAR)} dir out"
    add = f"xfrm policy add {policy} tmpl dst {V4.addr(1, 2)} proto esp mode tunnel"
    for undo in f"xfrm policy delete {policy}", "xfrm policy flush":
        router.run("ip", *add.split())
        equal(port_to(router, V4), None)
        equal((states(router), mirrored(router, V4.default)),
              (("ipsec", "ipsec"), [f"{V4.default} stack # ipsec"]))
        router.run("ip", *undo.split())
        wait_for("the mirror to return", lambda: port_to(router, V4))


def test_our_own_entries_come_first_and_requests_leave_the_mirror_alone():
    router, far = following(), V4.subnet(FAR)
    router.ip(f"route add {far} {via(V4, 1)}", f"route add {V4.addr(FAR, 7)} {via(V4, 4)}")
    router.tectl(f"route add {far} metric 4000000000 {via(V4, 2)}",
                 f"route add {far} dscp 1 {via(V4, 3)} proto kernel")
    equal([port_to(router, V4), port_to(router, V4, tos=4), port_to(router, V4, host=7)], [2, 3, 4])
    router.tectl("route flush", "route flush proto kernel")
    contains(router.refusal(f"route del {far}"), "mirrors the kernel's")
    equal("route" in router.tectl("config save proto kernel").replace("routed", ""), False)
    equal([port_to(router, V4), port_to(router, V4, tos=4)], [1, 1])


def test_routes_follow_the_ports():
    router = following()
    router.ip(f"route add default {via(V4, 1)}", f"route add {V4.subnet(FAR)} {via(V4, 2)}")
    for change, port in [("del p2", None), ("add p2", 2), ("set p2 role bridged", None),
                         ("set p2 role core", 2)]:
        router.tectl(f"port {change}")
        wait_for(change, lambda: port_to(router, V4) == port)
        equal(mirrored(router, V4.subnet(FAR)),
              [f"{V4.subnet(FAR)} {via(V4, 2) if port else 'stack # not-port'}"])
    router.ip(f"route replace {V4.subnet(FAR)} {members(V4, [2, 3])}", "addr flush dev p3")
    equal(mirrored(router, V4.subnet(FAR)), [f"{V4.subnet(FAR)} {via(V4, 2)}"])
    router.ip(V4.addr_add(3, 1, "p3"))
    contains(mirrored(router, V4.subnet(FAR))[0], "dev p3")


@each(V4, V6)
def test_a_route_with_no_live_next_hop_gives_way_to_the_kernel_s_next(family):
    router = following().core(4)
    router.sysctl({**FORWARDING,
                   f"net.ipv{family.version}.conf.all.ignore_routes_with_linkdown": 1})
    ip(router, family, f"route add {family.subnet(FAR)} {via(family, 1)} metric 1",
       f"route add {family.subnet(FAR)} {via(family, 2)} metric 2")
    router.tectl(f"label add 5 {pop_for(family)}")
    router.carrier(1, False)
    wait_for("the second route", lambda: port_to(router, family) == 2)
    equal(router.show(f"trace iif p0 src {family.addr(0, 2)} dst {family.addr(FAR, 9)}")[-1],
          {"step": "stack", "depth": 0, "reason": "no-next-hop"})
    equal(router.exchange(labelled(flows(family, 1)[0], push_for(family, 5)), port=4)[0].port, 2)
    equal(router.drops(), {})


def test_next_hops_that_stay_keep_their_flows_and_counters():
    router, far = following("algo resilient"), V4.subnet(FAR)
    router.ip(f"route add {far} {members(V4, [1, 2, 3, 4])}")
    mirrored(router)
    before = router.paths(flows(V4, 400))
    router.ip(f"route replace {far} {members(V4, [1, 3, 4])}")
    router.tectl("port add other")
    route, = (route for route in router.show("route") if route["prefix"] == far)
    equal([hop["packets"] for hop in route["nexthop"]],
          [before.count(port) for port in (1, 3, 4)])
    after = router.paths(flows(V4, 400))
    equal([old for old, new in zip(before, after) if old not in (2, new)], [])


def test_an_algorithm_is_used_where_a_route_has_what_it_needs():
    router = following("algo lcm mean 10%")
    router.tectl("port add other")
    router.ip(f"route add {V4.subnet(90)} {members(V4, [1, 2])}",
              f"route add {V4.subnet(91)} {members(V4, [1, 2, 3])}",
              f"route add {V4.subnet(92)} {members(V4, [1])} nexthop via {V4.addr(9, 2)}")

    def algos():
        return [" ".join(line.partition("nexthop")[0].split()[2:])
                for line in mirrored(router, "10.9")[1:]]

    equal(algos(), ["lcm mean 10%", "", ""])
    router.tectl("port set other rate 1mbit", "device set algo lcm")
    equal(algos(), ["lcm", "", "lcm"])
    router.tectl("port set other rate 0", "device set algo adaptive")
    equal(algos(), ["adaptive", "adaptive", ""])
    contains(router.refusal("device set algo replicate"), "cannot replicate")
    contains(router.refusal("device add te1 algo replicate"), "cannot replicate")
    equal(router.tectl("device show"), "te0 hash-seed 1 follow-kernel on algo adaptive\n")


@each("dev te0", "via 169.254.0.1 dev te0 onlink")
def test_a_route_to_the_device_still_leads_to_our_own_routes(how):
    router = following()
    if "via" in how:
        router.tectl("port set p4 role bridged")
    router.ip("link set te0 address 02:00:00:00:77:01",
              f"route add {V4.addr(FAR, 9)} {how} src {V4.addr(0, 1)}")
    mirrored(router)
    router.ip("neigh add 169.254.0.1 lladdr 02:00:00:00:77:01 dev te0")
    router.tectl(f"route add {V4.subnet(FAR)} {via(V4, 3)}", "route show")
    with router.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
        sender.sendto(b"own", (V4.addr(FAR, 9), 9))
    equal([sent.port for sent in router.read(1)], [3])


def test_the_device_s_own_subnet_leads_to_its_bridged_ports():
    router = following()
    router.ip(V4.addr_add(FAR, 1, "te0"))
    equal(mirrored(router, V4.subnet(FAR)), [f"{V4.subnet(FAR)} stack # not-port"])
    router.tectl("port set p4 role bridged", "route show")
    router.ip(f"neigh add {V4.addr(FAR, 9)} lladdr {frames.mac(4, 2)} dev te0")
    equal(port_to(router, V4), 4)


def test_each_route_is_announced_as_it_comes_changes_and_goes():
    router, prefixes = keep(Router(2)), ["0.0.0.0/0", "11.0.0.0/8", "11.0.0.0/16", "11.0.1.0/24"]
    router.ip(f"nexthop add id 1 {via(V4, 1)}", *(f"route add {one} nhid 1" for one in prefixes))
    router.sysctl({"net.ipv4.nexthop_compat_mode": 0})
    monitor = Monitor(router)

    def announced(word):
        mirrored(router)
        router.tectl("route replace 12.0.0.0/8 blackhole")
        return sorted(one for line in monitor.until("12.0.0.0/8") if word in line
                      for one in line.split() if one in prefixes)

    router.tectl("device set follow-kernel on")
    equal(announced(via(V4, 1)), sorted(prefixes))
    router.ip(f"nexthop replace id 1 {via(V4, 2)}")
    equal(announced(via(V4, 2)), sorted(prefixes))
    router.tectl("device set follow-kernel off")
    equal(announced("del"), sorted(prefixes))


def kernel_s_ports(talker, family, address, port):
    """The interfaces of the route that the kernel takes, if that only forwards."""
    get_route, fib_match, dst, src, iif, oif, multipath, unicast = 26, 0x2000, 1, 2, 3, 4, 9, 1
    reply = talker.talk(message(get_route, ACK, struct.pack(
        "BBB5xI", family.af, family.bits, family.bits, fib_match) + attr(iif, port) +
        attr(dst, family.raw(address)) + attr(src, family.raw(family.addr(0, 2)))))[0]
    if reply.kind == ERROR or reply.body[7] != unicast:
        return set()
    fields = parse(reply.body[12:])
    ports, hops = {fields[oif]} if oif in fields else set(), fields.get(multipath)
    while hops:
        ports.add(hops[4:8])
        hops = hops[struct.unpack_from("H", hops)[0]:]
    return {struct.unpack("I", port)[0] for port in ports}


def random_change(rng, family):
    prefix = rng.choice([family.default, {V4: "10.64.0.0/10", V6: "2001:db8:80::/41"}[family]] + [
        rng.choice([family.subnet(link), family.addr(link, 9)]) for link in (90, 91, 92)] * 2)
    port, nhid = rng.randint(1, 4), rng.randint(1, 6)
    route = f"{prefix} metric {rng.randint(1, 3)}"
    target = rng.choice([via(family, port), f"nhid {nhid}", "dev other",
                         members(family, rng.sample(range(1, 5), 2))] * 3 + [f"dev p{port}"])
    address = family.addr_add(port, 1, f"p{port}")
    restore = (f"{address}\nneigh replace {family.addr(port, 2)} dev p{port} "
               f"lladdr {frames.mac(port, 2)}")
    source = family.addr(port, 7)
    return rng.choices(*zip(*{
        f"route replace {route} {target}": 12, f"route del {route}": 3, f"route del {prefix}": 2,
        f"route append {route} {via(family, port)}": 3, f"route append {route} {target}": 2,
        f"route prepend {route} {target}": 2, f"route append {route} proto 9 {target}": 1,
        f"route del {prefix} {via(family, port)}": 2, f"route del {prefix} dev p{port}": 2,
        f"route replace {rng.choice(['blackhole', 'unreachable'])} {route}": 2,
        f"nexthop replace id {nhid} " + (via(family, port) if nhid < 5 else
                                         f"group {port}/{port % 4 + 1}"): 8,
        f"nexthop del id {nhid}": 1,
        # These delete routes, and IPv4 does not say which.
        f"link set p{port} down\nlink set p{port} up\n{restore}": 0.5,
        f"addr flush dev p{port} scope global\n{restore}": 0.5,
        f"{family.addr_add(port, 7, 'other')}\nroute replace {route} src {source} {target}": 1,
        f"addr del {source}/{family.link_len} dev other": 1,
        f"link del other\nlink add other up type dummy\n{family.addr_add(9, 1, 'other')}": 0.5,
    }.items()))[0]


@each(V4, V6)
@each("announced", "silent")
def test_it_agrees_with_the_kernel_through_random_changes(family, deletions):
    router, rng = following(), random.Random(ksft.SEED)
    talker, ours = keep(Talker(router, 0)), {router.ifindex(f"p{port}") for port in range(1, 5)}
    probes = [family.addr(link, host) for link in (50, 80, 90, 91, 92) for host in (8, 9)]
    counts = collections.Counter()
    # The kernel's own answer to "fibmatch" reads a nexthop group as if it held RTNL.
    ksft.excuse(r"WARNING: suspicious RCU usage(?:(?!<TASK>).)*_rtm_getroute.*?</TASK>")
    silent, compat = int(deletions == "silent"), "net.ipv4.nexthop_compat_mode"
    router.sysctl({**FORWARDING, "net.ipv6.route.skip_notify_on_dev_down": silent})
    for _ in range(25):
        changes = [random_change(rng, family) for _ in range(8)]
        router.sysctl({compat: 1 - silent})
        router.run("ip", "-force", "-b", "-", check=False, input="\n".join(changes) + "\n")
        router.sysctl({compat: 1})
        text = router.tectl("route show", *(
            f"trace iif p0 src {family.addr(0, 2)} dst {probe}" for probe in probes),
            "device set follow-kernel off", "device set follow-kernel on", "route show")
        lines = text.splitlines()
        routes = [line for line in lines if line[0] in "0123456789:"]
        ends = [line.split() for line in lines if line.startswith(("forward", "stack", "drop"))]
        for probe, end in zip(probes, ends):
            ports = kernel_s_ports(talker, family, probe, router.ifindex("p0"))
            if end[0] == "forward":
                assert router.ifindex(end[end.index("dev") + 1]) in ports, (probe, changes, text)
            else:
                # The kernel takes the first of a metric's IPv6 routes only while it scores best.
                assert end[0] == "stack" and (family is V6 or not ports or ports - ours), \
                    (probe, changes, text)
            counts[end[0]] += 1
        equal(routes[:len(routes) // 2], routes[len(routes) // 2:], f"afresh, after {changes}")
    assert counts["forward"] > 60 and counts["stack"] > 20, counts


ksft.main()
