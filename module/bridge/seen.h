/* SPDX-License-Identifier: GPL-2.0 */
/* The control floods that have passed, and the trees that Path Requests have left. */
#ifndef _TE_BRIDGE_SEEN_H
#define _TE_BRIDGE_SEEN_H

#include "state.h"

/* A flood that is this many numbers behind its origin's newest is taken for a copy. */
#define TE_SEEN_WINDOW 256

struct teplane_control;

void te_seen_init(struct te_seen *seen);
int te_seen_add(struct te_port *in, const struct teplane_control *control);
int te_seen_tree(const struct te_port *in, u32 sequence, u64 *key);
void te_seen_expire(struct te_device *te, bool all);

#endif
