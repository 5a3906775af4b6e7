// SPDX-License-Identifier: GPL-2.0
/* A trace is a dump, with a message for each step. One that goes on in another buffer is run
 * again, and passes over the steps that it has listed.
 */
#include "attr.h"
#include "group/hopset.h"
#include "packet/trace.h"

#define TE_TRACE_HOP_LIMIT 64

struct te_nl_trace {
	struct te_device *te;
	struct te_nl_dump *dump;
	unsigned long steps;
};

static int te_nl_get_addresses(struct nlattr **attrs, struct te_probe *probe,
			       struct netlink_ext_ack *extack)
{
	const struct nlattr *src = attrs[TEPLANE_A_SRC], *dst = attrs[TEPLANE_A_DST];
	int family;

	if (!src || !dst || nla_len(src) != nla_len(dst))
		return te_nl_refuse(extack, NULL, EINVAL,
				    "A trace needs a source and a destination of one family");
	family = te_nl_get_family(dst, extack);
	if (family < 0)
		return family;
	probe->family = family;
	nla_memcpy(&probe->src, src, sizeof(probe->src));
	nla_memcpy(&probe->dst, dst, sizeof(probe->dst));
	return 0;
}

static int te_nl_get_labels(const struct nlmsghdr *request, struct te_probe *probe,
			    struct netlink_ext_ack *extack)
{
	const struct nlattr *attr;
	int left, err;

	nlmsg_for_each_attr(attr, request, GENL_HDRLEN, left) {
		struct te_probe_label *label = probe->labels + probe->depth;

		if (nla_type(attr) != TEPLANE_A_OP)
			continue;
		if (probe->depth++ == TEPLANE_MAX_DEPTH)
			return te_nl_refuse(extack, attr, ERANGE, "A packet has at most "
					    __stringify(TEPLANE_MAX_DEPTH) " labels");
		err = te_nl_read_op(attr, &label->op, &label->ends, extack);
		if (err)
			return err;
		if (!te_op_pushes(label->op.kind))
			return te_nl_refuse(extack, attr, EINVAL,
					    "Only a push gives a packet a label");
	}
	return 0;
}

static int te_nl_get_probe(struct te_device *te, struct te_nl_dump *dump, struct te_probe *probe)
{
	struct netlink_ext_ack *extack = dump->cb->extack;
	struct nlattr **attrs = dump->attrs;

	if (te_nl_is_outside(attrs[TEPLANE_A_SPORT], 0, U16_MAX) ||
	    te_nl_is_outside(attrs[TEPLANE_A_DPORT], 0, U16_MAX))
		return te_nl_refuse(extack, NULL, ERANGE, "A port number is 0 to 65535");
	*probe = (struct te_probe){
		.in = te_nl_get_routed_port(te, attrs[TEPLANE_A_IIF], extack),
		.sport = te_nl_get_u32(attrs[TEPLANE_A_SPORT], 0),
		.dport = te_nl_get_u32(attrs[TEPLANE_A_DPORT], 0),
		.length = te_nl_get_u32(attrs[TEPLANE_A_LENGTH], 0),
		.proto = te_nl_get_u32(attrs[TEPLANE_A_PROTO], IPPROTO_UDP),
		.dscp = te_nl_get_u32(attrs[TEPLANE_A_DSCP], 0),
		.hop_limit = te_nl_get_u32(attrs[TEPLANE_A_HOP_LIMIT], TE_TRACE_HOP_LIMIT),
	};
	return PTR_ERR_OR_ZERO(probe->in) ?: te_nl_get_addresses(attrs, probe, extack) ?:
	       te_nl_get_labels(dump->cb->nlh, probe, extack);
}

