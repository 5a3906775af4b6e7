/* SPDX-License-Identifier: GPL-2.0 */
/* The Internet checksum (RFC 1071). */
#ifndef _TE_STUB_CHECKSUM_H
#define _TE_STUB_CHECKSUM_H

#include <linux/in6.h>
#include <linux/skbuff.h>

__wsum csum_add(__wsum a, __wsum b);
__sum16 csum_fold(__wsum sum);
__wsum csum_partial(const void *bytes, int len, __wsum sum);
void csum_replace2(__sum16 *check, __be16 from, __be16 to);
__sum16 csum_ipv6_magic(const struct in6_addr *src, const struct in6_addr *dst, u32 len, u8 proto,
			__wsum sum);
__wsum skb_checksum(const struct sk_buff *skb, int offset, int len, __wsum sum);
int skb_csum_hwoffload_help(struct sk_buff *skb, u64 features);

#define ip_compute_csum(bytes, len)	csum_fold(csum_partial(bytes, len, 0))
#define ip_fast_csum(iph, words)	ip_compute_csum(iph, (words) * 4)

#endif
