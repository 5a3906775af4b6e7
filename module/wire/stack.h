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

struct te_stack_result {
	struct te_stack stack;
	u16 reason;			/* TE_OK, or why the packet is dropped */
};

bool te_stack_is_first_option(const struct sk_buff *skb);
int te_stack_read(const struct sk_buff *skb, unsigned int offset, struct te_stack *stack);
struct te_stack_result te_stack_pull_skb(struct sk_buff *skb);
void te_stack_write_shared(struct te_stack stack, struct ipv6hdr *ip6h);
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

/* Validates the words of a @stack whose layout is known. */
static __always_inline bool te_stack_read_words(const struct ipv6hdr *ip6h, struct te_stack *stack)
{
	const __be32 *words = te_stack_header(ip6h)->words;
	unsigned int i;

	stack->has_sender = words[0] & htonl(TEPLANE_WORD_SENDER);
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

/* True if the hop-by-hop @header has the lengths of a stack of @count words and no more. */
static inline bool te_stack_is_alone(const struct te_stack_header *header, unsigned int count)
{
	u32 expected = count / 2 << 16 | TEPLANE_STACK_OPTION << 8 | count * sizeof(__be32);

	/* Compares header_len, option and option_len at once. */
	return (*(const __be32 *)header & htonl(0xffffff)) == htonl(expected);
}

/* Validates a stack that te_stack_is_alone() has passed. @len bytes can be read, from @ip6h on. */
static __always_inline bool te_stack_read_alone(const struct ipv6hdr *ip6h, unsigned int len,
						unsigned int count, struct te_stack *stack)
{
	const struct te_stack_header *header = te_stack_header(ip6h);
	unsigned int size = (count / 2 + 1) * TE_STACK_STEP;

	/* If another hop-by-hop header followed, the last pop would uncover a stack that nobody
	 * has validated.
	 */
	if (unlikely(count - 1 >= TEPLANE_MAX_DEPTH || header->next == NEXTHDR_HOP ||
		     len < sizeof(*ip6h) + size ||
		     (count % 2 == 0 && header->words[count] != TE_STACK_PADN)))
		return false;
	*stack = (struct te_stack){ .count = count, .size = size, .next = header->next };
	return te_stack_read_words(ip6h, stack);
}

/* te_stack_parse() for most packets. False if the stack is invalid, is not linear, or shares its
 * header with other options.
 */
static __always_inline bool te_stack_parse_plain(struct te_packet *pkt)
{
	const struct ipv6hdr *ip6h = te_ipv6_header(pkt->skb);
	const struct te_stack_header *header = te_stack_header(ip6h);
	unsigned int len = skb_headlen(pkt->skb), count;

	if (ip6h->nexthdr != NEXTHDR_HOP) {
		pkt->stack = (struct te_stack){ .next = ip6h->nexthdr };
		return true;
	}
	if (unlikely(len < sizeof(*ip6h) + TE_STACK_STEP))
		return false;
	/* Most stacks hold only the sender's label. A constant count folds most checks away. */
	if (likely(te_stack_is_alone(header, 1)))
		return te_stack_read_alone(ip6h, len, 1, &pkt->stack);
	count = header->option_len / sizeof(__be32);
	return te_stack_is_alone(header, count) &&
	       te_stack_read_alone(ip6h, len, count, &pkt->stack);
}

/* te_stack_parse() for any packet, also one whose IPv6 header is unchecked. */
static __always_inline int te_stack_pull(struct te_packet *pkt)
{
	struct te_stack_result result = te_stack_pull_skb(pkt->skb);

	pkt->stack = result.stack;
	return result.reason;
}

/* Fills in pkt->stack, and makes the stack linear. The IPv6 header has been checked. */
static inline int te_stack_parse(struct te_packet *pkt)
{
	return likely(te_stack_parse_plain(pkt)) ? TE_OK : te_stack_pull(pkt);
}

static inline void te_move_word(u64 *to, const u64 *from, unsigned int index)
{
	put_unaligned(get_unaligned(from + index), to + index);
}

/* Makes the packet longer or shorter by TE_STACK_STEP. It moves the IPv6 header and the first
 * @kept bytes of the stack, and not what follows them, so offload offsets stay right.
 */
static __always_inline struct ipv6hdr *te_stack_resize(struct te_packet *pkt, int grow,
						       unsigned int kept)
{
	struct sk_buff *skb = pkt->skb;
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
	new->payload_len = unlikely(pkt->gso && !payload) ? 0 : htons(payload + grow);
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
		te_stack_write_shared(*stack, ip6h);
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
		ip6h = te_stack_resize(pkt, TE_STACK_STEP, size);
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

	if (likely(count == 1)) {
		word = te_stack_header(ip6h)->words[0];
		stack->count = 0;
		stack->size = 0;
		stack->has_sender = false;
		te_stack_write(stack, te_stack_resize(pkt, -TE_STACK_STEP, 0), 0);
		return word;
	}
	if (!count--)
		return 0;
	word = te_stack_header(ip6h)->words[count];
	stack->count = count;
	/* The third word gives its place back to the padding. */
	if (count != 2) {
		stack->size -= TE_STACK_STEP;
		ip6h = te_stack_resize(pkt, -TE_STACK_STEP, stack->size);
	}
	te_stack_write(stack, ip6h, count);
	return word;
}

#endif
