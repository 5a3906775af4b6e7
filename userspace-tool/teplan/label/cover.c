// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "cover.h"
#include "segments.h"

/* With a head, the ingress's step can begin a tunnel, but a delivery cannot end one. */
static void find_segments(struct cover *cover, const struct chains *chains)
{
	bool has_head = cover->rules.has_head;
	int *steps = cover->steps;

	list_for_each(chain, &chains->all) {
		for (int i = 0; i < chain->count; i++)
			steps[i] = chain->at[i].index;
		for (int i = !has_head; i < chain->count; i++) {
			int rest = chain->count - has_head - i;

			segments_add(cover->segments, steps + i,
				     rest < COVER_MAX_TUNNEL ? rest : COVER_MAX_TUNNEL);
		}
		steps += chain->count;
	}
}

/* A segment makes a tunnel of each depth that it has the steps for. With a head, a label always
 * lies under it.
 */
static int tunnel_depths(const struct cover *cover, int length)
{
	return (length < CHAIN_MAX_DEPTH ? length : CHAIN_MAX_DEPTH) - cover->rules.has_head;
}

static void add_tunnels(struct cover *cover, int length)
{
	list_for_each(segment, &cover->segments->all) {
		if (segment->length != length || segment->occurrences < 2)
			continue;
		segment->tunnel = cover->runs.count + 1;
		for (int depth = 1; depth <= tunnel_depths(cover, length); depth++)
			*list_add(&cover->runs) =
				(struct run){ segment->steps, length, depth, segment->occurrences };
	}
}

/* Each of the shortest segments needs an entry somewhere. With a head, so does each delivery. */
static double least_cost(const struct cover *cover, int paths)
{
	int entries = cover->rules.has_head ? paths : 0;

	list_for_each(segment, &cover->segments->all)
		entries += segment->length == 1 + cover->rules.has_head;
	return cover->rules.fixed + entries * cover->rules.entry;
}

void cover_init(struct cover *cover, const struct chains *chains, const struct cover_rules *rules)
{
	size_t steps = 0;

	list_for_each(chain, &chains->all)
		steps += chain->count;
	*cover = (struct cover){
		.rules = *rules,
		.steps = zeroed(steps, sizeof(*cover->steps)),
		.segments = segments_new(),
	};
	find_segments(cover, chains);
	cover->bound = least_cost(cover, chains->paths);
	for (int length = 1 + rules->has_head; length <= COVER_MAX_TUNNEL; length++)
		add_tunnels(cover, length);
	cover->tunnels = cover->runs.count;

	steps = 0;
	list_for_each(chain, &chains->all) {
		*list_add(&cover->runs) =
			(struct run){ cover->steps + steps, chain->count, CHAIN_MAX_DEPTH, 1 };
		steps += chain->count;
		if (chain->count > cover->longest)
			cover->longest = chain->count;
	}
}

void cover_free(struct cover *cover)
{
	segments_free(cover->segments);
	free(cover->runs.at);
	free(cover->steps);
}

/* The end of a run has no label under it. Anywhere else has at least one. */
static int fewest_labels(const struct run *run, int position)
{
	return position < run->length;
}

static int most_labels(const struct cover *cover, const struct run *run, int position)
{
	if (position == run->length)
		return 0;
	return cover->rules.has_head ? 1 : run->depth;
}

static void add_nestings(const struct cover *cover, const struct run *run, int start,
			 const struct segment *segment, moves_t *moves)
{
	const struct cover_rules *rules = &cover->rules;
	double cost = rules->nesting + (rules->has_head && start ? rules->entry : 0);
	int end = start + segment->length, depths = tunnel_depths(cover, segment->length);

	for (int under = fewest_labels(run, end); under <= most_labels(cover, run, end); under++)
		for (int depth = 1; depth <= depths && under + depth <= run->depth; depth++)
			*list_add(moves) = (struct move){
				.from = cover_state(end, under),
				.to = cover_state(start, rules->has_head ? 1 : under + 1),
				.tunnel = segment->tunnel - 1 + depth - 1,
				.cost = cost,
			};
}

static void add_moves_at(const struct cover *cover, const struct run *run, int start,
			 moves_t *moves)
{
	for (int under = fewest_labels(run, start + 1); under <= most_labels(cover, run, start + 1);
	     under++)
		*list_add(moves) =
			(struct move){ cover_state(start + 1, under), cover_state(start, 1), -1,
				       start ? cover->rules.entry : 0 };
	if (!start && !cover->rules.has_head)
		return;

	/* A tunnel is not nested in itself. */
	for (int end = start, index = 0; end < run->length - !start; end++) {
		const struct segment *segment;

		index = segments_extend(cover->segments, index, run->steps[end]);
		segment = &cover->segments->all.at[index];
		if (segment->occurrences < 2)
			return;
		if (segment->tunnel)
			add_nestings(cover, run, start, segment, moves);
	}
}

void cover_moves(const struct cover *cover, const struct run *run, moves_t *moves)
{
	moves->count = 0;
	for (int start = run->length; start--;)
		add_moves_at(cover, run, start, moves);
}
