/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _TE_DATAPATH_FLOOD_H
#define _TE_DATAPATH_FLOOD_H

#include "port/context.h"

int te_flood(struct te_ctx *ctx);

#endif
