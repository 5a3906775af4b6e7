// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "design.h"
#include "label/detour.h"
#include "lib/report.h"

static void add_outcome(struct design *design, const struct method *method)
{
	struct outcome *outcome = &design->outcomes[design->outcome_count++];
	struct plan baseline = { 0 };

	if (method == design->options->method) {
		*outcome = plan_outcome(design->network, &design->plan, method->name);
		design->chosen = outcome;
		return;
	}
	method->solve(design->network, NULL, &baseline);
	*outcome = plan_outcome(design->network, &baseline, method->name);
	plan_free(&baseline);
}

/* The tunnels get what time the paths leave, and at least a third. */
static int find_paths(struct design *design, double *seconds)
{
	const struct options *options = design->options;
	int status;

	search_begin(options->method->objective, *seconds * (options->stack ? 2.0 / 3 : 1),
		     &design->plan.score);
	status = options->method->solve(design->network, &options->settings, &design->plan);
	*seconds -= search_end();
	return status;
}

static int find_tunnels(struct design *design, double seconds)
{
	const struct options *options = design->options;

	if (design->plan.hops > STACK_MAX_HOPS)
		return refused("the paths have %ld hops in all, and --stack takes at most %d",
			       design->plan.hops, STACK_MAX_HOPS);
	search_begin(options->stack == STACK_LABELS ? "labels" : "cost", seconds,
		     &design->chains.score);
	stack_choose(&design->chains, options->stack, &options->costs);
	search_end();
	return STATUS_DONE;
}

int design_init(struct design *design, const struct network *network, const struct options *options)
{
	double seconds = options->time_limit;

	*design = (struct design){ .network = network, .options = options };
	if (find_paths(design, &seconds))
		return STATUS_REFUSED;
	design->left_over = plan_left_over(network, &design->plan);
	add_outcome(design, &method_spf);
	add_outcome(design, &method_ecmp);
	if (!design->chosen)
		add_outcome(design, options->method);

	chains_init(&design->chains, network, &design->plan);
	if (options->stack && find_tunnels(design, seconds))
		return STATUS_REFUSED;
	if (options->protect && !options->signal)
		design->detours = detours_find(network);
	return tables_init(&design->tables, network, &design->chains, design->detours);
}

void design_free(struct design *design)
{
	plan_free(&design->plan);
	free(design->left_over);
	for (int i = 0; i < design->outcome_count; i++)
		outcome_free(&design->outcomes[i]);
	chains_free(&design->chains);
	detours_free(design->network, design->detours);
	tables_free(&design->tables, design->network);
}
