// SPDX-License-Identifier: GPL-2.0
#include "listing.h"
#include "nexthop.h"
#include "objects.h"

static int change(struct teplane *te, enum teplane_cmd cmd, const struct teplane_group *group,
		  unsigned int flags)
{
	struct request request;

	request_begin_entry(&request, te, cmd, group->device, group->owner, flags);
	check_reserved(&request, group);
	put_nonzero(&request, TEPLANE_A_GROUP, group->id);
	if (cmd != TEPLANE_CMD_GROUP_DEL)
		put_nexthops(&request, &group->hops);
	return request_submit(&request);
}

int teplane_group_add(struct teplane *te, const struct teplane_group *group, unsigned int flags)
{
	return change(te, TEPLANE_CMD_GROUP_ADD, group, flags);
}

int teplane_group_replace(struct teplane *te, const struct teplane_group *group, unsigned int flags)
{
	return change(te, TEPLANE_CMD_GROUP_REPLACE, group, flags);
}

int teplane_group_del(struct teplane *te, const struct teplane_group *group, unsigned int flags)
{
	return change(te, TEPLANE_CMD_GROUP_DEL, group, flags);
}

int teplane_group_flush(struct teplane *te, uint32_t device, uint32_t owner)
{
	return request_flush(te, TEPLANE_CMD_GROUP_FLUSH, device, owner);
}

int read_group(const struct reply *reply, struct teplane_group *group)
{
	*group = (struct teplane_group){
		.device = reply_u32(reply, TEPLANE_A_DEVICE),
		.id = reply_u32(reply, TEPLANE_A_GROUP),
		.owner = reply_u32(reply, TEPLANE_A_OWNER),
	};
	return read_nexthops(reply, &group->hops);
}

static int give_group(const struct reply *reply, const struct listing *listing)
{
	const struct teplane_filter *filter = listing->filter;
	struct teplane_group group;

	/* The module does not pick groups by their owner. */
	if (filter->has_owner && filter->owner != reply_u32(reply, TEPLANE_A_OWNER))
		return 0;
	return read_group(reply, &group) ?: listing->reader.group(&group, listing->context);
}

int teplane_group_list(struct teplane *te, uint32_t device, const struct teplane_filter *filter,
		       teplane_group_reader *reader, void *context)
{
	struct listing listing = { give_group, { .group = reader }, .context = context };
	struct request request;

	request_begin(&request, te, TEPLANE_CMD_GROUP_GET, device);
	listing.filter = listing_filter(&request, filter, FILTER_ID | FILTER_OWNER);
	put_nonzero(&request, TEPLANE_A_GROUP, listing.filter->id);
	return listing_run(&listing, &request);
}
