// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "config.h"
#include "lib/report.h"
#include "lib/value.h"
#include "signalling.h"
#include "tesigd/base/limits.h"

_Static_assert(SITE_MAX_ROUTERS <= MAX_LSPS, "a router has an LSP to every other");
_Static_assert(SITE_MAX_KEY <= MAX_NAME, "an LSP is named by its tail's key");

static int compare_paths(const void *left, const void *right)
{
	const struct branch *a = left, *b = right;
	int order = a->to - b->to ?: a->path.hops - b->path.hops;

	for (int i = 0; !order && i < a->path.hops; i++)
		order = a->path.arcs[i] - b->path.arcs[i];
	return order;
}

static int check_limits(const struct network *network, const branches_t *branches, int node)
{
	for (int i = 0; i < branches->count; i++) {
		const char *from = network->nodes.at[node].name;
		const char *to = network->nodes.at[branches->at[i].to].name;

		if (branches_siblings(branches, i) > MAX_PATHS)
			return refused("%s has %d paths to %s, and tesigd takes at most %d; try "
				       "--method min-tunnels, or leave out --signal",
				       from, branches_siblings(branches, i), to, MAX_PATHS);
		if (branches->at[i].path.hops > MAX_HOPS)
			return refused("a path from %s to %s has %d hops, and tesigd takes at most "
				       "%d; leave out --signal",
				       from, to, branches->at[i].path.hops, MAX_HOPS);
	}
	return STATUS_DONE;
}

/* The least power of ten that makes every metric whole, or else the greatest that fits. */
static double find_metric_scale(const struct network *network)
{
	double scale = 1, largest = 0;

	list_for_each(arc, &network->arcs)
		largest = fmax(largest, arc->metric);
	list_for_each(arc, &network->arcs)
		while (fabs(remainder(arc->metric * scale, 1)) > 1e-9 * arc->metric * scale &&
		       largest * scale * 10 <= UINT32_MAX)
			scale *= 10;
	return scale;
}

int signalling_init(struct signalling *signalling, const struct design *design)
{
	const struct network *network = design->network;
	branches_t *branches = zeroed(network->nodes.count, sizeof(*branches));

	*signalling = (struct signalling){ design, branches, find_metric_scale(network) };
	list_for_each(lsp, &design->plan.lsps) {
		const struct demand *demand = &network->demands.at[lsp->demand];

		*list_add(&branches[demand->from]) = (struct branch){ .to = demand->to,
								      .path = lsp->path,
								      .bandwidth = lsp->bandwidth };
	}
	for (int node = 0; node < network->nodes.count; node++) {
		branches_join(&branches[node], compare_paths);
		if (check_limits(network, &branches[node], node))
			return STATUS_REFUSED;
	}
	return STATUS_DONE;
}

void signalling_free(struct signalling *signalling)
{
	for (int i = 0; signalling->design && i < signalling->design->network->nodes.count; i++)
		free(signalling->branches[i].at);
	free(signalling->branches);
}

static void write_link(FILE *file, const struct signalling *signalling, const struct site *site,
		       const struct port *port)
{
	char rate[VALUE_TEXT_SIZE];

	if (port->arc < 0) {
		fputs(" bandwidth 0", file);
	} else {
		const struct arc *arc = &site->network->arcs.at[port->arc];

		fprintf(file, " bandwidth %s metric %.0f",
			format_rate((uint64_t)ceil(arc->rate), rate),
			fmax(round(arc->metric * signalling->metric_scale), 1));
	}
	fprintf(file, " # to %s\n", site->routers[port->neighbour].key);
}

/* The bandwidth that a weight of 1 stands for. It is exact if it can be, as a link may be full. */
static double find_unit(const struct branch *branches, int count)
{
	double unit = 0, largest = 0;

	for (int i = 0; i < count; i++) {
		double rest = round(branches[i].bandwidth);

		while (rest > 0) {
			double next = fmod(unit, rest);

			unit = rest;
			rest = next;
		}
		largest = fmax(largest, branches[i].bandwidth);
	}
	return fmax(unit, largest / TEPLANE_MAX_WEIGHT);
}

static void write_lsp(FILE *file, const struct site *site, int node, const struct branch *branches,
		      int count)
{
	double unit = find_unit(branches, count), total = 0;
	char rate[VALUE_TEXT_SIZE];

	for (int i = 0; i < count; i++)
		total += branches[i].bandwidth;
	fprintf(file, "\nlsp %s to " SITE_ADDRESS " bandwidth %s", site->routers[branches->to].key,
		branches->to + 1, format_rate((uint64_t)fmin(round(total), 1e19), rate));
	fprintf(file, " fec " SITE_PREFIX " from " SITE_PREFIX, branches->to + 1, node + 1);
	for (int i = 0; i < count; i++) {
		fputs(" \\\n\tpath", file);
		for (int hop = 0; hop < branches[i].path.hops; hop++)
			fprintf(file, " " SITE_ADDRESS,
				site->network->arcs.at[branches[i].path.arcs[hop]].to + 1);
		if (count > 1)
			fprintf(file, " weight %.0f", fmax(round(branches[i].bandwidth / unit), 1));
	}
}

void signalling_write(FILE *file, const struct signalling *signalling, const struct site *site,
		      int node)
{
	const branches_t *branches = &signalling->branches[node];
	const struct router *router = &site->routers[node];

	fprintf(file, CONFIG_MARK " for %s, by %s. It is for \"tesigd -c\".\n", router->key,
		signalling->design->chosen->method);
	fprintf(file, "router-id 0.0.%d.%d address " SITE_ADDRESS "\n", (node + 1) / 256,
		(node + 1) % 256, node + 1);
	fputs("rsvp hello-time 2s # for a lab, whose links are slow and whose routers share a CPU\n",
	      file);
	for (int i = 1; i < router->ports.count; i++) {
		fprintf(file, "link eth%d", i);
		write_link(file, signalling, site, &router->ports.at[i]);
	}
	for (int i = 0, count; i < branches->count; i += count) {
		count = branches_siblings(branches, i);
		write_lsp(file, site, node, &branches->at[i], count);
		fputs(count == 1 && signalling->design->options->protect ? " protect\n" : "\n",
		      file);
	}
}
