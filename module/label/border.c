// SPDX-License-Identifier: GPL-2.0
/* The stack's packets pass these hooks and ours do not, so forwarding pays nothing for them. */
#include <linux/netfilter_ipv6.h>
#include <net/dst.h>

#include "border.h"
#include "packet/error.h"
#include "port.h"
#include "stack.h"

static bool te_border_is_core(const struct te_device *te, const struct net_device *dev)
{
	const struct te_port *port = te_port_get_rcu(dev);

	return port && port->te == te && te_port_is_core(port);
}

/* The stack gets the error too, as it may have a tunnel with the same ends. */
static unsigned int te_border_input(void *priv, struct sk_buff *skb,
				    const struct nf_hook_state *state)
{
	struct te_device *te = priv;

	if (ipv6_hdr(skb)->nexthdr != IPPROTO_ICMPV6 || !atomic_read(&te->tunnels.nelems) ||
	    !netif_running(te->dev))
		return NF_ACCEPT;
	local_bh_disable();
	te_error_relay(te, skb, state->in,
		       te_border_is_core(te, state->in) || state->in->flags & IFF_LOOPBACK);
	local_bh_enable();
	return NF_ACCEPT;
}

static int te_border_unlabel(struct sk_buff *skb)
{
	int verdict = te_stack_check_unlabelled(skb);

	if (verdict || !te_ipv6_label(skb))
		return verdict;
	if (skb_ensure_writable(skb, sizeof(struct ipv6hdr)))
		return TEPLANE_DROP_NO_MEMORY;
	te_ipv6_erase_label(skb);
	return TE_OK;
}

static unsigned int te_border_output(void *priv, struct sk_buff *skb,
				     const struct nf_hook_state *state)
{
	struct te_device *te = priv;
	int verdict;

	/* What IPsec is about to transform comes by again. */
	if (!te_border_is_core(te, state->out) || (skb_dst(skb) && dst_xfrm(skb_dst(skb))))
		return NF_ACCEPT;
	verdict = te_border_unlabel(skb);
	if (!verdict)
		return NF_ACCEPT;
	local_bh_disable();
	te_tallies_add(te->tallies, verdict, te_amount_of(skb).packets);
	local_bh_enable();
	return NF_DROP;
}

/* For each core port. */
int te_border_hold(struct te_device *te)
{
	struct te_border *border = &te->border;
	int err = 0;

	ASSERT_RTNL();
	if (!border->core_ports) {
		border->output = (struct nf_hook_ops){
			.hook = te_border_output, .priv = te, .pf = NFPROTO_IPV6,
			.hooknum = NF_INET_POST_ROUTING, .priority = NF_IP6_PRI_LAST,
		};
		err = nf_register_net_hook(dev_net(te->dev), &border->output);
	}
	border->core_ports += !err;
	return err;
}

void te_border_put(struct te_device *te)
{
	struct te_border *border = &te->border;

	ASSERT_RTNL();
	if (!--border->core_ports)
		nf_unregister_net_hook(dev_net(te->dev), &border->output);
}

/* For each tunnel. The hook stays, as removing one drops all that netfilter has queued. */
int te_border_listen(struct te_device *te)
{
	struct nf_hook_ops *input = &te->border.input;
	int err;

	ASSERT_RTNL();
	if (input->hook)
		return 0;
	/* Conntrack has not seen our tunnels, and a firewall would drop their errors. */
	*input = (struct nf_hook_ops){
		.hook = te_border_input, .priv = te, .pf = NFPROTO_IPV6,
		.hooknum = NF_INET_PRE_ROUTING, .priority = NF_IP6_PRI_FIRST,
	};
	err = nf_register_net_hook(dev_net(te->dev), input);
	if (err)
		input->hook = NULL;
	return err;
}

void te_border_close(struct te_device *te)
{
	if (te->border.input.hook)
		nf_unregister_net_hook(dev_net(te->dev), &te->border.input);
}
