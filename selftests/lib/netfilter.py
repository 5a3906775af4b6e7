# SPDX-License-Identifier: GPL-2.0
"""Loads and reads nftables rules, and speaks nfnetlink where starting nft would take too long."""
import re
import socket
import struct
from pathlib import Path
from typing import NamedTuple

from .frames import Family
from .genl import ACK, ERROR, NESTED, attr, message, parse
from .ksft import PATIENCE, equal, need
from .netns import Netns

HOOKS = ("prerouting", "forward", "postrouting")
HOOK_NUMBERS = dict(zip(HOOKS, (0, 2, 4)))
NETLINK_NETFILTER, QUEUE, NFTABLES = 12, 3, 10
DROP, ACCEPT = 0, 1
# Chains that are named for a kind of NAT, and not for a hook.
NAT_HOOKS = {"dstnat": "prerouting", "srcnat": "postrouting"}


def chain(name: str, rules: str, priority: int = 0) -> str:
    kind = (f"nat hook {NAT_HOOKS[name]} priority {name}" if name in NAT_HOOKS else
            f"filter hook {name} priority {priority}")
    return f"chain at_{name} {{\ntype {kind};\n{rules}\n}}\n"


def ruleset(objects: str = "", priority: int = 0, **chains: str) -> str:
    """A file for nft that replaces all rules. Each of `chains` is named for a hook or a NAT."""
    body = "".join(chain(name, rules, priority) for name, rules in chains.items())
    return f"flush ruleset\ntable inet firewall {{\n{objects}\n{body}}}\n"


def load(ns: Netns, objects: str = "", priority: int = 0, **chains: str) -> None:
    need("nft")
    ns.run("nft", "-f", "-", input=ruleset(objects, priority, **chains))


def settle(ns: Netns) -> None:
    """After a new firewall, teplane holds packets until a work item has added its hooks. Any
    "device set" adds them at once, so that a packet has been handled when its write returns.
    """
    for device in (name for name in ns.interfaces() if re.fullmatch(r"te\d", name)):
        ns.tectl(f"device use {device}", "device set hash-seed 1")


def enforce(ns: Netns, objects: str = "", priority: int = 0, **chains: str) -> None:
    load(ns, objects, priority, **chains)
    settle(ns)


def count(name: str, match: str = "", verdict: str = "") -> str:
    """A rule whose packets counted() reports."""
    return f'{match} counter {verdict} comment "{name}"\n'


def counted(ns: Netns) -> dict[str, int]:
    """The packets of each rule that has had any."""
    return {name: int(packets) for packets, name in re.findall(
        r'counter packets ([1-9]\d*) .*comment "(.*)"', ns.run("nft", "list", "ruleset").stdout)}


def ip_word(family: Family) -> str:
    return "ip" if family.version == 4 else "ip6"


def with_port(address: str, port: int) -> str:
    return f"[{address}]:{port}" if ":" in address else f"{address}:{port}"


def offloaded(ns: Netns) -> int:
    """How many connections are in a flowtable."""
    with ns.entered():
        return Path("/proc/thread-self/net/nf_conntrack").read_text().count("[OFFLOAD]")


def _request(subsystem: int, kind: int, payload: bytes, family: int = 0, resource: int = 0,
             flags: int = ACK) -> bytes:
    return message(subsystem << 8 | kind, flags, struct.pack("!BxH", family, resource) + payload)


def _word(kind: int, value: int) -> bytes:
    return attr(kind, struct.pack("!I", value))


def _talk(channel: socket.socket, request: bytes) -> None:
    """The request asks for one acknowledgement."""
    channel.send(request)
    equal(struct.unpack_from("=4xH10xi", channel.recv(4096)), (ERROR, 0), "nfnetlink's answer")


def _channel(ns: Netns) -> socket.socket:
    channel = ns.socket(socket.AF_NETLINK, socket.SOCK_RAW, NETLINK_NETFILTER)
    channel.settimeout(PATIENCE)
    return channel


def _expression(name: str, *attributes: bytes) -> bytes:
    data = attr(2 | NESTED, b"".join(attributes))
    return attr(1 | NESTED, attr(1, name.encode() + b"\0") + data)


def drop_at_once(ns: Netns, family: Family, hook: str, dport: int) -> socket.socket:
    """Adds a chain with the rule "th dport DPORT drop". Closing the socket may sleep, so that is
    left to the caller.
    """
    begin, end, new_table, new_chain, new_rule, create = 16, 17, 0, 3, 6, 0x400
    table = attr(1, b"sudden\0")
    place = attr(4 | NESTED, _word(1, HOOK_NUMBERS[hook]) + _word(2, 0))
    rule = b"".join([
        # Loads the two bytes at offset 2 of the transport header into register 1.
        _expression("payload", _word(1, 1), _word(2, 2), _word(3, 2), _word(4, 2)),
        _expression("cmp", _word(1, 1), _word(2, 0),
                    attr(3 | NESTED, attr(1, struct.pack("!H", dport)))),
        _expression("immediate", _word(1, 0), attr(2 | NESTED, attr(2 | NESTED, _word(1, DROP))))])
    channel = _channel(ns)
    _talk(channel, b"".join([
        _request(0, begin, b"", resource=NFTABLES, flags=0),
        _request(NFTABLES, new_table, table, family.af, flags=create),
        _request(NFTABLES, new_chain, table + attr(3, b"c\0") + place, family.af, flags=create),
        _request(NFTABLES, new_rule, table + attr(2, b"c\0") + attr(4 | NESTED, rule),
                 family.af, flags=create | ACK),
        _request(0, end, b"", resource=NFTABLES, flags=0)]))
    return channel


class Queued(NamedTuple):
    number: int
    hook: str
    iif: int
    oif: int
    packet: bytes


class Queue:
    """The program behind "queue num 0"."""

    def __init__(self, ns: Netns) -> None:
        config, bind, whole_packets = 2, 1, 2
        self._channel = _channel(ns)
        _talk(self._channel, _request(QUEUE, config, attr(1, struct.pack("!B3x", bind)) +
                                      attr(2, struct.pack("!IB", 0xffff, whole_packets))))

    def __enter__(self) -> "Queue":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._channel.close()

    def take(self) -> Queued:
        found = parse(self._channel.recv(1 << 17)[20:])
        number, hook = struct.unpack("!I2xB", found[1])
        iif, oif = (int.from_bytes(found.get(kind, b""), "big") for kind in (5, 6))
        return Queued(number, HOOKS[hook // 2], iif, oif, found[10])

    def answer(self, queued: Queued, verdict: int = ACCEPT, packet: bytes = b"") -> None:
        """The packet has gone on by the time this returns. `packet` replaces its bytes."""
        payload = attr(2, struct.pack("!II", verdict, queued.number))
        self._channel.send(_request(QUEUE, 1, payload + attr(10, packet) * bool(packet), flags=0))
