/* SPDX-License-Identifier: GPL-2.0 */
/* Whether a firewall is loaded. Netfilter announces no new hook, so each packet has to look. */
#ifndef _TE_PORT_CENSUS_H
#define _TE_PORT_CENSUS_H

#include <linux/netfilter.h>

/* For one family. datapath/hooks.c maintains it. */
struct te_hook_census {
	/* The namespace's hooks by number, or an empty array if the device heeds no firewall. */
	struct nf_hook_entries __rcu *const *entries;
	/* How many of them belong to no firewall. While our own hooks change, these may be too low,
	 * which only makes packets wait. They are never too high.
	 */
	u32 harmless[NF_INET_NUMHOOKS];
};

static __always_inline bool te_census_exceeds(const struct te_hook_census *census,
					      struct nf_hook_entries __rcu *const *entries,
					      enum nf_inet_hooks hook)
{
	const struct nf_hook_entries *list = rcu_dereference(entries[hook]);

	return list && list->num_hook_entries != READ_ONCE(census->harmless[hook]);
}

static inline bool te_census_has_firewall(const struct te_hook_census *census)
{
	struct nf_hook_entries __rcu *const *entries = READ_ONCE(census->entries);

	return te_census_exceeds(census, entries, NF_INET_PRE_ROUTING) ||
	       te_census_exceeds(census, entries, NF_INET_FORWARD) ||
	       te_census_exceeds(census, entries, NF_INET_POST_ROUTING);
}

/* Unlike READ_ONCE(), this lets the load be part of the instruction that uses its value. */
#define te_census_peek(x) ((__force unsigned long)data_race(x))

/* False only if there is no firewall. It takes any forward hook for a firewall's, as ours is there
 * only while a firewall is. Packets pay for each instruction here, so @others is hidden from the
 * compiler, which then keeps it in one register. Most kernels have AppArmor's postrouting hook.
 */
static __always_inline bool te_census_suspects_firewall(const struct te_hook_census *census)
{
	struct nf_hook_entries __rcu *const *entries = READ_ONCE(census->entries);
	unsigned long others = (unsigned long)rcu_dereference(entries[NF_INET_POST_ROUTING]);

	OPTIMIZER_HIDE_VAR(others);
	if (likely(others))
		others = ((const struct nf_hook_entries *)others)->num_hook_entries ^
			 te_census_peek(census->harmless[NF_INET_POST_ROUTING]);
	others |= te_census_peek(entries[NF_INET_PRE_ROUTING]);
	OPTIMIZER_HIDE_VAR(others);
	others |= te_census_peek(entries[NF_INET_FORWARD]);
	return unlikely(others) &&
	       (rcu_access_pointer(entries[NF_INET_FORWARD]) || te_census_has_firewall(census));
}

#endif