static bool te_nl_put_choice(struct sk_buff *msg, const struct te_step *step)
{
	const struct te_hopset *set = step->choice.set;
	const struct te_hop *hop = step->choice.hop;
	struct nlattr *nest;

	if (nla_put_u32(msg, TEPLANE_A_ALGO, set->algo_id) ||
	    nla_put_u32(msg, TEPLANE_A_HASH, set->hash) ||
	    nla_put_u32(msg, TEPLANE_A_FLOW_HASH, step->choice.hash) ||
	    (step->choice.varies && nla_put_flag(msg, TEPLANE_A_VARIES)))
		return true;
	if (!hop)
		return false;
	nest = nla_nest_start(msg, TEPLANE_A_HOP);
	if (!nest || te_nl_put_path(msg, hop) ||
	    (hop->backup && nla_put_flag(msg, TEPLANE_A_BACKUP)))
		return true;
	nla_nest_end(msg, nest);
	return false;
}

static bool te_nl_put_unless_zero(struct sk_buff *msg, int type, u32 value)
{
	return value && nla_put_u32(msg, type, value);
}

static bool te_nl_put_step(struct sk_buff *msg, const struct te_step *step)
{
	switch (step->kind) {
	case TEPLANE_STEP_ROUTE:
		return te_nl_put_match(msg, &step->entry.match) ||
		       te_nl_put_aim(msg, step->entry.target);
	case TEPLANE_STEP_LABEL:
		return nla_put_u32(msg, TEPLANE_A_LABEL, step->entry.label) ||
		       te_nl_put_aim(msg, step->entry.target);
	case TEPLANE_STEP_CHOICE:
		return te_nl_put_choice(msg, step);
	case TEPLANE_STEP_FORWARD:
		return te_nl_put_gateway(msg, step->forward.gateway) ||
		       te_nl_put_unless_zero(msg, TEPLANE_A_LABEL, step->forward.label) ||
		       nla_put_u32(msg, TEPLANE_A_HOP_LIMIT, step->forward.hop_limit) ||
		       nla_put_u32(msg, TEPLANE_A_LENGTH, step->forward.length) ||
		       te_nl_put_unless_zero(msg, TEPLANE_A_MTU, step->forward.mtu);
	case TEPLANE_STEP_STACK:
		return nla_put_u32(msg, TEPLANE_A_CAUSE, step->cause);
	default:
		return nla_put_u32(msg, TEPLANE_A_DROP, step->drop.reason) ||
		       te_nl_put_unless_zero(msg, TEPLANE_A_MTU, step->drop.mtu);
	}
}

static int te_nl_trace_step(const struct te_step *step, void *arg)
{
	struct te_nl_trace *trace = arg;
	struct te_nl_dump *dump = trace->dump;
	void *header;

	if (trace->steps++ < dump->index)
		return 0;
	header = te_nl_begin(dump, trace->te);
	if (!header ||
	    te_nl_end(dump, header, nla_put_u32(dump->msg, TEPLANE_A_STEP, step->kind) ||
		      nla_put_u32(dump->msg, TEPLANE_A_DEPTH, step->depth) ||
		      te_nl_put_step(dump->msg, step)))
		return -EMSGSIZE;
	dump->index++;
	return 0;
}

int te_nl_trace_list(struct te_device *te, struct te_nl_dump *dump)
{
	struct netlink_ext_ack *extack = dump->cb->extack;
	struct te_nl_trace trace = { te, dump };
	struct te_probe probe;
	int err;

	if (!te_nl_is_trusted(dump, te))
		return te_nl_refuse(extack, NULL, EPERM,
				    "A trace needs CAP_NET_ADMIN in the device's namespace");
	err = te_nl_get_probe(te, dump, &probe);
	if (err)
		return err;
	err = te_trace(&probe, te_nl_trace_step, &trace);
	if (err == -EINVAL)
		NL_SET_ERR_MSG(extack, "Labels do not fit the packet; IPv4 needs a gpt tunnel");
	else if (err == -ENOMEM)
		NL_SET_ERR_MSG(extack, "Out of memory");
	return err;
}
