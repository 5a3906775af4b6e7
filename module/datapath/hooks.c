// SPDX-License-Identifier: GPL-2.0
#include <linux/module.h>
#include <linux/netfilter_ipv4.h>

#include "hooks.h"

static const u8 te_transit_hooks[] = { NF_INET_PRE_ROUTING, NF_INET_FORWARD, NF_INET_POST_ROUTING };

static struct nf_hook_entries __rcu *const *te_hooks_of(struct net *net, bool ipv6)
{
	return ipv6 ? net->nf.hooks_ipv6 : net->nf.hooks_ipv4;
}

/* AppArmor has a postrouting hook in every namespace, which looks only at the packets of sockets.
 * Like the other hooks that have no private data, it has a static nf_hook_ops.
 */
static bool te_hook_is_harmless(const struct nf_hook_entries *list, unsigned int index)
{
	const struct nf_hook_ops *ops = READ_ONCE(nf_hook_entries_get_hook_ops(list)[index]);

	if (within_module((unsigned long)READ_ONCE(list->hooks[index].hook), THIS_MODULE))
		return true;
	return IS_ENABLED(CONFIG_SECURITY_APPARMOR) && !list->hooks[index].priv &&
	       ops->hooknum == NF_INET_POST_ROUTING && ops->priority == NF_IP_PRI_SELINUX_FIRST;
}

/* Returns how many functions @hook has, and in *@harmless how many of them are no firewall's. */
static unsigned int te_hooks_count(struct net *net, bool ipv6, unsigned int hook, u16 *harmless)
{
	const struct nf_hook_entries *list;
	unsigned int i, count;

	*harmless = 0;
	rcu_read_lock();
	list = rcu_dereference(te_hooks_of(net, ipv6)[hook]);
	count = list ? list->num_hook_entries : 0;
	for (i = 0; i < count; i++)
		*harmless += te_hook_is_harmless(list, i);
	rcu_read_unlock();
	return count;
}

bool te_hooks_have_firewall(struct net *net, bool ipv6)
{
	unsigned int i;
	u16 harmless;

	for (i = 0; i < ARRAY_SIZE(te_transit_hooks); i++)
		if (te_hooks_count(net, ipv6, te_transit_hooks[i], &harmless) > harmless)
			return true;
	return false;
}

/* With @blank, no hook counts as harmless. */
static void te_census_take(struct te_device *te, bool blank)
{
	unsigned int ipv6, i;
	u16 harmless;

	for (ipv6 = 0; ipv6 < ARRAY_SIZE(te->hooks); ipv6++) {
		for (i = 0; i < ARRAY_SIZE(te_transit_hooks); i++) {
			u8 hook = te_transit_hooks[i];

			te_hooks_count(dev_net(te->dev), ipv6, hook, &harmless);
			WRITE_ONCE(te->hooks[ipv6].harmless[hook], blank ? 0 : harmless);
		}
	}
}

static void te_census_take_all(const struct net *net, bool blank)
{
	struct te_device *te;

	te_for_each_device(te, net)
		te_census_take(te, blank);
}

/* Sets whether the device's packets look for a firewall. */
void te_hooks_heed_firewall(struct te_device *te, bool heed)
{
	static struct nf_hook_entries __rcu *const none[NF_INET_NUMHOOKS];
	struct net *net = dev_net(te->dev);
	unsigned int ipv6;

	te_census_take(te, false);
	for (ipv6 = 0; ipv6 < ARRAY_SIZE(te->hooks); ipv6++)
		WRITE_ONCE(te->hooks[ipv6].entries, heed ? te_hooks_of(net, ipv6) : none);
}

/* Copies @wanted to @ops and registers it, unless @ops is registered already. */
int te_hook_register(struct te_device *te, struct nf_hook_ops *ops, struct nf_hook_ops wanted)
{
	int err;

	ASSERT_RTNL();
	if (ops->hook)
		return 0;
	*ops = wanted;
	ops->priv = te;
	err = nf_register_net_hook(dev_net(te->dev), ops);
	if (err)
		ops->hook = NULL;
	te_census_take_all(dev_net(te->dev), false);
	return err;
}

void te_hook_unregister(struct te_device *te, struct nf_hook_ops *ops)
{
	ASSERT_RTNL();
	if (!ops->hook)
		return;
	/* A count that was too high, even for a moment, would hide one of a firewall's hooks. */
	te_census_take_all(dev_net(te->dev), true);
	nf_unregister_net_hook(dev_net(te->dev), ops);
	ops->hook = NULL;
	te_census_take_all(dev_net(te->dev), false);
}
