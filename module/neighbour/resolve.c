// SPDX-License-Identifier: GPL-2.0
/* Packets that use a gateway's cached address never touch the kernel's neighbour entry, so the
 * entry turns stale. That event clears the cache, the next packet comes to te_resolve(), and the
 * kernel probes the neighbour as it would for its own traffic.
 *
 * The kernel's entry has a queue of its own. We do not use that queue, because a packet that fails
 * there is not counted, and draws an ICMP error only if it has a kernel route. Our queues have the
 * same bounds: one for each incomplete entry, of at most unres_qlen_bytes.
 */
#include <net/route.h>

#include "resolve.h"
#include "wire/multicast.h"

/* No reference is taken: the entry is valid only under RCU, with bottom halves off. */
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

/* The key is only compared, never dereferenced. It cannot outlive the entry: the kernel sends a
 * last event before it frees an entry, and that event closes the queue.
 */
static u64 te_neigh_key(const struct neighbour *neigh)
{
	return (unsigned long)neigh;
}

static bool te_neigh_is_pending(const struct neighbour *neigh)
{
	return READ_ONCE(neigh->nud_state) & NUD_INCOMPLETE && !READ_ONCE(neigh->dead);
}

static bool te_key_is_pending(u64 key)
{
	return te_neigh_is_pending((const struct neighbour *)(unsigned long)key);
}

/* The verdict on a packet for @neigh, which is no longer pending. */
static int te_resolve_verdict(struct te_ctx *ctx, const struct te_port *port,
			      struct neighbour *neigh)
{
	u8 mac[MAX_ADDR_LEN] __aligned(2) = {};

	/* A dying entry's event comes under the neighbour table's lock, which sending an ICMP error
	 * could take again.
	 */
	if (unlikely(READ_ONCE(neigh->dead)))
		return te_drop_silently(ctx, TEPLANE_DROP_UNRESOLVED);
	if (unlikely(!(READ_ONCE(neigh->nud_state) & NUD_VALID)))
		return te_drop(TEPLANE_DROP_UNRESOLVED);
	neigh_ha_snapshot(mac, neigh, port->dev);
	if (unlikely(te_port_is_own_mac(port, mac)))
		return te_drop_silently(ctx, TEPLANE_DROP_UNRESOLVED);
	return te_send_to(ctx, port, te_mac_word(mac));
}

/* Sends or drops the packets that wait for @neigh, unless it is still pending. */
static void te_resolve_release(struct te_port *port, struct neighbour *neigh)
{
	struct te_hold_queue *queue;
	struct te_ctx ctx;

	queue = te_hold_close(&port->hold, te_neigh_key(neigh), te_key_is_pending);
	if (!queue)
		return;
	while (te_ctx_init_held(&ctx, port->te, queue))
		te_resume(&ctx, te_resolve_verdict(&ctx, port, neigh));
	kfree(queue);
}

/* For a neighbour event on @port. Under RCU, with bottom halves off. */
void te_resolve_changed(struct te_port *port, struct neighbour *neigh)
{
	struct te_via via = { .family = neigh->tbl->family };
	bool valid = READ_ONCE(neigh->nud_state) & NUD_VALID;
	struct te_gateway *gateway;

	memcpy(&via.ipv6, neigh->primary_key, min_t(size_t, neigh->tbl->key_len, sizeof(via.ipv6)));
	gateway = te_gateway_find(port, &via);

	/* If the entry is valid, send the held packets before the address is cached, so that new
	 * packets do not overtake them. If it has failed, record the failure first: the ICMP errors
	 * for the held packets may restart the entry.
	 */
	if (valid)
		te_resolve_release(port, neigh);
	if (gateway)
		te_gateway_update(gateway, neigh);
	if (gateway && te_neighbour_is_device(port, neigh))
		port->te->ops->reconsider_mirror(port->te);
	if (!valid)
		te_resolve_release(port, neigh);
}

static void te_resolve_use(struct te_gateway *gateway, struct neighbour *neigh)
{
	u8 state = READ_ONCE(neigh->nud_state);

	if (state & NUD_INCOMPLETE)
		return;
	/* neigh_event_send() restarts a failed entry. Under heavy traffic it would do so before the
	 * entry's event came, and we would never see the failure.
	 */
	if (unlikely(state & NUD_FAILED))
		te_resolve_changed(gateway->port, neigh);
	neigh_event_send(neigh, NULL);
	if (gateway->via.family)
		te_gateway_update(gateway, neigh);
}

