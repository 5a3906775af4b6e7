# SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note
# uapi/teplane.h is not generated from this file. selftests/api/uapi.py compares the two.
---
name: teplane
protocol: genetlink-legacy
version: 1
kernel-policy: per-op
uapi-header: teplane.h
c-family-name: teplane-genl-name
c-version-name: teplane-genl-version
cmd-cnt-name: --teplane-cmd-count
max-by-define: true

doc: >-
  Configures and watches teplane devices. Every request names its device, and every message from
  the kernel does, except those that are about all devices or a whole batch.
  Times are in milliseconds and rates in bit/s. Percentages and fractions are in parts of the
  constant whole. An address is 4 or 16 bytes in network order, and its length gives its family.

definitions:
  - name: link-kind
    type: const
    value: teplane
    doc: The kind of a device, for rtnetlink.
  - name: max-ports
    type: const
    value: 256
    doc: Of a device.
  - name: max-routes
    type: const
    value: 2000000
    doc: Of a device.
  - name: max-variants
    type: const
    value: 16384
    doc: Routes with one prefix and one source prefix.
  - name: max-hops
    type: const
    value: 256
    doc: Of a group.
  - {name: max-weight, type: const, value: 65535}
  - {name: max-dscp, type: const, value: 63}
  - {name: max-label, type: const, value: 1048575}
  - name: max-depth
    type: const
    value: 4
    doc: Labels on a packet, the sender's aside.
  - name: max-ops
    type: const
    value: 8
    doc: Of a next hop.
  - name: max-group-ops
    type: const
    value: 1024
    doc: A gpt push counts as three.
  - name: max-copies
    type: const
    value: 1024
    doc: That one router makes of one packet.
  - {name: max-stations, type: const, value: 1048576}
  - {name: max-trace-length, type: const, value: 16384}
  - {name: max-owner, type: const, value: 255}
  - name: min-alias
    type: const
    value: 2147483648
    doc: In a batch, a number from here on can stand for a device's ifindex.
  - {name: min-lock-time, type: const, value: 1}
  - {name: max-lock-time, type: const, value: 3600000}
  - {name: min-ageing-time, type: const, value: 100}
  - {name: max-ageing-time, type: const, value: 1000000000}
  - {name: min-hello-time, type: const, value: 10}
  - {name: max-hello-time, type: const, value: 3600000}
  - {name: default-lock-time, type: const, value: 500}
  - {name: default-ageing-time, type: const, value: 300000}
  - {name: default-hello-time, type: const, value: 1000}
  - {name: default-max-stations, type: const, value: 65536}
  - name: whole
    type: const
    value: 10000
    doc: Stands for 100%, or for 1.
  - {name: min-gap, type: const, value: 1}
  - {name: max-gap, type: const, value: 10000}
  - {name: default-gap, type: const, value: 50}
  - {name: min-limit, type: const, value: 1}
  - {name: max-limit, type: const, value: 10000}
  - {name: default-limit, type: const, value: 7500}
  - {name: min-block, type: const, value: 1}
  - {name: max-block, type: const, value: 16000000}
  - {name: default-block, type: const, value: 16000}
  - {name: min-congestion, type: const, value: 1}
  - {name: max-congestion, type: const, value: 10000}
  - {name: default-congestion, type: const, value: 6000}
  - {name: min-mean, type: const, value: 0}
  - {name: max-mean, type: const, value: 10000}
  - {name: default-mean, type: const, value: 4000}
  - {name: min-alpha, type: const, value: 10}
  - {name: max-alpha, type: const, value: 10000}
  - {name: default-alpha, type: const, value: 3000}
  - {name: min-interval, type: const, value: 10}
  - {name: max-interval, type: const, value: 60000}
  - {name: default-interval, type: const, value: 250}
  - {name: max-load, type: const, value: 100000}
  - {name: max-lifetime, type: const, value: 3600000}
  - {name: default-lifetime, type: const, value: 5000}

  - name: role
    type: enum
    doc: What is done with the frames that arrive on a port.
    entries: [routed, core, bridged]

  - name: link
    type: enum
    doc: What a bridged port leads to. Only host and switch links carry stations' frames.
    entries: [host, switch, down, greeting, silent, looped, shared]

  - name: owner
    type: enum
    doc: The owners that have a name.
    entries: [static, kernel, tesigd]

  - name: algo
    type: enum
    doc: How a group picks a next hop.
    entries: [
      hash-threshold, modulo, hrw, resilient, round-robin, random, replicate, adaptive, lcm, spill]

  - name: hash
    type: enum
    doc: What the flow hash covers.
    entries: [l4, l3]

  - name: action
    type: enum
    doc: What an entry does with a packet. Only a route can have stack.
    entries: [forward, blackhole, notify, stack]

  - name: op
    type: enum
    doc: A label operation.
    entries: [unspec, push, push-clear, push-gpt, swap, pop, decap]

  - name: drop
    type: enum
    doc: Why a packet was dropped.
    entries: [
      none, bad-header, bad-checksum, bad-option, bad-offload, martian, beyond-scope, blackhole,
      no-route, hop-limit, too-big, no-next-hop, unresolved, hold-full, transmit, no-memory,
      unknown-label, bad-stack, foreign-stack, not-core, bad-operation, too-deep, too-long,
      label-loop, locked, copy, same-port, blocked, table-full, repair-limit, not-switch,
      bad-control, too-many-copies, device-loop, netfilter, rp-filter]

  - name: mirror
    type: enum
    doc: Whether the kernel's routes of one family are mirrored, or else why not.
    entries: ["off", active, rules, ipsec, full, no-memory, loading]

  - name: unmirrored
    type: enum
    doc: Why a mirrored route leaves its packets to the kernel.
    entries: [
      none, blackhole, unreachable, prohibit, throw, local, encap, mtu, realm, not-port,
      too-many-hops, own-gateway, tos, from, expires, same-metric, policy-rules, ipsec, stale]

  - name: netfilter
    type: enum
    doc: Which routed packets pass netfilter. With auto, those of mirrored routes do.
    entries: [auto, "on", "off"]

  - name: step
    type: enum
    doc: The steps of a trace. The last three each end the trace of a packet or a copy.
    entries: [route, label, choice, forward, stack, drop]

  - name: cause
    type: enum
    doc: Why a packet is left to the kernel.
    entries: [no-route, device-down, link-local, own-address, connected, entry, no-next-hop, joined,
              martian, policy-rule, stale, options, rp-filter, ipv6-disabled, other-vrf,
              icmp-error]

  - name: repair
    type: enum
    doc: How far the search for a station has come.
    entries: [begun, done, unanswered]

