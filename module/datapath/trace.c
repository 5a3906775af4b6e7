// SPDX-License-Identifier: GPL-2.0
#include <linux/icmp.h>
#include <linux/icmpv6.h>
#include <linux/udp.h>

#include "loop.h"
#include "trace.h"
#include "wire/multicast.h"

static void te_probe_put_ipv4(struct sk_buff *skb, const struct te_probe *probe)
{
	struct iphdr *iph = ip_hdr(skb);

	*iph = (struct iphdr){
		.version = 4, .ihl = sizeof(*iph) / 4, .tos = probe->dscp << 2,
		.tot_len = htons(skb->len), .frag_off = htons(IP_DF), .ttl = probe->hop_limit,
		.protocol = probe->proto,
	};
	iph->saddr = probe->src.s6_addr32[0];
	iph->daddr = probe->dst.s6_addr32[0];
	ip_send_check(iph);
	skb->protocol = htons(ETH_P_IP);
}

static void te_probe_put_ipv6(struct sk_buff *skb, const struct te_probe *probe)
{
	struct ipv6hdr *ip6h = ipv6_hdr(skb);

	ip6_flow_hdr(ip6h, probe->dscp << 2, 0);
	ip6h->payload_len = htons(skb->len - sizeof(*ip6h));
	ip6h->nexthdr = probe->proto;
	ip6h->hop_limit = probe->hop_limit;
	ip6h->saddr = probe->src;
	ip6h->daddr = probe->dst;
	skb->protocol = htons(ETH_P_IPV6);
}

/* Every protocol that has ports has them where UDP does. */
static void te_probe_put_transport(void *header, const struct te_probe *probe)
{
	if (probe->proto == IPPROTO_ICMP)
		*(u8 *)header = ICMP_ECHO;
	else if (probe->proto == IPPROTO_ICMPV6)
		*(u8 *)header = ICMPV6_ECHO_REQUEST;
	else
		*(struct udphdr *)header = (struct udphdr){ htons(probe->sport),
							    htons(probe->dport) };
}

/* Labels the packet as the routers before this one would have. Returns a drop reason. */
static int te_probe_push_labels(struct te_packet *pkt, const struct te_probe *probe)
{
	const struct te_probe_label *label = probe->labels + probe->depth;
	int reason = TE_OK;

	while (label-- > probe->labels && !reason) {
		const struct te_op *op = &label->op;

		if (op->kind == TEPLANE_OP_PUSH_GPT)
			reason = te_edit_prepare_gpt(pkt) ?:
				 te_gpt_wrap(pkt, op->label, &label->ends, probe->hop_limit);
		else
			reason = te_edit_push(pkt, op->label, op->kind == TEPLANE_OP_PUSH_CLEAR);
	}
	return reason;
}

/* Builds the packet as a receive handler would get it. Fails with -EINVAL if the labels cannot be
 * pushed.
 */
static struct sk_buff *te_probe_build(const struct te_probe *probe)
{
	unsigned int header_len = te_header_len(probe->family == TE_IPV6);
	unsigned int len = max_t(unsigned int, probe->length, header_len + sizeof(struct udphdr));
	unsigned int headroom = NET_SKB_PAD + 2 * TE_MAX_OVERHEAD;
	struct sk_buff *skb = alloc_skb(headroom + len, TE_GFP);
	struct te_packet pkt;
	int reason;

	if (!skb)
		return ERR_PTR(-ENOMEM);
	skb_reserve(skb, headroom);
	skb_reset_network_header(skb);
	te_probe_put_transport(skb_put_zero(skb, len) + header_len, probe);
	if (probe->family == TE_IPV6)
		te_probe_put_ipv6(skb, probe);
	else
		te_probe_put_ipv4(skb, probe);
	skb->dev = probe->in->dev;
	skb->skb_iif = skb->dev->ifindex;

	te_packet_init(&pkt, skb);
	reason = te_probe_push_labels(&pkt, probe);
	if (reason) {
		consume_skb(skb);
		return ERR_PTR(reason == TEPLANE_DROP_NO_MEMORY ? -ENOMEM : -EINVAL);
	}
	skb_set_mac_header(skb, -ETH_HLEN);
	te_eth_write(skb, 0, skb->dev->dev_addr);
	skb->pkt_type = te_packet_is_multicast(&pkt) ? PACKET_MULTICAST : PACKET_HOST;
	return skb;
}

/* RTNL. The recorder is called with bottom halves off. */
int te_trace(const struct te_probe *probe, const struct te_recorder *recorder)
{
	struct sk_buff *skb = te_probe_build(probe);
	struct te_ctx ctx;

	ASSERT_RTNL();
	if (IS_ERR(skb))
		return PTR_ERR(skb);
	te_ctx_init(&ctx, probe->in, skb, true);
	ctx.recorder = recorder;
	te_packet_path_enter();
	te_run(&ctx, netif_running(ctx.te->dev) ? TE_CLASSIFY : te_pass(TEPLANE_CAUSE_DEVICE_DOWN));
	te_packet_path_exit();
	return 0;
}
