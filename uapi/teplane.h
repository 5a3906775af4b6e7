/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/* The teplane generic netlink family. Documentation/netlink.md says which
 * command takes which attribute. Numbers never change: add at the end.
 */
#ifndef _UAPI_TEPLANE_H
#define _UAPI_TEPLANE_H

#define TEPLANE_LINK_KIND	"teplane"
#define TEPLANE_GENL_NAME	"teplane"
#define TEPLANE_GENL_VERSION	1
#define TEPLANE_MCGRP_EVENTS	"events"

#define TEPLANE_MAX_PORTS	256	/* per device */
#define TEPLANE_MAX_ROUTES	2000000	/* per device */
#define TEPLANE_MAX_VARIANTS	16384	/* routes with one prefix and one source prefix */
#define TEPLANE_MAX_HOPS	256	/* per group */
#define TEPLANE_MAX_WEIGHT	65535
#define TEPLANE_MAX_DSCP	63

enum teplane_cmd {
	TEPLANE_CMD_UNSPEC,
	TEPLANE_CMD_DEVICE_GET,
	TEPLANE_CMD_DEVICE_SET,
	TEPLANE_CMD_PORT_GET,
	TEPLANE_CMD_PORT_ADD,
	TEPLANE_CMD_PORT_SET,
	TEPLANE_CMD_PORT_DEL,
	TEPLANE_CMD_GROUP_GET,
	TEPLANE_CMD_GROUP_ADD,
	TEPLANE_CMD_GROUP_REPLACE,
	TEPLANE_CMD_GROUP_DEL,
	TEPLANE_CMD_ROUTE_GET,
	TEPLANE_CMD_ROUTE_ADD,
	TEPLANE_CMD_ROUTE_REPLACE,
	TEPLANE_CMD_ROUTE_DEL,
	TEPLANE_CMD_ROUTE_FLUSH,
	TEPLANE_CMD_STATS_GET,
	TEPLANE_CMD_PACKET_NTF,

	__TEPLANE_CMD_COUNT
};

/* One set of attributes serves every message and every nest. An address is 4
 * or 16 bytes in network order, and its length gives its family.
 */
enum teplane_attr {
	TEPLANE_A_UNSPEC,
	TEPLANE_A_PAD,
	TEPLANE_A_DEVICE,	/* u32, ifindex */
	TEPLANE_A_HASH_SEED,	/* u32 */
	TEPLANE_A_PORT,		/* u32, ifindex */
	TEPLANE_A_ROLE,		/* u32, enum teplane_role */
	TEPLANE_A_RATE,		/* u64, bit/s; 0 is no rate */
	TEPLANE_A_GROUP,	/* u32, not 0 */
	TEPLANE_A_OWNER,	/* u32, enum teplane_owner */
	TEPLANE_A_ALGO,		/* u32, enum teplane_algo */
	TEPLANE_A_HASH,		/* u32, enum teplane_hash */
	TEPLANE_A_HOP,		/* nest, once for each next hop */
	TEPLANE_A_VIA,		/* address */
	TEPLANE_A_WEIGHT,	/* u32 */
	TEPLANE_A_BACKUP,	/* flag */
	TEPLANE_A_DEAD,		/* flag */
	TEPLANE_A_DST,		/* address */
	TEPLANE_A_DST_LEN,	/* u32 */
	TEPLANE_A_SRC,		/* address */
	TEPLANE_A_SRC_LEN,	/* u32 */
	TEPLANE_A_IIF,		/* u32, ifindex */
	TEPLANE_A_DSCP,		/* u32 */
	TEPLANE_A_METRIC,	/* u32 */
	TEPLANE_A_ACTION,	/* u32, enum teplane_action */
	TEPLANE_A_RX_PACKETS,	/* u64 */
	TEPLANE_A_RX_BYTES,	/* u64 */
	TEPLANE_A_TX_PACKETS,	/* u64 */
	TEPLANE_A_TX_BYTES,	/* u64 */
	TEPLANE_A_DROPS,	/* array of u64, indexed by enum teplane_drop */
	TEPLANE_A_ICMP_SENT,	/* u64 */
	TEPLANE_A_ICMP_LIMITED,	/* u64 */

	__TEPLANE_A_COUNT
};

#define TEPLANE_A_MAX (__TEPLANE_A_COUNT - 1)

enum teplane_role {
	TEPLANE_ROLE_ROUTED,

	__TEPLANE_ROLE_COUNT
};

enum teplane_owner {
	TEPLANE_OWNER_STATIC,
	TEPLANE_OWNER_KERNEL,
	TEPLANE_OWNER_TESIGD,

	__TEPLANE_OWNER_COUNT
};

enum teplane_algo {
	TEPLANE_ALGO_HASH_THRESHOLD,
	TEPLANE_ALGO_MODULO,
	TEPLANE_ALGO_HRW,
	TEPLANE_ALGO_RESILIENT,
	TEPLANE_ALGO_ROUND_ROBIN,
	TEPLANE_ALGO_RANDOM,

	__TEPLANE_ALGO_COUNT
};

enum teplane_hash {
	TEPLANE_HASH_L4,
	TEPLANE_HASH_L3,

	__TEPLANE_HASH_COUNT
};

enum teplane_action {
	TEPLANE_ACTION_FORWARD,
	TEPLANE_ACTION_BLACKHOLE,
	TEPLANE_ACTION_NOTIFY,

	__TEPLANE_ACTION_COUNT
};

enum teplane_drop {
	TEPLANE_DROP_NONE,
	TEPLANE_DROP_BAD_HEADER,
	TEPLANE_DROP_BAD_CHECKSUM,
	TEPLANE_DROP_BAD_OPTION,
	TEPLANE_DROP_BAD_OFFLOAD,
	TEPLANE_DROP_MARTIAN,
	TEPLANE_DROP_BEYOND_SCOPE,
	TEPLANE_DROP_BLACKHOLE,
	TEPLANE_DROP_NO_ROUTE,
	TEPLANE_DROP_HOP_LIMIT,
	TEPLANE_DROP_TOO_BIG,
	TEPLANE_DROP_NO_NEXT_HOP,
	TEPLANE_DROP_UNRESOLVED,
	TEPLANE_DROP_HOLD_FULL,
	TEPLANE_DROP_TRANSMIT,
	TEPLANE_DROP_NO_MEMORY,

	__TEPLANE_DROP_COUNT
};

#endif
