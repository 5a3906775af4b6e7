// SPDX-License-Identifier: GPL-2.0
/* In the order of the file, each demand takes the shortest path that has room. */
#include <math.h>

#include "lib/report.h"
#include "method.h"
#include "room.h"

static void take(struct room *room, struct plan *plan, int demand, double bandwidth,
		 struct path path)
{
	path_add(path, -bandwidth, room->left);
	plan_add(plan, demand, bandwidth, path);
}

static void place(struct room *room, struct plan *plan, int index)
{
	const struct demand *demand = &room->network->demands.at[index];
	struct path path = room_shortest(room, demand, demand->bandwidth);
	double left = demand->bandwidth;

	if (path.hops) {
		take(room, plan, index, left, path);
		return;
	}
	while (left > demand->bandwidth * 1e-12 && (path = room_shortest(room, demand, 0)).hops) {
		double part = fmin(left, path_least(path, room->left));

		take(room, plan, index, part, path);
		left -= part;
	}
}

static int solve(const struct network *network, const struct method_settings *settings,
		 struct plan *plan)
{
	struct room room = room_new(network, 1);

	(void)settings;
	for (int i = 0; i < network->demands.count && !search_must_stop(); i++)
		if (demand_needs_path(&network->demands.at[i]))
			place(&room, plan, i);
	room_free(&room);
	plan_tidy(plan);
	return STATUS_DONE;
}

const struct method method_cspf = { .name = "cspf", .solve = solve };
