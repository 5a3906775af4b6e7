// SPDX-License-Identifier: GPL-2.0
#include <linux/jhash.h>
#include <linux/rculist.h>

#include "ops.h"
#include "tunnel.h"

/* Refuses operations that no packet could get through. */
int te_ops_check(const struct te_op *ops, unsigned int count, enum te_input input, bool local,
		 struct netlink_ext_ack *extack)
{
	bool routed = input == TE_INPUT_IPV4 || input == TE_INPUT_IPV6;
	unsigned int depth = input == TE_INPUT_LABELLED;	/* at least; exact if @routed */
	const struct te_op *op;

	for (op = ops; op < ops + count; op++) {
		if (!te_op_pushes(op->kind)) {
			if (!depth && routed) {
				NL_SET_ERR_MSG(extack, "A route must push a label first");
				return -EINVAL;
			}
			depth = max(depth, 1U) - te_op_pops(op->kind);
		} else if (!depth && input == TE_INPUT_IPV4 && op->kind != TEPLANE_OP_PUSH_GPT) {
			NL_SET_ERR_MSG(extack, "IPv4 has no flow label; push with gpt");
			return -EINVAL;
		} else if (++depth > TEPLANE_MAX_DEPTH) {
			NL_SET_ERR_MSG(extack, "A packet carries at most "
				       __stringify(TEPLANE_MAX_DEPTH) " labels");
			return -ERANGE;
		}
	}
	if (local && !te_op_pops(ops[count - 1].kind)) {
		NL_SET_ERR_MSG(extack, "A next hop needs a port, unless it ends in pop or decap");
		return -EINVAL;
	}
	return 0;
}

bool te_ops_equal(const struct te_op *a, const struct te_op *b, unsigned int count)
{
	for (; count--; a++, b++)
		if (a->kind != b->kind || a->label != b->label || a->tunnel != b->tunnel)
			return false;
	return true;
}

u32 te_ops_hash(const struct te_op *ops, unsigned int count, u32 hash)
{
	for (; count--; ops++) {
		hash = jhash_2words(ops->kind, ntohl(ops->label), hash);
		if (ops->tunnel)
			hash = jhash(&ops->tunnel->ends, sizeof(ops->tunnel->ends), hash);
	}
	return hash;
}

/* The bytes that the operations add to a packet whose sender gave it a flow label. */
int te_ops_growth(const struct te_op *ops, unsigned int count)
{
	static const s8 growths[__TEPLANE_OP_COUNT] = {
		[TEPLANE_OP_PUSH] = 8, [TEPLANE_OP_PUSH_GPT] = 40,
		[TEPLANE_OP_POP] = -8, [TEPLANE_OP_DECAP] = -40,
	};
	int sum = 0;

	while (count--)
		sum += growths[ops[count].kind];
	return sum;
}

static struct te_tunnel_user *te_ops_users(struct te_op *ops, unsigned int count)
{
	return (struct te_tunnel_user *)(ops + count);
}

/* The end of @ops and their tunnel users, where the following next hop's operations start. */
struct te_op *te_ops_end(struct te_op *ops, unsigned int count)
{
	struct te_tunnel_user *user = te_ops_users(ops, count);

	while (count--)
		user += !!ops[count].tunnel;
	return (struct te_op *)user;
}

/* The copies take their own references to the tunnels. */
void te_ops_copy(struct te_op *ops, const struct te_op *from, unsigned int count)
{
	for (; count--; ops++, from++) {
		*ops = *from;
		if (ops->tunnel)
			ops->tunnel->refs++;
	}
}

/* Lists @hop as a user of its tunnels, so that an error about one of them may be sent by @hop. */
void te_ops_publish(struct te_op *ops, unsigned int count, const struct te_hop *hop)
{
	struct te_tunnel_user *user = te_ops_users(ops, count);

	for (; count--; ops++) {
		if (!ops->tunnel)
			continue;
		user->hop = hop;
		list_add_tail_rcu(&user++->node, &ops->tunnel->users);
	}
}

/* Undoes te_ops_publish(). @ops must belong to a set, but need not have been published. */
void te_ops_withdraw(struct te_op *ops, unsigned int count)
{
	struct te_tunnel_user *user = te_ops_users(ops, count);

	for (; count--; ops++)
		if (ops->tunnel && user->hop)
			list_del_rcu(&user++->node);
}

/* Drops the references to the tunnels. Packets may go on using the tunnels for a grace period. */
void te_ops_release(struct te_op *ops, unsigned int count)
{
	for (; count--; ops++)
		if (ops->tunnel)
			te_tunnel_put(ops->tunnel);
}
