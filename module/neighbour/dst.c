// SPDX-License-Identifier: GPL-2.0
/* The routes have the kernel's own operations, so one that outlives the module does no harm. */
#include <net/addrconf.h>
#include <net/ip6_route.h>
#include <net/route.h>

#include "dst.h"

struct te_dst {
	struct te_dst *next;
	struct dst_entry *dst;
	struct dst_metrics *metrics;	/* the route owns them */
	bool ipv6;
	unsigned int overhead;
};

static struct dst_entry *te_dst4_alloc(const struct te_dst_key *key)
{
	struct rtable *rt = rt_dst_alloc(key->dev, 0, RTN_UNICAST, true);

	if (!rt)
		return NULL;
	rt->rt_is_input = 1;
	rt->rt_uses_gateway = key->via->family != AF_UNSPEC;
	rt->rt_gw_family = key->via->family;
	if (key->via->family == AF_INET)
		rt->rt_gw4 = key->via->ipv4;
	else
		rt->rt_gw6 = key->via->ipv6;
	return &rt->dst;
}

static struct dst_entry *te_dst6_alloc(const struct te_dst_key *key)
{
	struct rt6_info *rt = ip6_dst_alloc(dev_net(key->dev), key->dev, DST_NOXFRM | DST_NOCOUNT);

	if (!rt)
		return NULL;
	rt->rt6i_idev = in6_dev_get(key->dev) ?: in6_dev_get(dev_net(key->dev)->loopback_dev);
	if (key->via->family == AF_INET6) {
		rt->rt6i_flags = RTF_GATEWAY;
		rt->rt6i_gateway = key->via->ipv6;
	}
	return &rt->dst;
}

/* Two CPUs may each add the same route, which only wastes one of them. */
static struct te_dst *te_dsts_add(struct te_dsts *dsts, const struct te_dst_key *key)
{
	struct dst_metrics *metrics = kzalloc_obj(*metrics, GFP_ATOMIC | __GFP_NOWARN);
	struct te_dst *new = kzalloc_obj(*new, GFP_ATOMIC | __GFP_NOWARN);
	struct dst_entry *dst = NULL;

	if (metrics && new)
		dst = key->ipv6 ? te_dst6_alloc(key) : te_dst4_alloc(key);
	if (!dst) {
		kfree(metrics);
		kfree(new);
		return NULL;
	}
	refcount_set(&metrics->refcnt, 1);
	/* A tunnel must not learn a path MTU from it for one of the kernel's routes. */
	metrics->metrics[RTAX_LOCK - 1] = key->ipv6 ? 0 : BIT(RTAX_MTU);
	dst_init_metrics(dst, metrics->metrics, true);
	dst->_metrics |= DST_METRICS_REFCOUNTED;
	*new = (struct te_dst){ NULL, dst, metrics, key->ipv6, key->overhead };
	do
		new->next = READ_ONCE(dsts->first);
	while (cmpxchg(&dsts->first, new->next, new) != new->next);
	return new;
}

/* Under RCU, for as long as which the result is valid. Returns NULL if memory is short. */
struct dst_entry *te_dsts_get(struct te_dsts *dsts, const struct te_dst_key *key, unsigned int mtu)
{
	struct te_dst *found = READ_ONCE(dsts->first);

	while (found && (found->ipv6 != key->ipv6 || found->overhead != key->overhead))
		found = found->next;
	found = found ?: te_dsts_add(dsts, key);
	if (!found)
		return NULL;
	if (unlikely(READ_ONCE(found->metrics->metrics[RTAX_MTU - 1]) != mtu))
		WRITE_ONCE(found->metrics->metrics[RTAX_MTU - 1], mtu);
	return found->dst;
}

/* Call this once no packet can reach @dsts. One that netfilter has queued may keep its route. */
void te_dsts_free(struct te_dsts *dsts)
{
	while (dsts->first) {
		struct te_dst *first = dsts->first;

		dsts->first = first->next;
		dst_dev_put(first->dst);
		dst_release(first->dst);
		kfree(first);
	}
}
