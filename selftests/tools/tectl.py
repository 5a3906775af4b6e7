#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The command line: its grammar, its messages, its output and its files."""
import json
import select
import subprocess

from lib import ksft, netfilter
from lib.frames import V4
from lib.ksft import contains, equal, keep, wait_for
from lib.netns import Netns
from lib.router import FAR, Router, flows, via
from lib.saved import marked
from lib.switch import Switch, frame, station

CONFIGURATION = {
    "port": ["a role routed", "b role core rate 2500kbit", "d role bridged host-only"],
    "group": ["1 via 10.0.1.2 dev a", "2 algo resilient hash l3 nexthop via fe80::2 dev a weight 3 "
              "rate 10mbit nexthop dev b backup proto tesigd", "3 nexthop group 1 nexthop group 2",
              "4 algo adaptive gap 1500ms hash l3 nexthop dev b nexthop dev a rate 1gbit",
              "5 algo spill limit 62.5% block 1 nexthop group 4",
              "6 algo lcm congestion 90% mean 0% alpha 0.125 interval 1s nexthop dev b "
              "nexthop dev a rate 1gbit", "7 algo spill nexthop dev b"],
    "route": ["0.0.0.0/0 blackhole", "10.9.0.0/16 from 10.1.0.0/24 iif a dscp 0 metric 7 group 3",
              "10.9.1.1/32 nexthop dev a weight 2",
              "232.1.1.1/32 from 10.1.0.9/32 iif a algo replicate nexthop dev b nexthop group 4",
              "::/0 notify proto kernel",
              "2001:db8:9::/48 algo hrw nexthop via 10.0.1.2 dev a nexthop group 1",
              "2001:db8:10::/48 push 10 clear push 1048575 via fe80::2 dev b"],
    "label": ["1 pop", "2 decap pop dev a proto tesigd", "3 group 1", "4 blackhole",
              "20 nexthop swap 30 via fe80::2 dev b nexthop swap 30 push 40 gpt src fd00::1 "
              "dst fd00::2 via fe80::2 dev b backup"],
}


def bare():
    ns = keep(Netns())
    ns.ip(*(f"link add name {name} up type dummy" for name in "abcd"))
    return ns


def configured():
    ns = bare()
    ns.tectl("device add te0 hash-seed 7", *(f"{kind} add {line}" for kind, lines in
                                             CONFIGURATION.items() for line in lines))
    return ns


def test_show_prints_what_add_took():
    ns = configured()
    equal(ns.tectl("device show"), "te0 hash-seed 7\n")
    for kind, lines in CONFIGURATION.items():
        equal(ns.tectl(f"{kind} show").splitlines(), lines)
    equal(ns.tectl("group show 3"), CONFIGURATION["group"][2] + "\n")
    contains(ns.ip("link show te0"), ",UP,")


def test_other_spellings():
    ns = bare()
    ns.tectl("device add te0", "port add a rate 1.5Mbit", "port add b rate 2kbps",
             "port add c rate 5",
             "port set c rate 0", "route add default via 10.0.0.1 dev a metric 010 dscp 0x2E",
             "route add default dev a via FE80::0:1", "route add 10.1.1.1 from 0.0.0.0/0 dev a",
             "route add 10.1.1.2 dev a", "route delete 10.1.1.2/32")
    equal(ns.tectl("port", "route list").splitlines(), [
        "a role routed rate 1500kbit", "b role routed rate 16kbit", "c role routed",
        "0.0.0.0/0 dscp 46 metric 10 via 10.0.0.1 dev a", "10.1.1.1/32 dev a",
        "::/0 via fe80::1 dev a"])


def test_device_settings():
    ns = bare()
    ns.tectl("device add te0 hash-seed 1 lock-time 1.5S ageing-time 60000msec max-stations 0x10",
             "device set hello-time 250000", "port add a host-only on role bridged",
             "port add b host-only role bridged", "port set b host-only off")
    settings = "hash-seed 1 lock-time 1500ms ageing-time 60s hello-time 250ms max-stations 16"
    equal(ns.tectl("device", "port").splitlines(),
          [f"te0 {settings}", "a role bridged host-only", "b role bridged"])
    equal(ns.tectl(f"device add te1 {settings}", "device show te1"), f"te1 {settings}\n")


