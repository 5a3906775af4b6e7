/* SPDX-License-Identifier: GPL-2.0 */
/* Detects copies of control floods, and remembers the tree along which each Path Request spread. */
#ifndef _TE_BRIDGE_SEEN_H
#define _TE_BRIDGE_SEEN_H

#include "state.h"

/* A flood whose sequence number is this far behind its origin's newest is taken for a copy. */
#define TE_SEEN_WINDOW 256

struct teplane_control;

void te_seen_init(struct te_seen *seen);
int te_seen_add(struct te_port *in, const struct teplane_control *control);
int te_seen_tree(const struct te_port *in, u32 sequence, u64 *key);
void te_seen_expire(struct te_device *te, bool all);

#endif
