// SPDX-License-Identifier: GPL-2.0
#include <linux/netfilter_ipv4.h>
#include <linux/netfilter_ipv6.h>

#include "error.h"
#include "filter.h"
#include "hooks.h"
#include "ingress.h"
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

static bool te_is_from_domain(const struct te_device *te, const struct net_device *in,
			      const struct sk_buff *skb)
{
	const struct te_port *port = te_hooks_port(te, in);

	if (!port)
		return in->flags & IFF_LOOPBACK;
	/* SRv6's End.DX6 passes its inner packet to prerouting without receiving it again. Its
	 * mac_len then still is the outer packet's.
	 */
	return te_port_is_domain_input(port, skb) && skb_mac_header_len(skb) == skb->mac_len;
}

/* Relays the ICMPv6 errors about our tunnels. The kernel gets them too, as it may have a tunnel
 * with the same ends.
 */
static unsigned int te_prerouting(void *priv, struct sk_buff *skb,
				  const struct nf_hook_state *state)
{
	struct te_device *te = priv;

	if (ipv6_hdr(skb)->nexthdr != IPPROTO_ICMPV6 || !atomic_read(&te->tunnels.nelems) ||
	    !netif_running(te->dev))
		return NF_ACCEPT;
	local_bh_disable();
	te_error_relay(te, skb, state->in, te_is_from_domain(te, state->in, skb));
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
	if (!port || !te_port_is_core(port) || te_filter_is_caller(state) ||
	    (skb_dst(skb) && dst_xfrm(skb_dst(skb))))
		return NF_ACCEPT;
	reason = te_clear_kernel_label(skb);
	if (!reason)
		return NF_ACCEPT;
	local_bh_disable();
	te_stats_add(port->te->stats, reason, te_skb_count(skb));
	local_bh_enable();
	return NF_DROP;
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

/* Call this before a port is bridged. The hooks stay until the device goes, because removing a hook
 * drops all the packets that netfilter has queued.
 */
int te_hooks_watch_ingress(struct te_device *te)
{
	struct te_hooks *hooks = &te->datapath->hooks;
	int err;

	err = te_hook_register(te, &hooks->ingress, (struct nf_hook_ops){
		.hook = te_ingress_hook, .pf = NFPROTO_NETDEV, .dev = te->dev,
		.hooknum = NF_NETDEV_INGRESS, .priority = INT_MAX,
	});
	if (err || !IS_ENABLED(CONFIG_NET_REDIRECT))
		return err;
	return te_hook_register(te, &hooks->redirected, (struct nf_hook_ops){
		.hook = te_ingress_redirected_hook, .pf = NFPROTO_INET,
		.hooknum = NF_INET_PRE_ROUTING, .priority = NF_IP_PRI_FIRST,
	});
}

/* Call this before a tunnel is made. The hook has the first priority, because conntrack has not
 * seen our tunnels and a firewall would drop their errors. It too stays until the device goes.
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
	te_hook_unregister(te, &te->datapath->hooks.ingress);
	te_hook_unregister(te, &te->datapath->hooks.redirected);
}
