// SPDX-License-Identifier: GPL-2.0
/* A trace is a dump, with a message for each step. A trace that does not fit in one buffer is run
 * again for the next, and skips the steps that it has already listed.
 */
#include "attr.h"
#include "datapath/trace.h"
#include "label/table.h"
#include "nexthop/algo.h"

#define TE_TRACE_HOP_LIMIT 64

struct te_nl_trace {
	struct te_recorder recorder;
	struct te_nl_dump *dump;
	unsigned long steps;
	void *header;			/* of the message that is being written */
	int err;			/* once this is set, nothing more is written */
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

static int te_nl_get_probe(struct te_nl_dump *dump, struct te_probe *probe)
{
	struct netlink_ext_ack *extack = dump->cb->extack;
	struct nlattr **attrs = dump->req.attrs;

	if (te_nl_is_outside(attrs[TEPLANE_A_SPORT], 0, U16_MAX) ||
	    te_nl_is_outside(attrs[TEPLANE_A_DPORT], 0, U16_MAX))
		return te_nl_refuse(extack, NULL, ERANGE, "A port number is 0 to 65535");
	*probe = (struct te_probe){
		.in = te_nl_get_routed_port(&dump->req, attrs[TEPLANE_A_IIF]),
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

static struct te_nl_trace *te_nl_trace_of(const struct te_ctx *ctx)
{
	return container_of(ctx->recorder, struct te_nl_trace, recorder);
}

/* Returns the message for the step's attributes, or NULL if the step is not to be listed. */
static struct sk_buff *te_nl_step_begin(const struct te_ctx *ctx)
{
	struct te_nl_trace *trace = te_nl_trace_of(ctx);

	if (trace->err || trace->steps++ < trace->dump->index)
		return NULL;
	trace->header = te_nl_begin(trace->dump, ctx->te);
	if (!trace->header)
		trace->err = -EMSGSIZE;
	return trace->header ? trace->dump->msg : NULL;
}

static void te_nl_step_end(const struct te_ctx *ctx, enum teplane_step step, bool incomplete)
{
	struct te_nl_trace *trace = te_nl_trace_of(ctx);
	struct te_nl_dump *dump = trace->dump;

	trace->err = te_nl_end(dump, trace->header,
			       incomplete || nla_put_u32(dump->msg, TEPLANE_A_STEP, step) ||
			       nla_put_u32(dump->msg, TEPLANE_A_DEPTH, ctx->depth));
	dump->index += !trace->err;
}

static void te_nl_record_route(const struct te_ctx *ctx, const struct te_match *match,
			       const struct te_target *target)
{
	struct sk_buff *msg = te_nl_step_begin(ctx);

	if (msg)
		te_nl_step_end(ctx, TEPLANE_STEP_ROUTE,
			       te_nl_put_match(msg, match) || te_nl_put_target_head(msg, *target));
}

static void te_nl_record_label(const struct te_ctx *ctx, u32 label)
{
	struct sk_buff *msg = te_nl_step_begin(ctx);
	struct te_target target = {};

	te_labels_find(ctx->te->labels, label, &target);
	if (msg)
		te_nl_step_end(ctx, TEPLANE_STEP_LABEL, nla_put_u32(msg, TEPLANE_A_LABEL, label) ||
			       te_nl_put_target_head(msg, target));
}

/* True if the next packet of the flow may go by another next hop. */
static bool te_choice_varies(const struct te_hopset *set)
{
	return set->members > 1 && set->algo_id != TEPLANE_ALGO_REPLICATE &&
	       (set->algo->per_packet || set->load);
}

static bool te_nl_put_chosen_hop(struct sk_buff *msg, const struct te_hop *hop)
{
	struct nlattr *nest = nla_nest_start(msg, TEPLANE_A_HOP);

	if (!nest || te_nl_put_path(msg, hop) ||
	    (hop->backup && nla_put_flag(msg, TEPLANE_A_BACKUP)))
		return true;
	nla_nest_end(msg, nest);
	return false;
}

static void te_nl_record_choice(const struct te_ctx *ctx, const struct te_hopset *set,
				const struct te_hop *hop)
{
	u32 hash = te_ctx_hash(ctx, set->hash);
	struct sk_buff *msg = te_nl_step_begin(ctx);

	if (msg)
		te_nl_step_end(ctx, TEPLANE_STEP_CHOICE,
			       nla_put_u32(msg, TEPLANE_A_ALGO, set->algo_id) ||
			       nla_put_u32(msg, TEPLANE_A_HASH, set->hash) ||
			       nla_put_u32(msg, TEPLANE_A_FLOW_HASH, hash) ||
			       (te_choice_varies(set) && nla_put_flag(msg, TEPLANE_A_VARIES)) ||
			       (hop && te_nl_put_chosen_hop(msg, hop)));
}

static bool te_nl_put_sent(struct sk_buff *msg, const struct te_ctx *ctx, bool fragmented)
{
	const struct te_packet *pkt = &ctx->pkt;

	return te_nl_put_gateway(msg, ctx->path.gateway) ||
	       (pkt->labelled &&
		nla_put_u32(msg, TEPLANE_A_LABEL, ntohl(te_ipv6_label(pkt->skb)))) ||
	       (ctx->filter == TE_FILTER_DONE && nla_put_flag(msg, TEPLANE_A_FIREWALL)) ||
	       (fragmented && nla_put_u32(msg, TEPLANE_A_MTU, te_skb_cb(pkt->skb)->icmp_info)) ||
	       nla_put_u32(msg, TEPLANE_A_HOP_LIMIT, te_hop_limit(pkt)) ||
	       nla_put_u32(msg, TEPLANE_A_LENGTH, pkt->skb->len);
}

static bool te_nl_put_drop(struct sk_buff *msg, const struct te_ctx *ctx, enum teplane_drop reason)
{
	return nla_put_u32(msg, TEPLANE_A_DROP, reason) ||
	       (reason == TEPLANE_DROP_TOO_BIG &&
		nla_put_u32(msg, TEPLANE_A_MTU, te_skb_cb(ctx->pkt.skb)->icmp_info));
}

static void te_nl_record_end(const struct te_ctx *ctx, int verdict)
{
	struct te_nl_trace *trace = te_nl_trace_of(ctx);
	struct sk_buff *msg;

	/* Fail the trace: our lack of memory says nothing about what happens to a real packet. */
	if (verdict == te_drop(TEPLANE_DROP_NO_MEMORY))
		trace->err = trace->err ?: -ENOMEM;
	msg = te_nl_step_begin(ctx);
	if (!msg)
		return;
	if (verdict >= TE_DROP)
		te_nl_step_end(ctx, TEPLANE_STEP_DROP, te_nl_put_drop(msg, ctx, verdict - TE_DROP));
	else if (verdict >= TE_PASS)
		te_nl_step_end(ctx, TEPLANE_STEP_STACK,
			       nla_put_u32(msg, TEPLANE_A_CAUSE, verdict - TE_PASS));
	else
		te_nl_step_end(ctx, TEPLANE_STEP_FORWARD,
			       te_nl_put_sent(msg, ctx, verdict == TE_FRAGMENT));
}

int te_nl_trace_list(struct te_device *te, struct te_nl_dump *dump)
{
	struct netlink_ext_ack *extack = dump->cb->extack;
	struct te_nl_trace trace = {
		.recorder = {
			.route = te_nl_record_route,
			.label = te_nl_record_label,
			.choice = te_nl_record_choice,
			.end = te_nl_record_end,
		},
		.dump = dump,
	};
	struct te_probe probe;
	int err;

	if (!te_nl_is_trusted(dump, te))
		return te_nl_refuse(extack, NULL, EPERM,
				    "A trace needs CAP_NET_ADMIN in the device's namespace");
	err = te_nl_get_probe(dump, &probe);
	if (err)
		return err;
	err = te_trace(&probe, &trace.recorder) ?: trace.err;
	if (err == -EINVAL)
		NL_SET_ERR_MSG(extack, "Labels do not fit the packet; IPv4 needs a gpt tunnel");
	else if (err == -ENOMEM)
		NL_SET_ERR_MSG(extack, "Out of memory");
	return err;
}
