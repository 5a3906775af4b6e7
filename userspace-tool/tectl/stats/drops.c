// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <teplane.h>

#include "drops.h"

static const char *const drop_names[__TEPLANE_DROP_COUNT] = {
	[TEPLANE_DROP_BAD_HEADER] = "bad-header",
	[TEPLANE_DROP_BAD_CHECKSUM] = "bad-checksum",
	[TEPLANE_DROP_BAD_OPTION] = "bad-option",
	[TEPLANE_DROP_BAD_OFFLOAD] = "bad-offload",
	[TEPLANE_DROP_MARTIAN] = "martian",
	[TEPLANE_DROP_BEYOND_SCOPE] = "beyond-scope",
	[TEPLANE_DROP_BLACKHOLE] = "blackhole",
	[TEPLANE_DROP_NO_ROUTE] = "no-route",
	[TEPLANE_DROP_HOP_LIMIT] = "hop-limit",
	[TEPLANE_DROP_TOO_BIG] = "too-big",
	[TEPLANE_DROP_NO_NEXT_HOP] = "no-next-hop",
	[TEPLANE_DROP_UNRESOLVED] = "unresolved",
	[TEPLANE_DROP_HOLD_FULL] = "hold-full",
	[TEPLANE_DROP_TRANSMIT] = "transmit",
	[TEPLANE_DROP_NO_MEMORY] = "no-memory",
	[TEPLANE_DROP_UNKNOWN_LABEL] = "unknown-label",
	[TEPLANE_DROP_BAD_STACK] = "bad-stack",
	[TEPLANE_DROP_FOREIGN_STACK] = "foreign-stack",
	[TEPLANE_DROP_NOT_CORE] = "not-core",
	[TEPLANE_DROP_BAD_OPERATION] = "bad-operation",
	[TEPLANE_DROP_TOO_DEEP] = "too-deep",
	[TEPLANE_DROP_TOO_LONG] = "too-long",
	[TEPLANE_DROP_LABEL_LOOP] = "label-loop",
	[TEPLANE_DROP_LOCKED] = "locked",
	[TEPLANE_DROP_COPY] = "copy",
	[TEPLANE_DROP_SAME_PORT] = "same-port",
	[TEPLANE_DROP_BLOCKED] = "blocked",
	[TEPLANE_DROP_TABLE_FULL] = "table-full",
	[TEPLANE_DROP_REPAIR_LIMIT] = "repair-limit",
	[TEPLANE_DROP_NOT_SWITCH] = "not-switch",
	[TEPLANE_DROP_BAD_CONTROL] = "bad-control",
	[TEPLANE_DROP_TOO_MANY_COPIES] = "too-many-copies",
	[TEPLANE_DROP_DEVICE_LOOP] = "device-loop",
	[TEPLANE_DROP_NETFILTER] = "netfilter",
	[TEPLANE_DROP_RP_FILTER] = "rp-filter",
};

const char *drop_name(size_t reason)
{
	static char unknown[32];

	if (reason < __TEPLANE_DROP_COUNT && drop_names[reason])
		return drop_names[reason];
	snprintf(unknown, sizeof(unknown), "reason-%zu", reason);
	return unknown;
}
