// SPDX-License-Identifier: GPL-2.0
#include "listing.h"
#include "error.h"

const struct teplane_filter *
listing_filter(struct request *request, const struct teplane_filter *filter, unsigned int allowed)
{
	static const struct teplane_filter everything;
	unsigned int used;

	if (!filter)
		return &everything;
	check_reserved(request, filter);
	used = (filter->id ? FILTER_ID : 0) | (filter->has_owner ? FILTER_OWNER : 0) |
	       (filter->prefix.size || filter->covering ? FILTER_PREFIX : 0) |
	       (filter->has_mac ? FILTER_MAC : 0);
	if (used & ~allowed)
		request_refuse(request, EINVAL, TEPLANE_A_UNSPEC,
			       "The filter has a field that does not apply to this listing");
	return filter;
}

/* After a failure the rest of the dump is still read, as the socket can run only one at a time. */
static void read_message(const struct nlmsghdr *message, void *data)
{
	struct listing *listing = data;
	struct teplane *te = listing->te;
	struct reply reply;

	if (listing->err < 0 || !listing->reader.any)
		return;
	reply_init_message(&reply, message, &te->storage);
	te->listing = true;
	listing->err = listing->give(&reply, listing);
	te->listing = false;
}

int listing_run(struct listing *listing, const struct request *request)
{
	bool interrupted = false;
	int err;

	listing->te = request->te;
	err = request_send(request, NLM_F_DUMP, read_message, listing, &interrupted);
	if (listing->err < 0)
		return error_set(request->te, -listing->err, NULL);
	return err ?: interrupted ? TEPLANE_INTERRUPTED : 0;
}

int listing_run_plain(struct listing *listing, struct teplane *te, enum teplane_cmd cmd,
		      uint32_t device)
{
	struct request request;

	request_begin(&request, te, cmd, device);
	return listing_run(listing, &request);
}
