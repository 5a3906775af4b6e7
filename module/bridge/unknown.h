/* SPDX-License-Identifier: GPL-2.0 */
/* Unknown unicast: frames for a station that no switch knows, which go to every host port. */
#ifndef _TE_BRIDGE_UNKNOWN_H
#define _TE_BRIDGE_UNKNOWN_H

#include "state.h"

bool te_unknown_is_mark(const u8 *addr);
int te_unknown_mark(struct sk_buff *skb, u32 sequence);

/* These return a stage or a verdict. te_unknown_held() is the stage TE_UNKNOWN_UNICAST. */
int te_unknown_flood_locally(struct te_ctx *ctx);
int te_unknown_receive(struct te_ctx *ctx);
int te_unknown_held(struct te_ctx *ctx);

#endif
