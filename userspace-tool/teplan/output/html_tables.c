// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "html_tables.h"
#include "html_text.h"
#include "map_scale.h"
#include "rank.h"

#define MAX_ARCS 15
#define MAX_DEMANDS 25
#define MAX_PATHS 8 /* of a demand */
#define MAX_HOPS 40

static void begin_table(FILE *file, const char *id, const char *title)
{
	fprintf(file, "<section id=\"%s\">\n<h2>%s</h2>\n<div class=\"scroll\"><table>\n", id,
		title);
}

static void end_table(FILE *file, int shown, int count, const char *which)
{
	fputs("</table></div>\n", file);
	if (shown < count)
		fprintf(file, "<p class=\"aside\">These are the %d %s of %d.</p>\n", shown, which,
			count);
	fputs("</section>\n", file);
}

static void rate_cell(FILE *file, double rate)
{
	fputs("<td>", file);
	html_rate(file, rate);
	fputs("</td>", file);
}

static void utilisation_cell(FILE *file, double utilisation)
{
	const struct band *band = scale_band(utilisation);

	fprintf(file, "<td%s>", band->overloaded ? " class=\"over\"" : "");
	html_percent(file, utilisation);
	fprintf(file,
		"<span class=\"bar\"><span style=\"width:%.0f%%;background:%s\"></span></span>",
		100 * fmin(utilisation, 1), band->colour);
	fputs("</td>", file);
}

static void write_method(FILE *file, const struct outcome *outcome, bool chosen)
{
	fprintf(file, "<tr%s><td class=\"words\">%s</td>", chosen ? " class=\"chosen\"" : "",
		outcome->method);
	utilisation_cell(file, outcome->max_utilisation);
	utilisation_cell(file, outcome->mean_utilisation);
	fprintf(file, "<td>%d</td><td>%d</td><td>%d</td><td>%.2f</td>", outcome->overloaded,
		outcome->lsps, outcome->most_paths, outcome->mean_hops);
	rate_cell(file, outcome->left_over);
	fputs("</tr>\n", file);
}

void html_write_methods(FILE *file, const struct html_content *content)
{
	begin_table(file, "methods", "Beside the baselines");
	fputs("<tr><th class=\"words\">Method</th><th>Busiest link</th><th>Mean load</th>"
	      "<th>Overloaded</th><th>Paths</th><th>Most on a link</th><th>Mean hops</th>"
	      "<th>Left over</th></tr>\n",
	      file);
	for (int i = 0; i < content->outcome_count; i++)
		write_method(file, &content->outcomes[i], &content->outcomes[i] == content->chosen);
	end_table(file, 0, 0, NULL);
}

static void ends_cell(FILE *file, const struct network *network, int from, int to)
{
	fputs("<td class=\"words\">", file);
	html_name(file, network->nodes.at[from].name);
	fputs(" → ", file);
	html_name(file, network->nodes.at[to].name);
	fputs("</td>", file);
}

static void write_arc(FILE *file, const struct html_content *content, int index)
{
	const struct network *network = content->network;
	const struct arc *arc = &network->arcs.at[index];

	fputs("<tr>", file);
	ends_cell(file, network, arc->from, arc->to);
	for (int i = 0; i < content->outcome_count; i++)
		utilisation_cell(file, scale_utilisation(network, &content->outcomes[i], index));
	rate_cell(file, content->chosen->load[index]);
	rate_cell(file, arc->rate);
	fprintf(file, "<td>%d</td>", arc->link);
	fputs("</tr>\n", file);
}

/* By the higher of the two loads, so that what the plan relieves is listed with what it fills. */
static int *rank_arcs(const struct html_content *content, int *loaded)
{
	const struct network *network = content->network;
	double *peaks = zeroed(network->arcs.count, sizeof(*peaks));

	for (int i = 0; i < network->arcs.count; i++) {
		peaks[i] = fmax(scale_utilisation(network, content->outcomes, i),
				scale_utilisation(network, content->chosen, i));
		*loaded += peaks[i] > 0;
	}
	return rank(peaks, network->arcs.count);
}

