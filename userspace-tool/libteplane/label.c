// SPDX-License-Identifier: GPL-2.0
#include "listing.h"
#include "nexthop.h"
#include "objects.h"

static int change(struct teplane *te, enum teplane_cmd cmd, const struct teplane_label *label,
		  unsigned int flags)
{
	struct request request;

	request_begin_entry(&request, te, cmd, label->device, label->owner, flags);
	check_reserved(&request, label);
	put_u32(&request, TEPLANE_A_LABEL, label->label);
	if (cmd != TEPLANE_CMD_LABEL_DEL)
		put_target(&request, &label->target);
	return request_submit(&request);
}

int teplane_label_add(struct teplane *te, const struct teplane_label *label, unsigned int flags)
{
	return change(te, TEPLANE_CMD_LABEL_ADD, label, flags);
}

int teplane_label_replace(struct teplane *te, const struct teplane_label *label, unsigned int flags)
{
	return change(te, TEPLANE_CMD_LABEL_REPLACE, label, flags);
}

int teplane_label_del(struct teplane *te, const struct teplane_label *label, unsigned int flags)
{
	return change(te, TEPLANE_CMD_LABEL_DEL, label, flags);
}

int teplane_label_flush(struct teplane *te, uint32_t device, uint32_t owner)
{
	return request_flush(te, TEPLANE_CMD_LABEL_FLUSH, device, owner);
}

int read_label(const struct reply *reply, struct teplane_label *label)
{
	*label = (struct teplane_label){
		.device = reply_u32(reply, TEPLANE_A_DEVICE),
		.label = reply_u32(reply, TEPLANE_A_LABEL),
		.owner = reply_u32(reply, TEPLANE_A_OWNER),
		.rx = reply_rx(reply),
	};
	return read_target(reply, &label->target);
}

static int give_label(const struct reply *reply, const struct listing *listing)
{
	struct teplane_label label;

	return read_label(reply, &label) ?: listing->reader.label(&label, listing->context);
}

int teplane_label_list(struct teplane *te, uint32_t device, const struct teplane_filter *filter,
		       teplane_label_reader *reader, void *context)
{
	struct listing listing = { give_label, { .label = reader }, .context = context };
	struct request request;

	request_begin(&request, te, TEPLANE_CMD_LABEL_GET, device);
	filter = listing_filter(&request, filter, FILTER_ID | FILTER_OWNER);
	put_nonzero(&request, TEPLANE_A_LABEL, filter->id);
	if (filter->has_owner)
		put_u32(&request, TEPLANE_A_OWNER, filter->owner);
	return listing_run(&listing, &request);
}
