#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Live rates, Prometheus's format, and the kernel's drop tracing."""
import contextlib
import fcntl
import json
import os
import pty
import re
import struct
import subprocess
import termios

from lib import ksft
from lib.frames import V4, V6
from lib.genl import ACK, ADD_MEMBERSHIP, CONTROLLER, NETLINK_GENERIC, SOL_NETLINK, UAPI, Talker, \
    attr, message, parse
from lib.ksft import between, contains, equal, keep, wait_for
from lib.labels import gpt, labelled
from lib.router import FAR, Router, flows, members, via
from lib.switch import Switch
from lib.workers import Workers

FRAME = 14 + 32


def balancing():
    """p1 gets three packets of four."""
    router = keep(Router(3))
    router.tectl("port set p1 rate 1mbit", f"route add {V4.subnet(FAR)} algo round-robin nexthop "
                 f"{via(V4, 1)} weight 3 nexthop {via(V4, 2)} rate 1kbit",
                 f"route add {V4.subnet(98)} {via(V4, 1)}", "route add default blackhole")
    return router


def to(link):
    return V4.udp(V4.addr(0, 2), V4.addr(link, 9))


def test_rates_add_up_to_what_was_sent():
    router = balancing()
    watch = keep(router.started("tectl", "-j", "stats", "--watch", "interval", "500ms"))
    frames = [json.loads(watch.stdout.readline())]
    with ksft.on_one_cpu():
        router.write(flows(V4, 400) + [to(98)] * 100 + [to(97)] * 200)

    def total(value):
        return sum(value(frame) * frame["interval"] / 1000 for frame in frames)

    def read():
        frames.append(json.loads(watch.stdout.readline()))
        return total(lambda frame: frame["drop"]["blackhole"]) > 190

    wait_for("the drops, which came last", read)
    read()
    equal([hop["nexthop"] for hop in frames[0]["nexthop"]],
          [via(V4, 1), f"{via(V4, 2)} rate 1kbit"])
    for what, value, expected in [
            ("drops", lambda frame: frame["drop"]["blackhole"], 200),
            ("packets in", lambda frame: frame["port"][0]["rx-pps"], 700),
            ("bits out", lambda frame: frame["port"][2]["tx-rate"], 100 * FRAME * 8),
            ("of two routes", lambda frame: frame["nexthop"][0]["tx-pps"], 400),
            ("load by the port's rate", lambda frame: frame["nexthop"][0]["load"],
             400 * FRAME / 1250),
            ("load by its own", lambda frame: frame["nexthop"][1]["load"], 100 * FRAME * 0.8)]:
        between(total(value), 0.96 * expected, 1.04 * expected, what)


def test_each_next_hop_has_a_bar():
    router = balancing()
    router.carrier(3, False)

    def send():
        while True:
            router.write(flows(V4, 8) + [to(97)])
            router.read()
            yield

    def frame():
        text = router.run("tectl", "stats", "--watch", "count", "1", "interval", "300ms").stdout
        return text if "blackhole" in text and "dead" in text and "####" in text else ""

    with Workers(send):
        text = wait_for("traffic", frame)
    bars = re.findall(r"^via .* \[([#.]{20})\] +(\d+)%$", text, re.M)
    equal(len(bars), 2, text)
    for bar, percent in bars:
        between(bar.count("#"), min(20, int(percent) / 5 - 0.7), int(percent) / 5 + 0.7, text)
    assert re.search(r"^p3 +0 +0bit +0 +0bit dead$", text, re.M) and "\033" not in text, text


