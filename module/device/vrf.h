/* SPDX-License-Identifier: GPL-2.0 */
/* A device serves the VRF of its ports. All under RTNL. */
#ifndef _TE_DEVICE_VRF_H
#define _TE_DEVICE_VRF_H

#include "port/port.h"

int te_vrf_check_same(const struct te_port *port, const struct te_port *other,
		      struct netlink_ext_ack *extack);
void te_vrf_update(struct te_device *te, const struct te_port *started);

#endif
