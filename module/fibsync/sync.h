/* SPDX-License-Identifier: GPL-2.0 */
/* Brings the mirror up to date with the kernel's routes. All under RTNL. */
#ifndef _TE_FIBSYNC_SYNC_H
#define _TE_FIBSYNC_SYNC_H

#include "mirror.h"

int te_mirror_init(struct te_mirror *mirror);
void te_mirror_destroy(struct te_mirror *mirror);
void te_mirror_sync(struct te_device *te);
void te_mirror_stop(struct te_device *te);
bool te_mirror_has_failed(const struct te_mirror *mirror);

#endif
