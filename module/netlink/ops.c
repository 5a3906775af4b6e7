// SPDX-License-Identifier: GPL-2.0
/* Label operations, as next hops carry them. */
#include "attr.h"
#include "datapath/netfilter.h"
#include "nexthop/tunnel.h"

static int te_nl_get_tunnel_end(const struct nlattr *attr, struct in6_addr *addr,
				struct netlink_ext_ack *extack)
{
	int family = te_nl_get_family(attr, extack);

	if (family < 0)
		return family;
	nla_memcpy(addr, attr, sizeof(*addr));
	if (family != TE_IPV6 || !te_ipv6_is_routable(addr))
		return te_nl_refuse(extack, attr, EINVAL,
				    "A tunnel's end is a unicast IPv6 address, not link-local");
	return 0;
}

/* Parses one operation, but does not set op->tunnel. For a gpt push it fills in @ends instead. */
int te_nl_read_op(const struct nlattr *nest, struct te_op *op, struct te_tunnel_ends *ends,
		  struct netlink_ext_ack *extack)
{
	struct nlattr *tb[TEPLANE_A_MAX + 1] __uninitialized;
	int label, err;
	bool gpt;

	err = te_nl_parse_nest(tb, nest, extack);
	if (err)
		return err;
	if (!tb[TEPLANE_A_OP_KIND])
		return te_nl_refuse(extack, nest, EINVAL, "The operation has no kind");
	*op = (struct te_op){ .kind = nla_get_u32(tb[TEPLANE_A_OP_KIND]) };
	gpt = op->kind == TEPLANE_OP_PUSH_GPT;
	if (gpt != !!tb[TEPLANE_A_SRC] || gpt != !!tb[TEPLANE_A_DST])
		return te_nl_refuse(extack, nest, EINVAL,
				    "A gpt push has two addresses, and other operations none");
	if (te_op_pops(op->kind) && tb[TEPLANE_A_LABEL])
		return te_nl_refuse(extack, nest, EINVAL, "Neither pop nor decap takes a label");

	label = te_op_pops(op->kind) ? 0 : te_nl_get_label(tb[TEPLANE_A_LABEL], extack);
	if (label < 0)
		return label;
	op->label = htonl(label);
	if (!gpt)
		return 0;
	return te_nl_get_tunnel_end(tb[TEPLANE_A_SRC], &ends->src, extack) ?:
	       te_nl_get_tunnel_end(tb[TEPLANE_A_DST], &ends->dst, extack);
}

int te_nl_read_ops(const struct nlattr *nest, struct te_nl_hop *hop,
		   struct netlink_ext_ack *extack)
{
	const struct nlattr *attr;
	int left, err;

	nla_for_each_nested(attr, nest, left) {
		unsigned int i = hop->like.op_count;

		if (nla_type(attr) != TEPLANE_A_OP)
			continue;
		if (i == TEPLANE_MAX_OPS)
			return te_nl_refuse(extack, attr, ERANGE, "A next hop has at most "
					    __stringify(TEPLANE_MAX_OPS) " label operations");
		err = te_nl_read_op(attr, &hop->ops[i], &hop->ends[i], extack);
		if (err)
			return err;
		hop->like.op_count++;
	}
	return 0;
}

/* Gives each gpt push its tunnel. Even if this fails, the caller then calls te_ops_release(). */
int te_nl_get_tunnels(struct te_device *te, struct te_nl_hop *hop)
{
	unsigned int i;

	for (i = 0; i < hop->like.op_count; i++) {
		struct te_tunnel *tunnel;
		int err;

		if (hop->ops[i].kind != TEPLANE_OP_PUSH_GPT)
			continue;
		err = te_hooks_watch_tunnels(te);
		tunnel = err ? ERR_PTR(err) : te_tunnel_get(te, &hop->ends[i]);
		if (IS_ERR(tunnel))
			return PTR_ERR(tunnel);
		hop->ops[i].tunnel = tunnel;
	}
	return 0;
}

bool te_nl_ops_are(const struct te_nl_hop *hop, const struct te_hop *old)
{
	unsigned int i;

	if (hop->like.op_count != old->op_count)
		return false;
	for (i = 0; i < old->op_count; i++) {
		const struct te_op *op = &old->ops[i];

		if (hop->ops[i].kind != op->kind || hop->ops[i].label != op->label ||
		    (op->tunnel && memcmp(&hop->ends[i], &op->tunnel->ends, sizeof(hop->ends[i]))))
			return false;
	}
	return true;
}

int te_nl_put_ops(struct sk_buff *msg, const struct te_op *ops, unsigned int count)
{
	const struct te_op *op;

	for (op = ops; op < ops + count; op++) {
		struct nlattr *nest = nla_nest_start(msg, TEPLANE_A_OP);

		if (!nest || nla_put_u32(msg, TEPLANE_A_OP_KIND, op->kind) ||
		    (op->label && nla_put_u32(msg, TEPLANE_A_LABEL, ntohl(op->label))) ||
		    (op->tunnel && (nla_put_in6_addr(msg, TEPLANE_A_SRC, &op->tunnel->ends.src) ||
				    nla_put_in6_addr(msg, TEPLANE_A_DST, &op->tunnel->ends.dst))))
			return -EMSGSIZE;
		nla_nest_end(msg, nest);
	}
	return 0;
}
