/* SPDX-License-Identifier: GPL-2.0 */
/* A mirror's life, and the work item that brings it up to date. RTNL, but for the last two. */
#ifndef _TE_FIBSYNC_SYNC_H
#define _TE_FIBSYNC_SYNC_H

#include "queue.h"

int te_mirror_init(struct te_device *te);
void te_mirror_destroy(struct te_mirror *mirror);
void te_mirror_switch(struct te_device *te, bool on);
void te_mirror_stop(struct te_device *te);
bool te_mirror_retry(struct te_device *te, bool now);
void te_mirror_reset_counters(struct te_mirror *mirror);
void te_sync_start(void);
void te_sync_stop(void);

#endif
