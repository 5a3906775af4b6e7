// SPDX-License-Identifier: GPL-2.0
#include "stats.h"

struct visit {
	const struct survey *survey;
	const struct object *object;
};

static void read_entry(const struct reply *entry)
{
	const struct visit *visit = entry->context;
	struct reply hop = { 0 };

	if (visit->survey->entry)
		visit->survey->entry(visit->object, entry);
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
	for (const struct object *const *object = objects; *object && !status; object++)
		status = dump(device, (*object)->list, read_entry,
			      &(struct visit){ survey, *object });
	return status;
}
