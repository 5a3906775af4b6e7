// SPDX-License-Identifier: GPL-2.0
#include <linux/icmp.h>
#include <linux/inetdevice.h>
#include <linux/math64.h>
#include <net/route.h>

#include "ipv4.h"
#include "port.h"

const bool te_ipv4_special[256] = { [0] = true, [127] = true, [169] = true, [224 ... 255] = true };

static bool te_ipv4_is_own(const struct te_device *te, __be32 addr)
{
	unsigned int type = inet_addr_type(dev_net(te->dev), addr);

	return type == RTN_LOCAL || type == RTN_BROADCAST;
}

/* Networks 0 and 127, classes D and E (5.3.7), and link-local addresses (RFC 3927, 2.7). */
bool te_ipv4_is_martian(__be32 addr)
{
	u8 network = ntohl(addr) >> 24;

	return !network || network == IN_LOOPBACKNET || network >= 224 ||
	       ipv4_is_linklocal_169(addr);
}

/* A tunnel's tail relays our errors in our name, and their way back may lead through us. */
static bool te_ipv4_may_be_relayed(const struct te_port *in, const struct sk_buff *skb)
{
	u8 type;

	return te_port_is_core(in) && ip_hdr(skb)->protocol == IPPROTO_ICMP &&
	       !ip_is_fragment(ip_hdr(skb)) &&
	       !skb_copy_bits(skb, ip_hdrlen(skb), &type, sizeof(type)) &&
	       type == ICMP_TIME_EXCEEDED;
}

static bool te_ipv4_is_spoofed(const struct te_port *in, const struct sk_buff *skb)
{
	struct in_device *in_dev = __in_dev_get_rcu(in->dev);
	__be32 saddr = ip_hdr(skb)->saddr;

	return te_local_may_own(&in->te->local, te_local_bit_ipv4(saddr)) &&
	       !(in_dev && IN_DEV_ACCEPT_LOCAL(in_dev)) && te_ipv4_is_own(in->te, saddr) &&
	       !te_ipv4_may_be_relayed(in, skb);
}

/* @in is NULL for the router's own packets, and for those inside a tunnel. */
int te_ipv4_check_fully(const struct te_port *in, struct sk_buff *skb)
{
	const struct iphdr *iph = ip_hdr(skb);
	unsigned int header_len = iph->ihl * 4, len = ntohs(iph->tot_len);
	int verdict;

	if (iph->version != 4 || header_len < sizeof(*iph) || !pskb_may_pull(skb, header_len))
		return TEPLANE_DROP_BAD_HEADER;
	iph = ip_hdr(skb);
	if (ip_fast_csum(iph, iph->ihl))
		return TEPLANE_DROP_BAD_CHECKSUM;
	if (len < header_len && (len || !skb_is_gso(skb)))
		return TEPLANE_DROP_BAD_HEADER;
	if (te_ipv4_is_martian(iph->saddr) || (in && te_ipv4_is_spoofed(in, skb)) ||
	    (te_ipv4_is_martian(iph->daddr) && !te_ipv4_is_wide_group(iph->daddr)))
		return TEPLANE_DROP_MARTIAN;

	verdict = te_skb_trim(skb, len, !len);
	if (verdict)
		return verdict;
	return skb_is_gso(skb) ? te_skb_check_gso(skb, header_len) : TE_OK;
}

/* Milliseconds since midnight UT (RFC 791, 3.1). */
static __be32 te_ipv4_timestamp(void)
{
	u32 ms;

	div_u64_rem(ktime_to_ms(ktime_get_real()), 24 * 60 * 60 * MSEC_PER_SEC, &ms);
	return htonl(ms);
}

/* Record Route and Timestamp. The kernel's parser checks them, and makes room
 * for an address. A source route that names this router went to the stack.
 */
int te_ipv4_options(struct sk_buff *skb, const struct net_device *out)
{
	struct iphdr *iph = ip_hdr(skb);
	struct ip_options opt = { .optlen = iph->ihl * 4 - sizeof(*iph) };
	u8 received[MAX_IPOPTLEN], *header = skb->data, *option;
	__be32 addr, info = 0;
	int err;

	memcpy(received, header + sizeof(*iph), opt.optlen);
	err = __ip_options_compile(dev_net(out), &opt, skb, &info);
	if (err || opt.is_strictroute) {
		/* A strict route has gone astray if it gets here (5.2.2). */
		te_skb_cb(skb)->icmp_info = err ? ntohl(info) >> 24 : offsetof(struct iphdr, daddr);
		memcpy(header + sizeof(*iph), received, opt.optlen);
		return TEPLANE_DROP_BAD_OPTION;
	}

	addr = inet_select_addr(out, 0, RT_SCOPE_UNIVERSE);
	if (opt.rr_needaddr) {
		option = header + opt.rr;
		memcpy(option + option[IPOPT_OFFSET] - 5, &addr, sizeof(addr));
	}
	if (opt.ts_needaddr) {
		__be32 stamp[2] = { addr, te_ipv4_timestamp() };

		option = header + opt.ts;
		memcpy(option + option[IPOPT_OFFSET] - 9, stamp, sizeof(stamp));
	}
	ip_send_check(iph);
	return TE_OK;
}
