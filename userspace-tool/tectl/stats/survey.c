// SPDX-License-Identifier: GPL-2.0
#include <search.h>
#include <stdlib.h>

#include "stats.h"
#include "tectl/cli/interface.h"
#include "tectl/cli/refusal.h"
#include "tectl/cli/session.h"

struct visit {
	const struct survey *survey;
	void *shared_sets; /* a tree of the IDs that have been seen */
};

static int compare_ids(const void *a, const void *b)
{
	uint32_t one = *(const uint32_t *)a, other = *(const uint32_t *)b;

	return (one > other) - (one < other);
}

static bool repeats_shared_set(struct visit *visit, uint32_t id)
{
	uint32_t *kept;

	if (!id)
		return false;
	if (tfind(&id, &visit->shared_sets, compare_ids))
		return true;
	kept = must_have(malloc(sizeof(*kept)));
	*kept = id;
	must_have(tsearch(kept, &visit->shared_sets, compare_ids));
	return false;
}

static int read_stats(const struct teplane_stats *stats, void *visit)
{
	((struct visit *)visit)->survey->stats(stats);
	return 0;
}

static void read_entry(const struct any_entry *entry, void *context)
{
	const struct teplane_nexthops *hops = entry_hops(entry);
	struct visit *visit = context;

	if (!hops) {
		visit->survey->port(entry->port);
		return;
	}
	if (visit->survey->entry)
		visit->survey->entry(entry);
	if (visit->survey->shared_once && repeats_shared_set(visit, hops->shared_set))
		return;
	for (uint32_t i = 0; i < hops->count; i++)
		visit->survey->hop(&hops->at[i]);
}

/* An entry that changes meanwhile is missed this once, which is not worth a warning. */
int survey_run(const char *device, const struct survey *survey)
{
	enum kind last = survey->hop ? KIND_LABEL : KIND_PORT;
	struct visit visit = { .survey = survey };
	uint32_t ifindex;
	int result;

	if (session_connect() || interface_index(device, &ifindex))
		return STATUS_REFUSED;
	result = teplane_stats_get(session.te, ifindex, read_stats, &visit);
	for (enum kind kind = KIND_PORT; kind <= last && result >= 0; kind++)
		result = entry_list(kind, ifindex, NULL, read_entry, &visit);
	tdestroy(visit.shared_sets, free);
	return result < 0 ? refusal_explain(device, NULL) : STATUS_DONE;
}
