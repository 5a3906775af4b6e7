# SPDX-License-Identifier: GPL-2.0
"""Another kind of router in a simulated network, played with packets that are built here."""
import struct
from typing import Any, Optional

from . import ospf, rsvp
from .ksft import equal, keep
from .ospf import Lsa
from .rsvp import Message
from .simulated import Node, Port, World


class Player:
    """It has one port, and becomes the OSPF neighbour of the tesigd there. Its router ID is 100
    more than its node's. It acknowledges RSVP's messages if `acknowledges`, and answers Hellos if
    it has an `instance`. A test sends all else.
    """

    def __init__(self, node: Node, flow_labels: bool = True) -> None:
        self.node, self.world, self.id = node, node.world, 100 + node.number
        self.port: Port = next(iter(node.ports.values()))
        self.far = self.port.far()
        self.address, self.local = node.address, self.port.local
        self.options = ospf.OPTIONS
        self.secret = b""
        # Its TE LSA's Link State ID is not its interface's ID.
        self.link = ospf.link_tlvs(self.far.ifindex, self.far.node.number, flow_labels=flow_labels)
        self.lsas = [ospf.router_links(self.id, (self.port.ifindex, self.far.ifindex,
                                                 self.far.node.number)),
                     ospf.router_address(self.id, self.address),
                     ospf.te_link(self.id, 55, self.link)]
        self.describes, self.acknowledges = True, True
        self.instance = 0
        self.recovery: Optional[float] = None
        self.heard_lsas: list[Lsa] = []
        self.heard_ospf: list[bytes] = []
        self.heard: list[Message] = []
        self._exchange, self._signatures = 0, 0
        node.ask("play")
        self.world.players.append(self._play)

    def inject(self, protocol: int, data: bytes, src: str, dst: str, hop_limit: int,
               alert: bool = False) -> None:
        self.node.ask("inject", self.port.name, protocol, src, dst, hop_limit, int(alert),
                      data.hex())

    def send_ospf(self, kind: int, body: bytes, src: str = "",
                  dst: str = ospf.ALL_ROUTERS) -> bytes:
        data, src = ospf.packet(kind, self.id, body), src or self.local
        self._signatures += 1
        data = (ospf.signed(data, src, self._signatures, 7, self.secret) if self.secret
                else ospf.with_sum(data, src, dst))
        self.inject(ospf.OSPF, data, src, dst, 1)
        return data

    def greet(self, **how: str) -> None:
        self.send_ospf(ospf.HELLO, ospf.hello(self.far.node.number, self.port.ifindex,
                                              self.options), **how)

    def flood(self, *lsas: Lsa) -> bytes:
        return self.send_ospf(ospf.UPDATE, ospf.update(*lsas))

    def _describe(self, flags: int) -> None:
        self._exchange += 1
        self.send_ospf(ospf.DESCRIPTION, ospf.description(flags, self._exchange,
                                                          options=self.options))

    def _play_ospf(self, data: bytes) -> None:
        kind, body = data[1], data[16:int.from_bytes(data[2:4], "big")]
        self.heard_ospf.append(data)
        if kind == ospf.HELLO:
            self.greet()
        elif kind == ospf.DESCRIPTION and self.describes and body[7] & ospf.INITIAL:
            self._describe(ospf.INITIAL | ospf.MORE | ospf.MASTER)
            self._describe(ospf.MASTER)
            self.flood(*self.lsas)
        elif kind == ospf.DESCRIPTION and self.describes and body[7] & ospf.MORE:
            self._describe(ospf.MASTER)
        elif kind == ospf.UPDATE:
            self.heard_lsas += ospf.lsas_of(body)
            self.send_ospf(ospf.ACK, ospf.headers(*ospf.lsas_of(body)))

    def _play_rsvp(self, heard: Message) -> None:
        self.heard.append(heard)
        if self.acknowledges and heard[rsvp.MESSAGE_ID][4:5] == b"\1":
            self.send(rsvp.ACK, rsvp.rsvp_object(rsvp.MESSAGE_ACK, 1,
                                                 b"\0" + heard[rsvp.MESSAGE_ID][5:]))
        if self.instance and heard.kind == rsvp.HELLO and heard[rsvp.GREETING][3] == 1:
            self.send(rsvp.HELLO, rsvp.greeting(self.instance, heard.words(rsvp.GREETING)[0], False,
                                                self.recovery))

    def _play(self) -> None:
        for packet in self.node.ask("inbox"):
            data = bytes.fromhex(packet["data"])
            if packet["protocol"] == ospf.OSPF:
                self._play_ospf(data)
            else:
                self._play_rsvp(Message(data, packet["time"] / 1000, packet["dst"]))

    def send(self, kind: int, objects: bytes, data: bytes = b"", **how: Any) -> None:
        """`how` may change any of inject()'s addresses, hop limit and alert."""
        ends = kind in (rsvp.PATH, rsvp.PATH_TEAR)
        src, dst = (self.address, "fd00::3") if ends else (self.local, self.far.local)
        how = {"src": src, "dst": dst, "hop_limit": 255, "alert": ends, **how}
        self.inject(rsvp.RSVP, data or rsvp.message(kind, objects), **how)

    def take(self, kind: int, seconds: float = 0.05) -> list[Message]:
        """Runs for so long. Returns the messages of that type since the last such call."""
        self.world.run(seconds)
        taken = [heard for heard in self.heard if heard.kind == kind]
        self.heard = [heard for heard in self.heard if heard.kind != kind]
        return taken

    def one(self, kind: int, seconds: float = 0.05) -> Message:
        taken = self.take(kind, seconds)
        assert len(taken) == 1, f"{taken} of type {kind}, and {self.heard}\n{self.world.logs()}"
        return taken[0]

    def acknowledged(self) -> list[int]:
        return [struct.unpack("!I", part[8:])[0] for ack in self.take(rsvp.ACK)
                for part in ack.all(rsvp.MESSAGE_ACK)]

    def answer(self, path: Message, label: int = 500) -> dict[int, bytes]:
        """The objects of a tail's Resv for that Path, by their classes."""
        return {rsvp.SESSION: path[rsvp.SESSION],
                rsvp.HOP: rsvp.hop(self.local, path.words(rsvp.HOP)[4]),
                rsvp.TIME_VALUES: rsvp.word(rsvp.TIME_VALUES, 30000),
                rsvp.STYLE: rsvp.word(rsvp.STYLE, rsvp.SHARED_EXPLICIT),
                rsvp.FLOWSPEC: rsvp.rsvp_object(rsvp.FLOWSPEC, 2, path[rsvp.TSPEC][4:8] + b"\5" +
                                                path[rsvp.TSPEC][9:]),
                rsvp.FILTER: rsvp.rsvp_object(rsvp.FILTER, 8, path[rsvp.SENDER][4:]),
                rsvp.LABEL: rsvp.word(rsvp.LABEL, label),
                rsvp.RECORDED: rsvp.route(rsvp.RECORDED, rsvp.router_hop(self.address))}

    def complain(self, path: Message, code: int, value: int, flags: int = 0,
                 more: bytes = b"") -> None:
        """Sends a PathErr about that Path. `more` comes first."""
        self.send(rsvp.PATH_ERR, more + path[rsvp.SESSION] +
                  rsvp.error(self.address, code, value, flags) + path[rsvp.SENDER] +
                  path[rsvp.TSPEC])


