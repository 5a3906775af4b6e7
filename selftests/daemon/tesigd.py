#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""tesigd as a program: its file, its reloads, its privileges and its ports."""
import signal
import socket
import tempfile
from pathlib import Path

from lib import ksft, product
from lib.ksft import contains, equal, keep, wait_for
from lib.lsps import CHAIN, Flow, Paths
from lib.netns import Netns
from lib.tesigd import PATIENT

HEAD = "router-id 0.0.0.1 address fd00::a\n"
LSP = "lsp east to fd00::d fec 2001:db8:d::/48"


def checker():
    ns, file = keep(Netns()), Path(keep(tempfile.TemporaryDirectory()), "f")

    def check(content):
        file.write_bytes(content if isinstance(content, bytes) else content.encode())
        result = ns.run("tesigd", "-n", "-c", "f", cwd=file.parent, check=False)
        equal(result.returncode, int(bool(result.stderr)))
        return result.stderr

    return check


def test_a_file_is_read_as_people_save_it():
    check = checker()
    text = (f"# Zürich\n\n{HEAD}link\teth1 bandwidth 10Mbit metric 5  # west\n"
            "ospf hello-time 1 dead-time 4s area 0 instance 3\n"
            "lsp east to FD00::D bandwidth 5mbit \\\n fec 2001:DB8:D::/48 path fd00::b protect")
    for encoding in "utf-8", "utf-8-sig", "utf-16", "latin-1":
        equal(check(text.replace("\n", "\r\n").encode(encoding)), "", encoding)


def test_a_slip_in_the_file_is_named():
    check = checker()
    contains(check(""), 'f: a line such as "router-id')
    for lines, message in [
            ("lnk eth1", 'f:2: unknown word "lnk"; did you mean "link"?'),
            ("link eth1", "needs a bandwidth"), ("link eth1 bandwidth fast", "is not a rate"),
            ("link a bandwidth 1 metric 0", "out of range"),
            ("link a bandwidth 1\nlink a bandwidth 2", "f:3: link a is given twice"),
            ("router-id 2", '"router-id" is given twice'), ("labels 9 8", "out of range"),
            ("ospf hello-time 1.5s", "whole seconds"), ("ospf dead-time 5", "longer than hello"),
            ("link a bandwidth 1 ttl-security offf", 'did you mean "off"?'),
            ("link a bandwidth 1 ttl-security on ttl-security off", "given twice"),
            ("link a bandwidth 1 flow-label", 'did you mean "flow-labels"?'),
            ("ospf load-time 0", "out of range"),
            ("rsvp x 5", "see tesigd(8)"), ("lsp east to fd00::d", "needs its packets"),
            ("lsp east to fe80::1", "cannot name a router"),
            (f"{LSP} protct", 'did you mean "protect"?'), (f"{LSP} split ecmp", "has: lcm"),
            (f"{LSP} from 10.0.0.0/8", "different families"),
            (f"{LSP} path" + " fd00::b" * 25, "limit of 24"),
            (f"{LSP} protect" + " path fd00::b" * 3, "takes two paths"),
            (f"{LSP}\n{LSP.replace('east', 'west')}", "f:3: lsp west has the same fec as east"),
            (f"{LSP}\n{LSP} dscp 1", "f:3: lsp east is on line 2 too"),
            (LSP.replace("::d", "::a"), "own address"),
            (LSP.replace("d::/", "d::1/"), "did you mean 2001:db8:d::/48?"),
            ("".join(f"lsp {n} to fd00::d fec fd99:{n:x}::/32\n" for n in range(10001)),
             "f:10002: more LSPs than the limit of 10000")]:
        contains(check(HEAD + lines), message)
    for line in "key my-long-secret", "key 1 my-long-secret more", "key my-long-secret 1":
        refusal = check(HEAD + line)
        assert "a key is a number" in refusal and "secret" not in refusal, refusal


def test_it_keeps_one_capability_and_can_still_reload():
    net = keep(Paths(CHAIN))
    net.ask(net.east("bandwidth 1mbit"))
    net.start()
    flow, head = keep(Flow(net)), net.daemons["a"]
    first = flow.flows_now()
    process = Path(f"/proc/{head.process.pid}")
    status = dict(line.split(":\t") for line in (process / "status").read_text().splitlines())
    equal([status[key].split() for key in ("Uid", "Groups", "NoNewPrivs")],
          [["65534"] * 4, [], ["1"]])
    for thread in (process / "task").iterdir():
        contains((thread / "status").read_text(), f"CapPrm:\t{1 << 12:016x}")
    equal(int(status["CapBnd"], 16), 0)

    before = net["a"].tectl("lsp show", "route show")
    head.file.chmod(0o600)
    for content, message in [("lsp", "tesigd.conf:1: the name is missing"),
                             ("router-id 9 address fd00::1", "needs a restart")]:
        head.file.write_text(content)
        log = head.reload(write=False)
        contains(log, message)
        contains(log, "nothing has changed")
    head.file.unlink()
    contains(head.reload(write=False), "No such file")
    contains(head.reload(), "was reloaded")
    equal(net["a"].tectl("lsp show", "route show"), before)

    second = net["a"].run("tesigd", "-c", str(head.file), check=False)
    equal(second.returncode, 2)
    contains(second.stderr, "has a tesigd already")
    child = Path(f"/proc/{head.helper()}")
    contains((child / "status").read_text(), f"CapPrm:\t{1 << 2 | 1 << 13:016x}")
    equal(head.stop(signal.SIGTERM), 0)
    wait_for("its helper to end", lambda: not (child / "ns/net").exists())
    contains(net["a"].refusal("lsp show"), "tesigd")
    flow.check_none_lost_since(first)


