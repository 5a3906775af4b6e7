// SPDX-License-Identifier: GPL-2.0
/* The kernel's own list of rules is read, so there is no copy to go stale. Its lookup cannot be
 * used: that would search the table as well, which is the work that the mirror saves.
 */
#include <net/fib_rules.h>
#include <net/ip6_route.h>
#include <net/ip_fib.h>

#include "mirrored.h"
#include "rules.h"

/* What a rule does with the packets that it matches. */
enum te_rule_effect {
	TE_RULE_PASSES,			/* nothing that bears on a mirrored route */
	TE_RULE_LOOKS_UP,		/* in the mirrored table */
	TE_RULE_DIVERTS,
};

/* NULL if the kernel has no rules for the family. */
static const struct fib_rules_ops *te_rules_of(const struct te_device *te, enum te_family family)
{
#ifdef CONFIG_IP_MULTIPLE_TABLES
	if (family == TE_IPV4)
		return dev_net(te->dev)->ipv4.rules_ops;
#endif
#ifdef CONFIG_IPV6_MULTIPLE_TABLES
	if (family == TE_IPV6)
		return dev_net(te->dev)->ipv6.fib6_rules_ops;
#endif
	return NULL;
}

static bool te_rule_is_inverted(const struct fib_rule *rule)
{
	return rule->flags & FIB_RULE_INVERT;
}

static bool te_rule_has_uid(const struct fib_rule *rule, kuid_t uid)
{
	return uid_gte(uid, rule->uid_range.start) && uid_lte(uid, rule->uid_range.end);
}

/* The local table's routes are mirrored too. A rule that may suppress its result passes: if a later
 * rule diverts the packet, the kernel works out which of the two applies.
 */
static enum te_rule_effect te_rule_effect(const struct te_mirrored *table,
					  const struct fib_rule *rule)
{
	bool in_vrf = table->table != RT_TABLE_MAIN;

	/* No forwarded packet comes from the loopback interface, or has an oif yet. */
	if (!te_rule_is_inverted(rule) &&
	    (READ_ONCE(rule->iifindex) == LOOPBACK_IFINDEX || READ_ONCE(rule->oifindex) ||
	     (rule->l3mdev && !in_vrf)))
		return TE_RULE_PASSES;
	if (rule->action != FR_ACT_TO_TBL)
		return rule->action == FR_ACT_NOP ? TE_RULE_PASSES : TE_RULE_DIVERTS;
	if (rule->l3mdev ? te_rule_is_inverted(rule) : rule->table != table->table)
		return rule->table == RT_TABLE_LOCAL ? TE_RULE_PASSES : TE_RULE_DIVERTS;
	return rule->suppress_prefixlen < 0 && rule->suppress_ifgroup == -1 ? TE_RULE_LOOKS_UP :
									      TE_RULE_PASSES;
}

static void te_flow_set_dst(struct flowi *flow, enum te_family family, struct te_addr addr)
{
	if (family == TE_IPV4)
		flow->u.ip4.daddr = htonl(addr.hi >> 32);
	else
		flow->u.ip6.daddr = te_addr_to_ipv6(addr);
}

/* True if @rule matches every packet to @prefix. Most selectors are private to their family, and
 * are found by trying two flows that differ in every bit but those of the prefix.
 */
static bool te_rule_covers(const struct fib_rules_ops *ops, struct fib_rule *rule,
			   enum te_family family, const struct te_prefix *prefix)
{
	struct flowi zeros, ones;

	memset(&zeros, 0, sizeof(zeros));
	memset(&ones, 0xff, sizeof(ones));
	te_flow_set_dst(&zeros, family, prefix->addr);
	te_flow_set_dst(&ones, family, te_prefix_last(prefix));
	return !te_rule_is_inverted(rule) && !READ_ONCE(rule->iifindex) && !rule->mark_mask &&
	       !rule->tun_id && te_rule_has_uid(rule, GLOBAL_ROOT_UID) &&
	       te_rule_has_uid(rule, INVALID_UID) &&
	       ops->match(rule, &zeros, RT6_LOOKUP_F_HAS_SADDR) &&
	       ops->match(rule, &ones, RT6_LOOKUP_F_HAS_SADDR);
}