class Between:
    """A tesigd between two players: p (fd00::1) - b (fd00::2) - q (fd00::3)."""

    def __init__(self, *lines: str, link: str = "", start: bool = True) -> None:
        self.world = keep(World("p-b b-q"))
        self.b = self.world["b"]
        self.b.lines = list(lines)
        self.b.links = {port: f"bandwidth 10mbit {link}" for port in "pq"}
        self.p, self.q = Player(self.world["p"]), Player(self.world["q"])
        if start:
            self.start()

    def start(self) -> None:
        self.b.load()
        self.world.run(3)
        equal([link["ospf"] for link in self.b.show("neighbour")], ["full"] * 2)

    def path(self, lsp_id: int = 1, **how: Any) -> dict[int, bytes]:
        return rsvp.path_parts(self.p.local, lsp_id, **how)

    def send_path(self, parts: dict[int, bytes], first: bytes = b"", **how: Any) -> None:
        self.p.send(rsvp.PATH, first + rsvp.joined(parts), **how)

    def send_resv(self, parts: dict[int, bytes], first: bytes = b"", **how: Any) -> None:
        self.q.send(rsvp.RESV, first + rsvp.joined(parts), **how)

    def set_up(self, parts: dict[int, bytes], label: int = 500) -> tuple[Message, Message]:
        """Returns the Path that q gets, and then the Resv that p gets."""
        self.send_path(parts)
        path = self.q.one(rsvp.PATH)
        self.send_resv(self.q.answer(path, label))
        return path, self.p.one(rsvp.RESV)

    def swaps(self) -> dict[int, int]:
        return {label: hops[0]["label"] for label, hops in self.b.entries("labels").items()}

    def reserved(self) -> int:
        return int(self.b.neighbour("q")["reserved"])