def test_the_netfilter_setting_is_shown_unless_it_is_auto():
    ns = bare()
    equal(ns.tectl("device add te0 hash-seed 1 netfilter on", "device", "device set netfilter off",
                   "device set lock-time 1s", "device", "device set netfilter auto", "device"
                   ).splitlines(),
          ["te0 hash-seed 1 netfilter on", "te0 hash-seed 1 lock-time 1s netfilter off",
           "te0 hash-seed 1 lock-time 1s"])
    contains(ns.run("tectl", "-s", "device").stdout, " netfilter auto")
    contains(ns.refusal("device set netfilter yes", 1), "auto, on, off")


def test_the_vrf_and_the_firewall_are_shown_in_a_comment():
    ns = bare()
    ns.ip("link add red up type vrf table 9", "link set dev a master red")
    equal(ns.tectl("device add te0 hash-seed 1", "port add a", "device", "port"),
          "te0 hash-seed 1 # vrf red\na role routed\n")
    netfilter.load(ns, forward="")
    equal(ns.tectl("device"), "te0 hash-seed 1 # vrf red firewall\n")
    equal([ns.show("device")[0][key] for key in ("vrf", "firewall")], ["red", True])
    assert ns.run("tectl", "-s", "device").stdout.endswith(" vrf red firewall\n")
    equal(ns.tectl("config save"), marked("device add te0 hash-seed 1\nport add a role routed\n"))
    equal(ns.tectl("port del a", "device"), "te0 hash-seed 1 # firewall\n")


def test_a_mirrored_route_that_is_the_stack_s_is_shown_with_its_reason():
    router = keep(Router(1))
    router.ip("link add other up type dummy")
    reasons = {"blackhole": "blackhole {}", "unreachable": "unreachable {}",
               "prohibit": "prohibit {}", "throw": "throw {}", "local": "local {} dev lo",
               "mtu": "{} dev p1 mtu 1400", "not-port": "{} dev other", "tos": "{} tos 0x10 dev p1"}
    prefixes = [V4.subnet(50 + n) for n in range(len(reasons))]
    router.ip(*(f"route add {route.format(prefix)} table main"
                for route, prefix in zip(reasons.values(), prefixes)))
    router.tectl("device set follow-kernel on", f"route add {V4.subnet(FAR)} stack")
    wait_for("the mirror", lambda: "loading" not in router.tectl("device"))
    equal(router.tectl(*(f"route show {prefix}" for prefix in prefixes)).splitlines(),
          [f"{prefix} stack proto kernel # {reason}" for prefix, reason in zip(prefixes, reasons)])
    shown = {route["prefix"]: route.get("reason") for route in router.show("route")}
    equal([shown[prefix] for prefix in (*prefixes, V4.subnet(1), V4.subnet(FAR))],
          [*reasons, None, None])


