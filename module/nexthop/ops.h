/* SPDX-License-Identifier: GPL-2.0 */
/* A next hop's label operations, as they are configured. wire/edit.h applies them to packets. */
#ifndef _TE_NEXTHOP_OPS_H
#define _TE_NEXTHOP_OPS_H

#include <linux/list.h>
#include <linux/netlink.h>

#include "wire/edit.h"

struct te_op {
	__be32 label;			/* as it lies in an IPv6 header; 0 for pop and decap */
	u8 kind;			/* enum teplane_op */
	struct te_tunnel *tunnel;	/* of a gpt push */
};

/* In a set, a next hop's operations are followed by one of these for each gpt push. */
struct te_tunnel_user {
	const struct te_hop *hop;	/* NULL until @node is in the tunnel's list */
	struct list_head node;
};

/* What is known of the packets that will reach a next hop. */
enum te_input {
	TE_INPUT_ANY,
	TE_INPUT_IPV4,
	TE_INPUT_IPV6,
	TE_INPUT_LABELLED,
};

int te_ops_check(const struct te_op *ops, unsigned int count, enum te_input input, bool local,
		 struct netlink_ext_ack *extack);
bool te_ops_equal(const struct te_op *a, const struct te_op *b, unsigned int count);
u32 te_ops_hash(const struct te_op *ops, unsigned int count, u32 hash);
int te_ops_growth(const struct te_op *ops, unsigned int count);
struct te_op *te_ops_end(struct te_op *ops, unsigned int count);
void te_ops_copy(struct te_op *ops, const struct te_op *from, unsigned int count);
void te_ops_publish(struct te_op *ops, unsigned int count, const struct te_hop *hop);
void te_ops_withdraw(struct te_op *ops, unsigned int count);
void te_ops_release(struct te_op *ops, unsigned int count);

#endif
