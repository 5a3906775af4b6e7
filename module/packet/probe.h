/* SPDX-License-Identifier: GPL-2.0 */
/* A packet that is made up, to be traced. */
#ifndef _TE_PACKET_PROBE_H
#define _TE_PACKET_PROBE_H

#include "label/ops.h"
#include "label/tunnel.h"
#include "table/route.h"

struct te_port;

struct te_probe {
	const struct te_port *in;
	enum te_family family;
	struct in6_addr src, dst;	/* IPv4 takes the first word */
	u16 sport, dport;
	u16 length;			/* without its labels; 0 for the least */
	u8 proto;
	u8 dscp;
	u8 hop_limit;
	unsigned int depth;
	struct te_probe_label {
		struct te_op op;	/* the push that gave it the label */
		struct te_tunnel_ends ends;
	} labels[TEPLANE_MAX_DEPTH];	/* outermost first */
};

struct sk_buff *te_probe_build(const struct te_probe *probe);

#endif
