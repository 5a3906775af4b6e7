# SPDX-License-Identifier: GPL-2.0
"""Seeded netlink requests. They draw on few names, so most are sound and they meet each other."""
import random
from typing import Any, Callable, Sequence

from .chance import Chance
from .frames import V4, V6
from .genl import ALONE, CHANGES, LISTS, UAPI, attr, attrs, in_batch
from .labels import HEAD, TAIL
from .random_frames import FAR, LABELS

Values = dict[str, Any]
ALGOS = [name[5:] for name in UAPI if name.startswith("ALGO_")]
SETTINGS = {"ADAPTIVE": ["GAP"], "SPILL": ["LIMIT", "BLOCK"], "LCM": ["ALPHA", "INTERVAL"]}
# What builds outweighs what clears, or the tables would mostly be empty.
WEIGHTS: dict[str, float] = {
    "GROUP_REPLACE": 15, "ROUTE_REPLACE": 30, "LABEL_REPLACE": 25, "PORT_ADD": 6,
    "LOAD_REPORT": 6, "ROUTE_DEL": 3, "GROUP_DEL": 2, "GROUP_ADD": 2, "TRACE_GET": 10,
    "DEVICE_SET": 3, "PORT_REPLACE": 2, "PORT_FLUSH": 0.5}
# With its device gone, a run would do nothing more.
COMMANDS = [cmd for cmd in [*CHANGES, *LISTS, "TRACE_GET"] if cmd != "DEVICE_DEL"]
IN_BATCHES = [cmd for cmd in COMMANDS if cmd in CHANGES and cmd not in ALONE]
EDGES = [0, 1, 255, 256, 65535, 65536, 1048575, 1048576, 2 ** 31, 2 ** 32 - 1]


