/* SPDX-License-Identifier: GPL-2.0 */
/* The stage TE_SCREEN: what the kernel decides about a packet besides its route. */
#ifndef _TE_ROUTE_SCREEN_H
#define _TE_ROUTE_SCREEN_H

#include "port/context.h"

int te_screen(struct te_ctx *ctx);
bool te_error_is_kernels(const struct te_ctx *ctx, enum teplane_drop reason);

#endif
