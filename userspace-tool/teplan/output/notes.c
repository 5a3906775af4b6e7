// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "lib/rate.h"
#include "lib/report.h"
#include "notes.h"
#include "teplan/gravity.h"
#include "teplan/label/detour.h"

#define MAX_LEFT_OVER 20 /* demands that are named */

__attribute__((format(printf, 2, 3))) static void note(notes_t *notes, const char *format, ...)
{
	va_list args;
	char *text;

	va_start(args, format);
	if (vasprintf(&text, format, args) < 0)
		text = NULL;
	va_end(args);
	*list_add(notes) = must_have(text);
}

static const char *name(const struct design *design, int node)
{
	return design->network->nodes.at[node].name;
}

static void on_score(notes_t *notes, const char *what, const struct score *score, double factor,
		     const char *unit)
{
	int digits = *unit ? 4 : 10;

	note(notes, "%s: %.*g%s. Lower bound: %.*g%s. Gap: %.2f%%%s.", what, digits,
	     score->best * factor, unit, digits, score->bound * factor, unit,
	     100 * score_gap(score), score->stopped ? ", when the search was stopped" : "");
}

static void on_load(notes_t *notes, const struct design *design)
{
	const struct outcome *outcome = design->chosen;
	const struct method *method = design->options->method;
	char load[RATE_TEXT_SIZE], rate[RATE_TEXT_SIZE];
	const struct arc *arc;

	if (!outcome->lsps)
		return;
	arc = &design->network->arcs.at[outcome->busiest];
	note(notes, "Busiest link: %s to %s, with %s of %s.", name(design, arc->from),
	     name(design, arc->to), rate_text(outcome->load[outcome->busiest], load),
	     rate_text(arc->rate, rate));
	if (method == &method_min_max)
		on_score(notes, "Maximum utilisation", &design->plan.score, 100, "%");
	else if (method->objective)
		on_score(notes, "Most paths on a link", &design->plan.score, 1, "");
	if (method == &method_min_max && design->plan.score.bound > 1 + 1e-6)
		note(notes, "No plan can carry these demands without loss.");
}

static void on_left_over(notes_t *notes, const struct design *design)
{
	char left[RATE_TEXT_SIZE], whole[RATE_TEXT_SIZE];
	int count = 0;

	if (design->plan.score.stopped && !design->options->method->objective)
		note(notes, "The last demands are left over, as the search was stopped.");
	for (int i = 0; i < design->network->demands.count; i++) {
		const struct demand *demand = &design->network->demands.at[i];

		if (design->left_over[i] > 0 && ++count <= MAX_LEFT_OVER)
			note(notes, "Left over: %s of the %s from %s to %s (demand %d).",
			     rate_text(design->left_over[i], left),
			     rate_text(demand->bandwidth, whole), name(design, demand->from),
			     name(design, demand->to), i);
	}
	if (count > 1)
		note(notes, "Left over in all: %s, of %d demands.%s",
		     rate_text(design->chosen->left_over, left), count,
		     count > MAX_LEFT_OVER ? " The JSON lists them all." : "");
}

static void on_labels(notes_t *notes, const struct design *design)
{
	const struct chains *chains = &design->chains;

	if (!design->options->stack) {
		note(notes, "Labels: %d.", design->tables.labels);
		return;
	}
	note(notes, "Labels: %d, instead of %ld. Tunnels: %d. Deepest stack: %d.",
	     design->tables.labels, design->plan.hops, chains->all.count - chains->paths,
	     design->tables.depth);
	on_score(notes, design->options->stack == STACK_COST ? "Cost" : "Fewest labels found",
		 &chains->score, 1, "");
}

static void on_detours(notes_t *notes, const struct design *design)
{
	const struct arc *arcs = design->network->arcs.at;
	int cut;
	double worst = detours_worst(design->network, design->detours, design->chosen->load, &cut);

	note(notes, "Labels for backups: %d.", design->tables.detour_labels);
	if (cut >= 0)
		note(notes, "Worst cut: %s to %s, which takes a link of its backup to %.1f%%.",
		     name(design, arcs[cut].from), name(design, arcs[cut].to), 100 * worst);
	for (int i = 0, named = -1; i < design->network->arcs.count; i++) {
		if (design->detours[i].hops || arcs[i].link == named)
			continue;
		named = arcs[i].link;
		note(notes, "No backup: %s to %s (link %d).", name(design, arcs[i].from),
		     name(design, arcs[i].to), named);
	}
}

notes_t notes_on(const struct design *design)
{
	notes_t notes = { 0 };

	if (!design->network->demand_file)
		note(&notes, "The demands are made up, to load shortest paths to %.0f%%.",
		     100 * GRAVITY_UTILISATION);
	if (design->options->overhead != 1)
		note(&notes, "Every demand is multiplied by %g.", design->options->overhead);
	on_load(&notes, design);
	on_left_over(&notes, design);
	on_labels(&notes, design);
	if (design->detours)
		on_detours(&notes, design);
	return notes;
}

void notes_free(notes_t *notes)
{
	list_for_each(text, notes)
		free(*text);
	free(notes->at);
}
