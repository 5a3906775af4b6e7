// SPDX-License-Identifier: GPL-2.0
#include <linux/jhash.h>
#include <linux/rhashtable.h>

#include "gateway.h"

/* In these states a neighbour entry has an address, and sending a packet leaves the state alone. */
#define TE_NUD_SETTLED (NUD_CONNECTED | NUD_DELAY | NUD_PROBE)

static const struct rhashtable_params te_gateway_params = {
	.head_offset = offsetof(struct te_gateway, hash_node),
	.key_offset = offsetof(struct te_gateway, key),
	.key_len = sizeof(struct te_gateway_key),
	.nelem_hint = 4,
	.automatic_shrinking = true,
};

int te_gateways_init(struct te_device *te)
{
	return rhashtable_init(&te->gateways, &te_gateway_params);
}

void te_gateways_destroy(struct te_device *te)
{
	WARN_ON_ONCE(atomic_read(&te->gateways.nelems));
	rhashtable_destroy(&te->gateways);
}

/* RTNL or RCU. */
struct te_gateway *te_gateway_find(struct te_port *port, const struct te_via *via)
{
	struct te_gateway_key key = { .port = port, .via = *via };

	return rhashtable_lookup_fast(&port->te->gateways, &key, te_gateway_params);
}

/* True for a permanent entry with the device's own address. An operator adds such an entry so that
 * the kernel can route its own packets to our tables.
 */
bool te_neighbour_is_device(const struct te_port *port, const struct neighbour *neigh)
{
	return READ_ONCE(neigh->nud_state) & NUD_PERMANENT && te_port_is_own_mac(port, neigh->ha);
}

/* Returns whether the gateway has failed, given its neighbour entry. "ip neigh flush" marks an
 * entry failed just before it deletes it, which says nothing about the neighbour. After any other
 * failure, the gateway stays failed until the neighbour answers.
 */
static bool te_gateway_check_failed(struct te_gateway *gateway, const struct neighbour *neigh)
{
	if (neigh->dead)
		return te_gateway_has_failed(gateway) && !gateway->failed_by_hand;
	if (neigh->nud_state & NUD_VALID)
		return false;
	if (!(neigh->nud_state & NUD_FAILED))
		return te_gateway_has_failed(gateway);
	if (gateway->nud_state != NUD_FAILED)
		gateway->failed_by_hand = gateway->nud_state & NUD_VALID & ~NUD_PROBE;
	return true;
}

void te_gateway_set_failed(struct te_gateway *gateway, bool failed)
{
	if (te_gateway_has_failed(gateway) == failed)
		return;
	assign_bit(TE_GATEWAY_UNRESOLVED, &gateway->faults, failed);
	te_request_housekeeping(gateway->port->te);
}

/* RTNL. Call this when port->up has changed. */
void te_gateways_follow_port(struct te_port *port)
{
	struct te_gateway *gateway;

	list_for_each_entry(gateway, &port->gateways, node)
		assign_bit(TE_GATEWAY_PORT_DOWN, &gateway->faults, !port->up);
}

/* Copies the current state of @neigh, so the order in which events come does not matter. */
void te_gateway_update(struct te_gateway *gateway, struct neighbour *neigh)
{
	u64 mac = 0;

	/* Such a link has one neighbour, whatever its address, and that needs no resolving. */
	if (gateway->port->bare)
		return;
	write_lock_bh(&neigh->lock);
	if (!neigh->dead && neigh->nud_state & TE_NUD_SETTLED &&
	    !te_port_is_own_mac(gateway->port, neigh->ha))
		mac = te_mac_word(neigh->ha);
	atomic64_set(&gateway->mac, mac);
	te_gateway_set_failed(gateway, te_gateway_check_failed(gateway, neigh));
	gateway->nud_state = neigh->dead ? NUD_NONE : neigh->nud_state;
	write_unlock_bh(&neigh->lock);
}

static void te_gateway_look_up(struct te_gateway *gateway)
{
	const struct te_via *via = &gateway->via;
	struct neighbour *neigh = NULL;

	if (via->family)
		neigh = neigh_lookup(te_via_table(via), &via->ipv6, gateway->port->dev);
	if (neigh) {
		te_gateway_update(gateway, neigh);
		neigh_release(neigh);
	} else {
		atomic64_set(&gateway->mac, 0);
	}
}

/* RTNL. For a port whose gateways were made before its neighbours' events came to it. */
void te_gateways_catch_up(struct te_port *port)
{
	struct te_gateway *gateway;

	te_gateways_follow_port(port);
	list_for_each_entry(gateway, &port->gateways, node) {
		te_gateway_look_up(gateway);
		cond_resched();
	}
}

static void te_gateway_start(struct te_gateway *gateway)
{
	const struct net_device *dev = gateway->port->dev;
	const struct te_via *via = &gateway->via;

	gateway->identity = jhash(&via->ipv6, sizeof(via->ipv6),
				  jhash(dev->name, strlen(dev->name), 0));
	te_gateway_look_up(gateway);
	gateway->alive = te_gateway_usable(gateway);
	if (!gateway->alive && gateway->port->up)
		te_request_housekeeping(gateway->port->te);
}

/* Finds or makes a gateway. The caller adds a next hop to it, or prunes it. */
struct te_gateway *te_gateway_get(struct te_port *port, const struct te_via *via)
{
	struct te_gateway *gateway = te_gateway_find(port, via);
	int err;

	ASSERT_RTNL();
	if (gateway)
		return gateway;
	gateway = te_hash_has_room(&port->te->gateways) ? te_zalloc(sizeof(*gateway)) : NULL;
	if (!gateway)
		return ERR_PTR(-ENOMEM);
	gateway->port = port;
	gateway->via = *via;
	gateway->faults = port->up ? 0 : BIT(TE_GATEWAY_PORT_DOWN);
	INIT_LIST_HEAD(&gateway->hops);

	err = rhashtable_insert_fast(&port->te->gateways, &gateway->hash_node, te_gateway_params);
	if (err) {
		kfree(gateway);
		return ERR_PTR(err);
	}
	list_add_tail(&gateway->node, &port->gateways);
	te_gateway_start(gateway);
	return gateway;
}

static void te_gateway_free(struct rcu_head *rcu)
{
	struct te_gateway *gateway = container_of(rcu, struct te_gateway, rcu);

	te_dsts_free(&gateway->dsts);
	kfree(gateway);
}

/* Frees the gateway if no next hop uses it. */
void te_gateway_prune(struct te_gateway *gateway)
{
	ASSERT_RTNL();
	if (!list_empty(&gateway->hops))
		return;
	rhashtable_remove_fast(&gateway->port->te->gateways, &gateway->hash_node,
			       te_gateway_params);
	list_del(&gateway->node);
	call_rcu(&gateway->rcu, te_gateway_free);
}
