/* SPDX-License-Identifier: GPL-2.0 */
/* Our hooks among a firewall's. We have them only while there is one, so that the kernel's packets
 * do not pay for them otherwise. All under RTNL.
 */
#ifndef _TE_DATAPATH_FIREWALL_HOOKS_H
#define _TE_DATAPATH_FIREWALL_HOOKS_H

#include "port/port.h"

void te_firewall_init(struct te_device *te);
void te_firewall_configure(struct te_device *te, enum teplane_netfilter mode, bool mirrors);
bool te_firewall_sync(struct te_device *te);
void te_firewall_add_port(const struct te_port *port);
void te_firewall_stop(struct te_device *te);

#endif
