// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "network.h"

static int add_arc(struct network *network, const struct link *link, int from, int to)
{
	*list_add(&network->arcs) = (struct arc){
		.from = from,
		.to = to,
		.link = (int)(link - network->links.at),
		.back = -1,
		.rate = link->rate,
		.metric = link->metric,
	};
	return *list_add(&network->nodes.at[from].out) = network->arcs.count - 1;
}

static void pair(struct network *network, int a, int b)
{
	network->arcs.at[a].back = b;
	network->arcs.at[b].back = a;
}

/* A one-way link shares a cable with the first that runs against it and is still alone. */
void network_make_arcs(struct network *network)
{
	list_for_each(link, &network->links) {
		int arc;

		if (link->from == link->to)
			continue;
		arc = add_arc(network, link, link->from, link->to);
		if (!link->one_way) {
			pair(network, arc, add_arc(network, link, link->to, link->from));
			continue;
		}
		list_for_each(other, &network->nodes.at[link->to].out) {
			if (network->arcs.at[*other].to == link->from &&
			    network->arcs.at[*other].back < 0) {
				pair(network, arc, *other);
				break;
			}
		}
	}
}

void network_free(struct network *network)
{
	list_for_each(node, &network->nodes) {
		free(node->name);
		free(node->out.at);
	}
	free(network->name);
	free(network->nodes.at);
	free(network->links.at);
	free(network->demands.at);
	free(network->arcs.at);
	*network = (struct network){ 0 };
}
