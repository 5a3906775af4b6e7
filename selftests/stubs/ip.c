// SPDX-License-Identifier: GPL-2.0
#include <net/ip.h>

bool icmp_is_err(int type)
{
	return type == ICMP_DEST_UNREACH || type == ICMP_SOURCE_QUENCH || type == ICMP_REDIRECT ||
	       type == ICMP_TIME_EXCEEDED || type == ICMP_PARAMETERPROB;
}

void ip_send_check(struct iphdr *iph)
{
	iph->check = 0;
	iph->check = ip_fast_csum(iph, iph->ihl);
}

void ip_decrease_ttl(struct iphdr *iph)
{
	csum_replace2(&iph->check, htons(0x100), 0);
	iph->ttl--;
}

/* Moves the option's pointer past one entry. Returns 1, 0 if it is full, or -1 if it is bad. */
static int ip_option_reserve(u8 *option, unsigned int first, unsigned int entry)
{
	unsigned int len = option[IPOPT_OLEN];

	if (len < first - 1 || option[IPOPT_OFFSET] < first)
		return -1;
	if (option[IPOPT_OFFSET] > len)
		return 0;
	if (option[IPOPT_OFFSET] - 1 + entry > len)
		return -1;
	option[IPOPT_OFFSET] += entry;
	return 1;
}

static bool ip_option_note(struct ip_options *opt, u8 *option, unsigned int offset)
{
	int reserved = 0;

	if (*option == IPOPT_SSRR) {
		opt->is_strictroute = true;
	} else if (*option == IPOPT_RR) {
		reserved = opt->rr ? -1 : ip_option_reserve(option, 4, 4);
		opt->rr = offset;
		opt->rr_needaddr = reserved > 0;
	} else if (*option == IPOPT_TS) {
		bool addresses = option[IPOPT_OLEN] > 3 && (option[3] & 0xf) == IPOPT_TS_TSANDADDR;

		reserved = opt->ts ? -1 : ip_option_reserve(option, 5, addresses ? 8 : 4);
		opt->ts = offset;
		opt->ts_needaddr = addresses && reserved > 0;
	}
	return reserved >= 0;
}

/* Checks the lengths, and makes room for an address (RFC 791). It writes no timestamps. */
int __ip_options_compile(struct net *net, struct ip_options *opt, struct sk_buff *skb,
			 __be32 *info)
{
	unsigned int at = sizeof(struct iphdr), end = at + opt->optlen, len;
	u8 *header = skb_network_header(skb);

	for (; at < end && header[at] != IPOPT_END; at += len) {
		len = 1;
		if (header[at] == IPOPT_NOOP)
			continue;
		len = at + 1 < end ? header[at + IPOPT_OLEN] : 0;
		if (len < 2 || len > end - at || !ip_option_note(opt, header + at, at)) {
			*info = htonl(at << 24);
			return -EINVAL;
		}
	}
	return 0;
}

void ip_frag_init(struct sk_buff *skb, unsigned int header_len, unsigned int headroom,
		  unsigned int room, bool df, struct ip_frag_state *state)
{
	/* With less room, the kernel would make empty fragments for ever. */
	CHECK(!df && (int)room >= 8 && header_len <= skb_headlen(skb));
	*state = (struct ip_frag_state){ header_len, headroom, room, skb->len - header_len };
}

struct sk_buff *ip_frag_next(struct sk_buff *skb, struct ip_frag_state *state)
{
	unsigned int len = state->left <= state->room ? state->left : state->room / 8 * 8;
	unsigned int from = skb->len - state->left, field = ntohs(ip_hdr(skb)->frag_off);
	unsigned int offset = (field & IP_OFFSET) + (from - state->header_len) / 8;
	struct sk_buff *piece = alloc_skb(state->headroom + state->header_len + len, GFP_ATOMIC);
	struct iphdr *iph;

	if (!piece)
		return ERR_PTR(-ENOMEM);
	piece->protocol = skb->protocol;
	skb_reserve(piece, state->headroom);
	skb_reset_network_header(piece);
	iph = memcpy(skb_put(piece, state->header_len), skb->data, state->header_len);
	CHECK(offset <= IP_OFFSET && !skb_copy_bits(skb, from, skb_put(piece, len), len));
	state->left -= len;
	iph->tot_len = htons(piece->len);
	iph->frag_off = htons(offset | (state->left ? IP_MF : field & IP_MF));
	ip_send_check(iph);
	return piece;
}
