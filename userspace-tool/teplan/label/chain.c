// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "chain.h"

void chains_init(struct chains *chains, const struct network *network, const struct plan *plan)
{
	*chains = (struct chains){ .paths = plan->lsps.count };
	list_for_each(lsp, &plan->lsps) {
		chain_t *chain = list_add(&chains->all);

		for (int i = 0; i < lsp->path.hops; i++)
			list_add(chain)->index = lsp->path.arcs[i];
		list_add(chain)->index =
			step_to_deliver(network, network->demands.at[lsp->demand].to);
	}
}

void chains_free(struct chains *chains)
{
	list_for_each(chain, &chains->all)
		free(chain->at);
	free(chains->all.at);
}
