// SPDX-License-Identifier: GPL-2.0
/* Every next hop gets a copy, so nothing is picked. datapath/replicate.c makes the copies. */
#include "algo.h"

const struct te_algo te_replicate_algo = {
	.per_packet = true,
};
