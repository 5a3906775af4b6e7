/* SPDX-License-Identifier: GPL-2.0 */
/* Tells what would become of a packet, and changes nothing. */
#ifndef _TE_PACKET_TRACE_H
#define _TE_PACKET_TRACE_H

#include "probe.h"

struct te_gateway;

struct te_step {
	enum teplane_step kind;
	unsigned int depth;		/* the forks that the packet has been through */
	union {
		struct {		/* ROUTE has the match, and LABEL the label */
			struct te_match match;
			u32 label;
			struct te_target target;
		} entry;
		struct {
			const struct te_hopset *set;
			const struct te_hop *hop;	/* NULL if all are dead */
			u32 hash;
			bool varies;	/* the next packet of the flow may go elsewhere */
		} choice;
		struct {
			const struct te_gateway *gateway;
			u32 label;	/* of the domain, or 0 */
			unsigned int length;
			unsigned int mtu;	/* if the packet is longer */
			u8 hop_limit;
		} forward;
		enum teplane_cause cause;
		struct {
			enum teplane_drop reason;
			unsigned int mtu;	/* if that is the reason */
		} drop;
	};
};

/* Runs with bottom halves off. An error ends the trace. */
typedef int te_step_reader_t(const struct te_step *step, void *arg);

int te_trace(const struct te_probe *probe, te_step_reader_t *read, void *arg);

#endif