def test_json():
    ns = configured()

    def shown(*argv):
        return json.loads(ns.run("tectl", *argv).stdout)

    equal(shown("-j", "device"), [{"name": "te0", "hash-seed": 7, "lock-time": 500,
                                   "ageing-time": 300000, "hello-time": 1000,
                                   "max-stations": 65536, "follow-kernel": False,
                                   "algo": "hash-threshold", "hash": "l4", "mirror-ipv4": "off",
                                   "mirror-ipv6": "off", "netfilter": "auto", "firewall": False}])
    equal(shown("-json", "port")[1:], [
        {"iface": "b", "role": "core", "rate": 2500000, "host-only": False, "dead": False},
        {"iface": "d", "role": "bridged", "host-only": True, "link": "host", "dead": False}])
    equal(shown("-j", "group", "show", "2"), [{
        "id": 2, "algo": "resilient", "hash": "l3", "proto": "tesigd", "nexthop": [
            {"via": "fe80::2", "dev": "a", "weight": 3, "rate": 10000000, "backup": False,
             "dead": False},
            {"dev": "b", "weight": 1, "backup": True, "dead": False}]}])
    equal([{key: group[key] for key in group.keys() - {"id", "hash", "proto", "nexthop"}}
           for group in shown("-j", "group")[3:]], [
        {"algo": "adaptive", "gap": 1500}, {"algo": "spill", "limit": 62.5, "block": 1},
        {"algo": "lcm", "congestion": 90, "mean": 0, "alpha": 0.125, "interval": 1000},
        {"algo": "spill", "limit": 75, "block": 16000}])
    equal(shown("-j", "route")[:2], [
        {"prefix": "0.0.0.0/0", "metric": 0, "blackhole": True, "proto": "static"},
        {"prefix": "10.9.0.0/16", "from": "10.1.0.0/24", "iif": "a", "dscp": 0, "metric": 7,
         "group": 3, "proto": "static"}])
    equal(shown("-j", "route", "show", "proto", "tesigd"), [])
    equal(shown("-j", "route")[-1]["nexthop"][0]["op"],
          [{"push": 10, "clear": True}, {"push": 1048575}])
    equal(shown("-j", "label", "show", "proto", "tesigd"), [{
        "label": 2, "algo": "hash-threshold", "hash": "l4", "proto": "tesigd", "nexthop": [
            {"op": [{"decap": True}, {"pop": True}], "dev": "a", "weight": 1, "backup": False,
             "dead": False}]}])
    equal(shown("-j", "label")[-1]["nexthop"][1]["op"],
          [{"swap": 30}, {"push": 40, "gpt": {"src": "fd00::1", "dst": "fd00::2"}}])
    equal(shown("-jp", "route"), shown("-j", "route"))
    assert ns.run("tectl", "-j", "-p", "route").stdout.count("\n") > 20, "-p does not indent"


def test_labels_are_flushed_by_owner():
    ns = configured()
    equal(ns.tectl("label flush", "label"), CONFIGURATION["label"][1] + "\n")
    equal(ns.run("tectl", "-s", "label").stdout.splitlines()[1:],
          ["    packets 0 bytes 0", "    decap pop dev a packets 0 bytes 0"])
    equal(ns.tectl("label flush proto tesigd", "label"), "")


def test_an_owner_is_a_number_and_three_have_names():
    ns = bare()
    ns.tectl("device add te0 hash-seed 1", "group add 1 pop proto 255", "label add 1 pop proto 2",
             "label add 2 group 1 proto 0xff", "route add ::/0 proto 3 blackhole",
             "label add 3 pop proto 0")
    equal(ns.tectl("group", "route", "label").splitlines(), [
        "1 pop proto 255", "::/0 blackhole proto 3", "1 pop proto tesigd", "2 group 1 proto 255",
        "3 pop"])
    equal([label["proto"] for label in ns.show("label")], ["tesigd", "255", "static"])
    equal(ns.tectl("config save proto 255"), marked(
        "device add te0 hash-seed 1\ngroup add 1 pop proto 255\nlabel add 2 group 1 proto 255\n"))
    ns.run("tectl", "config", "apply", "-", "proto", "255", input="device use te0")
    equal(ns.tectl("route flush proto 3", "group", "route", "label show proto 2"),
          "1 pop proto tesigd\n")


def test_show_picks_routes_and_labels():
    ns = configured()
    ns.tectl("route add 10.9.0.0/16 stack proto 9")
    default, wide, host, _, default6, *_ = CONFIGURATION["route"]
    theirs = "10.9.0.0/16 stack proto 9"
    for words, lines in [
            ("route show 10.9.0.0/16", [theirs, wide]), ("route show 10.9.1.1", [host]),
            ("route show 10.9.0.0/17", []), ("route show default", [default]),
            ("route show ::/0", [default6]), ("route show fd00::/8", []),
            ("route show 10.9.0.0/16 proto 9", [theirs]),
            ("route show match 10.9.1.1", [default, theirs, wide, host]),
            ("route show match 10.8.0.0/15", [default]), ("route show match fd00::1", [default6]),
            ("route show proto static match 10.9.2.2", [default, wide]),
            ("label show 3", ["3 group 1"]), ("label show 3 proto tesigd", [])]:
        equal(ns.tectl(words).splitlines(), lines, words)
    equal(ns.show("route show 11.0.0.0/8"), [])


