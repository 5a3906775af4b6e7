// SPDX-License-Identifier: GPL-2.0
#include "listing.h"
#include "nexthop.h"
#include "objects.h"

static void put_match(struct request *request, const struct teplane_match *match)
{
	check_reserved(request, match);
	put_prefix(request, TEPLANE_A_DST, TEPLANE_A_DST_LEN, &match->dst);
	put_prefix(request, TEPLANE_A_SRC, TEPLANE_A_SRC_LEN, &match->src);
	put_nonzero(request, TEPLANE_A_IIF, match->iif);
	if (match->has_dscp)
		put_u32(request, TEPLANE_A_DSCP, match->dscp);
	put_nonzero(request, TEPLANE_A_METRIC, match->metric);
}

static int change(struct teplane *te, enum teplane_cmd cmd, const struct teplane_route *route,
		  unsigned int flags)
{
	struct request request;

	request_begin_entry(&request, te, cmd, route->device, route->owner, flags);
	check_reserved(&request, route);
	put_match(&request, &route->match);
	if (cmd != TEPLANE_CMD_ROUTE_DEL)
		put_target(&request, &route->target);
	return request_submit(&request);
}

int teplane_route_add(struct teplane *te, const struct teplane_route *route, unsigned int flags)
{
	return change(te, TEPLANE_CMD_ROUTE_ADD, route, flags);
}

int teplane_route_replace(struct teplane *te, const struct teplane_route *route, unsigned int flags)
{
	return change(te, TEPLANE_CMD_ROUTE_REPLACE, route, flags);
}

int teplane_route_del(struct teplane *te, const struct teplane_route *route, unsigned int flags)
{
	return change(te, TEPLANE_CMD_ROUTE_DEL, route, flags);
}

int teplane_route_flush(struct teplane *te, uint32_t device, uint32_t owner)
{
	return request_flush(te, TEPLANE_CMD_ROUTE_FLUSH, device, owner);
}

int read_route(const struct reply *reply, struct teplane_route *route)
{
	*route = (struct teplane_route){
		.device = reply_u32(reply, TEPLANE_A_DEVICE),
		.owner = reply_u32(reply, TEPLANE_A_OWNER),
		.match.dst = reply_prefix(reply, TEPLANE_A_DST, TEPLANE_A_DST_LEN),
		.match.src = reply_prefix(reply, TEPLANE_A_SRC, TEPLANE_A_SRC_LEN),
		.match.iif = reply_u32(reply, TEPLANE_A_IIF),
		.match.metric = reply_u32(reply, TEPLANE_A_METRIC),
		.match.has_dscp = reply->attrs[TEPLANE_A_DSCP],
		.match.dscp = reply_u32(reply, TEPLANE_A_DSCP),
		.mirrored = reply->attrs[TEPLANE_A_MIRRORED],
		.unmirrored = reply_u32(reply, TEPLANE_A_UNMIRRORED),
	};
	return read_target(reply, &route->target);
}

static int give_route(const struct reply *reply, const struct listing *listing)
{
	struct teplane_route route;

	return read_route(reply, &route) ?: listing->reader.route(&route, listing->context);
}

int teplane_route_list(struct teplane *te, uint32_t device, const struct teplane_filter *filter,
		       teplane_route_reader *reader, void *context)
{
	struct listing listing = { give_route, { .route = reader }, .context = context };
	struct request request;

	request_begin(&request, te, TEPLANE_CMD_ROUTE_GET, device);
	filter = listing_filter(&request, filter, FILTER_OWNER | FILTER_PREFIX);
	if (filter->has_owner)
		put_u32(&request, TEPLANE_A_OWNER, filter->owner);
	put_prefix(&request, TEPLANE_A_DST, TEPLANE_A_DST_LEN, &filter->prefix);
	put_flag(&request, TEPLANE_A_COVERING, filter->covering);
	return listing_run(&listing, &request);
}
