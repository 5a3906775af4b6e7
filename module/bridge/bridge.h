/* SPDX-License-Identifier: GPL-2.0 */
/* Starts and stops the switch, and adds and removes its ports. */
#ifndef _TE_BRIDGE_BRIDGE_H
#define _TE_BRIDGE_BRIDGE_H

#include "state.h"

int te_bridge_init(struct te_device *te);
void te_bridge_destroy(struct te_device *te);

/* These need RTNL. */
void te_bridge_start(struct te_device *te);
void te_bridge_stop(struct te_device *te);
void te_bridge_reconfigure(struct te_device *te);
void te_bridge_join(struct te_port *port);
void te_bridge_open(struct te_port *port);
void te_bridge_leave(struct te_port *port);
void te_bridge_set_host_only(struct te_port *port, bool host_only);

#endif
