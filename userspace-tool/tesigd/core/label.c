// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>

#include "label.h"
#include "tesigd/base/table.h"

/* Of numbers that the module says are taken. The next search goes on from there. */
#define MAX_REFUSALS 1024

/* An entry in the module that no protocol holds. */
struct spare {
	uint32_t number;
	enum teplane_op op;
	uint32_t out_label;
	int ifindex;
};

struct labels {
	struct table bound, inherited, released;
	uint32_t last;
	struct timer timer;
};

static void delete_released(struct router *router, struct spare *spare)
{
	plane_delete_label(router, spare->number);
	table_remove(&router->labels->released, spare);
	free(spare);
}

static void delete_one(void *context)
{
	struct router *router = context;
	struct spare *spare = table_last(&router->labels->released);

	if (!spare)
		return;
	delete_released(router, spare);
	timer_within(&router->labels->timer, 0);
}

/* In turn, so that a number rests for long before packets of another path carry it. */
static uint32_t next_number(struct router *router)
{
	uint32_t first = router->config->first_label, last = router->config->last_label;
	uint32_t before =
		router->labels->last ?: first + router_random(router) % (last - first + 1);

	router->labels->last = before < first || before >= last ? first : before + 1;
	return router->labels->last;
}

static bool allocate(struct router *router, struct label *label, const struct next_hop *hop)
{
	struct labels *labels = router->labels;
	int refusals = 0;

	for (uint32_t i = router->config->first_label; i <= router->config->last_label; i++) {
		uint32_t number = next_number(router);
		struct spare *released = table_find(&labels->released, &number);
		int error;

		if (table_find(&labels->bound, &number) || table_find(&labels->inherited, &number))
			continue;
		if (released)
			delete_released(router, released);
		error = plane_add_label(router, number, hop);
		if (error == EEXIST && ++refusals < MAX_REFUSALS)
			continue;
		if (error)
			return false;
		label->number = number;
		table_add(&labels->bound, label);
		return true;
	}
	return false;
}

bool label_bind(struct router *router, struct label *label, const struct next_hop *hop)
{
	if (label->number && !plane_replace_label(router, label->number, hop))
		return true;
	label_release(router, label);
	return allocate(router, label, hop);
}

bool label_claim(struct router *router, struct label *label, uint32_t number, struct next_hop *hop)
{
	struct spare *spare = table_find(&router->labels->inherited, &number);

	if (!spare || spare->op != hop->op || spare->ifindex != hop->ifindex)
		return false;
	hop->label = spare->out_label;
	table_remove(&router->labels->inherited, spare);
	free(spare);
	label->number = number;
	table_add(&router->labels->bound, label);
	return true;
}

void label_release(struct router *router, struct label *label)
{
	struct spare *spare;

	if (!label->number)
		return;
	spare = zeroed(1, sizeof(*spare));
	spare->number = label->number;
	table_add(&router->labels->released, spare);
	timer_within(&router->labels->timer, 0);
	table_remove(&router->labels->bound, label);
	label->number = 0;
}

void label_invalidate(struct router *router, uint32_t number)
{
	struct label *label = table_find(&router->labels->bound, &number);
	struct spare *spare = table_find(&router->labels->inherited, &number);

	if (label)
		label->invalidated(label);
	/* It is no longer what was listed, so no path may claim it. */
	if (spare)
		spare->ifindex = -1;
}

void labels_invalidate(struct router *router)
{
	struct label *label;

	table_for_each(label, &router->labels->bound)
		label->invalidated(label);
}

static int inherit(const struct teplane_label *entry, void *context)
{
	const struct teplane_nexthop *hop = entry->target.hops.at;
	struct labels *labels = context;
	struct spare *spare;

	if (table_find(&labels->inherited, &entry->label))
		return 0;
	spare = zeroed(1, sizeof(*spare));
	*spare = (struct spare){ .number = entry->label, .ifindex = -1 };
	if (entry->target.hops.count == 1 && hop->op_count == 1)
		*spare = (struct spare){ entry->label, hop->ops->kind, hop->ops->label,
					 (int)hop->port };
	table_add(&labels->inherited, spare);
	return 0;
}

int labels_start(struct router *router)
{
	struct labels *labels = zeroed(1, sizeof(*labels));

	*labels = (struct labels){ .bound = TABLE(struct label, number),
				   .inherited = TABLE(struct spare, number),
				   .released = TABLE(struct spare, number) };
	timer_init(&labels->timer, &router->clock, BULK, delete_one, router);
	router->labels = labels;
	plane_list_labels(router, inherit, labels);
	return labels->inherited.items.count;
}

void labels_sweep(struct router *router)
{
	struct spare *spare;

	table_for_each(spare, &router->labels->inherited)
		table_add(&router->labels->released, spare);
	router->labels->inherited.items.count = 0;
	timer_within(&router->labels->timer, 0);
}

void labels_stop(struct router *router)
{
	timer_stop(&router->labels->timer);
	table_clear(&router->labels->bound);
	table_clear(&router->labels->inherited);
	table_clear(&router->labels->released);
	free(router->labels);
}
