# SPDX-License-Identifier: GPL-2.0
"""The label operations as Documentation/label-format.md defines them, to check the module by."""
import socket
import struct
from typing import NamedTuple, Optional

from .frames import V6, Family, with_checksum

HOP_BY_HOP, IPIP, IPV6 = 0, 4, 41
OPTION, SENDER = 0x3e, 1
ONWARD = SENDER  # with no label, the word marks an ICMPv6 error that travels onward
MAX_LABEL = 0xfffff
HEAD, TAIL = "2001:db8:70::a", "2001:db8:70::b"


def label_of(packet: bytes) -> int:
    return int.from_bytes(packet[:4], "big") & MAX_LABEL


def with_label(packet: bytes, label: int) -> bytes:
    return (int.from_bytes(packet[:4], "big") & ~MAX_LABEL | label).to_bytes(4, "big") + packet[4:]


def is_ipv6(packet: bytes) -> bool:
    return packet[0] >> 4 == 6


def hop_limit(packet: bytes) -> int:
    return packet[7 if is_ipv6(packet) else 8]


def with_hop_limit(packet: bytes, limit: int) -> bytes:
    if is_ipv6(packet):
        return packet[:7] + bytes([limit]) + packet[8:]
    length = (packet[0] & 15) * 4
    return with_checksum(packet[:8] + bytes([limit]) + packet[9:length], 10) + packet[length:]


def with_payload(packet: bytes, proto: int, payload: bytes) -> bytes:
    return packet[:4] + struct.pack("!HB", len(payload), proto) + packet[7:40] + payload


def with_stack(packet: bytes, words: list[int]) -> bytes:
    """The packet has no stack."""
    if not words:
        return packet
    data = struct.pack(f"!{len(words)}I", *words)
    if packet[6] == HOP_BY_HOP:
        data += bytes(-(2 + len(data)) % 8)
        proto, length, rest = packet[40], packet[41] + (2 + len(data)) // 8, packet[42:]
    else:
        proto, length, rest = packet[6], len(words) // 2, packet[40:]
        rest = bytes([1, 2, 0, 0]) * (len(words) % 2 == 0) + rest
    return with_payload(packet, HOP_BY_HOP, bytes([proto, length, OPTION, len(data)]) + data + rest)


def without_stack(packet: bytes) -> tuple[bytes, list[int]]:
    if packet[6] != HOP_BY_HOP or packet[42] != OPTION:
        return packet, []
    size = packet[43]
    words = [word for word in struct.unpack_from(f"!{size // 4}I", packet, 44) if word]
    if size % 4 == 0:
        return with_payload(packet, packet[40], packet[48 + 8 * packet[41]:]), words
    header = bytes([packet[40], packet[41] - (2 + size) // 8])
    return with_payload(packet, HOP_BY_HOP, header + packet[44 + size:]), words


class Packet(NamedTuple):
    """Its methods leave the hop limit alone."""
    data: bytes
    labelled: bool = False

    def _saved(self, clear: bool = False) -> bytes:
        bare, words = without_stack(self.data)
        word = label_of(bare) << 12
        if self.labelled:
            words.append(word)
        elif word and not clear:
            words.append(word | SENDER)
        return with_stack(bare, words)

    def push(self, label: int, clear: bool = False) -> "Packet":
        return Packet(with_label(self._saved(clear), label), True)

    def gpt(self, label: int, src: str = HEAD, dst: str = TAIL) -> "Packet":
        inner, ipv6 = self.data, is_ipv6(self.data)
        if ipv6 and not self.labelled:
            inner = with_label(self._saved(), 0)
        tos = int.from_bytes(inner[:2], "big") >> 4 & 255 if ipv6 else inner[1]
        return Packet(V6.packet(src, dst, IPV6 if ipv6 else IPIP, inner, label=label, tos=tos,
                                ttl=hop_limit(inner)), True)

    def swap(self, label: int) -> "Packet":
        return Packet(with_label(self.data, label), True)

    def pop(self) -> "Packet":
        bare, words = without_stack(self.data)
        word = words.pop() if words else SENDER
        return Packet(with_label(with_stack(bare, words), word >> 12), not word & SENDER)

    def decap(self) -> "Packet":
        inner = with_hop_limit(self.data[40:], hop_limit(self.data))
        if not is_ipv6(inner):
            return Packet(inner)
        return Packet(inner, True) if label_of(inner) else Packet(inner).pop()

    def apply(self, ops: str) -> "Packet":
        """The operations are written as for tectl."""
        packet, words = self, ops.split()
        while words:
            op = words.pop(0)
            label: Optional[int] = int(words.pop(0)) if op in ("push", "swap") else None
            if label is None:
                packet = {"pop": packet.pop, "decap": packet.decap}[op]()
            elif op == "swap":
                packet = packet.swap(label)
            elif words[:1] == ["gpt"]:
                packet, words = packet.gpt(label, words[2], words[4]), words[5:]
            else:
                clear = words[:1] == ["clear"]
                packet, words = packet.push(label, clear), words[clear:]
        return packet

    def forwarded(self) -> "Packet":
        return Packet(with_hop_limit(self.data, hop_limit(self.data) - 1), self.labelled)


def gpt(label: int, src: str = HEAD, dst: str = TAIL) -> str:
    return f"push {label} gpt src {src} dst {dst}"


def push_for(family: Family, label: int) -> str:
    """IPv4 has no flow label, so it needs a tunnel."""
    return f"push {label}" if family is V6 else gpt(label)


def pop_for(family: Family) -> str:
    return "pop" if family is V6 else "decap"


def labelled(packet: bytes, ops: str) -> bytes:
    return Packet(packet).apply(ops).data


def innermost(packet: bytes) -> bytes:
    """Without the stacks and the outer headers. The flow label is left as it is."""
    while is_ipv6(packet):
        packet = without_stack(packet)[0]
        if packet[6] not in (socket.IPPROTO_IPIP, IPV6):
            break
        packet = packet[40:]
    return packet
