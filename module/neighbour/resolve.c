// SPDX-License-Identifier: GPL-2.0
/* Packets that use a gateway's mirror never touch the kernel's entry, so it
 * turns stale. That empties the mirror, the next packet comes here, and the
 * kernel checks the neighbour as it would for its own traffic.
 */
#include <net/arp.h>
#include <net/ndisc.h>
#include <net/netevent.h>
#include <net/route.h>

#include "packet/drop.h"
#include "packet/multicast.h"
#include "resolve.h"

/* No reference is taken: the entry is good under RCU, with bottom halves off. */
static struct neighbour *te_resolve_entry(const struct te_gateway *gateway,
					  const struct sk_buff *skb)
{
	struct net_device *dev = gateway->port->dev;

	switch (gateway->via.family) {
	case AF_INET:
		return ip_neigh_gw4(dev, gateway->via.ipv4);
	case AF_INET6:
		return ip_neigh_gw6(dev, &gateway->via.ipv6);
	}
	if (skb->protocol == htons(ETH_P_IP))
		return ip_neigh_gw4(dev, ip_hdr(skb)->daddr);
	return ip_neigh_gw6(dev, &ipv6_hdr(skb)->daddr);
}

static void te_resolve_changed(struct te_port *port, struct neighbour *neigh)
{
	struct te_via via = { .family = neigh->tbl->family };
	bool valid = READ_ONCE(neigh->nud_state) & NUD_VALID;
	struct te_gateway *gateway;

	memcpy(&via.ipv6, neigh->primary_key, min_t(size_t, neigh->tbl->key_len, sizeof(via.ipv6)));
	gateway = te_gateway_find(port, &via);

	/* Held packets leave before the mirror lets new ones past them. But a failure
	 * is mirrored first, as the errors that they draw may restart the entry.
	 */
	if (valid)
		te_hold_release(port, neigh);
	if (gateway)
		te_gateway_mirror(gateway, neigh);
	if (gateway && te_neighbour_is_device(port, neigh))
		te_mirror_reload(port->te);
	if (!valid)
		te_hold_release(port, neigh);
}

static void te_resolve_use(struct te_gateway *gateway, struct neighbour *neigh)
{
	u8 state = READ_ONCE(neigh->nud_state);

	/* Using a failed entry restarts it. Under heavy traffic that would come
	 * before the event, and the failure would never be seen.
	 */
	if (state & NUD_INCOMPLETE)
		return;
	if (unlikely(state & NUD_FAILED))
		te_resolve_changed(gateway->port, neigh);
	neigh_event_send(neigh, NULL);
	if (gateway->via.family)
		te_gateway_mirror(gateway, neigh);
}

void te_resolve_transmit_slow(struct te_gateway *gateway, struct sk_buff *skb)
{
	struct neighbour *neigh;

	if (!gateway->via.family && te_skb_is_multicast(skb)) {
		te_multicast_transmit(gateway, skb);
		return;
	}
	neigh = te_resolve_entry(gateway, skb);
	if (IS_ERR(neigh)) {
		/* The port lacks the protocol, so there is no entry that could fail. */
		if (PTR_ERR(neigh) == -EINVAL && gateway->via.family)
			te_gateway_set_failed(gateway, true);
		te_drop_leaving(gateway->port, skb, TEPLANE_DROP_UNRESOLVED);
		return;
	}
	te_resolve_use(gateway, neigh);
	te_hold_or_transmit(gateway->port, neigh, skb);
}

static void te_resolve_solicit(struct te_gateway *gateway)
{
	struct neighbour *neigh;

	rcu_read_lock();
	local_bh_disable();
	neigh = te_resolve_entry(gateway, NULL);
	if (!IS_ERR(neigh))
		te_resolve_use(gateway, neigh);
	local_bh_enable();
	rcu_read_unlock();
}

/* Asks for the failed gateways, which get no traffic to do so. Returns true
 * while a gateway is dead that might return with no event for its port.
 */
bool te_resolve_probe(struct te_device *te)
{
	struct te_gateway *gateway;
	bool waiting = false;
	struct te_port *port;
	unsigned long ifindex;

	xa_for_each(&te->ports, ifindex, port) {
		if (!port->up)
			continue;
		list_for_each_entry(gateway, &port->gateways, node) {
			if (READ_ONCE(gateway->failed))
				te_resolve_solicit(gateway);
			waiting |= !gateway->alive;
			cond_resched();
		}
	}
	return waiting;
}

static int te_resolve_event(struct notifier_block *nb, unsigned long event, void *ptr)
{
	struct neighbour *neigh = ptr;
	struct te_port *port;

	if (event != NETEVENT_NEIGH_UPDATE)
		return NOTIFY_DONE;
	rcu_read_lock();
	if (te_is_device(neigh->dev))
		port = ((struct te_device *)netdev_priv(neigh->dev))->self;
	else
		port = te_port_get_rcu(neigh->dev);
	if (port) {
		local_bh_disable();
		te_resolve_changed(port, neigh);
		local_bh_enable();
	}
	rcu_read_unlock();
	return NOTIFY_DONE;
}

static struct notifier_block te_resolve_notifier = {
	.notifier_call = te_resolve_event,
};

int __init te_resolve_register(void)
{
	return register_netevent_notifier(&te_resolve_notifier);
}

void te_resolve_unregister(void)
{
	unregister_netevent_notifier(&te_resolve_notifier);
}
