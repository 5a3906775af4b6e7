/* SPDX-License-Identifier: GPL-2.0 */
/* Turns the kernel's routes into ours. RTNL. Each list is of struct te_fib_route. */
#ifndef _TE_FIBSYNC_INSTALL_H
#define _TE_FIBSYNC_INSTALL_H

#include <linux/list.h>

#include "route/prefix.h"

struct te_device;

int te_mirror_install(struct te_device *te, enum te_family family, struct list_head *routes);

/* For these two, @routes is the family's complete list, in descending order of prefix. */
int te_mirror_set_locals(struct te_device *te, enum te_family family,
			 const struct list_head *routes);
void te_mirror_sweep(struct te_device *te, enum te_family family, const struct list_head *routes);

#endif
