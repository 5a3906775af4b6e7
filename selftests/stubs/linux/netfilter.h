/* SPDX-License-Identifier: GPL-2.0 */
/* Hooks can be counted, and not run. */
#ifndef _TE_STUB_NETFILTER_H
#define _TE_STUB_NETFILTER_H

#include_next <linux/netfilter.h>

struct nf_hook_entries {
	u16 num_hook_entries;
};

struct nf_hook_ops {};
struct nf_hook_state;

#endif
