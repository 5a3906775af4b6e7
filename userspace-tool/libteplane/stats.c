// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "listing.h"

int teplane_stats_reset(struct teplane *te, uint32_t device)
{
	return request_plain(te, TEPLANE_CMD_STATS_RESET, device);
}

static int give_stats(const struct reply *reply, const struct listing *listing)
{
	const struct nlattr *attr = reply->attrs[TEPLANE_A_DROPS];
	size_t count = attr ? mnl_attr_get_payload_len(attr) / sizeof(uint64_t) : 0;
	/* The attribute may be unaligned, and an older module's has fewer reasons than our enum. */
	uint64_t *drops = calloc(count + __TEPLANE_DROP_COUNT, sizeof(*drops));
	struct teplane_stats stats = {
		.device = reply_u32(reply, TEPLANE_A_DEVICE),
		.stations = reply_u32(reply, TEPLANE_A_STATIONS),
		.groups = reply_u32(reply, TEPLANE_A_GROUPS),
		.routes = reply_u32(reply, TEPLANE_A_ROUTES),
		.mirrored_routes = reply_u32(reply, TEPLANE_A_MIRRORED_ROUTES),
		.labels = reply_u32(reply, TEPLANE_A_LABELS),
		.icmp_sent = reply_u64(reply, TEPLANE_A_ICMP_SENT),
		.icmp_limited = reply_u64(reply, TEPLANE_A_ICMP_LIMITED),
		.requests = reply_u64(reply, TEPLANE_A_REQUESTS),
		.replies = reply_u64(reply, TEPLANE_A_REPLIES),
		.unanswered = reply_u64(reply, TEPLANE_A_UNANSWERED),
		.loops = reply_u64(reply, TEPLANE_A_LOOPS),
		.drops = drops,
		.drop_count = count,
	};
	int err;

	if (!drops)
		return -ENOMEM;
	reply_copy(reply, TEPLANE_A_DROPS, drops, count * sizeof(*drops));
	err = listing->reader.stats(&stats, listing->context);
	free(drops);
	return err;
}

int teplane_stats_get(struct teplane *te, uint32_t device, teplane_stats_reader *reader,
		      void *context)
{
	struct listing listing = { give_stats, { .stats = reader }, .context = context };

	return listing_run_plain(&listing, te, TEPLANE_CMD_STATS_GET, device);
}
