// SPDX-License-Identifier: GPL-2.0
/* Uploads a batch, commits it, and traces a refusal back to the change that caused it. */
#include "batch.h"
#include "error.h"
#include "event.h"
#include "listing.h"

/* What the reply to BATCH_COMMIT says. */
struct verdict {
	uint32_t changes;
	uint32_t offset, group;
	int64_t index, owner; /* -1 if it does not say */
};

/* @offset counts from the header of the request at @place. */
static void blame(struct teplane *te, size_t place, size_t offset)
{
	const struct nlattr *nest = batch_request(&te->batch, place);
	const char *start = (const char *)nest;

	te->failure.error.request = (long)place;
	if (offset < nest->nla_len)
		error_locate(te, start + NLA_HDRLEN, start + nest->nla_len, start + offset);
}

/* @offset counts from the attributes of a message that began with the request at @place. */
static void blame_offset(struct teplane *te, size_t place, size_t offset)
{
	for (; place < te->batch.count; place++) {
		const struct nlattr *nest = batch_request(&te->batch, place);

		if (!nest->nla_type)
			continue;
		if (offset < nest->nla_len) {
			blame(te, place, offset);
			return;
		}
		offset -= nest->nla_len;
	}
}

/* The kernel's @index does not count the requests that were removed. */
static void blame_index(struct teplane *te, size_t index, size_t offset)
{
	for (size_t place = 0; place < te->batch.count; place++) {
		if (batch_request(&te->batch, place)->nla_type && !index--) {
			blame(te, place, offset);
			return;
		}
	}
}

/* Sends as many requests from @place on as fit in a message, and moves @place past them. */
static int append(struct teplane *te, size_t *place)
{
	char *start = te->message + HEADERS_SIZE, *end = start;
	struct netlink_outcome outcome;
	size_t first = *place;

	for (; *place < te->batch.count; ++*place) {
		const struct nlattr *nest = batch_request(&te->batch, *place);

		if (!nest->nla_type)
			continue;
		if (nest->nla_len > te->message + sizeof(te->message) - end)
			break;
		end = mempcpy(end, nest, nest->nla_len);
	}
	if (end == start)
		return 0;
	outcome = connection_talk(te, TEPLANE_CMD_BATCH_APPEND, 0, end, NULL, NULL);
	if (!outcome.error)
		return 0;
	error_set(te, outcome.error, outcome.message);
	if (outcome.offset >= HEADERS_SIZE)
		blame_offset(te, first, outcome.offset - HEADERS_SIZE);
	return -outcome.error;
}

static int upload(struct teplane *te)
{
	struct request request;
	size_t place = 0;
	int err;

	request_begin(&request, te, TEPLANE_CMD_BATCH_BEGIN, 0);
	err = request_send(&request, 0, NULL, NULL, NULL);
	while (!err && place < te->batch.count)
		err = append(te, &place);
	return err;
}

static void read_verdict(const struct nlmsghdr *message, void *data)
{
	struct verdict *verdict = data;
	struct reply reply;

	reply_init_message(&reply, message, NULL);
	verdict->changes = reply_u32(&reply, TEPLANE_A_CHANGES);
	verdict->offset = reply_u32(&reply, TEPLANE_A_OFFSET);
	verdict->group = reply_u32(&reply, TEPLANE_A_GROUP);
	if (reply.attrs[TEPLANE_A_INDEX])
		verdict->index = reply_u32(&reply, TEPLANE_A_INDEX);
	if (reply.attrs[TEPLANE_A_OWNER])
		verdict->owner = reply_u32(&reply, TEPLANE_A_OWNER);
}

static int commit(struct teplane *te, unsigned int flags, bool keep_changes)
{
	struct verdict verdict = { .index = -1, .owner = -1 };
	struct teplane_error *error = &te->failure.error;
	struct request request;
	int err;

	if (te->batch.failure.error.code) {
		te->failure = te->batch.failure;
		return -error->code;
	}
	if (flags & ~TEPLANE_CHECK_ONLY)
		return error_set(te, EINVAL, "A commit takes no flag but TEPLANE_CHECK_ONLY");
	err = upload(te);
	if (err)
		return err;

	request_begin(&request, te, TEPLANE_CMD_BATCH_COMMIT, 0);
	put_flag(&request, TEPLANE_A_CHECK_ONLY, flags & TEPLANE_CHECK_ONLY);
	put_flag(&request, TEPLANE_A_KEEP_CHANGES, keep_changes);
	err = request_send(&request, 0, read_verdict, &verdict, NULL);
	if (!err)
		return (int)verdict.changes;

	if (verdict.index >= 0)
		blame_index(te, verdict.index, verdict.offset);
	if (verdict.group) {
		error->attr = TEPLANE_A_GROUP;
		error->number = verdict.group;
	}
	error->owner = (int)verdict.owner;
	return err;
}

static int give_change(const struct reply *reply, const struct listing *listing)
{
	return event_give(reply, reply_u32(reply, TEPLANE_A_CMD), listing->reader.event,
			  listing->context);
}

int teplane_batch_commit(struct teplane *te, unsigned int flags, teplane_event_reader *reader,
			 void *context)
{
	struct listing listing = { give_change, { .event = reader }, .context = context };
	int changes = batch_check_open(te) ?: commit(te, flags, reader), err;

	teplane_batch_abort(te);
	if (changes <= 0 || !reader)
		return changes;
	err = listing_run_plain(&listing, te, TEPLANE_CMD_BATCH_GET, 0);
	if (err >= 0)
		return changes;
	te->failure.error.committed = !(flags & TEPLANE_CHECK_ONLY);
	return err;
}