def test_show_picks_a_station_in_each_vlan():
    switch = keep(Switch())
    for port, number, vlan in (0, 10, -1), (1, 11, -1), (2, 10, 7):
        switch.write(port, frame("ff:ff:ff:ff:ff:ff", station(number), vlan=vlan))
    ksft.wait_for("the stations", lambda: len(switch.show("station")) == 3)
    equal([(entry["mac"], entry["vlan"], entry["dev"])
           for entry in switch.show(f"station show {station(10).upper()}")],
          [(station(10), 0, "p0"), (station(10), 7, "p2")])
    equal(switch.show(f"station show {station(12)}"), [])


def warnings(ns, text, *words):
    """Each as its place, and the rest."""
    lines = ns.run("tectl", *words, input=text).stderr.splitlines()
    return [tuple(line.removeprefix("tectl: ").split("warning: ")) for line in lines]


def stray(address, port):
    return f"gateway {address} is on none of the subnets of {port}; check the address and the port"


def test_a_gateway_outside_its_port_s_subnets_gets_a_warning():
    ns = bare()
    head = "device add te0\nport add a\nport add b\n"
    ns.tectl(head)
    ns.ip("addr add 10.0.1.1/25 dev a", "addr add 10.0.2.1/24 dev a label a:1",
          "addr add 10.0.3.1 peer 10.0.4.2 dev a", "addr add fd00::1/64 dev a nodad",
          "addr add 10.0.5.1/24 dev te0", "addr add 10.0.6.1/24 dev b label bee")
    text = head + "".join(f"label replace {n} pop via {hop}\n" for n, hop in enumerate([
        "10.0.1.127 dev a", "10.0.2.2 dev a", "10.0.4.2 dev a", "fd00::2 dev a", "fe80::2 dev b",
        "10.0.5.2 dev te0", "10.0.6.2 dev b", "10.0.1.128 dev a", "10.0.1.128 dev a",
        "10.0.2.2 dev b", "fd01::2 dev a"], 1))
    expected = [("stdin:11: ", stray("10.0.1.128", "a")), ("stdin:13: ", stray("10.0.2.2", "b")),
                ("stdin:14: ", stray("fd01::2", "a"))]
    for words in "config apply --dry-run -", "config apply -":
        equal(warnings(ns, text, *words.split()), expected, words)
    equal(warnings(ns, text.replace(head, "\n" * 3), "-b", "-"), expected)
    equal(warnings(ns, "", *"group add 1 via 10.9.0.1 dev b".split()),
          [("", stray("10.9.0.1", "b"))])
    assert "warning" not in ns.refusal("group add 1 via 10.9.0.1 dev b")
    many = "".join(f"route add 11.0.{n}.0/24 via 12.0.0.{n} dev a\n" for n in range(1, 30))
    equal(warnings(ns, head + many, "config", "apply", "-")[9:], [
        ("stdin:13: ", stray("12.0.0.10", "a")),
        ("stdin:14: ", "there are more warnings from here on, which are left out")])


def test_a_multicast_route_with_several_next_hops_and_no_algorithm_gets_a_warning():
    ns = bare()
    two = "nexthop dev a nexthop dev b"
    text = "\n".join([
        "device add te0", "port add a", "port add b", f"group add 1 {two}",
        f"route add 232.1.1.1 {two}", f"route add ff3e::/16 hash l3 {two}",
        f"route add 232.1.1.2 algo hash-threshold {two}", "route add 232.1.1.3 group 1",
        f"route add 232.1.1.4 {two} backup", f"route add 224.0.0.0/3 {two}"])
    for words in ["-b", "-"], ["config", "apply", "-"]:
        equal([(place, message.partition(" takes only one of its next hops")[0])
               for place, message in warnings(ns, text, *words)],
              [("stdin:5: ", "each packet to 232.1.1.1/32"),
               ("stdin:6: ", "each packet to ff3e::/16")])


