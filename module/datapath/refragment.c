// SPDX-License-Identifier: GPL-2.0
#include <net/ip.h>
#include <net/ip6_route.h>

#include "refragment.h"

/* Where the kernel's fragmentation is to put its next fragment. Bottom halves are off. */
static DEFINE_PER_CPU(struct sk_buff **, te_fragments_tail);

static int te_refragment_collect(struct net *net, struct sock *sk, struct sk_buff *fragment)
{
	skb_dst_drop(fragment);
	memset(fragment->cb, 0, sizeof(fragment->cb));
	skb_mark_not_on_list(fragment);
	*__this_cpu_read(te_fragments_tail) = fragment;
	__this_cpu_write(te_fragments_tail, &fragment->next);
	return 0;
}

/* For a packet that conntrack has reassembled, and that has a route. The kernel's own code gives
 * the fragments the size that they came in. It consumes the buffer, so @pkt is left with none.
 */
int te_refragment(struct te_packet *pkt, struct sk_buff **parts)
{
	struct sk_buff *skb = pkt->skb;
	struct net *net = dev_net(skb->dev);
	int iif = skb->skb_iif, err;

	if (!skb_frags_readable(skb))
		return TEPLANE_DROP_BAD_OFFLOAD;
	/* IP has not parsed the options, but needs their length to leave some out. */
	if (!pkt->ipv6)
		IPCB(skb)->opt.optlen = ip_hdrlen(skb) - sizeof(struct iphdr);
	pkt->skb = NULL;
	*parts = NULL;
	__this_cpu_write(te_fragments_tail, parts);
	err = pkt->ipv6 ? te_compat_ip6_fragment(net, NULL, skb, te_refragment_collect) :
			  ip_do_fragment(net, NULL, skb, te_refragment_collect);
	for (skb = *parts; skb; skb = skb->next)
		skb->skb_iif = iif;
	if (!err)
		return TE_OK;
	kfree_skb_list(*parts);
	return err == -EMSGSIZE ? TEPLANE_DROP_TOO_BIG : TEPLANE_DROP_NO_MEMORY;
}
