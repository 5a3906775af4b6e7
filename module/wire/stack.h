/* SPDX-License-Identifier: GPL-2.0 */
/* The label stack: the labels beneath the flow label, in a hop-by-hop option.
 * Documentation/label-format.md has the format.
 *
 * A stack is parsed once, into a struct te_stack. Pushes and pops then edit it in place.
 */
#ifndef _TE_WIRE_STACK_H
#define _TE_WIRE_STACK_H

#include <teplane_wire.h>

#include "ipv6.h"

#define TE_STACK_MAX_SIZE	24
/* The hop-by-hop header grows and shrinks by this many bytes. */
#define TE_STACK_STEP		8
#define TE_HOP_BY_HOP_MAX_LEN	2048

/* The PadN option that fills the header after an even number of words. */
#define TE_STACK_PADN		htonl(IPV6_TLV_PADN << 24 | 2 << 16)

/* A hop-by-hop header whose first option is the stack. */
struct te_stack_header {
	u8 next;
	u8 header_len;
	u8 option;
	u8 option_len;
	__be32 words[];			/* oldest first */
};

bool te_stack_is_first_option(const struct sk_buff *skb);
int te_stack_measure_shared(const struct ipv6hdr *ip6h, unsigned int len, struct te_stack *stack);
int te_stack_read(const struct sk_buff *skb, unsigned int offset, struct te_stack *stack);
int te_stack_pull(struct te_packet *pkt);
void te_stack_write_shared(const struct te_stack *stack, struct ipv6hdr *ip6h);
int te_stack_strip(struct te_packet *pkt);

static inline struct te_stack_header *te_stack_header(const struct ipv6hdr *ip6h)
{
	return (struct te_stack_header *)(ip6h + 1);
}

static inline __be32 te_label_to_word(__be32 label)
{
	return htonl(ntohl(label) << TEPLANE_WORD_SHIFT);
}

static inline __be32 te_word_to_label(__be32 word)
{
	return htonl(ntohl(word) >> TEPLANE_WORD_SHIFT);
}

/* How many of its words are labels of the domain. */
static inline unsigned int te_stack_depth(const struct te_stack *stack)
{
	return stack->count - stack->has_sender;
}

/* Whether the option is there, well formed or not. The IPv6 header is linear. */
static inline bool te_stack_is_present(const struct sk_buff *skb)
{
	return unlikely(te_ipv6_header(skb)->nexthdr == NEXTHDR_HOP) &&
	       te_stack_is_first_option(skb);
}

static inline bool te_stack_words_are_valid(const __be32 *words, const struct te_stack *stack)
{
	unsigned int i;

	if (te_stack_depth(stack) >= TEPLANE_MAX_DEPTH || words[0] & htonl(TEPLANE_WORD_RESERVED))
		return false;
	for (i = 1; i < stack->count; i++)
		if (!words[i] || words[i] & htonl(TEPLANE_WORD_RESERVED | TEPLANE_WORD_SENDER))
			return false;
	if (likely(words[0] & ~htonl(TEPLANE_WORD_SENDER)))
		return true;
	/* The only word with label 0 is the mark of an onward ICMPv6 error. */
	return stack->has_sender && stack->next == IPPROTO_ICMPV6 && !stack->shared;
}

/* Validates the stack after @ip6h, which may be empty, and fills in @result. @len bytes can be
 * read, from @ip6h on.
 */
static __always_inline int te_stack_decode(const struct ipv6hdr *ip6h, unsigned int len,
					   struct te_stack *result)
{
	const struct te_stack_header *header = te_stack_header(ip6h);
	struct te_stack stack = { .next = ip6h->nexthdr };

	if (stack.next != NEXTHDR_HOP) {
		*result = stack;
		return TE_OK;
	}
	if (unlikely(len < sizeof(*ip6h) + TE_STACK_STEP))
		return TEPLANE_DROP_BAD_STACK;

	stack.next = header->next;
	stack.count = header->option_len / sizeof(__be32);
	if (likely(header->option == TEPLANE_STACK_OPTION && header->header_len == stack.count / 2 &&
		   header->option_len % sizeof(__be32) == 0)) {
		/* The stack has the header to itself. If another hop-by-hop header followed, the
		 * last pop would uncover a stack that nobody has validated.
		 */
		stack.size = ipv6_optlen((const struct ipv6_opt_hdr *)header);
		if (unlikely(stack.count - 1U >= TEPLANE_MAX_DEPTH || stack.next == NEXTHDR_HOP ||
			     len < sizeof(*ip6h) + stack.size ||
			     (stack.count % 2 == 0 && header->words[stack.count] != TE_STACK_PADN)))
			return TEPLANE_DROP_BAD_STACK;
	} else {
		int reason = te_stack_measure_shared(ip6h, len, result);

		if (reason || !result->count)
			return reason;
		stack = *result;
	}

	stack.has_sender = header->words[0] & htonl(TEPLANE_WORD_SENDER);
	*result = stack;
	return te_stack_words_are_valid(header->words, &stack) ? TE_OK : TEPLANE_DROP_BAD_STACK;
}