def skips(device):
    return (f"the routes that are added to {device} skip this namespace's firewall and NAT; "
            'choose "device set netfilter on" to obey them, or "off" to skip them')


def test_ports_and_routes_that_skip_a_firewall_get_a_warning():
    ns = bare()
    equal(warnings(ns, "device add te0\nport add a\nroute add ::/0 dev a", "-b", "-"), [])
    netfilter.load(ns, postrouting="")
    for command in "port add b", "route add 10.0.0.0/8 dev a", "route replace ::/0 dev b":
        equal(warnings(ns, "", *command.split()), [("", skips("te0"))], command)
    for command in "label add 1 pop", "group add 1 dev a", "port set a rate 1mbit", "route flush":
        equal(warnings(ns, "", *command.split()), [], command)
    assert "warning" not in ns.refusal("port add b")

    route = "route replace ::/0 blackhole"
    equal(warnings(ns, "\n".join([
        "device set netfilter on", route, "device set netfilter off", route,
        "device set netfilter auto", route, route, "device add te1", "port add c", route,
        "device use te0", "device set lock-time 1s", route]), "-b", "-"),
        [("stdin:6: ", skips("te0")), ("stdin:9: ", skips("te1"))])


def test_a_configuration_that_skips_a_firewall_gets_a_warning():
    ns = bare()
    netfilter.load(ns, prerouting="")
    text = "\n".join(["device add te0", "port add a", "port add b", "device add te1",
                      "route add ::/0 blackhole", "device add te2", "label add 1 pop",
                      "device add te3", "port add c", "device set netfilter off"])
    for words in "config apply -", "config apply --dry-run -":
        equal(warnings(ns, text, *words.split()),
              [("stdin: ", skips("te0")), ("stdin: ", skips("te1"))], words)
    ns.run("nft", "flush", "ruleset")
    equal(warnings(ns, text, "config", "apply", "-"), [])


def test_a_batch_from_a_pipe_notices_a_firewall_that_comes_later():
    ns = bare()
    batch = keep(ns.started("tectl", "-b", "-"))
    print("device add te0\nport add a\nport show", file=batch.stdin, flush=True)
    equal(batch.stdout.readline(), "a role routed\n")
    netfilter.load(ns, forward="")

    def warns():
        print("route replace ::/0 dev a", file=batch.stdin, flush=True)
        return select.select([batch.stderr], [], [], 0)[0]

    wait_for("the warning", warns)
    contains(batch.stderr.readline(), skips("te0"))


def test_statistics_in_text():
    router = keep(Router(2))
    router.tectl(f"route add {V4.subnet(FAR)} nexthop {via(V4, 1)} nexthop {via(V4, 2)}")
    router.ip("link set p2 down")
    router.write(flows(V4, 3) + [V4.udp(V4.addr(0, 2), V4.addr(FAR, 9), ttl=1)])
    equal(router.run("tectl", "-s", "route").stdout.splitlines()[1:],
          [f"    {via(V4, 1)} packets 3 bytes 138", f"    {via(V4, 2)} packets 0 bytes 0 dead"])
    equal(router.run("tectl", "-s", "port").stdout.splitlines()[-2:],
          ["p2 role routed", "    rx-packets 0 rx-bytes 0 tx-packets 0 tx-bytes 0 dead"])
    stats = router.tectl("stats").splitlines()
    for line in ("icmp-sent 1 icmp-limited 0", "drop hop-limit 1", "drop martian 0",
                 "port p1 rx-packets 0 rx-bytes 0 tx-packets 3 tx-bytes 138"):
        assert f"    {line}" in stats, stats


