/* SPDX-License-Identifier: GPL-2.0 */
/* The labels beneath the flow label, in their hop-by-hop option. */
#ifndef _TE_LABEL_STACK_H
#define _TE_LABEL_STACK_H

#include <teplane_wire.h>

#include "packet/ipv6.h"

struct te_stack {
	u32 words[TEPLANE_MAX_DEPTH];	/* oldest first */
	u8 count;
	u8 size;			/* the bytes that it adds to the packet now */
	u8 next;			/* what follows the hop-by-hop header, or would */
	u16 senders;			/* the length of the sender's own such header, or 0 */
};

#define TE_STACK_MAX_SIZE 24

/* After an even number of words, four more bytes fill the header. */
#define TE_STACK_PADN (IPV6_TLV_PADN << 24 | 2 << 16)

/* A hop-by-hop header that starts with the option. */
struct te_stack_header {
	u8 next;
	u8 header_len;
	u8 option;
	u8 option_len;
	__be32 words[];
};

/* One with one word and nothing else. */
struct te_short_stack {
	u8 next;
	u8 header_len;
	u8 option;
	u8 option_len;
	__be32 word;
};

bool te_stack_leads_options(const struct sk_buff *skb);
int te_stack_read(const struct sk_buff *skb, unsigned int offset, struct te_stack *stack);
int te_stack_write(struct sk_buff *skb, struct te_stack *stack);
int te_stack_check(const struct sk_buff *skb);
int te_stack_strip(struct sk_buff *skb, struct te_stack *stack);

static __always_inline u32 te_word_of(__be32 label)
{
	return ntohl(label) << TEPLANE_WORD_SHIFT;
}

static __always_inline __be32 te_word_label(u32 word)
{
	return htonl(word >> TEPLANE_WORD_SHIFT);
}

static inline bool te_stack_has_sender(const struct te_stack *stack)
{
	return stack->count && stack->words[0] & TEPLANE_WORD_SENDER;
}

/* How many of its words are the domain's. */
static inline unsigned int te_stack_depth(const struct te_stack *stack)
{
	return stack->count - te_stack_has_sender(stack);
}

/* Whether the option is there, well formed or not. The IPv6 header is linear. */
static __always_inline bool te_stack_is_present(const struct sk_buff *skb)
{
	return unlikely(te_ipv6_header(skb)->nexthdr == NEXTHDR_HOP) && te_stack_leads_options(skb);
}

/* Whether a packet that is on no path may leave by a core port, once its flow label is 0. */
static __always_inline int te_stack_check_unlabelled(const struct sk_buff *skb)
{
	if (te_stack_is_present(skb))
		return TEPLANE_DROP_FOREIGN_STACK;
	return te_skb_sums_before(skb, sizeof(struct ipv6hdr)) ? TEPLANE_DROP_BAD_OFFLOAD : TE_OK;
}

static __always_inline struct te_short_stack *te_short_stack(const struct sk_buff *skb)
{
	return (struct te_short_stack *)(te_ipv6_header(skb) + 1);
}

/* The usual stack: a sender's label alone. The packet has a hop-by-hop header. */
static __always_inline bool te_stack_is_short(const struct sk_buff *skb)
{
	const u64 pattern = (u64)TEPLANE_STACK_OPTION << 40 | 4ULL << 32 | TEPLANE_WORD_SENDER;
	const struct te_short_stack *header = te_short_stack(skb);

	return skb_headlen(skb) >= sizeof(struct ipv6hdr) + sizeof(*header) &&
	       (get_unaligned((__be64 *)header) & cpu_to_be64(0x00ffffff00000fffULL)) ==
	       cpu_to_be64(pattern) && header->word != htonl(TEPLANE_WORD_ONWARD) &&
	       header->next != NEXTHDR_HOP;
}

/* Opens a gap of @grow bytes after the IPv6 header, or closes one. The header is writable,
 * and has the headroom. What lies after the gap does not move, so offload offsets hold.
 */
static __always_inline struct ipv6hdr *te_stack_make_room(struct sk_buff *skb, int grow)
{
	/* In words, as the compiler would copy a struct by way of the stack. */
	const u64 *from = (const u64 *)skb->data;
	u64 *to = (u64 *)(skb->data - grow);
	u64 fields = get_unaligned(from), src_high = get_unaligned(from + 1);
	u64 src_low = get_unaligned(from + 2), dst_high = get_unaligned(from + 3);

	put_unaligned(get_unaligned(from + 4), to + 4);
	put_unaligned(dst_high, to + 3);
	put_unaligned(src_low, to + 2);
	put_unaligned(src_high, to + 1);
	put_unaligned(fields, to);
	be16_add_cpu(&((struct ipv6hdr *)to)->payload_len, grow);
	skb->data = (u8 *)to;
	skb->len += grow;
	skb->network_header -= grow;
	return (struct ipv6hdr *)to;
}

#endif
