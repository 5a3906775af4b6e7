// SPDX-License-Identifier: GPL-2.0
#include <net/checksum.h>

__wsum csum_add(__wsum a, __wsum b)
{
	u64 sum = (u64)a + b;

	return sum + (sum >> 32);
}

__sum16 csum_fold(__wsum sum)
{
	return ~(csum_add(sum, ror32(sum, 16)) >> 16);
}

__wsum csum_partial(const void *bytes, int len, __wsum sum)
{
	u32 last = 0;

	for (; len >= 4; bytes += 4, len -= 4)
		sum = csum_add(sum, *(const u32 *)bytes);
	memcpy(&last, bytes, len);
	return csum_add(sum, last);
}

void csum_replace2(__sum16 *check, __be16 from, __be16 to)
{
	*check = csum_fold((u16)~*check + (u16)~from + to);
}

__sum16 csum_ipv6_magic(const struct in6_addr *src, const struct in6_addr *dst, u32 len, u8 proto,
			__wsum sum)
{
	sum = csum_partial(src, sizeof(*src), csum_partial(dst, sizeof(*dst), sum));
	return csum_fold(csum_add(csum_add(sum, htonl(len)), htonl(proto)));
}

__wsum skb_checksum(const struct sk_buff *skb, int offset, int len, __wsum sum)
{
	u8 *bytes = malloc(len);

	CHECK(!skb_copy_bits(skb, offset, bytes, len));
	sum = csum_partial(bytes, len, sum);
	free(bytes);
	return sum;
}

/* The sum is written where it starts. The kernel warns if that is not in the head. */
int skb_csum_hwoffload_help(struct sk_buff *skb, u64 features)
{
	int at = skb_checksum_start_offset(skb);

	CHECK(!skb_is_gso(skb) && at >= 0 && at + sizeof(__sum16) <= skb_headlen(skb));
	if (skb_cow(skb, 0))
		return -ENOMEM;
	*(__sum16 *)(skb->data + at) = csum_fold(skb_checksum(skb, at, skb->len - at, 0));
	skb->ip_summed = CHECKSUM_NONE;
	return 0;
}