def test_bad_usage():
    """In a namespace with no device: none of these may get as far as the kernel."""
    ns = keep(Netns())
    route = "route add 10.9.0.0/16"
    for command, message in [
        ("", "no command given"), ("-x port", "unknown option -x"), ("-d", "-d needs a value"),
        ("-n no-such-namespace port", "cannot open network namespace"),
        ("-b /no/such/file", "cannot open /no/such/file"), ("-b - port", "not both"),
        ("-b /", "Is a directory"), ("rout", 'unknown object "rout"'), ("route ad", 'no verb "ad"'),
        ("device add", "name is missing"), ("device add sixteen-letters!", "not an interface name"),
        ("device add te%d", "cannot contain"), ("device set", "nothing to set"),
        ("device use te0", "is for batches"),
        ("device set hash-seed 4294967296", "out of range (0 to 4294967295)"),
        ("device set lock-time 500", "(1ms to 3600s); a bare number is microseconds"),
        ("device set lock-time 0s", "out of range"), ("device set lock-time -1s", "not a time"),
        ("device set hello-time 9ms", "(10ms to 3600s)"),
        ("device set hello-time 1m", "not a time"),
        ("device set ageing-time 1000001s", "(100ms to 1000000s)"),
        ("device set ageing-time", "ageing time is missing"),
        ("device set lock-time 1s lock-time 2s", '"lock-time" is given twice'),
        ("device set max-stations 0", "(1 to 1048576)"),
        ("port add a host-only yes", 'unexpected "yes"'), ("station flush a", 'unexpected "a"'),
        ("port add a role x", 'unknown role "x"'), ("port add a rate 2mb", "not a rate"),
        ("port add a rate -1", "not a rate"), ("port add a rate 0.1bit", "out of range"),
        ("group add 0 dev a", "group ID 0 is out of range"), ("group add 1", "needs next hops"),
        ("group add 1 algo fast nexthop dev a", "hash-threshold, modulo"),
        ("group add 1 algo hrw", '"nexthop" must follow'),
        ("group add 1 algo lcm mean 5", '"nexthop" must follow'),
        ("group add 1 algo spill gap 1s", '"gap" belongs right after "algo adaptive"'),
        ("group add 1 algo lcm nexthop dev a alpha 1", '"alpha" belongs right after "algo lcm"'),
        ("group add 1 algo spill limit 5 limit 6 nexthop dev a", '"limit" is given twice'),
        ("group add 1 algo spill limit 101", "(0.01% to 100%)"),
        ("group add 1 algo spill limit 75%%", "not a percentage"),
        ("group add 1 algo spill limit nan", "not a percentage"),
        ("group add 1 algo spill block 0", "(1 to 16000000)"),
        ("group add 1 algo adaptive gap 50", "(1ms to 10s); a bare number is microseconds"),
        ("group add 1 algo lcm alpha 0", "(0.001 to 1)"),
        ("group add 1 algo lcm alpha 30%", "not a fraction"),
        ("group add 1 algo lcm interval 9ms", "(10ms to 60s)"),
        ("group report dev a", 'needs "load PERCENT"'), ("group report load 5", 'needs "dev PORT"'),
        ("group report dev a load 1001", "(0% to 1000%)"),
        ("group report dev a load 5 weight 2", 'unexpected "weight"'),
        ("group report dev a load 5 lifetime 500", "a bare number is microseconds"),
        ("group add 1 nexthop", 'needs "dev PORT"'),
        ("group add 1 nexthop group 2 dev a", "either"),
        ("group add 1 nexthop dev a weight 0", "(1 to 65535)"),
        ("group add 1 nexthop dev a weight 65536", "(1 to 65535)"),
        ("group add 1" + " nexthop dev a" * 257, "at most 256 next hops"),
        ("route add 10.9.0.1/16 dev a", "did you mean 10.9.0.0/16?"),
        ("route add 10.9/16 dev a", "is not like"), ("route add 10.9.0.0/33 dev a", "(0 to 32)"),
        ("route add 10.9.0.0/ dev a", "not a whole number"), (route, "needs a target"),
        (f"{route} from ::/0 dev a", "same address family"),
        (f"{route} dscp 64 dev a", "(0 to 63)"),
        (f"{route} metric -1 dev a", "not a whole number"),
        (f"{route} metric 1 metric 2 dev a", '"metric" is given twice'),
        (f"{route} via 10.0.0.1", 'needs "dev PORT"'), (f"{route} via 10.0.0 dev a", "not an IPv4"),
        (f"{route} dev a blackhole", 'unexpected "blackhole"'),
        (f"{route} dev a proto ospf", "static, kernel, tesigd"),
        ("route del 10.9.0.0/16 dev a", 'unexpected "dev"'),
        ("route flush all", 'unexpected "all"'), ("route flush 10.0.0.0/8", "unexpected"),
        ("route flush proto 256", "owner 256 is out of range (0 to 255)"),
        ("route show match", "prefix is missing"), ("route show 10.9.0.1/16", "host bits"),
        ("route show ::/0 match ::1", 'unexpected "match"'), ("route show mtach", '"match"?'),
        *((f"route show {prefix}", "is not like") for prefix in (
            "10.09.0.0/16", "10.256.0.0/16", "1.2.3.4.5", "1.2.3.4x", "1..2.3", "1.2.3.4:80")),
        ("label show 0", "out of range"), ("stats --summary", "goes with --prometheus"),
        *((f"station show {mac}", "not a MAC address") for mac in (
            "eth0", "02:00:00:00:00", "02:00:00:00:00:011", "02:00:00:00:00:01:02")),
        ("label add 2000000 pop", "label 2000000 is out of range (1 to 1048575)"),
        ("label add 0 pop", "out of range"), ("label add 1", "a label needs a target"),
        ("label add 1 swap 1048576 dev a", "out of range"),
        ("label add 1 swap", "label is missing"),
        ("label add 1 swap dev a", "not a whole number"), ("label del 1 pop", 'unexpected "pop"'),
        ("label add 1 swap 2 clear dev a", 'unexpected "clear"'),
        ("label add 1 pop via fe80::1", 'needs "dev PORT"'),
        ("label add 1 push 2 gpt src fd00::1 dev a", 'gpt needs "src ADDRESS dst ADDRESS"'),
        ("label add 1 nexthop pop group 1", "go inside the group"),
        ("label add 1" + " pop" * 9, "at most 8 label operations"),
        ("label add 1" + " nexthop pop pop pop pop pop" * 205, "at most 1024 label operations"),
    ]:
        contains(ns.refusal(command, status=1), message)