attribute-sets:
  - name: teplane
    doc: One set of numbers serves every message and every nest.
    name-prefix: teplane-a-
    enum-name: teplane-attr
    attr-cnt-name: --teplane-a-count
    attributes:
      - name: pad
        type: pad
      - name: device
        type: u32
        doc: The ifindex of a teplane device.
      - name: hash-seed
        type: u32
        doc: The key of the flow hash.
      - name: port
        type: u32
        doc: The ifindex of a port. In a next hop, the device's own stands for its bridged ports.
      - name: role
        type: u32
        enum: role
      - name: rate
        type: u64
        doc: The rate that was set for a port or a next hop. 0 is none.
      - name: group
        type: u32
        checks: {min: 1}
        doc: The ID of a numbered group.
      - name: owner
        type: u32
        checks: {max: max-owner}
        doc: Who made an entry. In a change, 0 (static) by default.
      - name: algo
        type: u32
        enum: algo
        doc: By default hash-threshold.
      - name: hash
        type: u32
        enum: hash
        doc: By default l4.
      - name: hop
        type: nest
        nested-attributes: hop
        multi-attr: true
        doc: A next hop.
      - name: via
        type: binary
        checks: {min-len: 4, max-len: 16}
        doc: The address of a neighbour.
      - name: weight
        type: u32
        checks: {min: 1, max: max-weight}
        doc: By default 1.
      - name: backup
        type: flag
        doc: The next hop is used only while all others are dead.
      - name: dead
        type: flag
        doc: The port or the next hop cannot be used now.
      - name: dst
        type: binary
        checks: {min-len: 4, max-len: 16}
        doc: A prefix, the destination of a packet, or the far end of a tunnel.
      - name: dst-len
        type: u32
        doc: The length of the prefix. Without it, the prefix is one address.
      - name: src
        type: binary
        checks: {min-len: 4, max-len: 16}
        doc: A source prefix, the source of a packet, or the near end of a tunnel.
      - name: src-len
        type: u32
        doc: The length of the source prefix.
      - name: iif
        type: u32
        doc: The ifindex of the port that packets come in by.
      - name: dscp
        type: u32
        checks: {max: max-dscp}
      - name: metric
        type: u32
        doc: Of routes that are otherwise alike, the lowest wins.
      - name: action
        type: u32
        enum: action
        doc: By default forward.
      - name: rx-packets
        type: u64
      - name: rx-bytes
        type: u64
      - name: tx-packets
        type: u64
      - name: tx-bytes
        type: u64
      - name: drops
        type: binary
        sub-type: u64
        doc: Counts, indexed by the enum drop. The array grows as reasons are added.
      - name: icmp-sent
        type: u64
        doc: ICMP errors that were sent.
      - name: icmp-limited
        type: u64
        doc: ICMP errors that the rate limit held back.
      - name: label
        type: u32
        checks: {min: 1, max: max-label}
      - name: op
        type: nest
        nested-attributes: label-op
        multi-attr: true
        doc: A label operation. They apply in the order of the message.
      - name: op-kind
        type: u32
        enum: op
        checks: {min: 1}
      - name: lock-time
        type: u32
        checks: {min: min-lock-time, max: max-lock-time}
        doc: How long a flood locks its source to a port.
      - name: ageing-time
        type: u32
        checks: {min: min-ageing-time, max: max-ageing-time}
        doc: How long an idle station is kept.
      - name: hello-time
        type: u32
        checks: {min: min-hello-time, max: max-hello-time}
        doc: The time between hellos.
      - name: max-stations
        type: u32
        checks: {min: 1, max: max-stations}
        doc: The size of the station table.
      - name: switch
        type: binary
        display-hint: mac
        checks: {exact-len: 6}
        doc: The switch ID of a device, or of a port's peer.
      - name: host-only
        type: u32
        checks: {max: 1}
        doc: 1 if a bridged port neither sends nor takes control frames.
      - name: link
        type: u32
        enum: link
      - name: rtt
        type: u32
        doc: The round trip to a port's peer.
      - name: mac
        type: binary
        display-hint: mac
        checks: {exact-len: 6}
        doc: The address of a station.
      - name: vlan
        type: u32
        doc: A station's VLAN ID, plus 0x1000 if the tag is 802.1ad's.
      - name: age
        type: u32
        doc: The time since a frame last used the station's entry.
      - name: locked
        type: flag
        doc: The station is locked to its port.
      - name: stations
        type: u32
        doc: How many the table holds.
      - name: requests
        type: u64
        doc: Path Requests that this switch began.
      - name: replies
        type: u64
        doc: Path Replies that this switch began.
      - name: unanswered
        type: u64
        doc: Repairs that got no Reply.
      - name: loops
        type: u64
        doc: Circles that a Path Check found.
      - name: gap
        type: u32
        checks: {min: min-gap, max: max-gap}
        doc: For adaptive, the pause after which a flow may move.
      - name: limit
        type: u32
        checks: {min: min-limit, max: max-limit}
        doc: For spill, the load at which a next hop is full.
      - name: block
        type: u32
        checks: {min: min-block, max: max-block}
        doc: For spill, the bytes that are shared by weight when all next hops are full.
      - name: congestion
        type: u32
        checks: {min: min-congestion, max: max-congestion}
        doc: For lcm, the load above which flows leave the primary.
      - name: mean
        type: u32
        checks: {min: min-mean, max: max-mean}
        doc: For lcm, the load below which they return. It is no more than congestion.
      - name: alpha
        type: u32
        checks: {min: min-alpha, max: max-alpha}
        doc: For lcm, the weight of a new sample.
      - name: interval
        type: u32
        checks: {min: min-interval, max: max-interval}
        doc: For lcm, the time between samples.
      - name: capacity
        type: u64
        doc: The rate that a load is measured against.
      - name: load
        type: u32
        checks: {max: max-load}
        doc: A part of the capacity, which may be more than the whole.
      - name: share
        type: u32
        doc: The next hop's part of its group's traffic.
      - name: reported
        type: flag
        doc: The load comes from a report.
      - name: lifetime
        type: u32
        checks: {max: max-lifetime}
        doc: How long a report holds. 0 withdraws it.
      - name: check-only
        type: flag
        doc: Judge the request, and change nothing.
      - name: name
        type: string
        checks: {max-len: 15}
        doc: The name of a device or a port. It may be gone by the time that an event is read.
      - name: follow-kernel
        type: u32
        checks: {max: 1}
        doc: 1 to mirror the kernel's routes.
      - name: mirror-ipv4
        type: u32
        enum: mirror
      - name: mirror-ipv6
        type: u32
        enum: mirror
      - name: mirrored
        type: flag
        doc: The route mirrors one of the kernel's.
      - name: proto
        type: u32
        checks: {max: u8-max}
        doc: An IP protocol, by default UDP.
      - name: sport
        type: u32
        checks: {max: u16-max}
      - name: dport
        type: u32
        checks: {max: u16-max}
      - name: hop-limit
        type: u32
        checks: {max: u8-max}
        doc: In a request, 64 by default.
      - name: length
        type: u32
        checks: {max: max-trace-length}
        doc: Bytes, from the IP header on.
      - name: step
        type: u32
        enum: step
      - name: depth
        type: u32
        doc: How many replicating groups the packet has passed before this step.
      - name: flow-hash
        type: u32
        doc: The hash that the choice was made by.
      - name: varies
        type: flag
        doc: The flow's next packet may go elsewhere.
      - name: cause
        type: u32
        enum: cause
      - name: drop
        type: u32
        enum: drop
      - name: mtu
        type: u32
        doc: The MTU that the packet exceeds.
      - name: repair
        type: u32
        enum: repair
      - name: if-owner
        type: u32
        checks: {max: max-owner}
        doc: Refuse to replace or delete an entry that has another owner.
      - name: shared-set
        type: u32
        doc: Mirrored routes that have the same value share their next hops, and their counters.
      - name: request
        type: nest
        nested-attributes: request
        multi-attr: true
        doc: A change in a batch.
      - name: cmd
        type: u32
        doc: The command of a request in a batch, or the event that a listed change is like.
      - name: index
        type: u32
        doc: The place in its batch of the request at fault, from 0.
      - name: offset
        type: u32
        doc: The bytes from the start of that request to the attribute at fault.
      - name: changes
        type: u32
        doc: How many objects the batch adds, changes or deletes.
      - name: keep-changes
        type: flag
        doc: Keep a list of the changes, for batch-get.
      - name: generation
        type: u32
        doc: How many batches have changed something in the namespace.
      - name: covering
        type: flag
        doc: List the routes whose prefix contains this one, and not only those that equal it.
      - name: groups
        type: u32
        doc: How many the device has.
      - name: routes
        type: u32
        doc: How many the device has, mirrored ones too.
      - name: mirrored-routes
        type: u32
        doc: How many of the routes are mirrored.
      - name: labels
        type: u32
        doc: How many the device has.
      - name: netfilter
        type: u32
        enum: netfilter
      - name: firewall
        type: flag
        doc: >-
          Of a device, its namespace has hooks at prerouting, forward or postrouting. In the forward
          step of a trace, the packet would pass them.
      - name: vrf
        type: u32
        doc: The ifindex of the VRF that the device's ports are in.
      - name: unmirrored
        type: u32
        enum: unmirrored

  - name: hop
    subset-of: teplane
    doc: >-
      A request gives operations, a port and perhaps via, or else a group. Those from dead on are
      only in the kernel's messages, and those from capacity on only where load is measured.
    attributes:
      - name: op
      - name: port
      - name: via
      - name: group
      - name: weight
      - name: rate
      - name: backup
      - name: dead
      - name: pad
      - name: tx-packets
      - name: tx-bytes
      - name: capacity
      - name: load
      - name: share
      - name: reported

  - name: request
    subset-of: teplane
    doc: It has cmd, and then the attributes of that command.
    attributes:
      - name: cmd
      - name: device
      - name: name
      - name: hash-seed
      - name: lock-time
      - name: ageing-time
      - name: hello-time
      - name: max-stations
      - name: follow-kernel
      - name: netfilter
      - name: port
      - name: role
      - name: rate
      - name: host-only
      - name: group
      - name: dst
      - name: dst-len
      - name: src
      - name: src-len
      - name: iif
      - name: dscp
      - name: metric
      - name: label
      - name: owner
      - name: if-owner
      - name: action
      - name: algo
      - name: gap
      - name: limit
      - name: block
      - name: congestion
      - name: mean
      - name: alpha
      - name: interval
      - name: hash
      - name: hop

  - name: label-op
    subset-of: teplane
    doc: A push or a swap has a label, and a gpt push also has src and dst.
    attributes:
      - name: op-kind
      - name: label
      - name: src
      - name: dst

