/* SPDX-License-Identifier: GPL-2.0 */
/* How a mirror is told of changes, and how the work item takes them. */
#ifndef _TE_FIBSYNC_QUEUE_H
#define _TE_FIBSYNC_QUEUE_H

#include "mirror.h"

/* Any context but a hard interrupt. */
void te_mirror_route_event(struct te_device *te, enum te_family family,
			   const struct te_fib_entry *entry, const struct nlmsghdr *message);
void te_mirror_event(struct te_device *te, enum te_family family, enum te_fib_event event,
		     u32 subject);
void te_mirror_check_policy(struct te_device *te);
void te_mirror_reconsider(struct te_device *te);
void te_mirror_restart_family(struct te_device *te, enum te_family family);
void te_mirror_restart(struct te_device *te);

/* RTNL. These leave the packets of the routes that they touch to the kernel at once. */
void te_mirror_subject_gone(struct te_device *te, enum te_family family, enum te_fib_event event,
			    u32 subject);
void te_mirror_nexthop_changes(struct te_device *te, u32 id);

/* Without RTNL. */
void te_mirrors_wait(struct net *net, bool for_loads);

/* For the work item, under RTNL. */
void te_queue_init(struct work_struct *work);
void te_mirror_kick(struct te_mirror *mirror);
struct te_mirror *te_mirrors_take_busy(void);
void te_mirror_close(struct te_mirror *mirror);
struct te_rib *te_mirror_swap_rib(struct te_mirror *mirror, enum te_family family,
				  struct te_rib *rib);
bool te_mirror_take_batch(struct te_mirror *mirror, enum te_family family);
void te_mirror_show_rib(struct te_mirror *mirror, enum te_family family);

#endif