static enum te_diverted te_rules_divert(const struct te_device *te, const struct te_mirrored *table,
					const struct te_prefix *prefix)
{
	const struct fib_rules_ops *ops = te_rules_of(te, table->family);
	bool some_stay = false, some_leave = false;
	struct fib_rule *rule;

	if (!ops)
		return TE_DIVERTS_NONE;
	list_for_each_entry_rcu(rule, &ops->rules_list, list) {
		enum te_rule_effect effect = te_rule_effect(table, rule);

		some_stay |= effect == TE_RULE_LOOKS_UP;
		some_leave |= effect == TE_RULE_DIVERTS;
		if (effect == TE_RULE_PASSES || !te_rule_covers(ops, rule, table->family, prefix))
			continue;
		if (!some_leave)
			return TE_DIVERTS_NONE;
		break;
	}
	return some_stay ? TE_DIVERTS_SOME : TE_DIVERTS_ALL;
}

enum te_diverted te_rules_survey(const struct te_device *te, const struct te_mirrored *table)
{
	return te_rules_divert(te, table, &(struct te_prefix){});
}

/* True if no packet to @prefix reaches the mirrored table. */
bool te_rules_take_prefix(const struct te_device *te, const struct te_mirrored *table,
			  const struct te_prefix *prefix)
{
	return te_rules_divert(te, table, prefix) == TE_DIVERTS_ALL;
}

/* Fills in what the kernel's input lookup would. In IPv6, a VRF stands for the interface. */
static void te_flow_init(struct flowi *flow, const struct te_device *te, struct sk_buff *skb,
			 enum te_family family)
{
	struct net *net = dev_net(te->dev);
	struct flow_keys keys;

	memset(flow, 0, sizeof(*flow));
	flow->flowi_iif = (family == TE_IPV6 ? READ_ONCE(te->vrf) : 0) ?: skb->skb_iif;
	flow->flowi_mark = skb->mark;
	if (family == TE_IPV4) {
		flow->flowi_uid = sock_net_uid(net, NULL);
		flow->u.ip4.daddr = ip_hdr(skb)->daddr;
		flow->u.ip4.saddr = ip_hdr(skb)->saddr;
		te_compat_flow_set_dscp(&flow->u.ip4, ip_hdr(skb));
		fib4_rules_early_flow_dissect(net, skb, &flow->u.ip4, &keys);
	} else {
		flow->flowi_proto = ipv6_hdr(skb)->nexthdr;
		flow->u.ip6.daddr = ipv6_hdr(skb)->daddr;
		flow->u.ip6.saddr = ipv6_hdr(skb)->saddr;
		flow->u.ip6.flowlabel = ip6_flowinfo(ipv6_hdr(skb));
		fib6_rules_early_flow_dissect(net, skb, &flow->u.ip6, &keys);
	}
}

enum te_rule_match { TE_RULE_MISSES, TE_RULE_MAY_MATCH, TE_RULE_MATCHES };

/* A tunnel's ID is not compared. Only newer kernels match an IPv4 packet by its port's VRF. */
static enum te_rule_match te_rule_match(const struct fib_rules_ops *ops, struct fib_rule *rule,
					struct flowi *flow, int vrf)
{
	int iif = READ_ONCE(rule->iifindex);
	bool other_iif = iif && iif != flow->flowi_iif;
	bool selects = (!other_iif || iif == vrf) && !READ_ONCE(rule->oifindex) &&
		       (!rule->l3mdev || vrf) &&
		       !((rule->mark ^ flow->flowi_mark) & rule->mark_mask) &&
		       te_rule_has_uid(rule, flow->flowi_uid) &&
		       ops->match(rule, flow, RT6_LOOKUP_F_HAS_SADDR);

	if (selects && (other_iif || rule->tun_id))
		return TE_RULE_MAY_MATCH;
	return selects != te_rule_is_inverted(rule) ? TE_RULE_MATCHES : TE_RULE_MISSES;
}

/* True if a rule could take @skb, whose IP header is linear, to anything but the mirrored table. */
bool te_rules_take_packet(const struct te_device *te, const struct te_mirrored *table,
			  struct sk_buff *skb)
{
	const struct fib_rules_ops *ops = te_rules_of(te, table->family);
	struct fib_rule *rule;
	struct flowi flow;

	te_flow_init(&flow, te, skb, table->family);
	list_for_each_entry_rcu(rule, &ops->rules_list, list) {
		enum te_rule_effect effect = te_rule_effect(table, rule);
		enum te_rule_match match = effect == TE_RULE_PASSES ? TE_RULE_MISSES :
					   te_rule_match(ops, rule, &flow, READ_ONCE(te->vrf));

		if (match == TE_RULE_MATCHES ||
		    (match == TE_RULE_MAY_MATCH && effect == TE_RULE_DIVERTS))
			return effect == TE_RULE_DIVERTS;
	}
	return true;
}
