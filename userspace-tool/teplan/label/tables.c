// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <teplane.h>

#include "lib/report.h"
#include "tables.h"

struct builder {
	const struct network *network;
	const struct chains *chains;
	struct tables *tables;
	struct action *entrance; /* of each tunnel: the labels that lead into it, */
	int *depth;		 /* and the most that it puts on a packet */
};

static int add_entry(struct tables *tables, int node, struct action action, bool is_detour)
{
	*list_add(&tables->entries[node]) = (struct entry){ action, is_detour };
	return tables->entries[node].count;
}

/* From its end, as each entry needs the labels of what follows it. */
static struct action add_chain(struct builder *builder, int index)
{
	const chain_t *chain = &builder->chains->all.at[index];
	struct action rest = { 0 };

	for (int i = chain->count; i--;) {
		struct piece piece = chain->at[i];
		int depth = piece.is_tunnel ? rest.count + builder->depth[piece.index] : 1;

		if (depth > builder->depth[index])
			builder->depth[index] = depth;
		if (piece.is_tunnel) {
			for (int n = 0; n < builder->entrance[piece.index].count; n++)
				rest.labels[rest.count++] =
					builder->entrance[piece.index].labels[n];
			continue;
		}
		rest.arc = step_arc(builder->network, piece.index);
		if (!i && index < builder->chains->paths)
			break;
		rest.labels[0] = add_entry(builder->tables,
					   step_node(builder->network, piece.index), rest, false);
		rest.count = 1;
		builder->tables->labels++;
	}
	return rest;
}

/* A tunnel comes after those that are nested in it. */
static void add_chains(struct tables *tables, const struct network *network,
		       const struct chains *chains)
{
	struct builder builder = {
		.network = network,
		.chains = chains,
		.tables = tables,
		.entrance = zeroed(chains->all.count, sizeof(struct action)),
		.depth = zeroed(chains->all.count, sizeof(int)),
	};

	for (int i = chains->paths; i < chains->all.count; i++)
		builder.entrance[i] = add_chain(&builder, i);
	for (int i = 0; i < chains->paths; i++) {
		tables->ingress[i] = add_chain(&builder, i);
		if (builder.depth[i] > tables->depth)
			tables->depth = builder.depth[i];
	}
	free(builder.entrance);
	free(builder.depth);
}

/* Its last transit pops, so the far end sees the packet as if the link had brought it. */
static struct action add_detour(struct tables *tables, const struct network *network,
				struct path path)
{
	struct action action = { .arc = path.hops ? path.arcs[path.hops - 1] : -1 };

	for (int i = path.hops - 1; i > 0; i--) {
		int label = add_entry(tables, network->arcs.at[action.arc].from, action, true);

		action = (struct action){ path.arcs[i - 1], 1, { label } };
		tables->detour_labels++;
	}
	return action;
}

int tables_init(struct tables *tables, const struct network *network, const struct chains *chains,
		const struct path *detours)
{
	*tables = (struct tables){
		.entries = zeroed(network->nodes.count, sizeof(*tables->entries)),
		.ingress = zeroed(chains->paths, sizeof(struct action)),
		.detour = detours ? zeroed(network->arcs.count, sizeof(struct action)) : NULL,
	};
	add_chains(tables, network, chains);
	for (int i = 0; detours && i < network->arcs.count; i++)
		tables->detour[i] = add_detour(tables, network, detours[i]);

	for (int i = 0; i < network->nodes.count; i++)
		if (tables->entries[i].count > TEPLANE_MAX_LABEL)
			return refused("%s would need %d labels, of the %d that there are",
				       network->nodes.at[i].name, tables->entries[i].count,
				       TEPLANE_MAX_LABEL);
	return STATUS_DONE;
}

void tables_free(struct tables *tables, const struct network *network)
{
	for (int i = 0; tables->entries && i < network->nodes.count; i++)
		free(tables->entries[i].at);
	free(tables->entries);
	free(tables->ingress);
	free(tables->detour);
}