static noinline int te_resolve_hold(struct te_ctx *ctx, struct te_port *port,
				    struct neighbour *neigh)
{
	u64 key = te_neigh_key(neigh);

	if (!te_hold_find(&port->hold, key)) {
		struct te_hold_queue *queue = kmalloc_obj(*queue, GFP_ATOMIC | __GFP_NOWARN);

		if (!queue)
			return te_drop(TEPLANE_DROP_NO_MEMORY);
		if (!te_hold_open(&port->hold, queue, key,
				  NEIGH_VAR(neigh->parms, QUEUE_LEN_BYTES)))
			kfree(queue);
		/* If the entry's event came before the queue was open, no later event will close
		 * the queue.
		 */
		te_resolve_release(port, neigh);
	}
	return te_hold(ctx, &port->hold, key, TE_RESOLVE);
}

/* A tunnel may find that the packet is too big for its path. It can tell an IPv4 sender so only if
 * the packet has a route.
 */
static int te_resolve_bare(struct te_ctx *ctx, struct te_gateway *gateway)
{
	const struct te_dst_key key = { .dev = gateway->port->dev, .via = &gateway->via };
	struct sk_buff *skb = ctx->pkt.skb;
	struct dst_entry *dst;

	if (te_gateway_would_echo(gateway, &ctx->pkt))
		return te_drop(TEPLANE_DROP_SAME_PORT);
	if (!ctx->pkt.ipv6 && !skb_dst(skb)) {
		dst = te_dsts_get(&gateway->dsts, &key, READ_ONCE(key.dev->mtu));
		if (dst)
			skb_dst_set_noref(skb, dst);
	}
	ctx->out = gateway->port;
	return TE_SEND_BARE;
}

/* The stage TE_RESOLVE, for a packet that lacks only its Ethernet header. */
int te_resolve(struct te_ctx *ctx)
{
	struct te_gateway *gateway = ctx->path.gateway;
	u64 mac = atomic64_read(&gateway->mac);
	struct te_port *port = gateway->port;
	struct neighbour *neigh;

	ctx->tentative = false;
	if (port->bare)
		return te_resolve_bare(ctx, gateway);
	/* Map a multicast group to its address here. The kernel would make an entry for each group,
	 * so with a route to a range of groups any sender could fill the neighbour table.
	 */
	if (!gateway->via.family && te_packet_is_multicast(&ctx->pkt)) {
		if (te_gateway_would_echo(gateway, &ctx->pkt))
			return te_drop(TEPLANE_DROP_SAME_PORT);
		mac = te_multicast_mac(&ctx->pkt);
	}
	if (mac || ctx->recorder)
		return te_send_to(ctx, port, mac);

	neigh = te_resolve_entry(gateway, ctx->pkt.skb);
	if (IS_ERR(neigh)) {
		/* The port lacks the protocol, so there is no entry to report the failure. */
		if (PTR_ERR(neigh) == -EINVAL && gateway->via.family)
			te_gateway_set_failed(gateway, true);
		return te_drop(TEPLANE_DROP_UNRESOLVED);
	}
	te_resolve_use(gateway, neigh);
	if (unlikely(te_neigh_is_pending(neigh)))
		return te_resolve_hold(ctx, port, neigh);
	return te_resolve_verdict(ctx, port, neigh);
}

static void te_resolve_solicit(struct te_gateway *gateway)
{
	struct neighbour *neigh;

	te_packet_path_enter();
	neigh = te_resolve_entry(gateway, NULL);
	if (!IS_ERR(neigh))
		te_resolve_use(gateway, neigh);
	te_packet_path_exit();
}

/* RTNL. Solicits the failed gateways, which get no traffic that would trigger ARP or neighbour
 * discovery. Returns true if it has to be called again, because a gateway on a port that is up is
 * still dead.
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
			if (te_gateway_has_failed(gateway))
				te_resolve_solicit(gateway);
			waiting |= !gateway->alive;
			cond_resched();
		}
	}
	return waiting;
}

/* Drops the held packets of a port that neither packets nor neighbour events can reach any more. */
void te_resolve_purge(struct te_port *port)
{
	struct te_hold_queue *queue;

	while ((queue = te_hold_close_any(&port->hold))) {
		te_drop_held(port->te, queue, TEPLANE_DROP_UNRESOLVED);
		kfree(queue);
	}
}
