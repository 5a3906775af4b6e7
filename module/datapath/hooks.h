/* SPDX-License-Identifier: GPL-2.0 */
/* Registers our netfilter hooks, and tells them from a firewall's. All under RTNL. */
#ifndef _TE_DATAPATH_HOOKS_H
#define _TE_DATAPATH_HOOKS_H

#include "port/device.h"

int te_hook_register(struct te_device *te, struct nf_hook_ops *ops, struct nf_hook_ops wanted);
void te_hook_unregister(struct te_device *te, struct nf_hook_ops *ops);
bool te_hooks_have_firewall(struct net *net, bool ipv6);
void te_hooks_heed_firewall(struct te_device *te, bool heed);

#endif
