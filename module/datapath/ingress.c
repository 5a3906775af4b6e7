// SPDX-License-Identifier: GPL-2.0
/* A frame from a bridged port is routed after the device's own taps, tc and nftables have had it.
 * An rx_handler on the device would do that, but then no macvlan could be put on the device. So
 * netfilter's hooks do it.
 */
#include "classify.h"
#include "ingress.h"
#include "loop.h"
#include "wire/multicast.h"

/* True if tc or nftables has redirected @skb at ingress. Clears that mark. */
static bool te_skb_take_redirect_mark(struct sk_buff *skb)
{
#ifdef CONFIG_NET_REDIRECT
	if (unlikely(skb->from_ingress)) {
		skb->from_ingress = false;
		return true;
	}
#endif
	return false;
}

static bool te_ingress_may_have_route(const struct sk_buff *skb)
{
	if (skb->pkt_type != PACKET_MULTICAST &&
	    (skb->pkt_type != PACKET_HOST ||
	     !ether_addr_equal(eth_hdr(skb)->h_dest, skb->dev->dev_addr)))
		return false;
	/* A hook cannot replace a shared buffer, and the switch never delivers one. */
	return !te_skb_was_decapsulated(skb) && !skb_shared(skb);
}

/* True for a multicast packet that the kernel, or a macvlan on the device, may want as well. */
static bool te_ingress_is_shared_with_kernel(struct sk_buff *skb)
{
	struct te_packet pkt;

	if (!te_is_addressed_to_group(skb) ||
	    !pskb_may_pull(skb, te_header_len(te_skb_is_ipv6(skb))))
		return false;
	te_packet_init(&pkt, skb);
	return rcu_access_pointer(skb->dev->rx_handler) || te_multicast_is_joined(&pkt, skb->dev);
}

/* Consumes @skb and returns true, unless our routes leave it to the kernel. */
static bool te_ingress_route(struct te_device *te, struct sk_buff *skb)
{
	struct te_ctx ctx __uninitialized;

	te_ctx_init(&ctx, te->self, skb, true);
	return te_run(&ctx, TE_CLASSIFY) != RX_HANDLER_PASS;
}

/* As te_ingress_route(), but for a clone. @skb stays the caller's, and is unchanged. */
static bool te_ingress_route_clone(struct te_device *te, struct sk_buff *skb)
{
	struct sk_buff *clone = skb_clone(skb, GFP_ATOMIC | __GFP_NOWARN);

	if (!clone) {
		te_stats_add(te->stats, TEPLANE_DROP_NO_MEMORY, te_skb_count(skb));
		return true;
	}
	if (te_ingress_route(te, clone))
		return true;
	consume_skb(clone);
	return false;
}

/* The device's last ingress hook. */
unsigned int te_ingress_hook(void *priv, struct sk_buff *skb, const struct nf_hook_state *state)
{
	te_skb_take_redirect_mark(skb);
	if (!te_ingress_may_have_route(skb))
		return NF_ACCEPT;
	if (!te_ingress_is_shared_with_kernel(skb))
		return te_ingress_route(priv, skb) ? NF_STOLEN : NF_ACCEPT;
	te_ingress_route_clone(priv, skb);
	return NF_ACCEPT;
}

/* The first prerouting hook. A frame that has been shaped on an ifb comes back to the device after
 * its ingress hooks, so it is routed here. IP has written its control block by now, and needs that
 * intact if the packet is the kernel's. That is why a clone is routed.
 */
unsigned int te_ingress_redirected_hook(void *priv, struct sk_buff *skb,
					const struct nf_hook_state *state)
{
	struct te_device *te = priv;

	if (state->in != te->dev || !te_skb_take_redirect_mark(skb) ||
	    !te_ingress_may_have_route(skb) || !te_ingress_route_clone(te, skb) ||
	    te_ingress_is_shared_with_kernel(skb))
		return NF_ACCEPT;
	consume_skb(skb);
	return NF_STOLEN;
}
