/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _TE_NETLINK_EVENT_H
#define _TE_NETLINK_EVENT_H

#include "port/device.h"

bool te_nl_is_monitored(const struct te_device *te);
void te_nl_announce(struct te_device *te, const struct te_event *event);

#endif
