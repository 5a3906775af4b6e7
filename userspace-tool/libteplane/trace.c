// SPDX-License-Identifier: GPL-2.0
#include "listing.h"
#include "nexthop.h"
#include "objects.h"
#include "settings.h"

static int give_step(const struct reply *reply, const struct listing *listing)
{
	struct teplane_trace_step step = {
		.step = reply_u32(reply, TEPLANE_A_STEP),
		.depth = reply_u32(reply, TEPLANE_A_DEPTH),
		.policy = read_policy(reply),
		.flow_hash = reply_u32(reply, TEPLANE_A_FLOW_HASH),
		.varies = reply->attrs[TEPLANE_A_VARIES],
		.hop_limit = reply_u32(reply, TEPLANE_A_HOP_LIMIT),
		.length = reply_u32(reply, TEPLANE_A_LENGTH),
		.mtu = reply_u32(reply, TEPLANE_A_MTU),
		.cause = reply_u32(reply, TEPLANE_A_CAUSE),
		.drop = reply_u32(reply, TEPLANE_A_DROP),
		.netfilter = reply->attrs[TEPLANE_A_FIREWALL],
	};
	struct reply chosen = { .end = NULL };
	struct teplane_nexthop hop;
	struct teplane_route route;
	struct teplane_label label;
	int err = 0;

	if (step.step == TEPLANE_STEP_ROUTE) {
		err = read_route(reply, &route);
		step.route = &route;
	} else if (step.step == TEPLANE_STEP_LABEL) {
		err = read_label(reply, &label);
		step.label = &label;
	} else if (step.step == TEPLANE_STEP_FORWARD) {
		err = read_nexthop(reply, &hop);
		step.hop = &hop;
		step.out_label = reply_u32(reply, TEPLANE_A_LABEL);
	} else if (reply_next_nest(reply, TEPLANE_A_HOP, &chosen)) {
		err = read_nexthop(&chosen, &hop);
		step.hop = &hop;
	}
	return err ?: listing->reader.step(&step, listing->context);
}

int teplane_trace(struct teplane *te, const struct teplane_packet *packet,
		  teplane_step_reader *reader, void *context)
{
	struct listing listing = { give_step, { .step = reader }, .context = context };
	struct request request;

	request_begin(&request, te, TEPLANE_CMD_TRACE_GET, packet->device);
	check_reserved(&request, packet);
	put_nonzero(&request, TEPLANE_A_IIF, packet->iif);
	put_address(&request, TEPLANE_A_SRC, &packet->src);
	put_address(&request, TEPLANE_A_DST, &packet->dst);
	put_u32(&request, TEPLANE_A_PROTO, packet->proto);
	put_u32(&request, TEPLANE_A_HOP_LIMIT, packet->hop_limit);
	put_nonzero(&request, TEPLANE_A_SPORT, packet->sport);
	put_nonzero(&request, TEPLANE_A_DPORT, packet->dport);
	put_nonzero(&request, TEPLANE_A_DSCP, packet->dscp);
	put_nonzero(&request, TEPLANE_A_LENGTH, packet->length);
	if (packet->push_count > TEPLANE_MAX_DEPTH)
		request_refuse(&request, ERANGE, TEPLANE_A_OP,
			       "A packet has at most " NUMBER(TEPLANE_MAX_DEPTH) " labels");
	else
		put_operations(&request, packet->pushes, packet->push_count);
	return listing_run(&listing, &request);
}
