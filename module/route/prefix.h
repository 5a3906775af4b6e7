/* SPDX-License-Identifier: GPL-2.0 */
/* Addresses as 128-bit numbers, so that one table serves both families. An
 * IPv4 address takes the top 32 bits.
 */
#ifndef _TE_ROUTE_PREFIX_H
#define _TE_ROUTE_PREFIX_H

#include <linux/bitops.h>
#include <linux/in6.h>
#include <linux/types.h>

enum te_family {
	TE_IPV4,
	TE_IPV6,
	TE_FAMILIES
};

/* Packed, so that a prefix takes 20 bytes and a route one cache line. */
struct te_addr {
	u64 hi;
	u64 lo;
} __packed __aligned(4);

/* The bits after @len are zero. */
struct te_prefix {
	struct te_addr addr;
	u8 len;
};

static inline unsigned int te_family_bits(enum te_family family)
{
	return family == TE_IPV4 ? 32 : 128;
}

static inline struct te_addr te_addr_from_ipv4(__be32 addr)
{
	return (struct te_addr){ .hi = (u64)ntohl(addr) << 32 };
}

static inline struct te_addr te_addr_from_ipv6(const struct in6_addr *addr)
{
	return (struct te_addr){ get_unaligned_be64(addr), get_unaligned_be64(&addr->s6_addr[8]) };
}

static inline struct in6_addr te_addr_to_ipv6(struct te_addr addr)
{
	struct in6_addr result;

	put_unaligned_be64(addr.hi, &result.s6_addr[0]);
	put_unaligned_be64(addr.lo, &result.s6_addr[8]);
	return result;
}

/* The number of leading bits that are the same. */
static inline unsigned int te_addr_common(struct te_addr a, struct te_addr b)
{
	return a.hi != b.hi ? 64 - fls64(a.hi ^ b.hi) : 128 - fls64(a.lo ^ b.lo);
}

static inline struct te_prefix te_prefix_make(struct te_addr addr, unsigned int len)
{
	if (len < 64)
		addr = (struct te_addr){ .hi = addr.hi & ~(U64_MAX >> len) };
	else if (len < 128)
		addr.lo &= ~(U64_MAX >> (len - 64));
	return (struct te_prefix){ addr, len };
}

/* The last address of @prefix. */
static inline struct te_addr te_prefix_last(const struct te_prefix *prefix)
{
	const struct te_addr ones = { U64_MAX, U64_MAX };
	struct te_addr mask = te_prefix_make(ones, prefix->len).addr;

	return (struct te_addr){ prefix->addr.hi | ~mask.hi, prefix->addr.lo | ~mask.lo };
}

static inline bool te_prefix_covers(const struct te_prefix *prefix, struct te_addr addr)
{
	return te_addr_common(prefix->addr, addr) >= prefix->len;
}

static inline bool te_prefix_contains(const struct te_prefix *outer, const struct te_prefix *inner)
{
	return outer->len <= inner->len && te_prefix_covers(outer, inner->addr);
}

/* Orders by address and then by length, so a prefix precedes those within it. */
static inline int te_prefix_cmp(const struct te_prefix *a, const struct te_prefix *b)
{
	if (a->addr.hi != b->addr.hi)
		return a->addr.hi < b->addr.hi ? -1 : 1;
	if (a->addr.lo != b->addr.lo)
		return a->addr.lo < b->addr.lo ? -1 : 1;
	return a->len - b->len;
}

#endif
