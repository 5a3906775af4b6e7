// SPDX-License-Identifier: GPL-2.0
#include <linux/netfilter_bridge.h>
#include <linux/netfilter_ipv4.h>
#include <net/dst_metadata.h>

#include "classify.h"
#include "conntrack.h"
#include "firewall_hooks.h"
#include "hooks.h"
#include "loop.h"
#include "state.h"
#include "wire/check.h"
#include "wire/multicast.h"

static struct te_port *te_port_of(const struct te_device *te, const struct net_device *dev)
{
	struct te_port *port = dev == te->dev ? te->self : te_port_get(dev);

	return port && port->te == te ? port : NULL;
}

/* The port whose packet is now to be routed, or NULL. In a VRF, unicast passes prerouting twice:
 * from its interface, and then from the VRF.
 */
static struct te_port *te_firewall_port(const struct te_device *te, const struct te_packet *pkt,
					const struct nf_hook_state *state)
{
	const struct net_device *dev = state->in;
	struct te_port *port;

	if (te_packet_is_multicast(pkt) ? netif_is_l3_master(dev) : netif_is_l3_slave(dev))
		return NULL;
	if (netif_is_l3_master(dev))
		dev = dev_get_by_index_rcu(state->net, pkt->ipv6 ? IP6CB(pkt->skb)->iif :
								  IPCB(pkt->skb)->iif);
	port = dev ? te_port_of(te, dev) : NULL;
	if (port == te->self)
		return netif_running(te->dev) ? port : NULL;
	return port && READ_ONCE(port->routing) ? port : NULL;
}

/* A tproxy rule gives a packet its socket. br_netfilter runs the hooks for bridged frames. */
static bool te_firewall_may_route(const struct sk_buff *skb)
{
	return (te_is_addressed_to_us(skb) || te_is_addressed_to_group(skb)) &&
	       !skb_valid_dst(skb) && !skb->sk && !nf_bridge_in_prerouting(skb);
}

/* Consumes @skb and returns true, unless our routes leave it to the kernel. */
static bool te_firewall_route(struct te_port *in, struct sk_buff *skb, bool admitted)
{
	int iif = skb->skb_iif, reason = TE_OK;
	struct te_ctx ctx __uninitialized;
	bool taken;

	skb->skb_iif = in->dev->ifindex;
	local_bh_disable();
	te_ctx_init(&ctx, in, skb, true);
	ctx.filter = TE_FILTER_PREROUTED;
	ctx.admitted = admitted;
	/* A rule may have written anything into the header since it was checked. */
	if (admitted)
		reason = te_packet_check_again(&ctx.pkt);
	taken = te_run(&ctx, reason ? te_drop_silently(&ctx, reason) : TE_ROUTE) != RX_HANDLER_PASS;
	local_bh_enable();
	if (!taken)
		skb->skb_iif = iif;
	return taken;
}

static unsigned int te_firewall_prerouting(void *priv, struct sk_buff *skb,
					   const struct nf_hook_state *state)
{
	struct sk_buff *clone;
	struct te_packet pkt;
	enum te_note note;
	struct te_port *in;
	bool admitted;

	te_packet_init(&pkt, skb);
	in = te_firewall_port(priv, &pkt, state);
	if (!in)
		return NF_ACCEPT;
	note = te_skb_take_note(skb);
	admitted = note == TE_NOTE_ADMITTED;
	if (note == TE_NOTE_KERNEL || !te_firewall_may_route(skb))
		return NF_ACCEPT;
	if (likely(!te_packet_is_multicast(&pkt)) || !te_multicast_is_joined(&pkt, in->dev))
		return te_firewall_route(in, skb, admitted) ? NF_STOLEN : NF_ACCEPT;
	clone = skb_clone(skb, GFP_ATOMIC | __GFP_NOWARN);
	if (clone && !te_firewall_route(in, clone, admitted))
		consume_skb(clone);
	return NF_ACCEPT;
}

/* The first forward hook. A flowtable takes a packet before our receive handler does, and forwards
 * it by the kernel's routes. So no connection may enter one if it comes or leaves by a port.
 */
static unsigned int te_firewall_forward(void *priv, struct sk_buff *skb,
					const struct nf_hook_state *state)
{
	const struct net_device *in = state->in;

	if (in && netif_is_l3_master(in))
		in = dev_get_by_index_rcu(state->net, state->pf == NFPROTO_IPV6 ? IP6CB(skb)->iif :
										  IPCB(skb)->iif);
	if (te_port_of(priv, state->out) || (in && te_port_of(priv, in)))
		te_conntrack_forbid_offload(skb);
	return NF_ACCEPT;
}

/* A flowtable hooks the interfaces under a port, however deep, so this empties all those of the
 * namespace. The connections that pass no port enter them again.
 */