operations:
  enum-name: teplane-cmd
  list:
    - name: device-get
      doc: Lists the devices, or one. The seed is listed only for CAP_NET_ADMIN.
      attribute-set: teplane
      dump:
        request:
          attributes: [device]
        reply:
          attributes: [
            device, hash-seed, lock-time, ageing-time, hello-time, max-stations, switch,
            follow-kernel, algo, gap, limit, block, congestion, mean, alpha, interval, hash,
            mirror-ipv4, mirror-ipv6, generation, netfilter, firewall, vrf]

    - name: device-set
      doc: >-
        Changes the settings that are given. The algorithm and the hash are those of mirrored
        routes, and an algorithm comes with all of its settings.
      attribute-set: teplane
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [
            device, hash-seed, lock-time, ageing-time, hello-time, max-stations, follow-kernel,
            algo, gap, limit, block, congestion, mean, alpha, interval, hash, netfilter]

    - name: port-get
      doc: Lists the ports. Only a bridged one has link, switch and rtt.
      attribute-set: teplane
      dump:
        request:
          attributes: [device]
        reply:
          attributes: [
            device, port, role, host-only, link, switch, rtt, rate, capacity, dead, rx-packets,
            rx-bytes, tx-packets, tx-bytes]

    - name: port-add
      doc: Makes an interface a port.
      attribute-set: teplane
      flags: [uns-admin-perm]
      do:
        request:
          attributes: &port-change [device, port, role, rate, host-only]

    - name: port-set
      doc: Changes the port's settings that are given.
      attribute-set: teplane
      flags: [uns-admin-perm]
      do:
        request:
          attributes: *port-change

    - name: port-del
      doc: Releases a port, and deletes what depends on it.
      attribute-set: teplane
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [device, port]

    - name: group-get
      doc: Lists the numbered groups, or one.
      attribute-set: teplane
      dump:
        request:
          attributes: [device, group]
        reply:
          attributes: [
            device, group, owner, algo, gap, limit, block, congestion, mean, alpha, interval, hash,
            hop]

    - name: group-add
      doc: Makes a numbered group, unless it exists.
      attribute-set: teplane
      flags: [uns-admin-perm]
      do:
        request:
          attributes: &group-change [
            device, group, owner, algo, gap, limit, block, congestion, mean, alpha, interval, hash,
            hop, check-only, if-owner]

    - name: group-replace
      doc: Changes a numbered group, or makes it.
      attribute-set: teplane
      flags: [uns-admin-perm]
      do:
        request:
          attributes: *group-change

    - name: group-del
      doc: Deletes a group that is not in use.
      attribute-set: teplane
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [device, group, if-owner]

    - name: route-get
      doc: Lists the routes, or those of one owner or prefix.
      attribute-set: teplane
      dump:
        request:
          attributes: [device, owner, dst, dst-len, covering]
        reply:
          attributes: [
            device, dst, dst-len, src, src-len, iif, dscp, metric, owner, mirrored, action, group,
            shared-set, algo, gap, limit, block, congestion, mean, alpha, interval, hash, hop,
            unmirrored]

    - name: route-add
      doc: >-
        Makes a route, unless it exists. Its target is a group, next hops, or an action other than
        forward.
      attribute-set: teplane
      flags: [uns-admin-perm]
      do:
        request:
          attributes: &route-change [
            device, dst, dst-len, src, src-len, iif, dscp, metric, owner, action, group, algo, gap,
            limit, block, congestion, mean, alpha, interval, hash, hop, check-only, if-owner]

    - name: route-replace
      doc: Changes a route, or makes it.
      attribute-set: teplane
      flags: [uns-admin-perm]
      do:
        request:
          attributes: *route-change

    - name: route-del
      doc: Deletes the route that has exactly this match.
      attribute-set: teplane
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [device, dst, dst-len, src, src-len, iif, dscp, metric, if-owner]

    - name: route-flush
      doc: Deletes one owner's routes.
      attribute-set: teplane
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [device, owner]

    - name: stats-get
      doc: Gives the device's counters.
      attribute-set: teplane
      dump:
        request:
          attributes: [device]
        reply:
          attributes: [
            device, drops, icmp-sent, icmp-limited, stations, requests, replies, unanswered, loops,
            groups, routes, mirrored-routes, labels]

    - name: packet-ntf
      doc: A packet has met a notify entry. This is rate-limited.
      attribute-set: teplane
      event:
        attributes: [device, iif, src, dst, dscp, label]
      mcgrp: events

    - name: label-get
      doc: Lists the labels, or one owner's, or one.
      attribute-set: teplane
      dump:
        request:
          attributes: [device, owner, label]
        reply:
          attributes: [
            device, label, rx-packets, rx-bytes, owner, action, group, algo, gap, limit, block,
            congestion, mean, alpha, interval, hash, hop]

    - name: label-add
      doc: Makes a label's entry, unless it exists. Its target is as for a route.
      attribute-set: teplane
      flags: [uns-admin-perm]
      do:
        request:
          attributes: &label-change [
            device, label, owner, action, group, algo, gap, limit, block, congestion, mean, alpha,
            interval, hash, hop, check-only, if-owner]

    - name: label-replace
      doc: Changes a label's entry, or makes it.
      attribute-set: teplane
      flags: [uns-admin-perm]
      do:
        request:
          attributes: *label-change

    - name: label-del
      doc: Deletes a label's entry.
      attribute-set: teplane
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [device, label, if-owner]

    - name: label-flush
      doc: Deletes one owner's labels.
      attribute-set: teplane
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [device, owner]

    - name: station-get
      doc: Lists the stations that bridged ports have learnt, or those with one address.
      attribute-set: teplane
      dump:
        request:
          attributes: [device, mac]
        reply:
          attributes: [device, mac, vlan, port, age, locked]

    - name: station-flush
      doc: Forgets all stations.
      attribute-set: teplane
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [device]

    - name: load-report
      doc: Gives the load of one next hop to the groups that measure it.
      attribute-set: teplane
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [device, hop, load, lifetime]

    - name: trace-get
      doc: >-
        Tells what would become of a packet, with a message for each step, and sends nothing. It
        needs iif, src and dst. Each op is a push that labels the packet beforehand.
      attribute-set: teplane
      flags: [uns-admin-perm]
      dump:
        request:
          attributes: [device, iif, src, dst, proto, sport, dport, dscp, hop-limit, length, op]
        reply:
          attributes: [
            device, step, depth, dst, dst-len, src, src-len, iif, dscp, metric, label, owner,
            mirrored, action, group, algo, hash, flow-hash, varies, hop, via, port, hop-limit,
            length, mtu, cause, drop, unmirrored, firewall]

    - name: device-ntf
      doc: A device has been made or has changed.
      attribute-set: teplane
      event:
        attributes: &device-event [
          device, name, lock-time, ageing-time, hello-time, max-stations, switch, follow-kernel,
          algo, gap, limit, block, congestion, mean, alpha, interval, hash, mirror-ipv4,
          mirror-ipv6, netfilter, vrf]
      mcgrp: monitor

    - name: device-del-ntf
      doc: A device has gone. No events follow for what it had.
      attribute-set: teplane
      event:
        attributes: *device-event
      mcgrp: monitor

    - name: port-ntf
      doc: A port has been added or has changed.
      attribute-set: teplane
      event:
        attributes: &port-event [
          device, port, role, host-only, link, switch, rtt, rate, capacity, dead, rx-packets,
          rx-bytes, tx-packets, tx-bytes, name]
      mcgrp: monitor

    - name: port-del-ntf
      doc: A port has been released.
      attribute-set: teplane
      event:
        attributes: *port-event
      mcgrp: monitor

    - name: group-ntf
      doc: A numbered group has been made or has changed.
      notify: group-get
      mcgrp: monitor

    - name: group-del-ntf
      doc: A numbered group has gone.
      attribute-set: teplane
      event:
        attributes: [device, group, owner]
      mcgrp: monitor

    - name: route-ntf
      doc: A route has been made or has changed.
      notify: route-get
      mcgrp: monitor

    - name: route-del-ntf
      doc: A route has gone.
      attribute-set: teplane
      event:
        attributes: [device, dst, dst-len, src, src-len, iif, dscp, metric, owner, mirrored]
      mcgrp: monitor

    - name: label-ntf
      doc: A label's entry has been made or has changed.
      notify: label-get
      mcgrp: monitor

    - name: label-del-ntf
      doc: A label's entry has gone.
      attribute-set: teplane
      event:
        attributes: [device, label, owner]
      mcgrp: monitor

    - name: hop-ntf
      doc: The next hops that have this port and neighbour have died or come back.
      attribute-set: teplane
      event:
        attributes: [device, port, via, dead]
      mcgrp: monitor

    - name: repair-ntf
      doc: The search for a station has begun or ended. One that was found has a port.
      attribute-set: teplane
      event:
        attributes: [device, mac, vlan, port, repair]
      mcgrp: monitor

    - name: device-replace
      doc: >-
        Makes the device with this name and brings it up, or changes it. The settings that are not
        given get their defaults, except the seed. In a batch, device may give it an alias.
      attribute-set: teplane
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [
            name, device, hash-seed, lock-time, ageing-time, hello-time, max-stations,
            follow-kernel, algo, gap, limit, block, congestion, mean, alpha, interval, hash,
            netfilter]

    - name: device-del
      doc: Deletes a device, with all that it has.
      attribute-set: teplane
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [device]

    - name: device-flush
      doc: Deletes the namespace's devices.
      attribute-set: teplane
      flags: [uns-admin-perm]
      do:
        request:
          attributes: []

    - name: port-replace
      doc: >-
        Makes an interface a port, or changes it. The settings that are not given get their
        defaults.
      attribute-set: teplane
      flags: [uns-admin-perm]
      do:
        request:
          attributes: *port-change

    - name: port-flush
      doc: Releases the device's ports.
      attribute-set: teplane
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [device]

    - name: group-flush
      doc: Deletes one owner's groups, unless one is in use.
      attribute-set: teplane
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [device, owner]

    - name: stats-reset
      doc: Sets the counters of the device, its ports, labels and next hops to 0.
      attribute-set: teplane
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [device]

    - name: batch-begin
      doc: Opens an empty batch for this socket.
      attribute-set: teplane
      flags: [uns-admin-perm]
      do:
        request:
          attributes: []

    - name: batch-append
      doc: Stores requests in the socket's batch.
      attribute-set: teplane
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [request]

    - name: batch-commit
      doc: >-
        Makes all changes of the batch or none, and closes it. A flush spares what the batch names.
        The reply comes after a refusal too.
      attribute-set: teplane
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [check-only, keep-changes]
        reply:
          attributes: [changes, index, offset, owner, group]

    - name: batch-get
      doc: Lists each object that the batch has changed, as it was and as it is.
      attribute-set: teplane
      flags: [uns-admin-perm]
      dump:
        request:
          attributes: []
        reply:
          attributes: [
            cmd, device, name, hash-seed, lock-time, ageing-time, hello-time, max-stations,
            follow-kernel, port, role, rate, host-only, group, dst, dst-len, src, src-len, iif,
            dscp, metric, label, rx-packets, rx-bytes, owner, action, algo, gap, limit, block,
            congestion, mean, alpha, interval, hash, hop, netfilter]

mcast-groups:
  list:
    - name: events
      flags: [uns-admin-perm]
    - name: monitor
      flags: [uns-admin-perm]
