#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""How tectl asks tesigd, with a stand-in for the daemon."""
import os
import socket
from concurrent.futures import ThreadPoolExecutor

from lib import ksft
from lib.ksft import contains, each, equal, keep
from lib.netns import Netns


def listener(ns, user=0):
    server = keep(ns.socket(socket.AF_UNIX, socket.SOCK_STREAM))
    server.settimeout(ksft.PATIENCE)
    server.bind("\0tesigd")
    os.seteuid(user)
    try:
        server.listen()
    finally:
        os.seteuid(0)
    return server


def ask(command, answer):
    """From another namespace. Returns the question, and tectl's result."""
    ns = keep(Netns())
    server = listener(ns)

    def serve():
        with server.accept()[0] as client:
            question = client.recv(99).decode()
            client.sendall(answer.encode())
            return question

    with ThreadPoolExecutor() as pool:
        question = pool.submit(serve)
        result = keep(Netns()).run("tectl", "-n", ns.name, *command.split(), check=False)
        return question.result(), result


@each("lsp:lsp text", "-j lsp transit:transit json", "-j -p ted show:ted pretty",
      "-p neighbour:neighbour text", "neighbor list:neighbour text")
def test_a_long_answer_is_printed_for(case):
    command, expected = case.split(":")
    answer = "a line\n" * 100000
    question, result = ask(command, answer + "\0")
    equal((question, result.returncode, result.stdout == answer), (expected + "\n", 0, True))


def test_half_an_answer_is_not_printed():
    _, result = ask("lsp", "east to")
    equal((result.returncode, result.stdout), (2, ""))
    contains(result.stderr, "cut short")


def test_no_daemon_and_another_users_socket_are_refusals():
    ns = keep(Netns())
    contains(ns.refusal("lsp show"), "no tesigd runs")
    listener(ns, user=1234)
    contains(ns.refusal("lsp show"), "of user 1234")


ksft.main()
