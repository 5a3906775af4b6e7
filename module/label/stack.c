// SPDX-License-Identifier: GPL-2.0
#include "stack.h"

#define TE_HBH_MAX_LEN 2048

static unsigned int te_stack_size(unsigned int count)
{
	return count ? round_up(sizeof(struct te_stack_header) + count * sizeof(u32), 8) : 0;
}

/* Where the header is shared, our option ends over the first two bytes of the sender's. */
static unsigned int te_stack_span(const struct te_stack *stack)
{
	return stack->size + (stack->senders ? sizeof(struct ipv6_opt_hdr) : 0);
}

/* Fills te_stack_span() bytes, which are not 0. */
static void te_stack_encode(const struct te_stack *stack, struct te_stack_header *header)
{
	unsigned int i, count = stack->count;

	header->next = stack->next;
	header->header_len = (stack->size + stack->senders) / 8 - 1;
	if (!count)
		return;
	header->option = TEPLANE_STACK_OPTION;
	header->option_len = stack->senders ? stack->size - 2 : count * sizeof(u32);
	for (i = 0; i < count; i++)
		header->words[i] = htonl(stack->words[i]);
	if (count % 2 == 0)
		header->words[count] = htonl(stack->senders ? 0 : TE_STACK_PADN);
	if (stack->senders)
		*(u16 *)((u8 *)header + stack->size) = 0;
}

/* How many words the lengths and the padding say that there are, or 0 if they are wrong. */
static unsigned int te_stack_count(const struct te_stack *stack,
				   const struct te_stack_header *header)
{
	unsigned int room = (stack->size - sizeof(*header)) / sizeof(u32);
	u32 last = ntohl(header->words[room - 1]);

	if (stack->senders) {
		if (header->option_len != stack->size - 2 || *(u16 *)((u8 *)header + stack->size))
			return 0;
		return room - !last;
	}
	if (header->option_len == room * sizeof(u32))
		return room;
	room--;
	return header->option_len == room * sizeof(u32) && last == TE_STACK_PADN ? room : 0;
}

static bool te_stack_decode(struct te_stack *stack, const struct te_stack_header *header)
{
	unsigned int i, count = te_stack_count(stack, header);
	u32 first = ntohl(header->words[0]);

	if (!count || count - (first & TEPLANE_WORD_SENDER) >= TEPLANE_MAX_DEPTH)
		return false;
	/* A pop would make the second hop-by-hop header the stack, and nobody has read that one. */
	if (stack->next == NEXTHDR_HOP && !stack->senders)
		return false;
	for (i = 0; i < count; i++) {
		u32 word = ntohl(header->words[i]);

		if (!word || word & (TEPLANE_WORD_RESERVED | (i ? TEPLANE_WORD_SENDER : 0)))
			return false;
		stack->words[i] = word;
	}
	stack->count = count;
	return first != TEPLANE_WORD_ONWARD || (stack->next == IPPROTO_ICMPV6 && !stack->senders);
}

bool te_stack_leads_options(const struct sk_buff *skb)
{
	unsigned int offset = sizeof(struct ipv6hdr) + offsetof(struct te_stack_header, option);
	u8 option;

	return !skb_copy_bits(skb, offset, &option, sizeof(option)) &&
	       option == TEPLANE_STACK_OPTION;
}

/* Reads the stack, perhaps empty, of the IPv6 packet at @offset. The packet may be cut short,
 * as an error's quote is.
 */
int te_stack_read(const struct sk_buff *skb, unsigned int offset, struct te_stack *stack)
{
	u32 buffer[TE_STACK_MAX_SIZE / sizeof(u32) + 1];
	const struct te_stack_header *header;
	unsigned int payload, len, size;
	const struct ipv6hdr *ip6h;

	ip6h = skb_header_pointer(skb, offset, offsetof(struct ipv6hdr, saddr), buffer);
	if (!ip6h || skb->len < offset + sizeof(*ip6h))
		return TEPLANE_DROP_BAD_HEADER;
	*stack = (struct te_stack){ .next = ip6h->nexthdr };
	if (stack->next != NEXTHDR_HOP)
		return TE_OK;
	payload = ntohs(ip6h->payload_len);

	offset += sizeof(*ip6h);
	header = skb_header_pointer(skb, offset, sizeof(struct te_short_stack), buffer);
	if (!header)
		return TEPLANE_DROP_BAD_STACK;
	len = (header->header_len + 1) * 8;
	size = header->option == TEPLANE_STACK_OPTION ? round_up(header->option_len + 2, 8) : 0;
	/* A super-packet of over 64 KiB states no length. */
	if (size > TE_STACK_MAX_SIZE || size > len || (payload && len > payload))
		return TEPLANE_DROP_BAD_STACK;
	stack->next = header->next;
	stack->size = size;
	stack->senders = len - size;
	if (!size)
		return TE_OK;

	header = skb_header_pointer(skb, offset, te_stack_span(stack), buffer);
	return header && te_stack_decode(stack, header) ? TE_OK : TEPLANE_DROP_BAD_STACK;
}

int te_stack_check(const struct sk_buff *skb)
{
	struct te_stack stack;

	return te_stack_read(skb, 0, &stack);
}

/* Puts back a stack that was read from @skb, with the words that it has now. The IPv6 header
 * is left writable.
 */
int te_stack_write(struct sk_buff *skb, struct te_stack *stack)
{
	unsigned int size = te_stack_size(stack->count);
	int grow = size - stack->size;
	struct ipv6hdr *ip6h;
	bool unstated;

	if (!pskb_may_pull(skb, sizeof(*ip6h) + te_stack_span(stack)) ||
	    skb_cow(skb, ETH_HLEN + max(grow, 0)))
		return TEPLANE_DROP_NO_MEMORY;
	if (size + stack->senders > TE_HBH_MAX_LEN ||
	    ntohs(te_ipv6_header(skb)->payload_len) + grow > IPV6_MAXPLEN)
		return TEPLANE_DROP_TOO_LONG;
	if (te_skb_sums_before(skb, sizeof(*ip6h) + stack->size))
		return TEPLANE_DROP_BAD_OFFLOAD;

	/* Newer kernels' GRO merges past 64 KiB even with a stack. Such a length stays unstated. */
	unstated = stack->size && !te_ipv6_header(skb)->payload_len;
	ip6h = te_stack_make_room(skb, grow);
	if (unstated)
		ip6h->payload_len = 0;
	stack->size = size;
	ip6h->nexthdr = te_stack_span(stack) ? NEXTHDR_HOP : stack->next;
	if (te_stack_span(stack))
		te_stack_encode(stack, (struct te_stack_header *)(ip6h + 1));
	return TE_OK;
}

/* Takes all labels off a packet, and gives it the sender's. @stack is what it had. */
int te_stack_strip(struct sk_buff *skb, struct te_stack *stack)
{
	int verdict = te_stack_read(skb, 0, stack);
	struct te_stack empty;

	if (verdict)
		return verdict;
	empty = *stack;
	empty.count = 0;
	verdict = te_stack_write(skb, &empty);
	if (verdict)
		return verdict;
	te_ipv6_set_label(skb, te_stack_has_sender(stack) ? te_word_label(stack->words[0]) : 0);
	return TE_OK;
}
