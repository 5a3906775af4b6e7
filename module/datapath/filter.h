/* SPDX-License-Identifier: GPL-2.0 */
/* The second half of a packet's way through a firewall: forward and postrouting. They come after
 * the choice of its next hop, and before that next hop's label operations.
 */
#ifndef _TE_DATAPATH_FILTER_H
#define _TE_DATAPATH_FILTER_H

#include "port/context.h"

int te_filter(struct te_ctx *ctx);
bool te_filter_is_caller(const struct nf_hook_state *state);

#endif
