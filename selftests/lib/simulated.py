# SPDX-License-Identifier: GPL-2.0
"""Networks of tesigd's code on a simulated clock. Times are in seconds.

Router N has the ID 0.0.0.N and the address fd00::N. A port is named after the node that it leads
to, with a number if it is not the first to do so. Its addresses are fe80::N:I, where I is its
ifindex, and 2001:db8:C::N/64 on cable C.
"""
import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Callable, Iterable, NamedTuple, Optional, TypeVar

from . import product
from .ksft import SEED

T = TypeVar("T")
DIAMOND = "a-b b-d a-c c-e e-d"


class Port(NamedTuple):
    node: "Node"
    name: str
    cable: str
    ifindex: int
    local: str
    address: str

    def set(self, **values: int) -> None:
        """The keys are those of struct port: mtu, sent, loss, jitter and muted."""
        for key, value in values.items():
            self.node.ask("set", self.name, key, value)

    def set_addresses(self, *addresses: str) -> None:
        self.node.ask("addresses", self.name, *addresses)

    def far(self) -> "Port":
        return next(port for port in self.node.world.cables[self.cable] if port != self)


class Node:
    """`links` has the words after each link's name, and `lines` the rest of the file."""

    def __init__(self, world: "World", name: str) -> None:
        self.world, self.name, self.number = world, name, len(world.nodes) + 1
        self.id, self.address = f"0.0.0.{self.number}", f"fd00::{self.number:x}"
        self.ports: dict[str, Port] = {}
        self.links: dict[str, str] = {}
        self.lines: list[str] = []
        self.lsps: dict[str, str] = {}
        self.runs = False
        self._log: list[tuple[float, str]] = []

    def ask(self, command: str, *words: object) -> Any:
        return self.world.ask(command, self.name, *words)

    def plug(self, name: str, cable: str, role: str = "core") -> Port:
        ifindex = self.ask("plug", name, cable, role)[0]["ifindex"]
        self.world.cables.setdefault(cable, [])
        subnet = list(self.world.cables).index(cable) + 1
        port = Port(self, name, cable, ifindex, f"fe80::{self.number:x}:{ifindex:x}",
                    f"2001:db8:{subnet:x}::{self.number:x}")
        port.set_addresses(f"{port.local}/64", f"{port.address}/64")
        self.ports[name] = port
        self.world.cables[cable].append(port)
        return port

    def load(self) -> None:
        """Starts its daemon, or has it read the file again."""
        self.world.file.write_text("\n".join([
            f"router-id {self.id} address {self.address}", *self.lines,
            *(f"link {port} {words}" for port, words in self.links.items()),
            *(f"lsp {name} {words}" for name, words in self.lsps.items())]))
        assert self.ask("configure", self.world.file)[0]["done"], "the file is refused"
        self.runs = True

    def kill(self) -> None:
        self.ask("kill")
        self.runs = False

    def reboot(self) -> None:
        """Its daemon ends, and its module forgets every entry."""
        self.kill()
        self.ask("wipe")

    def freeze(self, frozen: bool = True) -> None:
        """As SIGSTOP and SIGCONT do."""
        self.ask("freeze", int(frozen))

    def add_lsp(self, name: str, tail: str, words: str = "") -> None:
        """Its fec follows from its name. This takes effect at the next load()."""
        self.lsps[name] = f"to {self.world[tail].address} fec {self.world.fec(name)} {words}"

    def show(self, topic: str) -> Any:
        return self.ask("show", topic)

    def lsp(self, name: str) -> Any:
        return next(lsp for lsp in self.show("lsp") if lsp["name"] == name)

    def paths(self, name: str) -> dict[str, str]:
        """Each path's routers after the head, and its state."""
        names = {node.address: node.name for node in self.world.nodes.values()}
        return {"".join(names[hop] for hop in path["path"]): path["state"]
                for path in self.lsp(name)["paths"]}

    def neighbour(self, port: str) -> Any:
        return next(link for link in self.show("neighbour") if link["dev"] == port)

    def entries(self, table: str) -> dict[Any, list[Any]]:
        """The next hops of each of its module's "labels" or "routes"."""
        return {entry["key"]: entry["hops"] for entry in self.ask(table)}

    def history(self) -> list[tuple[float, str]]:
        self._log += [(line["time"] / 1000, line["text"]) for line in self.ask("log")]
        return self._log

    def log(self, since: float = 0) -> list[str]:
        return [text for time, text in self.history() if time >= since]


