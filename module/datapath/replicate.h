/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _TE_DATAPATH_REPLICATE_H
#define _TE_DATAPATH_REPLICATE_H

#include "port/context.h"

int te_replicate(struct te_ctx *ctx);

#endif
