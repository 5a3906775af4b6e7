/* SPDX-License-Identifier: GPL-2.0 */
/* A longest-prefix table: a path-compressed trie that takes six bits at a step.
 *
 * A node has 128 positions. The first 64 are its children, from the highest value
 * of its six bits down; a child is a node or, where one prefix is alone, that leaf.
 * The others hold the prefixes that end within the six bits, in heap order.
 * A bitmap says which positions have a slot, and a population count finds it.
 *
 * Steps start anew at bit 64, so that none straddles two words. Every node has
 * at least two entries, which bounds the memory.
 *
 * A leaf is a prefix inside one of the caller's objects, which the caller frees
 * after a grace period. Lookups run under RCU, and the rest under RTNL.
 */
#ifndef _TE_ROUTE_LPM_H
#define _TE_ROUTE_LPM_H

#include <linux/prefetch.h>
#include <linux/rcupdate.h>
#ifdef CONFIG_UML_X86
#include <asm/cpufeature.h>
#endif

#include "prefix.h"

#define TE_LPM_STEP	6
#define TE_LPM_FANOUT	64
#define TE_LPM_NODE_TAG	1UL

struct te_lpm {
	void __rcu *root;
};

struct te_lpm_node {
	/* Lookups read only prefix.len, which @rcu does not reach. */
	union {
		struct te_prefix prefix;
		struct rcu_head rcu;
	};
	u64 map[2];
	void __rcu *slots[];
};

static_assert(sizeof(struct rcu_head) <= offsetof(struct te_prefix, len));

/* For each value of the six bits, the inner positions that cover it. */
extern u64 te_lpm_covering[TE_LPM_FANOUT];

void te_lpm_init(void);
struct te_prefix *te_lpm_lookup(const struct te_lpm *lpm, struct te_addr addr);
struct te_prefix *te_lpm_lookup_within(const struct te_lpm *lpm, struct te_addr addr,
				       unsigned int max_len);
struct te_prefix *te_lpm_find(struct te_lpm *lpm, const struct te_prefix *prefix);
struct te_prefix *te_lpm_next(struct te_lpm *lpm, const struct te_prefix *after);
int te_lpm_insert(struct te_lpm *lpm, struct te_prefix *leaf);
void te_lpm_remove(struct te_lpm *lpm, const struct te_prefix *leaf);

/* On x86, hweight64() is one instruction. User-Mode Linux cannot patch that in, and so would count
 * the bits in software, in the middle of each step of a lookup.
 */
static inline unsigned long te_lpm_count_bits(u64 map)
{
#if defined(CONFIG_UML_X86) && defined(CONFIG_64BIT)
	if (likely(boot_cpu_has(X86_FEATURE_POPCNT))) {
		asm("popcnt %0, %0" : "+r" (map) : : "cc");
		return map;
	}
#endif
	return hweight64(map);
}

static inline bool te_lpm_is_empty(const struct te_lpm *lpm)
{
	return !rcu_access_pointer(lpm->root);
}

static inline bool te_lpm_is_node(const void *entry)
{
	return (unsigned long)entry & TE_LPM_NODE_TAG;
}

static inline struct te_lpm_node *te_lpm_node(void *entry)
{
	return entry - TE_LPM_NODE_TAG;
}

/* Here and below, @bits is a constant: how long the table's addresses can be. */
static inline unsigned int te_lpm_chunk(unsigned int start, struct te_addr addr, unsigned int bits)
{
	u64 word = bits <= 64 || start < 64 ? addr.hi : addr.lo;

	return word << (start % 64) >> (64 - TE_LPM_STEP);
}

/* @map's bits up to @bit, which becomes the top one. */
static inline u64 te_lpm_up_to(u64 map, unsigned int bit)
{
	return map << (63 - bit);
}

static inline unsigned int te_lpm_child(unsigned int chunk)
{
	return TE_LPM_FANOUT - 1 - chunk;
}

static inline bool te_lpm_has_child(const struct te_lpm_node *node, unsigned int bit)
{
	return (s64)te_lpm_up_to(node->map[0], bit) < 0;
}

static inline void __rcu **te_lpm_child_slot(struct te_lpm_node *node, unsigned int bit)
{
	return &node->slots[te_lpm_count_bits(te_lpm_up_to(node->map[0], bit)) - 1];
}

static inline void __rcu **te_lpm_inner_slot(struct te_lpm_node *node, unsigned int bit)
{
	return &node->slots[te_lpm_count_bits(node->map[0]) +
			    te_lpm_count_bits(te_lpm_up_to(node->map[1], bit)) - 1];
}

static inline bool te_lpm_matches(const struct te_prefix *leaf, struct te_addr addr,
				  unsigned int bits)
{
	if (bits < 64 || leaf->len < 64)
		return (leaf->addr.hi ^ addr.hi) <= U64_MAX >> leaf->len;
	if (leaf->addr.hi != addr.hi)
		return false;
	return leaf->addr.lo == addr.lo ||
	       (leaf->len < 128 && (leaf->addr.lo ^ addr.lo) <= U64_MAX >> (leaf->len - 64));
}

/* Sets *@leaf to the longest prefix that covers @addr, or NULL. The bits that a compressed path
 * skips are compared only at the leaves. So the last inner position that the walk has passed may
 * turn out not to cover @addr, or to be empty. Then this returns false, and the caller needs
 * te_lpm_lookup().
 */
static __always_inline bool te_lpm_try(const struct te_lpm *lpm, struct te_addr addr,
				       unsigned int bits, struct te_prefix **leaf)
{
	void *entry = rcu_dereference(lpm->root), *fallback = NULL;
	struct te_lpm_node *node;
	unsigned int chunk;

	while (te_lpm_is_node(entry)) {
		node = te_lpm_node(entry);
		/* IPv4's tables are dense, so the slot often lies in the node's second line. */
		if (bits == 32)
			prefetch(entry + L1_CACHE_BYTES);
		chunk = te_lpm_chunk(node->prefix.len, addr, bits);
		if (node->map[1] & te_lpm_covering[chunk])
			fallback = entry;
		if (!te_lpm_has_child(node, te_lpm_child(chunk)))
			goto inner;
		entry = rcu_dereference(*te_lpm_child_slot(node, te_lpm_child(chunk)));
	}
	*leaf = entry;
	if (likely(entry && te_lpm_matches(entry, addr, bits)))
		return true;
inner:
	*leaf = NULL;
	if (!fallback)
		return true;
	node = te_lpm_node(fallback);
	chunk = te_lpm_chunk(node->prefix.len, addr, bits);
	*leaf = rcu_dereference(*te_lpm_inner_slot(node, __fls(node->map[1] &
							       te_lpm_covering[chunk])));
	return likely(*leaf && te_lpm_matches(*leaf, addr, bits));
}

#endif
