// SPDX-License-Identifier: GPL-2.0
#include <linux/netfilter_ipv6.h>

#include "error.h"
#include "loop.h"
#include "netfilter.h"
#include "state.h"
#include "wire/stack.h"

/* NULL unless @dev is a port of @te. */
static const struct te_port *te_hooks_port(const struct te_device *te, const struct net_device *dev)
{
	const struct te_port *port = te_port_get(dev);

	return port && port->te == te ? port : NULL;
}

/* Relays the ICMPv6 errors about our tunnels. The kernel gets them too, as it may have a tunnel
 * with the same ends.
 */
static unsigned int te_prerouting(void *priv, struct sk_buff *skb,
				  const struct nf_hook_state *state)
{
	struct te_device *te = priv;
	const struct te_port *port;

	if (ipv6_hdr(skb)->nexthdr != IPPROTO_ICMPV6 || !atomic_read(&te->tunnels.nelems) ||
	    !netif_running(te->dev))
		return NF_ACCEPT;
	port = te_hooks_port(te, state->in);
	local_bh_disable();
	te_error_relay(te, skb, state->in, port ? te_port_is_domain_input(port, skb) :
						  state->in->flags & IFF_LOOPBACK);
	local_bh_enable();
	return NF_ACCEPT;
}

static int te_clear_kernel_label(struct sk_buff *skb)
{
	struct te_packet pkt;
	int reason;

	if (te_stack_is_present(skb))
		return TEPLANE_DROP_FOREIGN_STACK;
	pkt = (struct te_packet){ .skb = skb, .ipv6 = true };
	reason = te_packet_check_offload(&pkt);
	if (reason || !te_ipv6_label(skb))
		return reason;
	if (skb_ensure_writable(skb, sizeof(struct ipv6hdr)))
		return TEPLANE_DROP_NO_MEMORY;
	te_ipv6_clear_label(skb);
	return TE_OK;
}

/* Clears the flow label of a packet that the kernel sends or forwards by a core port, as the label
 * domain would take that flow label for one of its own labels.
 */
static unsigned int te_postrouting(void *priv, struct sk_buff *skb,
				   const struct nf_hook_state *state)
{
	const struct te_port *port = te_hooks_port(priv, state->out);
	int reason;

	/* A packet that IPsec is about to transform passes this hook again afterwards. */
	if (!port || !te_port_is_core(port) || (skb_dst(skb) && dst_xfrm(skb_dst(skb))))
		return NF_ACCEPT;
	reason = te_clear_kernel_label(skb);
	if (!reason)
		return NF_ACCEPT;
	local_bh_disable();
	te_stats_add(port->te->stats, reason, te_skb_count(skb));
	local_bh_enable();
	return NF_DROP;
}

/* True for a frame that the switch has delivered to the device, and that may have a route. */
static bool te_device_should_route(const struct sk_buff *skb)
{
	if (skb->pkt_type != PACKET_MULTICAST &&
	    (skb->pkt_type != PACKET_HOST ||
	     !ether_addr_equal(eth_hdr(skb)->h_dest, skb->dev->dev_addr)))
		return false;
	/* A hook cannot replace a shared buffer, and the switch never delivers one. */
	return !te_skb_was_decapsulated(skb) && !skb_shared(skb);
}

/* Routes the frames from the bridged ports, after the device's own taps, tc and nftables have had
 * them. An rx_handler would run at the same point, but no macvlan could then be put on the device.
 */
static unsigned int te_device_ingress(void *priv, struct sk_buff *skb,
				      const struct nf_hook_state *state)
{
	struct te_ctx ctx __uninitialized;
	struct te_device *te = priv;

	if (!te_device_should_route(skb))
		return NF_ACCEPT;
	te_ctx_init(&ctx, te->self, skb, true);
	return te_run(&ctx, TE_CLASSIFY) == RX_HANDLER_PASS ? NF_ACCEPT : NF_STOLEN;
}

/* Copies @wanted to @ops and registers it, unless @ops is registered already. */
static int te_hook_register(struct te_device *te, struct nf_hook_ops *ops,
			    struct nf_hook_ops wanted)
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
	return err;
}

static void te_hook_unregister(struct te_device *te, struct nf_hook_ops *ops)
{
	ASSERT_RTNL();
	if (ops->hook)
		nf_unregister_net_hook(dev_net(te->dev), ops);
	ops->hook = NULL;
}

int te_hooks_add_core_port(struct te_device *te)
{
	struct te_hooks *hooks = &te->datapath->hooks;
	int err;

	err = te_hook_register(te, &hooks->postrouting, (struct nf_hook_ops){
		.hook = te_postrouting, .pf = NFPROTO_IPV6,
		.hooknum = NF_INET_POST_ROUTING, .priority = NF_IP6_PRI_LAST,
	});
	hooks->core_ports += !err;
	return err;
}

void te_hooks_del_core_port(struct te_device *te)
{
	struct te_hooks *hooks = &te->datapath->hooks;

	if (!--hooks->core_ports)
		te_hook_unregister(te, &hooks->postrouting);
}

int te_hooks_start_ingress(struct te_device *te)
{
	return te_hook_register(te, &te->datapath->hooks.ingress, (struct nf_hook_ops){
		.hook = te_device_ingress, .pf = NFPROTO_NETDEV, .dev = te->dev,
		.hooknum = NF_NETDEV_INGRESS, .priority = INT_MAX,
	});
}

void te_hooks_stop_ingress(struct te_device *te)
{
	te_hook_unregister(te, &te->datapath->hooks.ingress);
}

/* Call this before a tunnel is made. The hook has the first priority, because conntrack has not
 * seen our tunnels and a firewall would drop their errors. The hook stays after the last tunnel has
 * gone, because removing a hook drops all the packets that netfilter has queued.
 */
int te_hooks_watch_tunnels(struct te_device *te)
{
	return te_hook_register(te, &te->datapath->hooks.prerouting, (struct nf_hook_ops){
		.hook = te_prerouting, .pf = NFPROTO_IPV6,
		.hooknum = NF_INET_PRE_ROUTING, .priority = NF_IP6_PRI_FIRST,
	});
}

/* For a device that has no ports left. */
void te_hooks_destroy(struct te_device *te)
{
	te_hook_unregister(te, &te->datapath->hooks.prerouting);
}
