/* SPDX-License-Identifier: GPL-2.0 */
/* Path repair, and the frames that wait for it. */
#ifndef _TE_BRIDGE_REPAIR_H
#define _TE_BRIDGE_REPAIR_H

#include "state.h"

void te_repairs_init(struct te_repairs *repairs);
void te_repairs_stop(struct te_device *te);

int te_repair_hold(struct te_ctx *ctx, u64 key);
void te_repair_release(struct te_port *port, u64 key);
bool te_repair_answer(struct te_device *te, u64 key, const u8 *requester);
void te_repair_renew(struct te_device *te, u64 key);

#endif
