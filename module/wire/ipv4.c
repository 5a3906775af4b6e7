// SPDX-License-Identifier: GPL-2.0
#include <linux/inetdevice.h>
#include <linux/math64.h>
#include <net/route.h>

#include "ipv4.h"

const bool te_ipv4_special[256] = { [0] = true, [127] = true, [169] = true, [224 ... 255] = true };

/* Networks 0 and 127, classes D and E (5.3.7), and link-local addresses (RFC 3927, 2.7). */
bool te_ipv4_is_martian(__be32 addr)
{
	u8 network = ntohl(addr) >> 24;

	return !network || network == IN_LOOPBACKNET || network >= 224 ||
	       ipv4_is_linklocal_169(addr);
}

int te_ipv4_check_slow(struct sk_buff *skb)
{
	const struct iphdr *iph = ip_hdr(skb);
	unsigned int header_len = iph->ihl * 4, len = ntohs(iph->tot_len);
	int reason;

	if (iph->version != 4 || header_len < sizeof(*iph) || !pskb_may_pull(skb, header_len))
		return TEPLANE_DROP_BAD_HEADER;
	iph = ip_hdr(skb);
	if (ip_fast_csum(iph, iph->ihl))
		return TEPLANE_DROP_BAD_CHECKSUM;
	if (len < header_len && (len || !skb_is_gso(skb)))
		return TEPLANE_DROP_BAD_HEADER;
	if (te_ipv4_is_martian(iph->saddr) ||
	    (te_ipv4_is_martian(iph->daddr) && !te_ipv4_is_routable_group(iph->daddr)))
		return TEPLANE_DROP_MARTIAN;

	reason = te_skb_trim(skb, len, !len);
	if (reason)
		return reason;
	return skb_is_gso(skb) ? te_skb_check_gso(skb, header_len) : TE_OK;
}

/* Milliseconds since midnight UT (RFC 791, 3.1). */
static __be32 te_ipv4_timestamp(void)
{
	u32 ms;

	div_u64_rem(ktime_to_ms(ktime_get_real()), 24 * 60 * 60 * MSEC_PER_SEC, &ms);
	return htonl(ms);
}

/* Record Route and Timestamp. The kernel's parser checks the options, and advances their
 * pointers. A source route that names this router does not get here: it is the kernel's.
 */
int te_ipv4_update_options(struct sk_buff *skb, const struct net_device *out, u32 *pointer)
{
	struct iphdr *iph = ip_hdr(skb);
	struct ip_options opt = { .optlen = iph->ihl * 4 - sizeof(*iph) };
	u8 received[MAX_IPOPTLEN], *header = skb->data, *option;
	__be32 addr, info = 0;
	int err;

	memcpy(received, header + sizeof(*iph), opt.optlen);
	err = __ip_options_compile(dev_net(out), &opt, skb, &info);
	if (err || opt.is_strictroute) {
		/* A strict source route must name each router on its path (5.2.2). */
		*pointer = err ? ntohl(info) >> 24 : offsetof(struct iphdr, daddr);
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