class RandomRequests(Chance):
    """`ports` are the ifindexes of links 0, 1 and so on. `peer` is the neighbours' host number."""

    def __init__(self, seed: int, device: int, ports: Sequence[int], peer: int = 2) -> None:
        self.rng, self.device, self.ports, self.peer = random.Random(seed), device, ports, peer

    def some(self, one_in: int, **values: Any) -> Values:
        return {name: value for name, value in values.items() if self.sometimes(one_in)}

    def op(self) -> Values:
        kind = self.rng.choice(["PUSH", "PUSH_CLEAR", "PUSH_GPT", "SWAP", "POP", "DECAP"])
        op: Values = {"OP_KIND": UAPI[f"OP_{kind}"]}
        if kind not in ("POP", "DECAP"):
            op["LABEL"] = self.rng.choice(LABELS)
        if kind == "PUSH_GPT":
            op.update(SRC=V6.raw(HEAD), DST=V6.raw(self.rng.choice([TAIL, V6.addr(FAR[0], 1)])))
        return op

    def path(self) -> Values:
        rng = self.rng
        if self.sometimes(8):
            return self.group()
        ops = [self.op() for _ in range(rng.choice([0, 0, 0, 0, 0, 1, 1, 2]))]
        if self.sometimes(12):
            return {"OP": ops} if ops else {"PORT": self.device}
        link, family = rng.randrange(len(self.ports)), rng.choice([V4, V6])
        # Host 3 never answers.
        via = family.raw(family.addr(link, 3 if self.sometimes(8) else self.peer))
        return {"OP": ops, "PORT": self.ports[link], **({} if self.sometimes(8) else {"VIA": via})}

    def rate(self) -> bytes:
        return self.rng.choice([1, 10 ** 4, 10 ** 7, 2 ** 64 - 1]).to_bytes(8, "little")

    def hops(self) -> Values:
        rng = self.rng
        algo = rng.choice(ALGOS)
        hops = [{**self.path(), "RATE": self.rate(),
                 **self.some(5, WEIGHT=rng.choice([2, 65535]), BACKUP=b"")}
                for _ in range(2 if algo == "LCM" else rng.randint(1, 3))]
        return {"ALGO": UAPI[f"ALGO_{algo}"], "HOP": hops, **self.some(4, HASH=UAPI["HASH_L3"]),
                **self.some(2, **dict.fromkeys(SETTINGS.get(algo, []), rng.choice([10, 10000])))}

    def group(self) -> Values:
        return {"GROUP": self.rng.randint(1, 6)}

    def label(self) -> Values:
        return {"LABEL": self.rng.choice(LABELS)}

    def owner(self) -> Values:
        return self.some(3, OWNER=self.rng.choice([0, 1, 2, 255]))

    def match(self) -> Values:
        rng, family = self.rng, self.rng.choice([V4, V6])
        dst, length = rng.choice([(family.addr(rng.choice(FAR), 0), family.link_len)] * 6 + [
            (family.addr(rng.choice(FAR), 9), family.bits), (family.group, family.bits),
            (family.addr(0, 0), family.link_len), (family.default[:-2], 0)])
        return {"DST": family.raw(dst), "DST_LEN": length, **self.some(
            12, SRC=family.raw(family.addr(0, 2)), IIF=rng.choice(self.ports), DSCP=0, METRIC=1)}

    def prefix_filter(self) -> Values:
        prefix = {name: value for name, value in self.match().items() if name.startswith("DST")}
        return {**prefix, **self.some(2, COVERING=b"")} if self.sometimes(2) else {}

    def target(self) -> Values:
        if self.sometimes(8):
            return {"ACTION": UAPI[self.rng.choice(["ACTION_BLACKHOLE", "ACTION_NOTIFY"] * 2 +
                                                   ["ACTION_STACK"])]}
        return {**(self.group() if self.sometimes(4) else self.hops()),
                **self.some(20, CHECK_ONLY=b"")}

    def port(self) -> Values:
        return {"PORT": self.rng.choice(self.ports)}

    def role(self) -> Values:
        return {"ROLE": UAPI["ROLE_" + self.rng.choice(["ROUTED", "CORE", "CORE", "BRIDGED"])],
                **self.some(5, RATE=self.rate(), HOST_ONLY=self.rng.randrange(2))}

    def settings(self) -> Values:
        return self.some(3, HASH_SEED=self.rng.getrandbits(32), LOCK_TIME=200, AGEING_TIME=100,
                         HELLO_TIME=self.rng.choice([50, 1000]),
                         MAX_STATIONS=self.rng.choice([1, 10, 1000]),
                         FOLLOW_KERNEL=self.rng.choice([0, 1, 1]),
                         NETFILTER=self.rng.randrange(3),
                         ALGO=UAPI["ALGO_" + self.rng.choice(ALGOS)])

    def packet(self) -> Values:
        rng, family = self.rng, self.rng.choice([V4, V6])
        return {"IIF": rng.choice([*self.ports, self.device]), "SRC": family.raw(family.addr(0, 2)),
                "DST": family.raw(rng.choice([family.addr(rng.choice(FAR), 9), family.group])),
                "OP": [self.op() for _ in range(rng.choice([0, 0, 1, 1, 2]))],
                **self.some(3, PROTO=rng.choice([0, 1, 4, 41, 43, 44, 58]), HOP_LIMIT=1,
                            SPORT=rng.randrange(65536), LENGTH=rng.choice([0, 1500, 16384]))}

    def report(self) -> Values:
        return {"HOP": self.path(), "LOAD": self.rng.randrange(100001), **self.some(2, LIFETIME=50)}

    def _parts(self, cmd: str) -> list[Callable[[], Values]]:
        thing, verb = cmd.split("_")
        if thing == "TRACE":
            return [self.packet]
        if cmd == "ROUTE_GET":
            return [self.owner, self.prefix_filter]
        if verb in ("GET", "FLUSH", "RESET"):
            return [self.owner] if thing in ("ROUTE", "LABEL") or cmd == "GROUP_FLUSH" else []
        key, *rest = {"DEVICE": [self.settings], "LOAD": [self.report],
                      "PORT": [self.port, self.role], "GROUP": [self.group, self.hops, self.owner],
                      "ROUTE": [self.match, self.target, self.owner],
                      "LABEL": [self.label, self.target, self.owner]}[thing]
        return [key] if verb == "DEL" else [key, *rest]

    def _draw(self, commands: list[str]) -> tuple[str, Values]:
        cmd = self.rng.choices(commands, [WEIGHTS.get(name, 1) for name in commands])[0]
        return cmd, {name: value for part in self._parts(cmd) for name, value in part().items()}

    def request(self) -> tuple[str, bytes]:
        cmd, values = self._draw(COMMANDS)
        return cmd, attrs(DEVICE=self.device, **values)

    def batch(self) -> list[bytes]:
        """It is short, as one refusal refuses all."""
        drawn = [self._draw(IN_BATCHES) for _ in range(self.rng.randint(1, 5))]
        return [in_batch(cmd, attrs(DEVICE=self.device, **{
            name: value for name, value in values.items() if name != "CHECK_ONLY"}))
            for cmd, values in drawn]

    def damaged(self, payload: bytes) -> bytes:
        """Every length, type and value starts at a multiple of 2 bytes, and most at one of 4."""
        rng = self.rng
        at = rng.randrange(0, len(payload), 4)
        return rng.choice([
            payload[:at] + rng.choice(EDGES).to_bytes(4, "little") + payload[at + 4:],
            payload[:at] + bytes([rng.randrange(64)]) + payload[at + 1:],
            payload[:at + 2] + bytes([rng.randrange(100)]) + payload[at + 3:],
            payload[:at + rng.randrange(4)],
            payload + payload[at:],
            payload + attr(rng.randrange(100), rng.randbytes(rng.choice([0, 4, 4, 8, 16])))])
