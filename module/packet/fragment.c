// SPDX-License-Identifier: GPL-2.0
/* ip_do_fragment() needs a kernel route, but its parts do not.
 *
 * Inside tunnels it is still the IPv4 packet that is cut, and each piece gets the outer headers.
 * So no head has to learn its tunnel's MTU, and no tail has to reassemble.
 */
#include <net/ip.h>

#include "drop.h"
#include "fragment.h"
#include "ipv4.h"
#include "label/gpt.h"
#include "neighbour/resolve.h"

/* Only the first fragment has the options that are not marked as copied (RFC 791). */
static void te_fragment_blank_options(struct iphdr *iph, unsigned int header_len)
{
	u8 *option = (u8 *)(iph + 1), *end = (u8 *)iph + header_len;

	while (end - option > 1 && *option != IPOPT_END) {
		unsigned int len = *option == IPOPT_NOOP ? 1 : option[IPOPT_OLEN];

		if (!len || len > end - option)
			return;
		if (!IPOPT_COPIED(*option))
			memset(option, IPOPT_NOOP, len);
		option += len;
	}
}

static int te_fragment_check(struct sk_buff *skb, unsigned int mtu)
{
	unsigned int offset = (ntohs(ip_hdr(skb)->frag_off) & IP_OFFSET) * 8;
	int header_len = ip_hdrlen(skb);

	if (mtu < header_len + 8 || offset + skb->len > IP_MAX_MTU)
		return TEPLANE_DROP_BAD_HEADER;
	/* No device can finish a checksum that spans fragments. */
	if (skb->ip_summed == CHECKSUM_PARTIAL &&
	    (skb_checksum_start_offset(skb) < header_len || skb_csum_hwoffload_help(skb, 0)))
		return TEPLANE_DROP_BAD_OFFLOAD;
	return TE_OK;
}

/* @outer is the @outer_len bytes that have been pulled off @skb. */
static int te_fragment_send(struct te_gateway *gateway, struct sk_buff *skb, unsigned int mtu,
			    const u8 *outer, unsigned int outer_len)
{
	unsigned int header_len = ip_hdrlen(skb);
	struct ip_frag_state state;

	ip_frag_init(skb, header_len, LL_RESERVED_SPACE(gateway->port->dev) + outer_len,
		     mtu - header_len, false, &state);
	while (state.left) {
		struct sk_buff *fragment = ip_frag_next(skb, &state);

		if (IS_ERR(fragment))
			return TEPLANE_DROP_NO_MEMORY;
		memcpy(__skb_push(fragment, outer_len), outer, outer_len);
		skb_reset_network_header(fragment);
		te_gpt_set_lengths(fragment, outer_len);
		te_resolve_transmit(gateway, fragment, te_amount_of(fragment));
		te_fragment_blank_options(ip_hdr(skb), header_len);
	}
	return TE_OK;
}

static int te_fragment_inner(struct te_gateway *gateway, struct sk_buff *skb, unsigned int mtu)
{
	struct te_inner inner = te_inner_of(skb, te_skb_is_ipv6(skb));
	int verdict = TE_OK;

	if (inner.ipv6 || mtu < inner.offset)
		return TEPLANE_DROP_TOO_BIG;
	if (inner.offset) {
		if (!pskb_may_pull(skb, inner.offset + sizeof(struct iphdr)))
			return TEPLANE_DROP_NO_MEMORY;
		__skb_pull(skb, inner.offset);
		skb_reset_network_header(skb);
		verdict = te_ipv4_check_fully(NULL, skb);
		mtu -= inner.offset;
	}
	verdict = verdict ?: te_fragment_check(skb, mtu);
	return verdict ?:
	       te_fragment_send(gateway, skb, mtu, skb->data - inner.offset, inner.offset);
}

static void te_fragment_one(struct te_gateway *gateway, struct sk_buff *skb, unsigned int mtu)
{
	int verdict;

	if (skb->len <= mtu) {
		te_resolve_transmit(gateway, skb, te_amount_of(skb));
		return;
	}
	verdict = te_fragment_inner(gateway, skb, mtu);
	if (verdict)
		te_drop_quietly(gateway->port->te, skb, verdict);
	else
		consume_skb(skb);
}

bool te_may_fragment(const struct sk_buff *skb, bool labelled)
{
	struct te_inner inner = te_inner_of(skb, labelled);
	struct iphdr iph;

	return !inner.ipv6 && !skb_copy_bits(skb, inner.offset, &iph, sizeof(iph)) &&
	       !(iph.frag_off & htons(IP_DF));
}

/* Consumes @skb, whose header is writable. */
void te_fragment(struct te_gateway *gateway, struct sk_buff *skb, unsigned int mtu)
{
	unsigned int headroom = LL_RESERVED_SPACE(gateway->port->dev);
	struct te_device *te = gateway->port->te;
	struct sk_buff *segments, *next;

	/* ip_frag_next() has a BUG() for data that is in a device's memory. */
	if (!skb_frags_readable(skb)) {
		te_drop_quietly(te, skb, TEPLANE_DROP_BAD_OFFLOAD);
		return;
	}
	segments = skb_is_gso(skb) ? skb_gso_segment(skb, 0) : NULL;
	if (IS_ERR(segments)) {
		te_drop_quietly(te, skb, TEPLANE_DROP_BAD_OFFLOAD);
		return;
	}
	if (!segments) {
		te_fragment_one(gateway, skb, mtu);
		return;
	}

	consume_skb(skb);
	skb_list_walk_safe(segments, skb, next) {
		skb_mark_not_on_list(skb);
		if (skb_cow(skb, headroom))
			te_drop_quietly(te, skb, TEPLANE_DROP_NO_MEMORY);
		else
			te_fragment_one(gateway, skb, mtu);
	}
}
