#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""What a tesigd does with each RSVP message of another router's, and what it passes on.

    p --- b --- q       b is the tesigd, and lib/played.py plays the other two.
"""
import struct

from lib import ksft
from lib import rsvp as r
from lib.ksft import between, contains, each, equal
from lib.played import Between
from lib.rsvp import rsvp_object

CARRIED, DROPPED = rsvp_object(250, 3, b"carried"), rsvp_object(150, 3, b"dropped")
POLICY = rsvp_object(r.POLICY, 1, b"policy")


def test_a_path_is_passed_on_as_it_came():
    net = Between()
    guaranteed = struct.pack("!I", 2 << 24)
    sent = {**net.path(), r.HOP: r.hop(net.p.local, 0xfeedface),
            r.ATTRIBUTE: r.attribute(b"n" * 200, 0x87, (3, 2), (1, 2, 4)),
            r.TSPEC: r.bucket(1e6, size=777, largest=1400),
            r.ADSPEC: r.adspec(3, 50e6, 9000, guaranteed),
            0: rsvp_object(0, 9, b"null") + POLICY + CARRIED + DROPPED + CARRIED[:-1] + b"!"}
    path, resv = net.set_up(dict(reversed(sent.items())))
    for kind in r.SESSION, r.LABEL_REQUEST, r.ATTRIBUTE, r.SENDER, r.TSPEC:
        equal(path[kind], sent[kind], f"class {kind}")
    equal((path[r.POLICY], path.all(250), path[150]), (POLICY, [CARRIED, CARRIED[:-1] + b"!"], b""))
    equal(path[r.ADSPEC], r.adspec(4, 10e6, 1500, struct.pack("!I", 2 << 24 | 1 << 23)))
    equal((path.dst, path[r.EXPLICIT]), ("fd00::3", r.route(r.EXPLICIT, r.router_hop("fd00::3"))))
    equal(path[r.RECORDED], r.route(r.RECORDED, r.router_hop("fd00::2"), r.router_hop("fd00::1")))
    equal(resv[r.HOP], r.hop(net.p.far.local, 0xfeedface))
    equal(net.q.take(r.PATH, 46)[0].objects[1:], path.objects[1:], "a refresh")
    equal([(entry["name"], entry["bandwidth"]) for entry in net.b.show("transit")],
          [("n" * 200, 1e6)])


def test_a_change_to_an_unread_object_is_passed_on_at_once():
    net = Between()
    net.set_up(net.path())
    net.send_path(net.path())
    equal(net.q.take(r.PATH), [])
    net.send_path({**net.path(), 250: CARRIED})
    equal(net.q.one(r.PATH)[250], CARRIED)


def test_the_other_messages_carry_unread_objects_too():
    net = Between()
    net.send_path(net.path(rate=1e6))
    path = net.q.one(r.PATH)
    answer = {0: CARRIED + DROPPED + POLICY, **net.q.answer(path),
              r.FLOWSPEC: r.bucket(5e5, r.FLOWSPEC, 333)}
    net.send_resv(answer)
    resv = net.p.one(r.RESV)
    equal(resv[r.FLOWSPEC], answer[r.FLOWSPEC])

    net.q.complain(path, 25, 3, more=CARRIED + DROPPED + POLICY)
    net.p.send(r.RESV_ERR, r.joined({**answer, r.HOP: r.hop(net.p.local),
                                     r.TIME_VALUES: r.error("fd00::1", 2, 9)}))
    passed = [resv, net.p.one(r.PATH_ERR), net.q.one(r.RESV_ERR)]
    equal([(error.error(), error.error_node()) for error in passed[1:]],
          [((25, 3), "fd00::3"), ((2, 9), "fd00::1")])
    equal(len(net.swaps()), 1, "no error removes state")
    net.q.send(r.RESV_TEAR, r.joined(answer))
    passed.append(net.p.one(r.RESV_TEAR))
    equal((net.swaps(), net.reserved()), ({}, 1e6))
    net.p.send(r.PATH_TEAR, r.joined({**net.path(), 0: answer[0]}))
    passed.append(net.q.one(r.PATH_TEAR))
    equal([(each[250], each[150], each[r.POLICY]) for each in passed], [(CARRIED, b"", POLICY)] * 5)
    equal(net.world.holdings(), {})


def test_a_bad_path_gets_its_error():
    net = Between()
    ipv4_session = rsvp_object(r.SESSION, 7, bytes(range(12)))
    for change, error in [
            ({99: rsvp_object(99, 1, bytes(4))}, (13, 99 << 8 | 1)),
            ({r.SESSION: ipv4_session}, (14, 0x107)),
            ({r.HOP: rsvp_object(r.HOP, 1, bytes(8))}, (14, 0x301)),
            ({r.SENDER: rsvp_object(r.SENDER, 7, bytes(8))}, (14, 0xb07)),
            ({r.LABEL_REQUEST: rsvp_object(r.LABEL_REQUEST, 2, bytes(12))}, (14, 0x1302)),
            ({r.TSPEC: rsvp_object(r.TSPEC, 4, bytes(16))}, (14, 0xc04)),
            ({r.SESSION: rsvp_object(r.SESSION, 2, bytes(20)), r.LABEL_REQUEST: b""}, (14, 0x102)),
            ({r.TSPEC: rsvp_object(r.TSPEC, 2, bytes(8))}, (21, 4)),
            ({r.TSPEC: r.bucket(-8)}, (21, 4)),
            ({r.LABEL_REQUEST: r.word(r.LABEL_REQUEST, 0x8847)}, (24, 10)),
            ({r.TSPEC: r.bucket(11e6)}, (1, 2)),
            ({250: rsvp_object(250, 1, bytes(1300))}, (23, 2)),
            ({r.RECORDED: r.route(r.RECORDED, r.label_hop(5), r.router_hop("fd00::2"))}, (24, 7)),
            ({r.SENDER: r.sender("fd00::2", 1)}, (24, 7))]:
        sent = {**net.path(), **change}
        net.send_path(sent)
        answer = net.p.one(r.PATH_ERR)
        equal((answer.error(), answer.error_node()), (error, "fd00::2"))
        equal([answer[kind] for kind in (r.SESSION, r.SENDER, r.TSPEC)],
              [sent[kind] for kind in (r.SESSION, r.SENDER, r.TSPEC)])
    equal((net.q.take(r.PATH), net.b.show("transit")), ([], []))


def test_a_malformed_message_is_neither_answered_nor_acknowledged():
    net = Between()
    sound = r.message_id(1) + r.joined(net.path())
    for data, complaint in [
            (r.message(r.PATH, sound)[:-1] + b"\1", "checksum"),
            (r.message(r.PATH, sound) + bytes(4), "length"),
            (r.message(99, sound), "type is not known"),
            (r.message(r.PATH, sound.replace(net.path()[r.SENDER], b"")), "an object is missing"),
            (r.message(r.PATH, sound + net.path()[r.SESSION]), "comes twice"),
            (r.message(r.PATH, sound + b"\0\6\xfa\1" + bytes(4)), "malformed"),
            (r.message(r.PATH_TEAR, sound + r.word(99, 0)), "not known")]:
        net.p.send(r.PATH, b"", data)
        equal((net.p.acknowledged(), net.p.take(r.PATH_ERR), net.q.take(r.PATH)), ([], [], []))
        contains(net.b.neighbour("p")["reason"], complaint)


def test_of_repeated_routes_and_attributes_only_the_first_counts():
    net = Between()
    path, _ = net.set_up({**net.path(), 0: r.route(r.EXPLICIT, r.router_hop("fd00::9")) +
                          r.route(r.RECORDED, r.router_hop("fd00::2")) + r.attribute(b"other")})
    equal([len(path.all(kind)) for kind in (r.EXPLICIT, r.RECORDED)], [1, 1])
    equal(path.all(r.ATTRIBUTE), [r.attribute()])


def test_a_bad_resv_gets_its_error():
    net = Between()
    path, _ = net.set_up(net.path())
    net.send_path(net.path(2))
    other = net.q.answer(net.q.one(r.PATH))
    for change, error, flags in [
            ({r.SESSION: r.session("fd00::3", 78)}, (3, 0), 0),
            ({r.FILTER: r.sender("fd00::1", 9, r.FILTER)}, (4, 0), 0),
            ({**other, r.STYLE: r.word(r.STYLE, r.FIXED_FILTER)}, (5, r.SHARED_EXPLICIT), 0),
            ({r.STYLE: r.word(r.STYLE, r.WILDCARD), r.FILTER: b"", r.LABEL: b""}, (6, 0), 0),
            ({99: r.word(99, 0)}, (13, 99 << 8 | 1), r.IN_PLACE),
            ({r.LABEL: r.word(r.LABEL, 7, c_type=2)}, (14, 0x1002), r.IN_PLACE),
            ({r.FLOWSPEC: rsvp_object(r.FLOWSPEC, 2, bytes(4))}, (21, 3), r.IN_PLACE)]:
        sent = {**net.q.answer(path, 600), **change}
        net.send_resv(sent)
        answer = net.q.one(r.RESV_ERR)
        equal((answer.error(), answer[r.ERROR][20]), (error, flags))
        equal([answer[kind] for kind in (r.SESSION, r.STYLE, r.FLOWSPEC, r.FILTER)],
              [sent[kind] for kind in (r.SESSION, r.STYLE, r.FLOWSPEC, r.FILTER)])
    net.send_resv({**net.q.answer(path, 600),
                   r.RECORDED: r.route(r.RECORDED, r.router_hop("fd00::2"))})
    equal((net.p.take(r.RESV), net.q.take(r.RESV_ERR), list(net.swaps().values())), ([], [], [500]))


@each(0, 1 << 20)
def test_a_label_that_no_packet_can_carry_is_refused(label):
    net = Between()
    net.send_path(net.path(rate=1e6))
    net.send_resv(net.q.answer(net.q.one(r.PATH), label))
    equal([net.q.one(r.RESV_ERR).error(), net.p.one(r.PATH_ERR).error()], [(24, 6)] * 2)
    equal(net.world.holdings(), {})


def test_senders_of_the_shared_style_come_and_go_in_one_resv():
    net = Between()
    old, first = net.set_up(net.path(1, rate=6e6))
    net.send_path(net.path(2, rate=9e6))
    new = net.q.answer(net.q.one(r.PATH), 501)
    both = r.joined({**new, r.FILTER: b"".join(net.q.answer(old)[kind] for kind in (
        r.FILTER, r.LABEL, r.RECORDED)) + new[r.FILTER]})
    net.q.send(r.RESV, both)
    resv = net.p.take(r.RESV)[-1]
    equal({lsp_id: net.swaps()[label] for lsp_id, label in resv.labels().items()}, {1: 500, 2: 501})
    equal((resv.labels()[1], resv.all(r.FLOWSPEC), len(resv.all(r.RECORDED)), net.reserved()),
          (first.labels()[1], [new[r.FLOWSPEC]], 2, 9e6))
    net.p.send(r.PATH_TEAR, r.joined(net.path(1)))
    alone = net.p.take(r.RESV, 46)[0]
    equal(list(alone.labels()), [2])
    assert alone.words(r.MESSAGE_ID)[1] > resv.words(r.MESSAGE_ID)[1], "the list has changed"

    net.q.take(r.PATH)
    net.set_up(net.path(1))
    net.q.send(r.RESV_TEAR, both)
    equal((sorted(tear.lsp_id() for tear in net.p.take(r.RESV_TEAR)), net.swaps()), ([1, 2], {}))


def test_senders_of_the_fixed_style_do_not_share():
    net, answers = Between(), []
    for lsp_id in 1, 2, 3:
        net.send_path({**net.path(lsp_id, rate=lsp_id * 2e6), r.ATTRIBUTE: r.attribute(flags=0)})
        answers += [net.q.answer(path, 500 + lsp_id) for path in net.q.take(r.PATH)]
    equal((net.p.one(r.PATH_ERR).lsp_id(), net.reserved()), (3, 6e6))
    net.send_resv({**answers[0], r.STYLE: r.word(r.STYLE, r.FIXED_FILTER),
                   0: b"".join(answers[1][kind] for kind in (r.FLOWSPEC, r.FILTER, r.LABEL))})
    resv = net.p.take(r.RESV)[-1]
    equal((resv.words(r.STYLE), resv.all(r.FLOWSPEC)),
          ((r.FIXED_FILTER,), [answer[r.FLOWSPEC] for answer in answers]))
    equal({lsp_id: net.swaps()[label] for lsp_id, label in resv.labels().items()}, {1: 501, 2: 502})


def test_a_change_of_bandwidth_keeps_the_path():
    net = Between()
    net.set_up(net.path(rate=4e6))
    swaps = net.swaps()
    for rate in 9e6, 2e6:
        net.send_path(net.path(rate=rate))
        equal((net.q.one(r.PATH)[r.TSPEC], net.reserved()), (r.bucket(rate), rate))
    for _ in range(8):
        net.send_path(net.path(rate=11e6))
        equal(net.p.one(r.PATH_ERR).error(), (1, 2))
        net.send_resv(net.q.answer(path := net.q.take(r.PATH, 46)[-1]))
        equal(path[r.TSPEC], r.bucket(2e6))
    equal((net.swaps(), net.reserved(), net.q.take(r.PATH_TEAR)), (swaps, 2e6, []))


@each(r.SHARED_EXPLICIT, r.FIXED_FILTER)
def test_a_tail_answers_as_the_path_asks(style):
    net, asks = Between(), style == r.SHARED_EXPLICIT
    tail = net.q.far.address
    sent = {**net.path(tail=tail, hops=["fd00::2"]), r.ATTRIBUTE: r.attribute(flags=6 * asks),
            r.TSPEC: r.bucket(3e6, size=999)}
    net.send_path(sent)
    resv = net.p.one(r.RESV)
    label, = net.swaps()
    equal((resv.words(r.STYLE), resv[r.FLOWSPEC]), ((style,), r.bucket(3e6, r.FLOWSPEC, 999)))
    equal(resv[r.RECORDED], r.route(r.RECORDED, r.router_hop("fd00::2"), r.label_hop(label) * asks))
    net.send_path({**sent, r.RECORDED: b""})
    resv = net.p.one(r.RESV)
    equal((resv[r.RECORDED], resv.labels()), (b"", {1: label}))
    net.send_path({**sent, r.SENDER: r.sender("fd00::1", 2),
                   r.ATTRIBUTE: r.attribute(flags=6 * (not asks))})
    equal(net.p.one(r.RESV).words(r.STYLE), (style,), "a session has one style")


def test_a_record_that_grows_too_long_is_dropped_with_a_notice():
    net = Between()
    long = r.route(r.RECORDED, *[r.router_hop("fd00::77")] * 62)
    net.send_path({**net.path(), r.RECORDED: long})
    path = net.q.one(r.PATH)
    equal((path[r.RECORDED], net.p.one(r.PATH_ERR).error()), (b"", (25, 1)))
    net.send_path(net.path(2))
    net.send_resv({**net.q.answer(net.q.one(r.PATH)), r.RECORDED: long})
    equal((net.p.one(r.RESV)[r.RECORDED], net.q.one(r.RESV_ERR).error()), (b"", (25, 1)))

    net.send_path(net.path(3, tail="fd00::2", hops=["fd00::2"]))
    resv = net.p.one(r.RESV)
    net.p.send(r.RESV_ERR, resv[r.SESSION] + r.hop(net.p.local) + r.error("fd00::1", 25, 1) +
               resv[r.STYLE] + resv[r.FILTER])
    equal(net.p.one(r.PATH_ERR).error(), (25, 2))


def test_a_resv_of_any_size_is_passed_on_or_refused():
    net, passed = Between(), 0
    for size in range(1200, 1260, 4):
        net.send_path({**net.path(), r.SESSION: r.session("fd00::3", size), r.RECORDED: b""})
        net.send_resv({**net.q.answer(net.q.one(r.PATH)), 0: rsvp_object(250, 1, bytes(size))})
        whole = [resv for resv in net.p.take(r.RESV) if resv[r.LABEL]]
        passed += len(whole)
        equal((len(whole + net.q.take(r.RESV_ERR)), len(net.swaps())), (1, passed), size)
    between(passed, 1, 14, "those passed on")


def test_a_tear_must_match_its_state():
    net = Between()
    path, _ = net.set_up(net.path())
    net.q.send(r.PATH_TEAR, r.joined({**net.path(), r.HOP: r.hop(net.q.local)}))
    for change in {r.HOP: r.hop(net.q.local, 999)}, {r.STYLE: r.word(r.STYLE, r.FIXED_FILTER)}:
        net.q.send(r.RESV_TEAR, r.joined({**net.q.answer(path), **change}))
    net.p.send(r.RESV_TEAR, r.joined({**net.q.answer(path), r.HOP: r.hop(net.p.local)}))
    equal((net.p.take(r.RESV_TEAR), net.q.take(r.PATH_TEAR), len(net.swaps())), ([], [], 1))


def test_state_is_removed_by_an_error_only_if_that_says_so():
    net = Between()
    path, _ = net.set_up(net.path(rate=1e6))
    for flags, left in (0, 1), (r.STATE_REMOVED, 0):
        net.q.complain(path, 2, 5, flags)
        equal((net.p.one(r.PATH_ERR)[r.ERROR], len(net.b.show("transit"))),
              (r.error("fd00::3", 2, 5, flags), left))
    equal((len(net.p.take(r.RESV_TEAR)), net.world.holdings()), (1, {}))


@each(1, 4000)
def test_state_lasts_by_its_senders_refresh_time(seconds):
    net = Between("rsvp refresh-time 3600")
    net.send_path({**net.path(), r.TIME_VALUES: r.word(r.TIME_VALUES, seconds * 1000)})
    net.world.step = seconds / 10 if seconds < 10 else 5
    net.world.run(seconds * 5.2)
    equal(len(net.b.show("transit")), 1)
    assert net.q.take(r.PATH_TEAR, seconds * 0.1)


def test_the_refresh_time_grows_slowly():
    net = Between("rsvp refresh-time 1")
    net.send_path({**net.path(), r.TIME_VALUES: r.word(r.TIME_VALUES, 10 ** 6)})
    net.world.run(1)
    net.b.lines = ["rsvp refresh-time 20"]
    net.b.load()
    net.world.step = 0.1
    net.q.take(r.PATH)
    paths = net.q.take(r.PATH, 200)
    for before, after in zip(paths, paths[1:]):
        period = before.words(r.TIME_VALUES)[0]
        between(after.words(r.TIME_VALUES)[0] / period, 1, 1.3, "growth")
        between((after.time - before.time) * 1000 / period, 0.499, 1.501, "the wait")
        equal(after.words(r.MESSAGE_ID)[1] != before.words(r.MESSAGE_ID)[1],
              after[r.TIME_VALUES] != before[r.TIME_VALUES], "a new MESSAGE_ID")
    equal(paths[-1].words(r.TIME_VALUES), (20000,))


def test_a_session_that_is_cut_short_is_understood():
    """As freeRtr sends it, and sends ours back. It also wants an ADSPEC, and a peak rate."""
    net = Between()
    short = r.session("fd00::3", 0, b"\1\2\3\4")
    path, resv = net.set_up({**net.path(), r.SESSION: short, r.RECORDED: r.route(r.RECORDED)})
    equal((path[r.SESSION], resv[r.SESSION]), (short, short))

    net.b.add_lsp("east", "q", "bandwidth 1mbit")
    net.b.load()
    path = net.q.one(r.PATH)
    equal(path[r.TSPEC], r.bucket(1e6))
    equal(path[r.ADSPEC], r.adspec(1, 10e6, 1500, struct.pack("!I", 5 << 24)))
    net.send_resv({**net.q.answer(path), r.SESSION: rsvp_object(r.SESSION, 8, path[1][4:28])})
    net.world.run(0.05)
    equal(net.b.paths("east"), {"q": "active"})


ksft.main(on_a_router=False)
