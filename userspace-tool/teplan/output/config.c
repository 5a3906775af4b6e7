// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "config.h"
#include "lib/value.h"

struct writer {
	FILE *file;
	const struct tables *tables;
	const struct site *site;
	int node;
	int groups;
};

static void write_hop(const struct writer *writer, const struct action *action, bool is_labelled)
{
	if (is_labelled && !action->count)
		fputs(" pop", writer->file);
	for (int i = 0; i < action->count; i++)
		fprintf(writer->file, " %s %d", is_labelled && !i ? "swap" : "push",
			action->labels[i]);
	if (action->arc >= 0)
		fprintf(writer->file, " via " SITE_LINK_LOCAL " dev eth%d",
			writer->site->network->arcs.at[action->arc].to + 1,
			writer->site->port_of[action->arc]);
}

static bool has_backup(const struct writer *writer, const struct action *action)
{
	return writer->tables->detour && action->arc >= 0 &&
	       writer->tables->detour[action->arc].arc >= 0;
}

/* The backup does what the next hop does, and then puts the detour's label on top. */
static void write_protected(const struct writer *writer, const struct action *action,
			    bool is_labelled)
{
	struct action backup = *action;
	const struct action *detour;

	if (!has_backup(writer, action)) {
		write_hop(writer, action, is_labelled);
		return;
	}
	detour = &writer->tables->detour[action->arc];
	backup.arc = detour->arc;
	if (detour->count)
		backup.labels[backup.count++] = detour->labels[0];
	fputs(" nexthop", writer->file);
	write_hop(writer, action, is_labelled);
	fputs(" nexthop", writer->file);
	write_hop(writer, &backup, is_labelled);
	fputs(" backup", writer->file);
}

static void write_ports(const struct writer *writer)
{
	const struct router *router = &writer->site->routers[writer->node];
	char rate[VALUE_TEXT_SIZE];

	fputs("device add te0\nport add eth0\n", writer->file);
	for (int i = 1; i < router->ports.count; i++) {
		const struct port *port = &router->ports.at[i];

		fprintf(writer->file, "port add eth%d role core", i);
		if (port->arc >= 0)
			fprintf(writer->file, " rate %s",
				format_rate((uint64_t)ceil(
						    writer->site->network->arcs.at[port->arc].rate),
					    rate));
		fprintf(writer->file, " # to %s\n", writer->site->routers[port->neighbour].key);
	}
}

static void write_plain_routes(const struct writer *writer, const struct routes *routes)
{
	fprintf(writer->file,
		"\n# Its own hosts, and shortest paths for what has no other\n"
		"route add " SITE_PREFIX " dev eth0\n",
		writer->node + 1);
	for (int to = 0; to < routes->nodes; to++) {
		struct action action = {
			.arc = routes->next_arc[writer->node * routes->nodes + to]
		};

		if (action.arc < 0)
			continue;
		fprintf(writer->file, "route add " SITE_PREFIX, to + 1);
		write_protected(writer, &action, false);
		fprintf(writer->file, " # %s\n", writer->site->routers[to].key);
	}
}

/* A backup stands in for one path, so each path of a split is a group with its own. */
static void write_demand(struct writer *writer, const struct branch *branches, int count)
{
	int group = writer->groups;

	for (int i = 0; i < count && count > 1; i++) {
		if (!has_backup(writer, &branches[i].action))
			continue;
		fprintf(writer->file, "group add %d", ++writer->groups);
		write_protected(writer, &branches[i].action, false);
		fputc('\n', writer->file);
	}
	fprintf(writer->file, "route add " SITE_PREFIX " from " SITE_PREFIX, branches->to + 1,
		writer->node + 1);
	if (count == 1)
		write_protected(writer, &branches->action, false);
	for (int i = 0; i < count && count > 1; i++) {
		fputs(" \\\n\tnexthop", writer->file);
		if (has_backup(writer, &branches[i].action))
			fprintf(writer->file, " group %d", ++group);
		else
			write_hop(writer, &branches[i].action, false);
		fprintf(writer->file, " weight %d", branches[i].weight);
	}
	fprintf(writer->file, " # %s\n", writer->site->routers[branches->to].key);
}

static void write_demands(struct writer *writer, const struct routes *routes)
{
	const struct branch *branches = routes->branches[writer->node].at;

	for (int i = 0, count; i < routes->branches[writer->node].count; i += count) {
		if (!i)
			fputs("\n# The paths that start here\n", writer->file);
		count = branches_siblings(&routes->branches[writer->node], i);
		write_demand(writer, &branches[i], count);
	}
}

static void write_labels(const struct writer *writer)
{
	int label = 0;

	list_for_each(entry, &writer->tables->entries[writer->node]) {
		if (!label)
			fputs("\n# Those that pass or end here\n", writer->file);
		fprintf(writer->file, "label add %d", ++label);
		if (entry->is_detour)
			write_hop(writer, &entry->action, true);
		else
			write_protected(writer, &entry->action, true);
		fputs(entry->is_detour ? " # a backup\n" : "\n", writer->file);
	}
}

void config_write(FILE *file, const struct design *design, const struct site *site,
		  const struct routes *routes, int node)
{
	struct writer writer = { file, &design->tables, site, node, 0 };

	fprintf(file,
		CONFIG_MARK " for %s, by %s. Each core port needs the address " SITE_LINK_LOCAL
			    ".\n",
		site->routers[node].key, design->chosen->method, node + 1);
	write_ports(&writer);
	write_plain_routes(&writer, routes);
	if (design->options->signal)
		return;
	write_demands(&writer, routes);
	write_labels(&writer);
}
