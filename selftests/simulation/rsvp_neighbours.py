#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""RSVP with a neighbour of another kind: whom to believe, delivery, Hellos and restarts.

    p --- b --- q       b is the tesigd, and lib/played.py plays the other two.
"""
import collections
import itertools
import struct

from lib import ksft, ospf
from lib import rsvp as r
from lib.ksft import between, contains, each, equal, need
from lib.played import Between
from lib.tshark import Captured, dissect

SECRET = b"correct-horse"


def is_believed(net, kind=r.PATH, via=None, **how):
    """By whether it is acknowledged."""
    parts = {**net.path(), r.HOP: r.hop(via or net.p.local)}
    net.p.send(kind, r.message_id(1) + (r.greeting(5, 0) if kind == r.HELLO else r.joined(parts)),
               **how)
    return bool(net.p.acknowledged())


@each("", "ttl-security on", "ttl-security off")
def test_hop_limits_and_addresses_with(setting):
    net, lenient = Between(link=setting), "off" in setting
    near, far = net.p.port.address, net.p.far.address
    assert is_believed(net)
    equal([is_believed(net, hop_limit=254), is_believed(net, r.HELLO, hop_limit=1),
           is_believed(net, via=near), is_believed(net, r.HELLO, src=near, hop_limit=1),
           is_believed(net, r.HELLO, src=near, dst=far)], [lenient] * 5)
    if not lenient:
        contains(net.b.neighbour("p")["reason"], '"ttl-security off"')

    # A host's come through the neighbour, unless that takes them for their Router Alert.
    equal([is_believed(net, hop_limit=254, alert=False),
           is_believed(net, r.HELLO, src=near, dst=far, hop_limit=1),
           is_believed(net, r.HELLO, src=near, dst=far, hop_limit=60, alert=True)], [False] * 3)
    net.p.options &= ~0x10
    net.p.greet()
    assert not is_believed(net, hop_limit=254), "a tesigd forwards a host's Path"


def test_answers_go_to_the_address_of_the_rsvp_hop():
    net = Between(link="ttl-security off")
    net.send_path({**net.path(), r.HOP: r.hop("fd00::1")}, r.message_id(1), hop_limit=254)
    path = net.q.one(r.PATH)
    net.send_resv({**net.q.answer(path), r.HOP: r.hop(net.q.port.address)}, r.message_id(1),
                  src=net.q.port.address, hop_limit=254)
    equal([net.p.one(r.ACK).dst, net.p.one(r.RESV).dst, net.q.one(r.ACK).dst],
          ["fd00::1", "fd00::1", net.q.port.address])
    equal([hop["via"] for hop, in net.b.entries("labels").values()], [net.q.local])


def keyed():
    net = Between(f"key 7 {SECRET.decode()}", start=False)
    for player in net.p, net.q:
        player.secret, player.acknowledges = SECRET, False
        player.options |= ospf.AT_BIT
    net.start()
    return net


def test_a_key_admits_any_hop_limit_and_each_message_once():
    net = keyed()

    def is_taken(sequence, key_id=7, secret=SECRET):
        objects = r.message_id(1) + r.joined({**net.path(), r.HOP: r.hop("fd00::1")})
        return is_believed(net, data=r.signed(r.PATH, objects, key_id, sequence % 2 ** 64, secret),
                           hop_limit=3, alert=False)

    start = 2 ** 64 - 20
    equal([is_believed(net), is_taken(start, 8), is_taken(start, secret=b"wrong"),
           is_taken(start, 2 << 16 | 7)], [False] * 4)
    equal([is_taken(start + n) for n in (0, 0, -1, 5, 3, 3, 5)],
          [True, False, False, True, True, False, False])
    assert all(is_taken(start + n, net.p.id << 16 | 7) for n in range(10, 50))
    assert not is_taken(start + 4), "it is older than the window"


def test_a_signed_hello_from_afar_counts_only_if_it_is_for_this_link():
    net = keyed()
    sequences = itertools.count(1)

    def greet(instance, far, is_request, **how):
        net.p.send(r.HELLO, b"", r.signed(r.HELLO, r.greeting(instance, far, is_request, 0), 7,
                                          next(sequences), SECRET), **how)
        net.world.run(0.05)
        return [line for line in net.b.log() if "neighbour" in line]

    afar = {"src": net.p.port.address, "dst": net.p.far.address, "hop_limit": 1}
    own = last_hello(net.p)[0]
    greet(1000, own, False, **afar)
    equal(net.b.neighbour("p")["rsvp"], "up")
    equal([greet(5, 0, True, **afar), greet(5, own ^ 1, False, **afar)], [[], []])
    equal(greet(5, 0, True), ["link p: the neighbour has restarted"])


def many_lsps(net, count):
    for number in range(count):
        net.b.add_lsp(f"x{number}", "q")
    net.b.load()


def test_a_neighbour_that_never_acknowledges_gets_every_path():
    net = Between()
    net.q.acknowledges = False
    many_lsps(net, 200)
    times = collections.defaultdict(list)
    for path in net.q.take(r.PATH, 12):
        times[path.lsp_id()].append(path.time)
        if len(times[path.lsp_id()]) == 1:
            net.send_resv(net.q.answer(path))
    equal({len(sent) for sent in times.values()}, {3}, "tries")
    between(max(sent[0] for sent in times.values()) - min(map(min, times.values())), 0, 0.5)
    for first, second, third in times.values():
        between(second - first, 0.5, 0.7)
        between(third - second, 1, 1.2)
    net.world.run(0.1)
    equal([lsp["state"] for lsp in net.b.show("lsp")], ["up"] * 200)
    equal(net.b.neighbour("q")["rsvp"], "up", "though it sends no Hellos")


def test_a_neighbour_that_acknowledges_is_sent_a_message_until_it_does():
    net = Between()
    net.set_up(net.path(1))
    net.q.acknowledges = False
    net.send_path(net.path(2))
    tries = net.q.take(r.PATH, 10)
    equal([round(path.time - tries[0].time, 1) for path in tries],
          [0, 0.5, 1.5, 3.5, 5.5, 7.5, 9.5])
    equal(len({path[r.MESSAGE_ID] for path in tries}), 1)
    net.q.acknowledges = True
    equal(len(net.q.take(r.PATH, 4.9)), 1)
    refresh = next(path for path in net.q.take(r.PATH, 46) if path.lsp_id() == 2)
    equal(refresh[r.MESSAGE_ID][4:], b"\0" + tries[0][r.MESSAGE_ID][5:], "the same, with no flag")


def test_a_neighbour_that_refuses_message_ids_is_sent_none():
    net = Between()
    net.p.acknowledges = net.q.acknowledges = False
    net.send_path(net.path())
    refused = net.q.one(r.PATH)
    for _ in range(2):
        net.q.complain(refused, 13, r.MESSAGE_ID << 8 | 1)
    path = net.q.one(r.PATH)
    equal(path.objects, refused.objects[1:])
    net.send_resv(net.q.answer(path))
    refused = net.p.one(r.RESV)
    net.p.send(r.RESV_ERR, refused[r.SESSION] + r.hop(net.p.local) +
               r.error("fd00::1", 13, r.MESSAGE_ID << 8 | 1) + refused[r.STYLE] + refused[r.FILTER])
    equal(net.p.one(r.RESV).objects, refused.objects[1:])
    net.world.run(50)
    equal({(heard.kind, heard[r.MESSAGE_ID]) for heard in net.p.heard + net.q.heard},
          {(r.HELLO, b""), (r.PATH, b""), (r.RESV, b"")})
    equal(len(net.swaps()), 1)


@each(10, 0)
def test_an_older_message_changes_nothing_after_number(number):
    net, older = Between(), (number - 1) % 2 ** 32
    net.send_path(net.path(rate=2e6), r.message_id(number))
    path = net.q.one(r.PATH)
    net.send_resv(net.q.answer(path, 500), r.message_id(number))
    equal((net.p.acknowledged(), net.q.acknowledged()), ([number], [number]))

    net.send_path(net.path(rate=1e6), r.message_id(older))
    net.p.send(r.PATH_TEAR, r.message_id(older) + r.joined(net.path()))
    for kind in r.RESV, r.RESV_TEAR:
        net.q.send(kind, r.message_id(older) + r.joined(net.q.answer(path, 600)))
    equal((net.p.acknowledged(), net.q.acknowledged()), ([], []))
    net.q.complain(path, 34, 0, more=r.message_id(older))
    net.q.complain(path, 24, 5, r.STATE_REMOVED, r.message_id(older))
    equal((net.p.take(r.PATH_ERR), net.reserved(), list(net.swaps().values())), ([], 2e6, [500]))

    net.send_path(net.path(rate=1e6), r.message_id(older, r.EPOCH + 1, wants_ack=False))
    equal((net.p.acknowledged(), net.reserved()), ([], 1e6), "in another epoch")


def greeted(recovery):
    """With a path, and both players answering Hellos."""
    net = Between(start=False)
    for player in net.p, net.q:
        player.instance, player.recovery = 1000, recovery
    net.start()
    return net, *net.set_up(net.path(rate=1e6))


def last_hello(player):
    """Its instances, and its recovery time."""
    hello = player.take(r.HELLO, 1.1)[-1]
    return *hello.words(r.GREETING), hello.words(r.RESTART)[1]


def test_a_silent_neighbour_that_can_restart_is_waited_for():
    net, *_ = greeted(0)
    own, far, recovery = last_hello(net.q)
    equal((far, recovery), (1000, 0), "after a cold start")
    net.q.instance = 0
    equal(net.p.one(r.PATH_ERR, 0.95).error(), (34, 0))
    equal((last_hello(net.q), net.q.take(r.PATH, 50), len(net.swaps())), ((own, 0, 0), [], 1))

    net.q.send(r.HELLO, r.greeting(1000, 0, recovery=0))
    net.world.run(0.1)
    equal(net.b.neighbour("q")["rsvp"], "silent", "while it does not hear this router")
    net.q.instance = 1000
    equal((net.q.one(r.PATH, 1.1)[r.RECOVERY_LABEL], last_hello(net.q)), (b"", (own, 1000, 0)))


@each("silent", "reset", "zero", "wrong")
def test_a_neighbour_that_cannot_restart_loses_its_paths_when(how):
    net, *_ = greeted(None)
    own = last_hello(net.q)[0]
    net.q.instance = 0
    if how != "silent":
        net.q.send(r.HELLO, r.greeting({"reset": 1001, "zero": 0}.get(how, 1000),
                                       own ^ (how == "wrong"), False))
    equal(net.p.one(r.PATH_ERR, 0.95 if how == "silent" else 0.05).error(), (24, 5))
    new, far, _ = last_hello(net.q)
    equal((net.world.holdings(), new != own, far), ({}, True, 0))
    net.q.instance = 1001
    net.world.run(2.5)
    net.set_up(net.path())


def test_requests_with_a_wrong_instance_are_answered_but_show_no_life():
    net, *_ = greeted(0)
    own = last_hello(net.q)[0]
    net.q.instance = 0
    for _ in range(10):
        net.q.send(r.HELLO, r.greeting(1000, own ^ 1, recovery=0))
        equal([hello.words(r.GREETING) for hello in net.q.take(r.HELLO, 0.1)
               if hello[r.GREETING][3] == 2], [(own, 1000)])
    equal(net.b.neighbour("q")["rsvp"], "silent")


@each("p", "q")
def test_a_neighbour_that_restarts_without_its_entries_loses_its_paths(name):
    net, *_ = greeted(0)
    getattr(net, name).instance = 1001
    net.world.run(0.3)
    equal(net.world.holdings(), {})


def test_a_restarted_previous_hop_gets_no_resv_before_its_path():
    net, path, resv = greeted(0)
    net.p.instance, net.p.recovery = 1001, 120
    net.send_resv(net.q.answer(path, 600), r.message_id(1))
    net.p.take(r.RESV, 0.3)
    net.send_resv({**net.q.answer(path, 700)}, r.message_id(2))
    equal(net.p.take(r.RESV, 60), [])
    net.send_path(net.path(rate=1e6))
    equal(net.p.one(r.RESV).labels(), resv.labels())

    net.p.instance, net.p.recovery = 1002, 5
    equal((net.q.take(r.PATH_TEAR, 4.9), len(net.q.take(r.PATH_TEAR, 0.5))), ([], 1))


@each("takes", "refuses")
def test_a_restarted_next_hop_is_sent_its_label_and(how):
    net, *_ = greeted(0)
    net.q.instance, net.q.recovery = 1001, 30
    path = net.q.one(r.PATH, 0.3)
    equal(path.words(r.RECOVERY_LABEL), (500,))
    if how == "refuses":
        net.q.complain(path, 13, r.RECOVERY_LABEL << 8 | 1)
        equal(net.q.one(r.PATH)[r.RECOVERY_LABEL], b"")
    net.send_resv(net.q.answer(path))
    equal({path[r.RECOVERY_LABEL] for path in net.q.take(r.PATH, 46)}, {b""})
    equal((net.p.take(r.PATH_ERR), list(net.swaps().values())), ([], [500]))


def test_a_tesigd_of_the_first_release_is_sent_no_recovery_label():
    """It always announces a recovery time, and would tear a live path down for that object."""
    net, _, resv = greeted(30)
    net.q.options &= ~0x10
    net.b.kill()
    net.start()
    net.send_path({**net.path(), r.RECOVERY_LABEL: r.word(r.RECOVERY_LABEL, resv.labels()[1])})
    equal(net.q.one(r.PATH)[r.RECOVERY_LABEL], b"")


def test_after_its_own_restart_it_takes_its_labels_back():
    net, path, resv = greeted(0)
    net.set_up(net.path(2), 501)
    swaps = net.swaps()
    net.b.kill()
    net.start()
    equal(last_hello(net.p)[2], 30000)
    label = resv.labels()[1]
    net.send_resv(net.q.answer(path))
    net.send_path({**net.path(rate=1e6), r.RECOVERY_LABEL: r.word(r.RECOVERY_LABEL, label)})
    path = net.q.one(r.PATH)
    equal((path[r.RECOVERY_LABEL], net.p.take(r.RESV), net.q.take(r.RESV_ERR)), (b"", [], []))
    net.send_resv(net.q.answer(path))
    equal((net.p.one(r.RESV).labels(), net.swaps()), ({1: label}, swaps))

    # This label's entry does not end a path here, so the Path is a new one.
    other, = swaps.keys() - {label}
    net.send_path({**net.path(3, tail="fd00::2", hops=["fd00::2"]),
                   r.RECOVERY_LABEL: r.word(r.RECOVERY_LABEL, other)})
    fresh = net.p.one(r.RESV).labels()[3]
    net.world.run(30)
    equal((net.swaps(), last_hello(net.p)[2]), ({label: 500, fresh: 0}, 0))


def test_tshark_decodes_what_only_a_restart_or_another_kind_of_router_brings():
    need("tshark")
    net, path, _ = greeted(0)
    net.q.instance, net.q.recovery = 1001, 30
    recovering = net.q.one(r.PATH, 0.3)
    net.send_path({**net.path(2), r.EXPLICIT: r.route(r.EXPLICIT, r.link_hop(2, 3))})
    messages = [recovering, net.q.one(r.PATH)]
    for value in 7, 8:
        net.q.complain(path, 25, value)
        messages.append(net.p.one(r.PATH_ERR))
    net.b.kill()
    net.start()
    messages.append(net.q.take(r.HELLO)[-1])
    frames = [bytes(12) + struct.pack("!HIHBB32x", 0x86dd, 6 << 28, len(heard.data), r.RSVP, 255) +
              heard.data for heard in messages]
    fields = ["rsvp.label.label", "rsvp.ifid_tlv.interface_id", "rsvp.error_value",
              "rsvp.error_value", "rsvp.obj_private.enterprise"]
    packets = dissect(list(map(Captured, frames)), fields)
    equal([packet[field] for packet, field in zip(packets, fields)],
          [["500"], ["3"], ["7"], ["8"], ["0"]])
    equal(dissect([Captured(frames[1])], ["rsvp.type"])[0]["rsvp.type"][0], "3", "IF_INDEX")


ksft.main(on_a_router=False)
