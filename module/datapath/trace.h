/* SPDX-License-Identifier: GPL-2.0 */
/* A trace: a made-up packet that goes through the packet path with a recorder. */
#ifndef _TE_DATAPATH_TRACE_H
#define _TE_DATAPATH_TRACE_H

#include "nexthop/ops.h"
#include "port/context.h"
#include "route/prefix.h"

struct te_probe {
	struct te_port *in;
	enum te_family family;
	struct in6_addr src, dst;	/* IPv4 takes the first word */
	u16 sport, dport;
	u16 length;			/* without labels; 0 for the minimum */
	u8 proto;
	u8 dscp;
	u8 hop_limit;
	unsigned int depth;
	struct te_probe_label {
		struct te_op op;	/* the push that added the label */
		struct te_tunnel_ends ends;
	} labels[TEPLANE_MAX_DEPTH];	/* outermost first */
};

int te_trace(const struct te_probe *probe, const struct te_recorder *recorder);

#endif
