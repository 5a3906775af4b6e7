/* SPDX-License-Identifier: GPL-2.0 */
/* What the packet path keeps for each device. */
#ifndef _TE_DATAPATH_STATE_H
#define _TE_DATAPATH_STATE_H

#include <linux/netfilter.h>
#include <linux/skbuff.h>
#include <linux/workqueue.h>

#include "neighbour/dst.h"
#include "port/device.h"
#include "port/hold.h"

#define TE_ICMP_SENDER_BITS 7

struct te_icmp_limits {
	struct te_limit too_big;
	struct te_limit others;
	struct te_limit senders[1 << TE_ICMP_SENDER_BITS];	/* by a hash of the address */
};

/* Guarded by RTNL. An nf_hook_ops is registered exactly while its @hook is set. */
struct te_hooks {
	struct nf_hook_ops postrouting;	/* while there are core ports */
	struct nf_hook_ops prerouting;	/* from the first gpt push on */
	struct nf_hook_ops ingress;	/* from the first bridged port on */
	struct nf_hook_ops redirected;	/* the same */
	unsigned int core_ports;
};

/* For one family, while it has a firewall that the device heeds. */
struct te_firewall_hooks {
	bool hooked;
	struct nf_hook_ops prerouting;
	struct nf_hook_ops forward;
};

struct te_firewall {
	struct te_firewall_hooks hooks[2];	/* for IPv4 and IPv6 */
	bool heeded;			/* the settings let some packets pass a firewall */
	struct te_dsts dsts;		/* for the next hops that have no gateway */
	struct te_hold hold;		/* the packets that wait for @hooks */
};

struct te_datapath {
	struct te_device *te;
	struct te_hooks hooks;
	struct te_firewall firewall;
	struct te_icmp_limits icmp_limits;
	struct sk_buff_head xmit_queue;	/* the frames that have left the device's qdisc */
	struct work_struct xmit_work;
};

static inline bool te_firewall_is_hooked(const struct te_device *te, bool ipv6)
{
	return READ_ONCE(te->datapath->firewall.hooks[ipv6].hooked);
}

#endif
