// SPDX-License-Identifier: GPL-2.0
#include <net/fib_rules.h>
#include <net/ip6_fib.h>
#include <net/ip_fib.h>
#include <net/l3mdev.h>
#include <net/xfrm.h>

#include "policy.h"

/* NULL if the kernel has no rules for the family. */
static struct fib_rules_ops *te_policy_rules(const struct net *net, enum te_family family)
{
#ifdef CONFIG_IP_MULTIPLE_TABLES
	if (family == TE_IPV4)
		return net->ipv4.rules_ops;
#endif
#ifdef CONFIG_IPV6_MULTIPLE_TABLES
	if (family == TE_IPV6)
		return net->ipv6.fib6_rules_ops;
#endif
	return NULL;
}

/* True if the rule applies only to the router's own packets, or only to a VRF that the device is
 * not in. A port cannot be in a VRF of its own.
 */
static bool te_rule_is_for_others(const struct te_device *te, const struct fib_rule *rule)
{
	if (rule->flags & FIB_RULE_INVERT)
		return false;
	return rule->iifindex == LOOPBACK_IFINDEX ||
	       (rule->l3mdev && !l3mdev_master_ifindex(te->dev));
}

/* True if the rule looks up a table for every packet. fib4_rule_default() and fib6_rule_default()
 * overlook some selectors. A selector that asks for 0, as "dscp 0" does, is found by matching the
 * rule against a flow that is all ones.
 */
static bool te_rule_is_plain(const struct fib_rules_ops *ops, struct fib_rule *rule)
{
	struct flowi ones;

	memset(&ones, 0xff, sizeof(ones));
	return (ops->family == AF_INET ? fib4_rule_default(rule) : fib6_rule_default(rule)) &&
	       !rule->ip_proto && !rule->mark_mask && ops->match(rule, &ones, 0);
}

/* Rules after the main table's do not matter: a packet reaches them only if the main table has not
 * routed it, and we leave such a packet to the kernel.
 */
static bool te_rule_list_leads_to_main(const struct te_device *te, const struct fib_rules_ops *ops)
{
	struct fib_rule *rule;

	list_for_each_entry(rule, &ops->rules_list, list) {
		if (te_rule_is_for_others(te, rule))
			continue;
		if (!te_rule_is_plain(ops, rule))
			return false;
		if (rule->table != RT_TABLE_LOCAL)
			return rule->table == RT_TABLE_MAIN;
	}
	return false;
}

/* RCU is not enough: the kernel announces a new rule before it links the rule into the list, and
 * does both under the rules' lock.
 */
static bool te_rules_lead_to_main(const struct te_device *te, enum te_family family)
{
	struct fib_rules_ops *ops = te_policy_rules(dev_net(te->dev), family);
	bool leads;

	if (!ops)
		return true;
	te_compat_rules_lock(ops);
	leads = te_rule_list_leads_to_main(te, ops);
	te_compat_rules_unlock(ops);
	return leads;
}

static bool te_policy_has_ipsec(const struct net *net, int direction)
{
#ifdef CONFIG_XFRM
	return READ_ONCE(net->xfrm.policy_count[direction]) ||
	       READ_ONCE(net->xfrm.policy_default[direction]) == XFRM_USERPOLICY_BLOCK;
#else
	return false;
#endif
}

enum teplane_mirror te_policy_state(const struct te_device *te, enum te_family family)
{
	ASSERT_RTNL();
	if (family == TE_IPV6 && !ipv6_mod_enabled())
		return TEPLANE_MIRROR_OFF;
	if (!te_rules_lead_to_main(te, family))
		return TEPLANE_MIRROR_RULES;
	if (te_policy_has_ipsec(dev_net(te->dev), XFRM_POLICY_FWD) ||
	    te_policy_has_ipsec(dev_net(te->dev), XFRM_POLICY_OUT))
		return TEPLANE_MIRROR_IPSEC;
	return TEPLANE_MIRROR_ACTIVE;
}
