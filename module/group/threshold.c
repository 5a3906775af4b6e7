// SPDX-License-Identifier: GPL-2.0
/* Hash-threshold (RFC 2992): each next hop has one region of the hash space. */
#include "algo.h"

const struct te_algo te_threshold_algo = {
	.pick = te_threshold_pick,
};
