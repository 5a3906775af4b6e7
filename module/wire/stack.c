// SPDX-License-Identifier: GPL-2.0
/* The uncommon cases of a label stack: one that is not linear, and one that shares its
 * hop-by-hop header with options of the sender's.
 *
 * A shared header starts with our option, which is a multiple of 8 bytes long and ends in zeros.
 * So it covers the place where the sender's header had its first two bytes.
 */
#include "stack.h"

/* How much of the hop-by-hop header a push or a pop touches. */
static unsigned int te_stack_span(const struct te_stack *stack)
{
	return stack->size + (stack->shared ? sizeof(struct ipv6_opt_hdr) : 0);
}

static u16 *te_stack_last_zeros(const struct te_stack_header *header, unsigned int size)
{
	return (void *)header + size;
}

bool te_stack_is_first_option(const struct sk_buff *skb)
{
	unsigned int offset = sizeof(struct ipv6hdr) + offsetof(struct te_stack_header, option);
	u8 option;

	return !skb_copy_bits(skb, offset, &option, sizeof(option)) &&
	       option == TEPLANE_STACK_OPTION;
}

/* Validates a hop-by-hop header that has the sender's options, with or without a stack. */
static int te_stack_read_shared(const struct ipv6hdr *ip6h, unsigned int len,
				struct te_stack *stack)
{
	const struct te_stack_header *header = te_stack_header(ip6h);
	unsigned int header_len = ipv6_optlen((const struct ipv6_opt_hdr *)header);
	unsigned int size = header->option_len + sizeof(struct ipv6_opt_hdr), room;

	/* A GSO packet of over 64 KiB has length 0. */
	if (ip6h->payload_len && header_len > ntohs(ip6h->payload_len))
		return TEPLANE_DROP_BAD_STACK;
	*stack = (struct te_stack){ .next = header->next, .shared = header_len };
	if (header->option != TEPLANE_STACK_OPTION)
		return TE_OK;

	if (size % TE_STACK_STEP || size > TE_STACK_MAX_SIZE || size >= header_len)
		return TEPLANE_DROP_BAD_STACK;
	stack->size = size;
	stack->shared -= size;
	if (len < sizeof(*ip6h) + te_stack_span(stack) || *te_stack_last_zeros(header, size))
		return TEPLANE_DROP_BAD_STACK;
	/* After an even number of words, the padding fills one more. */
	room = header->option_len / sizeof(__be32);
	stack->count = room - !header->words[room - 1];
	if (!stack->count || stack->count > TEPLANE_MAX_DEPTH)
		return TEPLANE_DROP_BAD_STACK;
	return te_stack_read_words(ip6h, stack) ? TE_OK : TEPLANE_DROP_BAD_STACK;
}

void te_stack_write_shared(struct te_stack stack, struct ipv6hdr *ip6h)
{
	struct te_stack_header *header = te_stack_header(ip6h);

	header->next = stack.next;
	header->header_len = (stack.size + stack.shared) / 8 - 1;
	if (!stack.count)
		return;
	header->option = TEPLANE_STACK_OPTION;
	header->option_len = stack.size - sizeof(struct ipv6_opt_hdr);
	if (stack.count % 2 == 0)
		header->words[stack.count] = 0;
	*te_stack_last_zeros(header, stack.size) = 0;
}

/* Validates the stack, which may be empty, after the IPv6 header at @offset. The packet need not be
 * linear, and may be truncated, as in the quote of an ICMP error.
 */
int te_stack_read(const struct sk_buff *skb, unsigned int offset, struct te_stack *stack)
{
	struct {
		struct ipv6hdr ip6h;
		u8 options[TE_STACK_MAX_SIZE + sizeof(struct ipv6_opt_hdr)];
	} buffer __uninitialized;
	const struct ipv6hdr *ip6h;
	unsigned int len, count;

	if (skb->len < offset + sizeof(*ip6h))
		return TEPLANE_DROP_BAD_HEADER;
	len = min_t(unsigned int, skb->len - offset, sizeof(buffer));
	ip6h = skb_header_pointer(skb, offset, len, &buffer);
	if (!ip6h)
		return TEPLANE_DROP_BAD_HEADER;
	if (ip6h->payload_len)
		len = min_t(unsigned int, len, sizeof(*ip6h) + ntohs(ip6h->payload_len));

	*stack = (struct te_stack){ .next = ip6h->nexthdr };
	if (ip6h->nexthdr != NEXTHDR_HOP)
		return TE_OK;
	if (len < sizeof(*ip6h) + TE_STACK_STEP)
		return TEPLANE_DROP_BAD_STACK;
	count = te_stack_header(ip6h)->option_len / sizeof(__be32);
	if (!te_stack_is_alone(te_stack_header(ip6h), count))
		return te_stack_read_shared(ip6h, len, stack);
	return te_stack_read_alone(ip6h, len, count, stack) ? TE_OK : TEPLANE_DROP_BAD_STACK;
}

struct te_stack_result te_stack_pull_skb(struct sk_buff *skb)
{
	struct te_stack stack = {};
	int reason = te_stack_read(skb, 0, &stack);

	if (!reason && !pskb_may_pull(skb, sizeof(struct ipv6hdr) + te_stack_span(&stack)))
		reason = TEPLANE_DROP_NO_MEMORY;
	return (struct te_stack_result){ stack, reason };
}

/* Takes all labels off a packet with a parsed stack, and gives it back the sender's. */
int te_stack_strip(struct te_packet *pkt)
{
	int reason = te_packet_make_writable(pkt);
	__be32 word = 0;

	if (reason)
		return reason;
	while (pkt->stack.count)
		word = te_stack_pop(pkt);
	te_ipv6_set_label(te_ipv6_header(pkt->skb),
			  word & htonl(TEPLANE_WORD_SENDER) ? te_word_to_label(word) : 0);
	pkt->labelled = false;
	return TE_OK;
}