def test_a_terminal_is_redrawn_and_not_overfilled():
    router = keep(Router(1))
    router.tectl(*(f"route add 11.0.{n}.0/24 {gpt(n + 1)} via 10.1.0.{n + 2} dev p1"
                   for n in range(30)))
    master, slave = pty.openpty()
    fcntl.ioctl(master, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    with router.entered():
        subprocess.run("tectl stats --watch interval 10ms count 1".split(),
                       stdout=slave, check=True)
    os.close(slave)
    text = b""
    with contextlib.suppress(OSError), open(master, "rb", 0) as screen:
        while more := screen.read(4096):
            text += more
    lines = text.decode().removeprefix("\033[H\033[J").splitlines()
    equal((text[:1], len(lines), max(map(len, lines)) <= 80), (b"\033", 23, True), text)
    equal(lines[-1], f"{30 - sum('dev p1' in line for line in lines)} more do not fit")


def test_a_reset_zeroes_the_counters_and_keeps_the_entries():
    def counted():
        return (router.drops(), router.show("port")[0]["rx-packets"],
                sum(hop["packets"] for hop in router.hops(f"route show {V4.subnet(FAR)}")))

    router = balancing()
    before = router.configuration()
    router.write([to(97)])
    router.paths(flows(V4, 4))
    equal(counted(), ({"blackhole": 1}, 5, 4))
    router.tectl("stats reset")
    equal((counted(), router.configuration()), (({}, 0, 0), before))


def scrape(ns, options=""):
    """The families, and each sample as its name, the values of its labels, and its value."""
    try:
        from prometheus_client.parser import text_string_to_metric_families
    except ImportError:
        raise ksft.Skip("python3-prometheus-client is not installed")
    families = list(text_string_to_metric_families(ns.tectl(f"stats --prometheus {options}")))
    return families, [(sample.name[8:], *sample.labels.values(), sample.value)
                      for family in families for sample in family.samples]


def test_a_summary_has_the_sizes_and_the_states_and_no_entries():
    switch = keep(Switch(ports=2, switches=(1,)))
    switch.ip("link add up0 up type dummy", "addr add 10.0.0.1/24 dev up0",
              "route add 11.0.0.0/8 via 10.0.0.2")
    switch.run("ip", "-6", "rule", "add", "table", "5")
    switch.tectl("port add up0", "device set follow-kernel on", "group add 1 dev up0",
                 "route add 12.0.0.0/8 group 1", "label add 1 pop", "label add 2 pop")
    wait_for("the mirror", lambda: "11.0.0.0/8" in switch.tectl("route"))
    routes = switch.show("route")
    summary, whole = ({sample[:-1]: sample[-1] for sample in scrape(switch, options)[1]}
                      for options in ("--summary", ""))
    equal(summary.keys(), {key for key in whole if not key[0].startswith(("label_", "nexthop_"))})
    for samples in summary, whole:
        equal([samples[name, "te0"] for name in ("groups", "routes", "mirrored_routes", "labels")],
              [1, len(routes), len(routes) - 1, 2])
        equal({key for key, value in samples.items() if key[0].endswith("_state") and value}, {
            ("mirror_state", "te0", "ipv4", "active"),
            ("mirror_state", "te0", "ipv6", "policy-rules"),
            ("port_link_state", "te0", "p0", "host"), ("port_link_state", "te0", "p1", "switch")})


def test_every_drop_reason_and_state_of_the_mirror_has_a_name():
    samples = scrape(keep(Router(1)))[1]
    equal([sample[2] for sample in samples if sample[0] == "drops_total"],
          [name[5:].lower().replace("_", "-") for name in UAPI if name.startswith("DROP_")][1:])
    states = [sample[3] for sample in samples if sample[:3] == ("mirror_state", "te0", "ipv4")]
    equal(states[-1], "loading")
    equal(len(states), sum(name.startswith("MIRROR_") for name in UAPI))


def test_prometheus_reads_every_device():
    router, odd = keep(Router(3)).core(3), 'a"b\\c{'
    router.tectl(f"group add 1 algo spill {members(V4, [1, 2])}", "route add default group 1",
                 "label add 5 blackhole", f"route add ::/0 push 6 {via(V6, 3)} proto tesigd",
                 f"device add {odd}")
    router.carrier(2, False)
    wait_for("the next hop to die", lambda: router.dead("-d te0 group"))
    router.write(flows(V4, 3))
    router.write([labelled(flows(V6, 1)[0], "push 5")] * 2, port=3)
    families, samples = scrape(router)
    equal(len({family.name for family in families}), len(families))
    equal(len({sample[:-1] for sample in samples}), len(samples))
    equal({family.type for family in families if family.documentation}, {"counter", "gauge"})
    equal({("drops_total", "te0", "blackhole", 2), ("drops_total", odd, "blackhole", 0),
           ("port_receive_packets_total", "te0", "p0", 3), ("port_up", "te0", "p2", 0),
           ("port_transmit_bytes_total", "te0", "p1", 3 * FRAME),
           ("label_packets_total", "te0", "label 5", "static", 2),
           ("nexthop_packets_total", "te0", "group 1", "static", via(V4, 1), 3),
           ("nexthop_load_ratio", "te0", "group 1", "static", via(V4, 2), 0),
           ("nexthop_up", "te0", "group 1", "static", via(V4, 2), 0),
           ("nexthop_up", "te0", "route ::/0", "tesigd", f"push 6 {via(V6, 3)}", 1)} - set(samples),
          set())


class DropMonitor(Talker):
    """The kernel's drop monitor, which dropwatch reads. It hears the kfree_skb tracepoint."""
    CONFIG, START, STOP = 2, 3, 4
    MODE, SYMBOL, PAYLOAD, SOFTWARE, REASON = 1, 3, 7, 20, 23

    def __init__(self):
        super().__init__(None, NETLINK_GENERIC)
        reply = self.talk(message(CONTROLLER, ACK, b"\3\1\0\0" + attr(2, b"NET_DM\0")))[0]
        family = parse(reply.body[4:])
        self.family = struct.unpack("H", family[1])[0]
        self.command(self.CONFIG, attr(self.MODE, b"\1"))
        self.command(self.START, attr(self.SOFTWARE, b""))
        self.socket.setsockopt(SOL_NETLINK, ADD_MEMBERSHIP,
                               struct.unpack("I", parse(parse(family[7])[1])[2])[0])

    def __exit__(self, *_):
        self.command(self.STOP, attr(self.SOFTWARE, b""))
        super().__exit__()

    def command(self, cmd, payload):
        equal(self.talk(message(self.family, ACK, bytes([cmd, 2, 0, 0]) + payload))[-1].verdict(),
              (0, ""))

    def drop_of(self, packet):
        while True:
            for alert in self.receive():
                fields = parse(alert.body[4:])
                if fields.get(self.PAYLOAD, b"").endswith(packet):
                    return fields[self.SYMBOL].decode(), fields[self.REASON][:-1].decode()


def test_drops_reach_the_kernel_s_drop_tracing():
    router = balancing()
    router.ip("link set p1 mtu 1280")
    monitor = keep(DropMonitor())
    bad_sum = to(98)[:10] + bytes(2) + to(98)[12:]
    for packet, reason in [(to(97), "IP_INNOROUTES"), (bad_sum, "IP_CSUM"),
                           (V4.udp(V4.addr(0, 2), V4.addr(98, 9), ttl=1), "IP_INHDR"),
                           (V4.udp(V4.addr(0, 2), V4.addr(98, 9), data=bytes(1300)), "PKT_TOO_BIG"),
                           (V4.udp("127.0.0.1", V4.addr(98, 9)), "IP_INADDRERRORS")]:
        router.write([packet])
        where, why = monitor.drop_of(packet)
        equal(why, reason)
        contains(where, "[teplane]")


ksft.main()
