// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "choices.h"
#include "teplan/graph.h"

#define ROUNDING 1e-9

static void add_demand(struct choices *choices, struct graph *graph, int index,
		       const struct method_settings *settings)
{
	const struct demand *demand = &choices->network->demands.at[index];
	struct path paths[METHOD_MAX_CANDIDATES];
	int count = graph_several(graph, demand->from, demand->to, settings->candidates, paths);
	int first = choices->all.count;

	for (int i = 0; i < count; i++)
		*list_add(&choices->all) = (struct choice){
			.demand = index,
			.first = first,
			.end = first + count,
			.path = paths[i],
			.least = fmin(settings->min_bandwidth, demand->bandwidth),
		};
}

bool choices_init(struct choices *choices, const struct network *network,
		  const struct method_settings *settings)
{
	struct graph *graph = graph_new(network);
	int done = 0;

	*choices = (struct choices){
		.network = network,
		.room = zeroed(network->arcs.count, sizeof(*choices->room)),
		.paths = zeroed(network->arcs.count, sizeof(*choices->paths)),
	};
	for (int i = 0; i < network->arcs.count; i++)
		choices->room[i] = network->arcs.at[i].rate;
	for (; done < network->demands.count && !search_must_stop(); done++)
		if (demand_needs_path(&network->demands.at[done]))
			add_demand(choices, graph, done, settings);
	graph_free(graph);
	return done == network->demands.count;
}

void choices_free(struct choices *choices)
{
	list_for_each(choice, &choices->all)
		free(choice->path.arcs);
	free(choices->all.at);
	free(choices->room);
	free(choices->paths);
}

void choices_carry(struct choices *choices, struct choice *choice, double bandwidth)
{
	for (int i = 0; i < choice->path.hops; i++)
		choices->paths[choice->path.arcs[i]] += (bandwidth > 0) - (choice->bandwidth > 0);
	path_add(choice->path, choice->bandwidth - bandwidth, choices->room);
	choice->bandwidth = bandwidth;
}

int choices_crowd(const struct choices *choices)
{
	int most = 0;

	for (int i = 0; i < choices->network->arcs.count; i++)
		if (choices->paths[i] > most)
			most = choices->paths[i];
	return most;
}

/* The most paths on one of its arcs, once it is in use. */
static int crowd_with(const struct choices *choices, const struct choice *choice)
{
	int most = 0;

	for (int i = 0; i < choice->path.hops; i++)
		if (choices->paths[choice->path.arcs[i]] > most)
			most = choices->paths[choice->path.arcs[i]];
	return most + (choice->bandwidth <= 0);
}

static bool can_take(const struct choices *choices, const struct choice *choice, double more)
{
	return more > 0 && path_least(choice->path, choices->room) >= more * (1 - ROUNDING) &&
	       choice->bandwidth + more >= choice->least * (1 - ROUNDING);
}

/* Of the choices of @any's demand that can take @more, the shortest that is no more crowded than
 * @enough, or else the least crowded.
 */
static struct choice *best_for(const struct choices *choices, const struct choice *any, double more,
			       int enough)
{
	struct choice *best = NULL;

	for (int i = any->first; i < any->end; i++) {
		struct choice *choice = &choices->all.at[i];

		if (!can_take(choices, choice, more))
			continue;
		if (crowd_with(choices, choice) <= enough)
			return choice;
		if (!best || crowd_with(choices, choice) < crowd_with(choices, best))
			best = choice;
	}
	return best;
}

static bool complete(struct choices *choices, struct choice *first)
{
	double whole = choices->network->demands.at[first->demand].bandwidth, lacking = whole;
	struct choice *end = &choices->all.at[first->end];

	for (struct choice *choice = first; choice < end; choice++) {
		if (choice->bandwidth < choice->least * (1 - ROUNDING))
			choices_carry(choices, choice, 0);
		lacking -= choice->bandwidth;
	}
	for (struct choice *next = first; lacking > whole * 1e-7; next++) {
		struct choice *rest = best_for(choices, first, lacking, 0);
		double part;

		if (rest) {
			choices_carry(choices, rest, rest->bandwidth + lacking);
			break;
		}
		if (next == end)
			return false;
		part = fmin(path_least(next->path, choices->room), lacking - next->least);
		if (part > whole * ROUNDING && can_take(choices, next, part)) {
			choices_carry(choices, next, next->bandwidth + part);
			lacking -= part;
		}
	}
	return true;
}

static int largest_first(const void *left, const void *right, void *context)
{
	const struct choices *choices = context;
	const struct demand *demands = choices->network->demands.at;
	int a = *(const int *)left, b = *(const int *)right;
	double more = demands[choices->all.at[b].demand].bandwidth -
		      demands[choices->all.at[a].demand].bandwidth;

	return (more > 0) - (more < 0) ?: a - b;
}

bool choices_complete(struct choices *choices)
{
	int *firsts = zeroed(choices->all.count, sizeof(*firsts));
	int count = 0, done = 0;

	for (int i = 0; i < choices->all.count; i = choices->all.at[i].end)
		firsts[count++] = i;
	qsort_r(firsts, count, sizeof(*firsts), largest_first, choices);
	while (done < count && complete(choices, &choices->all.at[firsts[done]]))
		done++;
	free(firsts);
	return done == count;
}

/* With @enough at 0, each path moves to where it is less crowded. Else it moves to a shorter way.
 */
static bool move_paths(struct choices *choices, int enough)
{
	bool moved = false;

	list_for_each(choice, &choices->all) {
		double bandwidth = choice->bandwidth;
		struct choice *to;
		int crowd;

		if (bandwidth <= 0)
			continue;
		crowd = crowd_with(choices, choice);
		choices_carry(choices, choice, 0);
		to = best_for(choices, choice, bandwidth, enough);
		if (!to || (enough ? to > choice || crowd_with(choices, to) > enough :
				     crowd_with(choices, to) >= crowd))
			to = choice;
		choices_carry(choices, to, to->bandwidth + bandwidth);
		moved |= to != choice;
	}
	return moved;
}

void choices_polish(struct choices *choices)
{
	while (move_paths(choices, 0))
		continue;
	while (move_paths(choices, choices_crowd(choices)))
		continue;
}
