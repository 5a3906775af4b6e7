// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "clock.h"
#include "command.h"
#include "lib/report.h"
#include "offer.h"
#include "outcome.h"
#include "queue.h"
#include "state.h"

#define DRAIN_PAUSE 0.05
#define DRAIN_PAUSES 200
/* A frame between two queues is in neither, so one empty reading proves little. */
#define QUIET_PAUSES 4

static bool any_waits(const struct lab *lab, const struct queue *queues)
{
	for (int i = 0; i < lab->ends.count; i++)
		if (queues[i].waiting)
			return true;
	return false;
}

/* What is still in a queue is not lost. */
static int drain(struct offer *offer, struct queue *queues)
{
	for (int i = 0, quiet = 0; i < DRAIN_PAUSES && quiet < QUIET_PAUSES; i++) {
		clock_pause(DRAIN_PAUSE);
		if (queues_read(offer->lab, queues))
			return STATUS_REFUSED;
		quiet = offer_collect(offer) || any_waits(offer->lab, queues) ? 0 : quiet + 1;
		if (offer->received >= offer->sent)
			break;
	}
	return STATUS_DONE;
}

static int measure(struct offer *offer, struct outcome *outcome, struct queue *before,
		   struct queue *after)
{
	const struct lab *lab = offer->lab;

	if (queues_read(lab, before))
		return STATUS_REFUSED;
	offer_run(offer, outcome->factor, outcome->seconds);
	if (queues_read(lab, after))
		return STATUS_REFUSED;
	for (int i = 0; i < lab->ends.count; i++)
		outcome->ends[i].load =
			8 * (double)(after[i].bytes - before[i].bytes) / outcome->seconds;

	if (drain(offer, after))
		return STATUS_REFUSED;
	for (int i = 0; i < lab->ends.count; i++)
		outcome->ends[i].drops = after[i].drops - before[i].drops;
	outcome->due = offer->due;
	outcome->sent = offer->sent;
	outcome->lost = offer->sent > offer->received ? offer->sent - offer->received : 0;
	return STATUS_DONE;
}

int command_traffic(struct request *request)
{
	const struct lab *lab = &request->lab;
	struct outcome outcome = { .lab = lab,
				   .factor = request->load,
				   .seconds = request->duration / 1000.0 };
	struct queue *queues;
	struct offer offer;
	int status;

	if (!lab_demand(lab))
		return refused("the lab has no demands to offer");
	if (state_lock())
		return STATUS_REFUSED;
	queues = zeroed(2 * (size_t)lab->ends.count, sizeof(*queues));
	outcome.ends = zeroed(lab->ends.count, sizeof(*outcome.ends));
	status = offer_open(&offer, lab);
	if (!status)
		status = measure(&offer, &outcome, queues, queues + lab->ends.count);
	if (!status)
		outcome_print(&outcome);
	offer_close(&offer);
	free(outcome.ends);
	free(queues);
	return status;
}
