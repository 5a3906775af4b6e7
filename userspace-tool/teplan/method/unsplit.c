// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "room.h"
#include "unsplit.h"

/* Of the utilisation: what the solver may be out by. */
#define SLACK 1e-6

static void carry(struct room *room, struct lsp *lsp, double bandwidth)
{
	path_add(lsp->path, lsp->bandwidth - bandwidth, room->left);
	lsp->bandwidth = bandwidth;
}

static bool take_one_path(struct room *room, struct lsp *lsps, int count)
{
	const struct demand *demand = &room->network->demands.at[lsps->demand];
	struct path path;

	for (int i = 0; i < count; i++)
		carry(room, &lsps[i], 0);
	path = room_shortest(room, demand, demand->bandwidth);
	if (!path.hops)
		return false;
	free(lsps->path.arcs);
	lsps->path = path_copy(path);
	carry(room, lsps, demand->bandwidth);
	return true;
}

static bool pour_into_others(struct room *room, struct lsp *lsps, int count, int victim)
{
	double left = lsps[victim].bandwidth;

	carry(room, &lsps[victim], 0);
	for (int i = 0; i < count && left > 0; i++) {
		double part = fmin(left, path_least(lsps[i].path, room->left));

		if (lsps[i].bandwidth > 0 && part > 0) {
			carry(room, &lsps[i], lsps[i].bandwidth + part);
			left -= part;
		}
	}
	return left <= 0;
}

static bool drop_a_path(struct room *room, struct lsp *lsps, int count)
{
	double *before = zeroed(count, sizeof(*before));
	bool dropped = false;

	for (int i = 0; i < count; i++)
		before[i] = lsps[i].bandwidth;
	for (int victim = count; victim >= 0 && !dropped; victim--) {
		dropped = victim == count ? take_one_path(room, lsps, count) :
					    pour_into_others(room, lsps, count, victim);
		for (int i = 0; i < count && !dropped; i++)
			carry(room, &lsps[i], before[i]);
	}
	free(before);
	return dropped;
}

void unsplit(const struct network *network, struct plan *plan, double utilisation)
{
	struct room room = room_new(network, utilisation * (1 + SLACK));
	bool again = true;

	list_for_each(lsp, &plan->lsps)
		path_add(lsp->path, -lsp->bandwidth, room.left);
	while (again) {
		again = false;
		for (int i = 0, count; i < plan->lsps.count; i += count) {
			count = plan_siblings(plan, &plan->lsps.at[i]);
			again |= count > 1 && drop_a_path(&room, &plan->lsps.at[i], count);
		}
		plan_tidy(plan);
	}
	room_free(&room);
}
