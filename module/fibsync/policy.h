/* SPDX-License-Identifier: GPL-2.0 */
/* Whether the main table alone decides where the kernel forwards. */
#ifndef _TE_FIBSYNC_POLICY_H
#define _TE_FIBSYNC_POLICY_H

#include "port/device.h"
#include "route/prefix.h"

/* RTNL. */
enum teplane_mirror te_policy_state(const struct te_device *te, enum te_family family);

#endif