void html_write_busiest(FILE *file, const struct html_content *content)
{
	int count = 0, *order = rank_arcs(content, &count);

	if (count) {
		begin_table(file, "busiest", "The busiest links, before or after");
		fputs("<tr><th class=\"words\">Direction</th>", file);
		for (int i = 0; i < content->outcome_count; i++)
			fprintf(file, "<th>%s</th>", content->outcomes[i].method);
		fputs("<th>Planned</th><th>Rate</th><th>Link</th></tr>\n", file);
		for (int i = 0; i < count && i < MAX_ARCS; i++)
			write_arc(file, content, order[i]);
		end_table(file, MAX_ARCS, count, "busiest loaded directions");
	}
	free(order);
}

static bool has_parallel(const struct network *network, const struct arc *arc)
{
	list_for_each(other, &network->nodes.at[arc->from].out)
		if (network->arcs.at[*other].to == arc->to && &network->arcs.at[*other] != arc)
			return true;
	return false;
}

static void path_cell(FILE *file, const struct network *network, struct path path)
{
	fputs("<td class=\"words\">", file);
	html_name(file, network->nodes.at[network->arcs.at[path.arcs[0]].from].name);
	for (int i = 0; i < path.hops && i < MAX_HOPS; i++) {
		const struct arc *arc = &network->arcs.at[path.arcs[i]];

		fputs(" → ", file);
		html_name(file, network->nodes.at[arc->to].name);
		if (has_parallel(network, arc))
			fprintf(file, " <small>(link %d)</small>", arc->link);
	}
	if (path.hops > MAX_HOPS) {
		fputs(" and ", file);
		html_count(file, path.hops - MAX_HOPS, "more hop");
	}
	fputs("</td>", file);
}

static void write_split(FILE *file, const struct html_content *content, const struct lsp *first)
{
	const struct demand *demand = &content->network->demands.at[first->demand];
	int count = plan_siblings(content->plan, first);

	for (int i = 0; i < count && i < MAX_PATHS; i++) {
		fputs(i ? "<tr class=\"more\"><td></td>" : "<tr>", file);
		if (!i)
			ends_cell(file, content->network, demand->from, demand->to);
		rate_cell(file, first[i].bandwidth);
		fputs("<td>", file);
		html_percent(file, first[i].bandwidth / demand->bandwidth);
		fputs("</td>", file);
		path_cell(file, content->network, first[i].path);
		fputs("</tr>\n", file);
	}
	if (count > MAX_PATHS) {
		fputs("<tr class=\"more\"><td colspan=\"3\"></td><td class=\"words\">and ", file);
		html_count(file, count - MAX_PATHS, "more path");
		fputs("</td></tr>\n", file);
	}
}

/* The first paths of the demands that are split come first, by the size of the demand. */
static int *rank_splits(const struct html_content *content, int *splits)
{
	const struct plan *plan = content->plan;
	double *sizes = zeroed(plan->lsps.count, sizeof(*sizes));

	for (int i = 0, paths; i < plan->lsps.count; i += paths) {
		paths = plan_siblings(plan, &plan->lsps.at[i]);
		if (paths > 1) {
			sizes[i] = content->network->demands.at[plan->lsps.at[i].demand].bandwidth;
			++*splits;
		}
	}
	return rank(sizes, plan->lsps.count);
}

void html_write_splits(FILE *file, const struct html_content *content)
{
	int count = 0, *order = rank_splits(content, &count);

	if (count) {
		begin_table(file, "splits", "Demands that are split");
		fputs("<tr><th class=\"words\">Demand</th><th>Carried</th><th>Share</th>"
		      "<th class=\"words\">Path</th></tr>\n",
		      file);
		for (int i = 0; i < count && i < MAX_DEMANDS; i++)
			write_split(file, content, &content->plan->lsps.at[order[i]]);
		end_table(file, MAX_DEMANDS, count, "largest");
	}
	free(order);
}
