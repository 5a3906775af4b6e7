// SPDX-License-Identifier: GPL-2.0
#include <search.h>
#include <stdlib.h>

#include "stats.h"

struct visit {
	const struct survey *survey;
	const struct object *object;
	void *shared_sets; /* a tree of the IDs that have been seen */
};

static int compare_ids(const void *a, const void *b)
{
	uint32_t one = *(const uint32_t *)a, other = *(const uint32_t *)b;

	return (one > other) - (one < other);
}

static bool repeats_shared_set(struct visit *visit, const struct reply *entry)
{
	uint32_t id, *kept;

	if (!entry->attrs[TEPLANE_A_SHARED_SET])
		return false;
	id = reply_u32(entry, TEPLANE_A_SHARED_SET);
	if (tfind(&id, &visit->shared_sets, compare_ids))
		return true;
	kept = must_have(malloc(sizeof(*kept)));
	*kept = id;
	must_have(tsearch(kept, &visit->shared_sets, compare_ids));
	return false;
}

static void read_entry(const struct reply *entry)
{
	struct visit *visit = entry->context;
	struct reply hop = { 0 };

	if (visit->survey->entry)
		visit->survey->entry(visit->object, entry);
	if (visit->survey->shared_once && repeats_shared_set(visit, entry))
		return;
	while (reply_next_nest(entry, TEPLANE_A_HOP, &hop))
		visit->survey->hop(&hop);
}

/* An entry that changes meanwhile is missed this once, which is not worth a warning. */
static int dump(const char *device, enum teplane_cmd cmd, reply_reader *reader, struct visit *visit)
{
	static struct request request;
	int status;

	request_init(&request, cmd);
	request.device = device;
	request.context = visit;
	request.may_wait = true;
	status = request_dump(&request, reader);
	return status == STATUS_LATER ? STATUS_DONE : status;
}

int survey_run(const char *device, const struct survey *survey)
{
	static const struct object *const objects[] = { &group_object, &route_object, &label_object,
							NULL };
	int status = dump(device, TEPLANE_CMD_STATS_GET, survey->stats, NULL);

	status = status ?: dump(device, TEPLANE_CMD_PORT_GET, survey->port, NULL);
	for (const struct object *const *object = objects; *object && !status; object++) {
		struct visit visit = { .survey = survey, .object = *object };

		status = dump(device, (*object)->list, read_entry, &visit);
		tdestroy(visit.shared_sets, free);
	}
	return status;
}