class World:
    """`cables` is like DIAMOND. No daemon runs until start()."""

    def __init__(self, cables: str = DIAMOND, seed: int = SEED) -> None:
        self.nodes: dict[str, Node] = {}
        self.cables: dict[str, list[Port]] = {}
        self.cut_cables: set[str] = set()
        # Each is called after every `step` of time.
        self.players: list[Callable[[], None]] = []
        self.step = 0.01
        self._fecs: dict[str, str] = {}
        self._folder = tempfile.TemporaryDirectory()
        self.file = Path(self._folder.name, "tesigd.conf")
        self._process = subprocess.Popen([product.generated("simulator"), str(seed)], text=True,
                                         stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.now: float = self.ask("run", 0)[0]["time"] / 1000
        for cable in cables.split():
            self.join(*cable.split("-"))

    def __enter__(self) -> "World":
        return self

    def __exit__(self, kind: Any, *_: Any) -> None:
        """The sanitizers have their last word, on leaks, as the simulator ends."""
        self._process.communicate()
        self._folder.cleanup()
        assert kind or not self._process.returncode, "the simulator has failed"

    def __getitem__(self, name: str) -> Node:
        if name not in self.nodes:
            self.nodes[name] = Node(self, name)
        return self.nodes[name]

    def ask(self, *words: object) -> Any:
        assert self._process.stdin and self._process.stdout
        print(*words, file=self._process.stdin, flush=True)
        answer = self._process.stdout.readline()
        assert answer, f"the simulator has failed at {words[:3]}"
        return json.loads(answer)

    def join(self, a: str, b: str) -> None:
        twins = sum({port.node.name for port in ports} == {a, b} for ports in self.cables.values())
        suffix = str(twins + 1) if twins else ""
        for node, peer in (a, b), (b, a):
            self[node].plug(peer + suffix, f"{a}-{b}{suffix}")
            self[node].links[peer + suffix] = "bandwidth 10mbit"

    def fec(self, name: str) -> str:
        return self._fecs.setdefault(name, f"fd99:{len(self._fecs) + 1:x}::/32")

    def set_link(self, cable: str, words: str) -> None:
        """The words of both ends, for their next load()."""
        for port in self.cables[cable]:
            port.node.links[port.name] = words

    def impair(self, cable: str, **values: int) -> None:
        for port in self.cables[cable]:
            port.set(**values)

    def cut(self, cable: str) -> None:
        self.ask("carrier", cable, 0)
        self.cut_cables.add(cable)

    def mend(self, cable: str) -> None:
        self.ask("carrier", cable, 1)
        self.cut_cables.discard(cable)

    def start(self, nodes: Optional[Iterable[str]] = None) -> None:
        for name in nodes or self.nodes:
            self[name].load()

    def run(self, seconds: float) -> None:
        left = round(seconds * 1000)
        while left:
            step = min(left, round(self.step * 1000)) if self.players else left
            self.now = self.ask("run", step)[0]["time"] / 1000
            left -= step
            for player in self.players:
                player()

    def within(self, seconds: float, what: str, condition: Callable[[], T]) -> T:
        """Runs until the condition holds. A failure has the ends of the daemons' logs."""
        end = self.now + seconds
        while not (result := condition()):
            assert self.now < end, f"{what}: not within {seconds} s\n{self.logs()}"
            self.run(max(0.01, min(1, seconds / 200)))
        return result

    def logs(self, lines: int = 8) -> str:
        return "\n".join(f"{time:.3f} {node.name}: {text}" for node in self.nodes.values()
                         for time, text in node.history()[-lines:])

    def holdings(self) -> dict[str, tuple[int, int]]:
        """The labels and the reserved bit/s of each router that has any."""
        held = {node.name: (len(node.entries("labels")),
                            sum(link.get("reserved", 0) for link in node.show("neighbour"))
                            if node.runs else 0) for node in self.nodes.values()}
        return {name: pair for name, pair in held.items() if any(pair)}

    def follow(self, node: Node, hop: Any,
               tables: Optional[dict[str, dict[Any, list[Any]]]] = None) -> Optional[list[Port]]:
        """The ports by which a packet leaves, from one next hop of a route to the router that pops
        its label. None if it is lost. `tables` may have each router's labels.
        """
        ports: list[Port] = []
        while hop["port"]:
            port = next(port for port in node.ports.values() if port.ifindex == hop["port"])
            node = port.far().node
            labels = tables[node.name] if tables else node.entries("labels")
            if (port.cable in self.cut_cables or port in ports or hop["via"] != port.far().local
                    or hop["label"] not in labels):
                return None
            ports.append(port)
            hop, = labels[hop["label"]]
        return ports

    def delivers(self, head: str, name: str) -> bool:
        """Whether each next hop that its packets take leads to the end of a path."""
        hops = self[head].entries("routes").get(self.fec(name), [])
        return bool(hops) and all(self.follow(self[head], hop) for hop in hops if not hop["backup"])