static void te_firewall_empty_flowtables(struct te_device *te)
{
	struct net_device *dev;
	bool waited = false;

	for_each_netdev(dev_net(te->dev), dev) {
		if (!rcu_access_pointer(dev->nf_hooks_ingress))
			continue;
		/* A packet that our forward hook has missed may still be adding its flow. */
		if (!waited)
			synchronize_net();
		waited = true;
		te_conntrack_end_offloads(dev);
	}
}

/* Call this once the port takes its frames. */
void te_firewall_add_port(const struct te_port *port)
{
	if (te_firewall_is_hooked(port->te, false) || te_firewall_is_hooked(port->te, true))
		te_firewall_empty_flowtables(port->te);
}

static void te_firewall_unhook(struct te_device *te, bool ipv6)
{
	struct te_firewall_hooks *hooks = &te->datapath->firewall.hooks[ipv6];
	bool was_hooked = hooks->hooked;
	unsigned int pass;

	WRITE_ONCE(hooks->hooked, false);
	/* A packet that has been left to IP needs the prerouting hook to get its route. */
	if (was_hooked)
		synchronize_net();
	te_hook_unregister(te, &hooks->prerouting);
	te_hook_unregister(te, &hooks->forward);
	if (!was_hooked)
		return;
	/* A queued packet would come back to filter.c, and netfilter holds no reference to us. One
	 * that is getting its verdict is in no queue, and may be queued again.
	 */
	for (pass = 0; pass < 2; pass++) {
		synchronize_net();
		nf_queue_nf_hook_drop(dev_net(te->dev));
	}
}

static int te_firewall_hook(struct te_device *te, bool ipv6)
{
	struct te_firewall_hooks *hooks = &te->datapath->firewall.hooks[ipv6];
	u8 family = ipv6 ? NFPROTO_IPV6 : NFPROTO_IPV4;
	int err;

	err = te_hook_register(te, &hooks->forward, (struct nf_hook_ops){
		.hook = te_firewall_forward, .pf = family,
		.hooknum = NF_INET_FORWARD, .priority = NF_IP_PRI_FIRST,
	});
	err = err ?: te_hook_register(te, &hooks->prerouting, (struct nf_hook_ops){
		.hook = te_firewall_prerouting, .pf = family,
		.hooknum = NF_INET_PRE_ROUTING, .priority = NF_IP_PRI_LAST,
	});
	if (err)
		te_firewall_unhook(te, ipv6);
	else
		WRITE_ONCE(hooks->hooked, true);
	return err;
}

static void te_firewall_release(struct te_device *te, bool ipv6)
{
	struct te_hold_queue *queue;
	struct te_ctx ctx;

	te_packet_path_enter();
	queue = te_hold_close(&te->datapath->firewall.hold, ipv6, NULL);
	while (queue && te_ctx_init_held(&ctx, te, queue)) {
		ctx.in = te_port_find(te, ctx.pkt.skb->skb_iif) ?: te->self;
		ctx.filter = TE_FILTER_AHEAD;
		te_run(&ctx, TE_FIREWALL);
	}
	te_packet_path_exit();
	kfree(queue);
}

/* Gives the device hooks for the families that have a firewall. Returns true if that has failed. */
bool te_firewall_sync(struct te_device *te)
{
	bool failed = false, added = false;
	unsigned int ipv6;

	for (ipv6 = 0; ipv6 < ARRAY_SIZE(te->hooks); ipv6++) {
		bool wanted = te->datapath->firewall.heeded &&
			      te_hooks_have_firewall(dev_net(te->dev), ipv6);

		if (!wanted) {
			te_firewall_unhook(te, ipv6);
		} else if (!te_firewall_is_hooked(te, ipv6)) {
			failed |= te_firewall_hook(te, ipv6) < 0;
			added = true;
		}
		te_firewall_release(te, ipv6);
	}
	if (added)
		te_firewall_empty_flowtables(te);
	return failed;
}

/* @mirrors says whether the device follows the kernel. */
void te_firewall_configure(struct te_device *te, enum teplane_netfilter mode, bool mirrors)
{
	bool heeded = mode == TEPLANE_NETFILTER_ON || (mode == TEPLANE_NETFILTER_AUTO && mirrors);

	te->datapath->firewall.heeded = heeded;
	WRITE_ONCE(te->netfilter, mode);
	te_hooks_heed_firewall(te, heeded);
	if (te_firewall_sync(te))
		te_request_housekeeping(te);
}

void te_firewall_init(struct te_device *te)
{
	te_hold_init(&te->datapath->firewall.hold);
}

/* For a device that has no ports left. */
void te_firewall_stop(struct te_device *te)
{
	te_firewall_configure(te, TEPLANE_NETFILTER_OFF, false);
	/* Only packets that our hooks had taken used these, and a trace, which has ended. */
	te_dsts_free(&te->datapath->firewall.dsts);
}
