#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Nothing that a local user or a slow reader does holds tesigd up, in the chain a - b - d."""
import contextlib
import fcntl
import json
import os
import select
import signal
import socket
import struct
import tempfile
from pathlib import Path

from lib import ksft, product
from lib.ksft import between, contains, equal, keep
from lib.lsps import CHAIN, Paths

NOBODY = 65534


@contextlib.contextmanager
def as_user(user):
    os.seteuid(user)
    try:
        yield
    finally:
        os.seteuid(0)


def ask(ns, question, user=NOBODY):
    """Returns the socket, with the answer unread."""
    client = keep(ns.socket(socket.AF_UNIX, socket.SOCK_STREAM))
    with ns.entered():
        path = f"/run/tesigd/{os.stat('/proc/thread-self/ns/net').st_ino}"
    with as_user(user):
        client.connect(path)
    client.settimeout(ksft.PATIENCE)
    client.sendall(question)
    return client


def answer(client):
    return json.loads(client.makefile().read().removesuffix("\0"))


def check_it_signals(net):
    """Router a must hear of the cut and of the repair, and signal again."""
    net.cut("d", "b")
    net.wait_for_paths()
    net.mend("d", "b")
    net.wait_for_paths(bd="active")


def test_long_listings_are_made_as_they_are_read():
    net = keep(Paths(CHAIN))
    idle = [net.extra(number, "on-demand") for number in range(9999)]
    net.ask(net.east(""), *idle)
    net.start()
    head = net.daemons["a"]
    net.wait("the routes", lambda:
             net["a"].tectl("route show proto tesigd").count("\n") == 10000, 5)
    before, mine = head.kilobytes(), ask(net["a"], b"lsp json\n", user=0)
    readers = [ask(net["a"], b"lsp json\n") for _ in range(40)]
    for reader in readers[-20:]:
        reader.recv(1, socket.MSG_PEEK)
    for rude in b"", b"lsp", b"x" * 200, b"what text\n":
        ask(net["a"], rude)
    equal([link["ospf"] for link in head.show("neighbour")], ["full"])
    between(head.kilobytes() - before, -1000, 1000, "kB for answers of 2,000 kB each")

    # The last one, which has not been listed yet, goes to the front.
    net.ask(idle[-1], net.east(""), *idle[:-1])
    names = [lsp["name"] for lsp in answer(mine)]
    equal(names, ["east", *(f"x{number}" for number in range(9998))])


def test_a_log_that_is_not_read_holds_nothing_up():
    net = keep(Paths(CHAIN))
    reader, writer = (keep(open(end, mode)) for end, mode in zip(os.pipe(), "rw"))
    size = fcntl.fcntl(writer, fcntl.F_SETPIPE_SZ, 4096)
    print("x" * (size - 1), file=writer, flush=True)
    net.ask(net.east(""))
    for node, daemon in net.daemons.items():
        daemon.start(writer.fileno() if node == "a" else None)
    net.wait_for_paths(bd="active")
    check_it_signals(net)
    contains([reader.readline() for _ in range(4)], "tesigd: lsp east is up\n")

    print("x" * (size - 1), file=writer, flush=True)
    equal(net.daemons["a"].stop(signal.SIGTERM), 0)


def test_a_reload_waits_for_a_stopped_helper_and_nothing_else_does():
    net = keep(Paths(CHAIN))
    net.ask(net.east(""))
    net.start()
    net.wait_for_paths(bd="active")
    head = net.daemons["a"]
    os.kill(head.helper(), signal.SIGSTOP)
    head.lsps.append(net.extra(1, ""))
    head.write()
    net.wait("the notice", lambda: head.process.send_signal(signal.SIGHUP) or
             "still being read" in head.log())
    check_it_signals(net)
    equal(len(head.show("lsp")), 1)
    os.kill(head.helper(), signal.SIGCONT)
    net.wait("both reloads", lambda: head.log().count("was reloaded") == 2)
    net.wait_for_paths("x1", bd="active")

    os.kill(head.helper(), signal.SIGKILL)
    contains(head.reload(), "nothing has changed")


def test_a_descriptor_that_is_slow_to_close_holds_nothing_up():
    """Each is a TCP socket that lingers over unsent data, for longer than the test's patience."""
    net = keep(Paths(CHAIN))
    net.ask(net.east(""))
    net.start()
    net.wait_for_paths(bd="active")
    head, server = net.daemons["a"], keep(net["a"].socket(socket.AF_INET, socket.SOCK_STREAM))
    net["a"].set_link("lo", True)
    server.bind(("127.0.0.1", 0))
    server.listen()
    head.process.send_signal(signal.SIGSTOP)
    for before, with_it in (b"", b"lsp json\n"), (b"lsp", b" "), (b"lsp json\n", b"more"):
        with net["a"].socket(socket.AF_INET, socket.SOCK_STREAM) as slow:
            slow.connect(server.getsockname())
            with contextlib.suppress(BlockingIOError):
                while slow.send(bytes(1 << 16), socket.MSG_DONTWAIT):
                    pass
            slow.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 3600))
            socket.send_fds(ask(net["a"], before), [with_it], [slow.fileno()])
    head.process.send_signal(signal.SIGCONT)
    check_it_signals(net)
    for _ in range(200):
        equal(len(answer(ask(net["a"], b"lsp json\n"))), 1)


def test_hellos_go_on_while_the_kernel_keeps_it_waiting():
    net = keep(Paths(CHAIN))
    head, gate = net.daemons["a"], Path(keep(tempfile.TemporaryDirectory()))
    gate.chmod(0o755)
    for daemon in net.daemons.values():
        daemon.lines.append("ospf hello-time 1 dead-time 20")
    head.environment = {"LD_PRELOAD": str(product.generated("held_kernel.so")),
                        "HELD_WHILE": str(gate / "held")}
    net.ask(net.east(""))
    net.start()
    net.wait_for_paths(bd="active")
    (gate / "held").touch()
    (gate / "held").chmod(0o666)
    net.wait("it to be held", lambda: (gate / "held").stat().st_size)
    unanswered = ask(net["a"], b"lsp json\n")
    for protocol in 46, 89:
        tap = keep(net["b"].socket(socket.AF_INET6, socket.SOCK_RAW, protocol))
        tap.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, b"a")
        tap.settimeout(ksft.PATIENCE)
        equal([tap.recv(2)[1] for _ in range(3)], [20 if protocol == 46 else 1] * 3, "Hellos")
    equal(select.select([unanswered], [], [], 0)[0], [], "an answer from the main thread")
    (gate / "held").unlink()
    equal(answer(unanswered)[0]["state"], "up")


def test_another_user_cannot_keep_it_from_its_socket():
    net = keep(Paths(CHAIN))
    squatter = keep(net["a"].socket(socket.AF_UNIX, socket.SOCK_STREAM))
    with as_user(NOBODY):
        squatter.bind("\0tesigd")
        squatter.listen()
    net.ask(net.east(""))
    net.start()
    net.wait_for_paths(bd="active")
    head = net.daemons["a"]
    contains(head.log(), "another user has the name @tesigd")
    equal(answer(ask(net["a"], b"lsp json\n"))[0]["state"], "up")
    contains(net["a"].run("tesigd", "-c", str(head.file), check=False).stderr, "a tesigd already")

    head.stop()
    locks = list(Path("/run/tesigd").glob("*.lock"))
    with as_user(NOBODY):
        assert locks and not os.access("/run/tesigd", os.W_OK, effective_ids=True)
        assert not any(os.access(lock, os.R_OK, effective_ids=True) for lock in locks)
    head.start()
    net.wait_for_paths(bd="active")


ksft.main()