/* Fills in pkt->stack, and makes the stack linear. The IPv6 header has been checked. */
static __always_inline int te_stack_parse(struct te_packet *pkt)
{
	if (likely(!te_stack_decode(te_ipv6_header(pkt->skb), skb_headlen(pkt->skb), &pkt->stack)))
		return TE_OK;
	return te_stack_pull(pkt);
}

static inline void te_move_word(u64 *to, const u64 *from, unsigned int index)
{
	put_unaligned(get_unaligned(from + index), to + index);
}

/* Makes the packet longer or shorter by TE_STACK_STEP. It moves the IPv6 header and the first
 * @kept bytes of the stack, and not what follows them, so offload offsets stay right.
 */
static __always_inline struct ipv6hdr *te_stack_resize(struct sk_buff *skb, int grow,
						       unsigned int kept)
{
	struct ipv6hdr *old = te_ipv6_header(skb), *new = (void *)old - grow;
	u8 nexthdr = old->nexthdr, hop_limit = old->hop_limit;
	u16 payload = ntohs(old->payload_len);
	const u64 *from = (const u64 *)old;
	__be32 first = *(__be32 *)old;
	u64 *to = (u64 *)new;

	/* memmove() would take longer than the rest of the operation. */
	if (grow > 0) {
		te_move_word(to, from, 1);
		te_move_word(to, from, 2);
		te_move_word(to, from, 3);
		te_move_word(to, from, 4);
		if (kept)
			te_move_word(to, from, 5);
		if (kept > TE_STACK_STEP)
			te_move_word(to, from, 6);
	} else {
		if (kept > TE_STACK_STEP)
			te_move_word(to, from, 6);
		if (kept)
			te_move_word(to, from, 5);
		te_move_word(to, from, 4);
		te_move_word(to, from, 3);
		te_move_word(to, from, 2);
		te_move_word(to, from, 1);
	}
	*(__be32 *)new = first;
	/* A GSO packet of over 64 KiB has length 0, and keeps that. It is never pushed on. */
	new->payload_len = htons(payload || grow > 0 ? payload + grow : 0);
	new->nexthdr = nexthdr;
	new->hop_limit = hop_limit;

	skb->data = (u8 *)new;
	skb->len += grow;
	skb->network_header -= grow;
	return new;
}

/* Writes everything of @stack but its words. */
static __always_inline void te_stack_write(const struct te_stack *stack, struct ipv6hdr *ip6h,
					   unsigned int count)
{
	struct te_stack_header *header = te_stack_header(ip6h);

	if (unlikely(stack->shared)) {
		te_stack_write_shared(stack, ip6h);
		return;
	}
	if (!count) {
		ip6h->nexthdr = stack->next;
		return;
	}
	*header = (struct te_stack_header){
		.next = stack->next,
		.header_len = count / 2,
		.option = TEPLANE_STACK_OPTION,
		.option_len = count * sizeof(__be32),
	};
	ip6h->nexthdr = NEXTHDR_HOP;
	if (count % 2 == 0)
		header->words[count] = TE_STACK_PADN;
}

/* Adds a word to a parsed stack in a writable packet. The caller has checked its depth. */
static __always_inline int te_stack_push(struct te_packet *pkt, __be32 word)
{
	struct ipv6hdr *ip6h = te_ipv6_header(pkt->skb);
	struct te_stack *stack = &pkt->stack;
	unsigned int count = stack->count;

	/* The third word takes the place of the padding. */
	if (count != 2) {
		unsigned int size = stack->size;

		if (unlikely(ntohs(ip6h->payload_len) > IPV6_MAXPLEN - TE_STACK_STEP ||
			     size + stack->shared > TE_HOP_BY_HOP_MAX_LEN - TE_STACK_STEP))
			return TEPLANE_DROP_TOO_LONG;
		if (unlikely(skb_headroom(pkt->skb) < ETH_HLEN + TE_STACK_STEP) &&
		    skb_cow(pkt->skb, ETH_HLEN + TE_STACK_MAX_SIZE))
			return TEPLANE_DROP_NO_MEMORY;
		ip6h = te_stack_resize(pkt->skb, TE_STACK_STEP, size);
		stack->size = size + TE_STACK_STEP;
	}
	if (!count)
		stack->has_sender = word & htonl(TEPLANE_WORD_SENDER);
	stack->count = count + 1;
	te_stack_header(ip6h)->words[count] = word;
	te_stack_write(stack, ip6h, count + 1);
	return TE_OK;
}

/* Removes the newest word from a parsed stack in a writable packet. Returns it, or 0 for none. */
static __always_inline __be32 te_stack_pop(struct te_packet *pkt)
{
	struct ipv6hdr *ip6h = te_ipv6_header(pkt->skb);
	struct te_stack *stack = &pkt->stack;
	unsigned int count = stack->count;
	__be32 word;

	if (!count--)
		return 0;
	word = te_stack_header(ip6h)->words[count];
	stack->count = count;
	if (!count) {
		stack->size = 0;
		stack->has_sender = false;
		te_stack_write(stack, te_stack_resize(pkt->skb, -TE_STACK_STEP, 0), 0);
		return word;
	}
	/* The third word gives its place back to the padding. */
	if (count != 2) {
		stack->size -= TE_STACK_STEP;
		ip6h = te_stack_resize(pkt->skb, -TE_STACK_STEP, stack->size);
	}
	te_stack_write(stack, ip6h, count);
	return word;
}

#endif
