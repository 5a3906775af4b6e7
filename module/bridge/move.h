/* SPDX-License-Identifier: GPL-2.0 */
/* Stations that may have moved to this switch. */
#ifndef _TE_BRIDGE_MOVE_H
#define _TE_BRIDGE_MOVE_H

#include "state.h"

void te_moves_init(struct te_moves *moves);
void te_moves_stop(struct te_moves *moves);
void te_move_note(struct te_port *port, u64 key);
void te_move_forget(struct te_device *te, u64 key, const struct te_port *except);

#endif