def test_refusals_name_the_cause_and_change_nothing():
    ns = configured()
    before = ns.configuration()
    for command, message in [
        ("device add a", "an interface named a exists already"),
        ("device del a", "a: Not a teplane device"), ("-d a route", "a: Not a teplane device"),
        ("port add z", "no interface named z"),
        ("port add a rate 1", "a: Interface is already a port"),
        ("route add 10.8.0.0/16 nexthop dev a nexthop dev c",
         'tectl: c is not a port of te0; add it with "tectl port add c"\n'),
        ("route add 10.8.0.0/16 iif c dev a", "c is not a port of te0"),
        ("port del te0", "te0: This is the device itself"),
        ("route add 10.9.1.1 dev b", "10.9.1.1: Route exists"),
        ("route replace 10.9.1.1 group 9", "group 9: No such group"),
        ("route replace 10.9.1.1 via 224.0.0.1 dev a", "via 224.0.0.1: Not a neighbour's unicast"),
        ("route replace 10.9.1.1 nexthop dev b nexthop dev b", "b: Next hop is listed twice"),
        ("route replace 10.9.1.1 nexthop group 3", "group 3: Groups nest one level deep"),
        ("route add ff02::/16 dev a", "ff02::/16: Link-local multicast groups are never routed"),
        ("route add 224.0.0.5 dev a", "Link-local multicast groups are never routed"),
        *((f"{entry} algo {algo} nexthop dev b nexthop dev a",
           "a: The algorithm needs a rate, and the link has no speed")
          for algo in ("adaptive", "lcm", "spill")
          for entry in ("group replace 1", "route add 10.8.0.0/16", "label add 9")),
        ("group add 9 algo spill nexthop group 1", "group 1: The algorithm needs a rate"),
        ("label add 9 algo spill nexthop pop", "needs a rate; give the next hop one"),
        ("group add 9 algo lcm nexthop dev b", "lcm needs exactly two next hops"),
        ("group add 9 algo lcm" + "".join(f" nexthop push {n} dev b" for n in (1, 2, 3)),
         "lcm needs exactly two next hops"),
        *((f"group add 9 algo lcm {thresholds} nexthop dev b nexthop dev a rate 1",
           "The mean threshold is above the congestion threshold")
          for thresholds in ("congestion 30", "mean 61", "mean 80 congestion 70")),
        ("port set b rate 0", "b: A group needs the port's rate"),
        ("group replace 4 dev a", "A group that contains this one needs its next hops' rates"),
        ("group report via 10.0.1.2 dev a load 5", "No adaptive, lcm or spill group has this"),
        ("group report push 1 dev b load 5", "its label operations must match too"),
        ("group report pop load 5", "with a port or a group"),
        ("route del 10.9.0.0/16", "10.9.0.0/16: No such route"),
        ("group add 1 dev b", "group 1: Group exists"),
        ("-j group show 9", "group 9: No such group"), ("label show 9", "label 9: No such label"),
        ("group del 3", "group 3: Group is in use"), ("group del 2", "next hop of another group"),
        ("group replace 1 nexthop group 1", "cannot contain itself"),
        ("group replace 1 nexthop group 2", "this one is inside a group"),
        ("label add 1 decap", "label 1: Label exists"), ("label del 9", "label 9: No such label"),
        ("label replace 1 swap 1", "needs a port, unless it ends in pop or decap"),
        ("label replace 1 nexthop pop nexthop pop", "listed twice"),
        ("label replace 1" + " push 2" * 4 + " dev b", "at most 4 labels"),
        ("group replace 1" + " push 2" * 5 + " dev b", "at most 4 labels"),
        ("label replace 1 push 2 gpt src fd00::1 dst fe80::1 dev b", "dst fe80::1: A tunnel's end"),
        ("label replace 1 push 2 gpt src 10.0.0.1 dst fd00::1 dev b",
         "src 10.0.0.1: A tunnel's end"),
        ("label replace 1 push 2 gpt src fd00::1 dst fd00::2 dev c", "c is not a port"),
        ("route replace 10.9.1.1 push 2 dev b", "IPv4 has no flow label; push with gpt"),
        ("route add fd00::/8 swap 2 dev b", "must push a label first"),
        ("route add fd00::/8 push 2 pop pop", "must push a label first"),
    ]:
        contains(ns.refusal(command), message)
    equal(ns.configuration(), before)


def test_choosing_the_device_and_the_namespace():
    ns = bare()
    contains(ns.refusal("route show"), 'make one with "tectl device add te0"')
    ns.tectl("device add te0", "port add a", "device add te1", "port add b", "device use te0",
             "port add c")
    contains(ns.refusal("port show", status=1), "there are 2 teplane devices; choose one with -d")
    equal(subprocess.check_output(["tectl", "-n", ns.name, "-d", "te1", "port"], text=True),
          "b role routed\n")
    equal([device["name"] for device in ns.show("-d te1 device")], ["te1"])
    result = ns.run("tectl", "-b", "-", input="device use te1\ndevice del te1\nport del a\n",
                    check=False)
    contains(result.stderr, "stdin:3: there is no interface named te1")
    equal(ns.tectl("port show"), "a role routed\nc role routed\n")


def test_help():
    ns = keep(Netns())
    for argv in ["help"], ["-h"], ["--help"], ["route", "help"]:
        contains(ns.run("tectl", *argv).stdout, "MEMBER := nexthop")
    contains(ns.run("sh", "-c", "tectl help >/dev/full", check=False).stderr, "No space left")


ksft.main()
