#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Real hosts, with TCP and its offloads, behind a stateful firewall with NAT.

    lan --- r --- wan             lan --- r1 === r2 === r3 --- wan

The LAN may connect to anywhere, and is masqueraded. The WAN may reach only a forwarded port.
"""
from lib import ksft
from lib.forwarders import FORWARDERS, Routed
from lib.frames import V4, V6
from lib.ksft import each, equal, keep
from lib.labels import gpt
from lib.netfilter import count, counted, ip_word, load, with_port
from lib.sessions import Session, is_refused
from lib.traffic import checksum_errors, reaches, send_segmented

FAMILIES = V4, V6
PUBLIC, PRIVATE = 8080, 80
SIZE = 1000000


def nftables(ns, servers, lan="lan", wan="wan"):
    load(ns, forward=f"""
        tcp flags syn tcp option maxseg size set rt mtu
        ct state established,related accept
        {count("invalid", "ct state invalid", "drop")}
        {count("outward", f'iifname "{lan}" oifname "{wan}"', "accept")}
        ct status dnat accept
        meta l4proto tcp reject with tcp reset
        drop""", srcnat=f'oifname "{wan}" masquerade', dstnat="\n".join(
        f'iifname "{wan}" tcp dport {PUBLIC} dnat {ip_word(family)} to {with_port(server, PRIVATE)}'
        for family, server in servers.items()))


def iptables(ns, servers, backend):
    for family, server in servers.items():
        ns.run(f"{ip_word(family)}tables-{backend}-restore", input=f"""\
*mangle
-A FORWARD -p tcp --tcp-flags SYN,RST SYN -j TCPMSS --clamp-mss-to-pmtu
COMMIT
*filter
:FORWARD DROP
-A FORWARD -m conntrack --ctstate ESTABLISHED,RELATED,DNAT -j ACCEPT
-A FORWARD -i lan -o wan -j ACCEPT
-A FORWARD -p tcp -j REJECT --reject-with tcp-reset
COMMIT
*nat
-A PREROUTING -i wan -p tcp --dport {PUBLIC} -j DNAT --to {with_port(server, PRIVATE)}
-A POSTROUTING -o wan -j MASQUERADE
COMMIT
""")


def check_gateway(net, family, server, public, remote, mtu):
    """`server` is the LAN's host, `public` the address that hides it, and `remote` the WAN's."""
    lan, wan = net["lan"], net["wan"]
    with Session(lan, wan, family, remote) as session:
        equal(session.seen_from(), public)
        # TCP's timestamps take 12 bytes of each segment.
        equal(session.server_mss(), mtu - family.header_len - 20 - 12)
        session.check(SIZE)
    with Session(wan, lan, family, public, PUBLIC, PRIVATE) as session:
        session.check(SIZE)
    assert is_refused(wan, lan, family, server), f"{family}: the WAN has reached the LAN"
    send_segmented(lan, wan, family, remote)
    equal([checksum_errors(lan), checksum_errors(wan)], [0, 0])


def one_router(forwarder, firewall, *arguments):
    net = keep(Routed([("lan", "r"), ("r", "wan")], {"r": forwarder}))
    net["r"].ip("link set dev wan mtu 1400")
    servers = {family: net.addr(family, "lan", "r") for family in FAMILIES}
    firewall(net["r"], servers, *arguments)
    for family in FAMILIES:
        check_gateway(net, family, servers[family], net.addr(family, "r", "wan"),
                      net.addr(family, "wan", "r"), 1400)
    return net


@each(*FORWARDERS)
def test_nftables(forwarder):
    one_router(forwarder, nftables)


@each(*FORWARDERS)
def test_iptables(forwarder):
    """The kernels that are built for the tests lack the legacy tables, and Debian's have them."""
    ksft.need("iptables-nft", "iptables-legacy")
    spare = one_router(forwarder, iptables, "nft")["lan"]
    if not spare.run("iptables-legacy", "-t", "nat", "-S", check=False).returncode:
        one_router(forwarder, iptables, "legacy")


@each("linux", "own")
def test_bridged_ports_are_filtered_as_the_device(forwarder):
    """The hosts lan and lan2 are on the switch te0, which under Linux is a bridge."""
    net = keep(Routed([("lan", "r"), ("r", "wan"), ("lan2", "r")], {"r": forwarder}))
    router = net["r"]
    if forwarder == "linux":
        router.ip("link add te0 up type bridge mcast_snooping 0", "link set lan master te0",
                  "link set lan2 master te0")
    else:
        router.tectl("route flush", "port set lan role bridged", "port set lan2 role bridged",
                     *(f"route add {family.subnet(link)} dev {port}" for family in FAMILIES
                       for link, port in enumerate(["te0", "wan"])))
    router.ip("addr flush lan", "addr flush lan2", *(f.addr_add(0, 2, "te0") for f in FAMILIES))
    net["lan2"].ip(*(family.addr_add(0, 3, "r") for family in FAMILIES))
    servers = {family: net.addr(family, "lan", "r") for family in FAMILIES}
    nftables(router, servers, lan="te0")
    for family in FAMILIES:
        check_gateway(net, family, servers[family], net.addr(family, "r", "wan"),
                      net.addr(family, "wan", "r"), 1500)
        # Under Linux, a kernel that has br_netfilter would filter these.
        if forwarder != "linux":
            reaches(net["lan"], net["lan2"], family, family.addr(0, 3))
    ksft.between(counted(router)["outward"], 4, 22, "connections from te0")


@each("push", "gpt")
def test_firewalls_at_both_ends_of_a_pair_of_paths(kind):
    """r1 hides the LAN from r3, which hides r1 from the WAN. r2 would drop all that it filtered."""
    names = ["lan", "r1", "r2", "r3", "wan"]
    net = keep(Routed(zip(names, names[1:]), dict.fromkeys(names[1:-1], "own"), inner_role="core"))
    families = FAMILIES if kind == "gpt" else [V6]
    for label, head, tail, links in (10, "r1", "r3", [3]), (20, "r3", "r1", [0, 1]):
        push = f"push {label}" if kind == "push" else gpt(
            label, net.addr(V6, head, "r2"), net.addr(V6, tail, "r2"))
        net[head].tectl(*(f"route add {family.subnet(link)} {push} {net.via(V6, head, 'r2')}"
                          for family in families for link in links))
        net["r2"].tectl(f"label add {label} swap {label + 1} {net.via(V6, 'r2', tail)}")
        net[tail].tectl(f"label add {label + 1} {'pop' if kind == 'push' else 'decap'}")
    load(net["r2"], forward=count("forward", "", "drop"))
    servers = {family: net.addr(family, "lan", "r1") for family in families}
    nftables(net["r1"], servers, wan="r2")
    load(net["r3"], srcnat='oifname "wan" masquerade', dstnat="\n".join(
        f'iifname "wan" tcp dport {PUBLIC} dnat {ip_word(f)} to {net.addr(f, "r1", "r2")}'
        for f in families), forward="""
        tcp flags syn tcp option maxseg size set rt mtu
        ct state established,related accept
        iifname "r2" oifname "wan" accept
        ct status dnat accept
        meta l4proto tcp reject with tcp reset
        drop""")
    for family in families:
        added = {"push": 8, "gpt": 40 if family is V4 else 48}[kind]
        check_gateway(net, family, servers[family], net.addr(family, "r3", "wan"),
                      net.addr(family, "wan", "r3"), 1500 - added)
    equal(counted(net["r2"]), {})
    equal([label["packets"] > SIZE / 1500 for label in net["r2"].show("label")], [True, True])


ksft.main()