def test_it_waits_for_a_link_to_be_a_core_port():
    net = keep(Paths(CHAIN))
    net["b"].tectl("port set d role routed")
    net.daemons["b"].links["later"] = "bandwidth 1mbit"
    net.ask(net.east(""))
    net.start()
    net.wait("one neighbour", lambda: net.daemons["b"].show("neighbour")[0]["ospf"] == "full")
    _, routed, missing = net.daemons["b"].show("neighbour")
    contains(routed["reason"], "not a core port")
    contains(missing["reason"], "no such interface")
    equal((routed["ospf"], net.daemons["d"].show("neighbour")[0]["ospf"]), ("down", "down"))

    net["b"].tectl("port set d role core")
    flow = keep(Flow(net))
    flow.flows_now()
    net["b"].tectl("device del te0")
    net.wait_for_paths(bd="doubted")
    net["b"].tectl("device add te1", "port add a role core", "port add d role core")
    flow.flows_now()
    del net.daemons["b"].links["d"]
    net.daemons["b"].reload()
    net.wait("b to let go", lambda: not net["b"].show("label") and
             net.daemons["a"].lsp("east")["state"] == "down")


def test_a_link_follows_its_interface_to_another_name():
    net = keep(Paths(CHAIN))
    head = net.daemons["a"]
    head.links["aa"] = head.links["b"]
    net.ask(net.east(""))
    net.start()
    net.wait_for_paths(bd="active")
    # It must not see the moment in which the interface is down.
    head.process.send_signal(signal.SIGSTOP)
    net["a"].ip("link set dev b down", "link set dev b name aa", "link set dev aa up")
    net.wait("its address", lambda: "tentative" not in (text := net["a"].ip("addr show dev aa"))
             and "fe80" in text)
    head.process.send_signal(signal.SIGCONT)
    net.wait("the path", lambda: [(path["dev"], path["state"])
                                  for path in head.lsp("east")["paths"]] == [("aa", "active")])


def test_a_protocol_has_sockets_only_while_the_file_asks_for_it():
    net = keep(Paths(CHAIN))
    daemon, links = net.daemons["b"], net.daemons["b"].links

    def protocols():
        return {int(line.split()[1][-4:], 16)
                for line in net["b"].run("cat", "/proc/net/raw6").stdout.splitlines()[1:]}

    daemon.lines, daemon.links = [], {}
    net.ask(net.east(""))
    net.start()
    equal((daemon.show("lsp"), daemon.show("neighbour"), protocols()), ([], [], set()))
    for _ in range(2):
        daemon.lines, daemon.links = [PATIENT], links
        daemon.reload()
        net.wait_for_paths(bd="active")
        equal(protocols(), {46, 89})
        daemon.lines, daemon.links = [], {}
        daemon.reload()
        equal(protocols(), set())
        net.wait("its label to go", lambda: not net["b"].show("label"))


def test_another_protocol_has_udp_and_ipv4_on_a_port_with_several_neighbours():
    """This daemon has simulation/beacon.c too. Only in a is the interface a port."""
    net = keep(Paths([("a", "s"), ("b", "s"), ("c", "s")]))
    for node in "bcs":
        net[node].tectl("device del te0")
    net["a"].tectl("port set s role routed")
    net["s"].ip("link add lan up type bridge mcast_snooping 0",
                *(f"link set dev {node} master lan" for node in "abc"))
    del net.daemons["s"]
    for number, (node, daemon) in enumerate(net.daemons.items(), 1):
        net[node].ip("addr flush dev s to 0.0.0.0/0", f"addr add 192.0.2.{number}/24 dev s")
        daemon.program, daemon.lines, daemon.links = product.generated("beacon"), ["beacon s"], {}
    net.start()

    def callers():
        with net["a"].socket(socket.AF_UNIX, socket.SOCK_STREAM) as client:
            client.connect("\0tesigd")
            client.sendall(b"beacon text\n")
            return client.makefile().read().strip("\0").splitlines()

    net.wait("four neighbours", lambda: len(net.daemons["a"].show("neighbour")) == 4)
    net.wait("each socket", lambda: callers()[:2] == ["192.0.2.2 udp raw", "192.0.2.3 udp raw"])
    equal([line[:5] + line[-4:] for line in callers()[2:]], ["fe80: udp"] * 2)
    net.daemons["c"].stop()
    net.wait("two to go", lambda: len(net.daemons["a"].show("neighbour")) == 2)


ksft.main()
