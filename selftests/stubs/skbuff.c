// SPDX-License-Identifier: GPL-2.0
/* AddressSanitizer sees the first byte past the linear part. Whatever may move the head does
 * move it, and leaves no more room than was asked for. A write that a clone could see is found
 * when the head is let go.
 */
#include <linux/skbuff.h>
#include <sanitizer/asan_interface.h>

struct skb_heap skb_heap;

static unsigned int skb_tail(const struct sk_buff *skb)
{
	return skb_headroom(skb) + skb_headlen(skb);
}

static void skb_guard_tail(const struct sk_buff *skb)
{
	ASAN_UNPOISON_MEMORY_REGION(skb->head, skb_tail(skb));
	ASAN_POISON_MEMORY_REGION(skb->head + skb_tail(skb), skb->end - skb_tail(skb));
}

static u8 *skb_alloc_head(unsigned int size)
{
	if (skb_heap.fail_in && !--skb_heap.fail_in)
		return NULL;
	return memset(malloc(size), skb_heap.junk, size);
}

static void skb_free_head(struct sk_buff *skb)
{
	bool clone_is_intact;

	ASAN_UNPOISON_MEMORY_REGION(skb->head, skb->end);
	clone_is_intact = !skb->clone || !memcmp(skb->clone, skb->head, skb->end);
	CHECK(clone_is_intact);
	free(skb->clone);
	skb->clone = NULL;
	free(skb->head);
}

static int skb_move_head(struct sk_buff *skb, unsigned int more_before, unsigned int more_after)
{
	unsigned int size = more_before + skb_tail(skb) + more_after;
	unsigned int headroom = more_before + skb_headroom(skb);
	u8 *head = skb_alloc_head(size);

	if (!head)
		return -ENOMEM;
	memcpy(head + more_before, skb->head, skb_tail(skb));
	skb_free_head(skb);
	skb->head = head;
	skb->data = head + headroom;
	skb->end = size;
	skb->mac_header += more_before;
	skb->network_header += more_before;
	skb->transport_header += more_before;
	skb->inner_network_header += more_before;
	skb->csum_start += more_before;
	return 0;
}

struct sk_buff *alloc_skb(unsigned int size, int flags)
{
	u8 *head = skb_alloc_head(size);
	struct sk_buff *skb;

	if (!head)
		return NULL;
	skb = malloc(sizeof(*skb));
	*skb = (struct sk_buff){ .head = head, .data = head, .end = size };
	skb_guard_tail(skb);
	skb_heap.live++;
	return skb;
}

/* Of the @len bytes, the first @linear are in the head. */
struct sk_buff *skb_make(const u8 *bytes, unsigned int len, unsigned int headroom,
			 unsigned int linear, bool cloned)
{
	struct sk_buff *skb = alloc_skb(headroom + linear, GFP_ATOMIC);

	skb_reserve(skb, headroom);
	memcpy(skb_put(skb, linear), bytes, linear);
	skb->len = len;
	skb->data_len = len - linear;
	if (skb->data_len)
		skb->paged = memcpy(malloc(skb->data_len), bytes + linear, skb->data_len);
	if (cloned)
		skb->clone = memcpy(malloc(skb->end), skb->head, skb->end);
	return skb;
}

void kfree_skb(struct sk_buff *skb)
{
	if (!skb)
		return;
	skb_free_head(skb);
	free(skb->paged);
	free(skb);
	skb_heap.live--;
}

void kfree_skb_list(struct sk_buff *first)
{
	struct sk_buff *skb, *next;

	skb_list_walk_safe(first, skb, next)
		kfree_skb(skb);
}

void skb_reserve(struct sk_buff *skb, unsigned int len)
{
	CHECK(!skb->len && len <= skb->end - skb_tail(skb));
	skb->data += len;
	skb_guard_tail(skb);
}

void *skb_put(struct sk_buff *skb, unsigned int len)
{
	CHECK(!skb->data_len && len <= skb->end - skb_tail(skb));
	skb->len += len;
	skb_guard_tail(skb);
	return skb->data + skb->len - len;
}

void *skb_push(struct sk_buff *skb, unsigned int len)
{
	CHECK(len <= skb_headroom(skb));
	skb->len += len;
	return skb->data -= len;
}

void *__skb_pull(struct sk_buff *skb, unsigned int len)
{
	CHECK(len <= skb_headlen(skb));
	skb->len -= len;
	return skb->data += len;
}

void __skb_trim(struct sk_buff *skb, unsigned int len)
{
	CHECK(!skb->data_len && len <= skb->len);
	skb->len = len;
	skb_guard_tail(skb);
}

int pskb_trim_rcsum(struct sk_buff *skb, unsigned int len)
{
	unsigned int linear = min(len, skb_headlen(skb));

	if (len >= skb->len)
		return 0;
	if (skb->ip_summed == CHECKSUM_PARTIAL && skb_checksum_start_offset(skb) + 2 > (int)linear)
		return -EINVAL;
	if (skb->data_len && skb_cow(skb, 0))
		return -ENOMEM;
	skb->len = len;
	skb->data_len = len - linear;
	skb_guard_tail(skb);
	return 0;
}

int __skb_put_padto(struct sk_buff *skb, unsigned int len, bool free_on_error)
{
	unsigned int more = len - skb->len;

	CHECK(!free_on_error);
	if (len <= skb->len)
		return 0;
	if (skb_linearize(skb) || skb_move_head(skb, 0, more))
		return -ENOMEM;
	skb_put_zero(skb, more);
	return 0;
}

bool pskb_may_pull(struct sk_buff *skb, unsigned int len)
{
	unsigned int more = len - skb_headlen(skb);

	if (len <= skb_headlen(skb))
		return true;
	if (len > skb->len || skb_move_head(skb, 0, more))
		return false;
	memcpy(skb->data + skb_headlen(skb), skb->paged, more);
	skb->data_len -= more;
	memmove(skb->paged, skb->paged + more, skb->data_len);
	return true;
}

int skb_cow(struct sk_buff *skb, unsigned int headroom)
{
	unsigned int more = headroom - min(headroom, skb_headroom(skb));

	return more || skb_cloned(skb) ? skb_move_head(skb, more, 0) : 0;
}

int skb_copy_bits(const struct sk_buff *skb, int offset, void *to, int len)
{
	int headlen = skb_headlen(skb), linear;

	CHECK(offset >= 0 && len >= 0);
	if (offset > (int)skb->len - len)
		return -EFAULT;
	linear = clamp_t(int, headlen - offset, 0, len);
	if (linear)
		memcpy(to, skb->data + offset, linear);
	if (linear < len)
		memcpy(to + linear, skb->paged + (offset + linear - headlen), len - linear);
	return 0;
}

void *skb_header_pointer(const struct sk_buff *skb, int offset, int len, void *buffer)
{
	if (offset >= 0 && len <= (int)skb_headlen(skb) - offset)
		return skb->data + offset;
	return skb_copy_bits(skb, offset, buffer, len) ? NULL : buffer;
}
