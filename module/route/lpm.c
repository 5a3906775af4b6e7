// SPDX-License-Identifier: GPL-2.0
/* A node's bitmap never changes: a new position means a new copy of the node.
 * Removal only empties a slot, so it needs no memory and cannot fail.
 */
#include <linux/rtnetlink.h>
#include <linux/slab.h>

#include "lpm.h"
#include "lib/memory.h"

u64 te_lpm_covering[TE_LPM_FANOUT] __ro_after_init;

/* The position of the prefix made of the first @bits bits of @chunk. */
static unsigned int te_lpm_position_of(unsigned int chunk, unsigned int bits)
{
	if (bits == TE_LPM_STEP)
		return te_lpm_child(chunk);
	return TE_LPM_FANOUT + ((TE_LPM_FANOUT | chunk) >> (TE_LPM_STEP - bits));
}

void __init te_lpm_init(void)
{
	unsigned int chunk, bits;

	for (chunk = 0; chunk < TE_LPM_FANOUT; chunk++)
		for (bits = 0; bits < TE_LPM_STEP; bits++)
			te_lpm_covering[chunk] |= BIT_ULL(te_lpm_position_of(chunk, bits) % 64);
}

static const struct te_prefix *te_lpm_prefix(void *entry)
{
	return te_lpm_is_node(entry) ? &te_lpm_node(entry)->prefix : entry;
}

/* Where @prefix belongs in a node whose bits begin at @start. */
static unsigned int te_lpm_position(unsigned int start, const struct te_prefix *prefix)
{
	unsigned int end = min(start + TE_LPM_STEP, (start | 63) + 1);

	return te_lpm_position_of(te_lpm_chunk(start, prefix->addr, 128),
				  prefix->len >= end ? TE_LPM_STEP : prefix->len - start);
}

static unsigned int te_lpm_size(const struct te_lpm_node *node)
{
	return hweight64(node->map[0]) + hweight64(node->map[1]);
}

static void __rcu **te_lpm_slot(struct te_lpm_node *node, unsigned int pos)
{
	if (!(node->map[pos / 64] & BIT_ULL(pos % 64)))
		return NULL;
	return pos < 64 ? te_lpm_child_slot(node, pos) : te_lpm_inner_slot(node, pos % 64);
}

static void *te_lpm_entry(struct te_lpm_node *node, unsigned int pos)
{
	void __rcu **slot = te_lpm_slot(node, pos);

	return slot ? rtnl_dereference(*slot) : NULL;
}

static bool te_lpm_accepts(const struct te_prefix *leaf, struct te_addr addr, unsigned int max_len)
{
	return leaf && leaf->len <= max_len && te_lpm_matches(leaf, addr, 128);
}

static struct te_prefix *te_lpm_best_inner(struct te_lpm_node *node, struct te_addr addr,
					   unsigned int max_len)
{
	u64 inner = node->map[1] & te_lpm_covering[te_lpm_chunk(node->prefix.len, addr, 128)];

	while (inner) {
		unsigned int bit = fls64(inner) - 1;
		struct te_prefix *leaf = rcu_dereference(*te_lpm_inner_slot(node, bit));

		if (te_lpm_accepts(leaf, addr, max_len))
			return leaf;
		inner ^= BIT_ULL(bit);
	}
	return NULL;
}

/* The longest prefix of at most @max_len bits that covers @addr. */
struct te_prefix *te_lpm_lookup_within(const struct te_lpm *lpm, struct te_addr addr,
				       unsigned int max_len)
{
	void *entry = rcu_dereference(lpm->root);
	struct te_prefix *best = NULL;

	while (te_lpm_is_node(entry)) {
		struct te_lpm_node *node = te_lpm_node(entry);
		unsigned int chunk = te_lpm_chunk(node->prefix.len, addr, 128);

		best = te_lpm_best_inner(node, addr, max_len) ?: best;
		if (!te_lpm_has_child(node, te_lpm_child(chunk)))
			return best;
		entry = rcu_dereference(*te_lpm_child_slot(node, te_lpm_child(chunk)));
	}
	return te_lpm_accepts(entry, addr, max_len) ? entry : best;
}

struct te_prefix *te_lpm_lookup(const struct te_lpm *lpm, struct te_addr addr)
{
	struct te_prefix *leaf;

	return te_lpm_try(lpm, addr, 128, &leaf) ? leaf : te_lpm_lookup_within(lpm, addr, 128);
}

static bool te_lpm_is_above(void *entry, const struct te_prefix *prefix)
{
	return te_lpm_is_node(entry) && te_prefix_contains(te_lpm_prefix(entry), prefix);
}

/* The last slot on the path to @prefix. @parent gets the slot before that. */
static void __rcu **te_lpm_descend(struct te_lpm *lpm, const struct te_prefix *prefix,
				   void __rcu ***parent)
{
	void __rcu **link = &lpm->root;

	*parent = NULL;
	while (te_lpm_is_above(rtnl_dereference(*link), prefix)) {
		struct te_lpm_node *node = te_lpm_node(rtnl_dereference(*link));
		void __rcu **slot = te_lpm_slot(node, te_lpm_position(node->prefix.len, prefix));

		if (!slot)
			break;
		*parent = link;
		link = slot;
	}
	return link;
}

static bool te_lpm_is_leaf_for(void *entry, const struct te_prefix *prefix)
{
	return entry && !te_lpm_is_node(entry) && !te_prefix_cmp(entry, prefix);
}

struct te_prefix *te_lpm_find(struct te_lpm *lpm, const struct te_prefix *prefix)
{
	void __rcu **parent;
	void __rcu **link = te_lpm_descend(lpm, prefix, &parent);
	void *entry = rtnl_dereference(*link);

	return te_lpm_is_leaf_for(entry, prefix) ? entry : NULL;
}

/* The node's first entry in prefix order, or its first that follows @after. */
static void *te_lpm_first(struct te_lpm_node *node, const struct te_prefix *after)
{
	unsigned int chunk = after ? te_lpm_chunk(node->prefix.len, after->addr, 128) : 0;

	for (; chunk < TE_LPM_FANOUT; chunk++) {
		/* The prefixes that start at this chunk, shortest first. */
		unsigned int bits = TE_LPM_STEP - __ffs(TE_LPM_FANOUT | chunk);

		for (; bits <= TE_LPM_STEP; bits++) {
			void *entry = te_lpm_entry(node, te_lpm_position_of(chunk, bits));

			if (entry && (!after || te_prefix_cmp(te_lpm_prefix(entry), after) > 0))
				return entry;
		}
	}
	return NULL;
}

/* The leaf that follows @after, which need not be in the table. */
struct te_prefix *te_lpm_next(struct te_lpm *lpm, const struct te_prefix *after)
{
	void *entry = rtnl_dereference(lpm->root);
	void *next = NULL;

	if (entry && te_prefix_cmp(te_lpm_prefix(entry), after) > 0)
		next = entry;
	while (te_lpm_is_above(entry, after)) {
		struct te_lpm_node *node = te_lpm_node(entry);

		next = te_lpm_first(node, after) ?: next;
		entry = te_lpm_entry(node, te_lpm_position(node->prefix.len, after));
	}
	while (te_lpm_is_node(next))
		next = te_lpm_first(te_lpm_node(next), NULL);
	return next;
}

static struct te_lpm_node *te_lpm_alloc(struct te_prefix prefix, unsigned int slots)
{
	struct te_lpm_node *node = te_zalloc(struct_size(node, slots, slots));

	if (node)
		node->prefix = prefix;
	return node;
}

/* Adds an entry to a node that has room for it and that no reader sees yet. */
static void te_lpm_put(struct te_lpm_node *node, unsigned int pos, void *entry)
{
	void __rcu **end = &node->slots[te_lpm_size(node)];
	void __rcu **slot;

	node->map[pos / 64] |= BIT_ULL(pos % 64);
	slot = te_lpm_slot(node, pos);
	for (; end > slot; end--)
		end[0] = end[-1];
	RCU_INIT_POINTER(*slot, entry);
}

static void te_lpm_publish(void __rcu **link, struct te_lpm_node *node)
{
	rcu_assign_pointer(*link, (void *)node + TE_LPM_NODE_TAG);
}

/* Returns how many slots are in use, and in @any one of their entries. */
static unsigned int te_lpm_count(struct te_lpm_node *node, void **any)
{
	unsigned int i, size = te_lpm_size(node), used = 0;

	for (i = 0; i < size; i++) {
		void *entry = rtnl_dereference(node->slots[i]);

		if (entry) {
			*any = entry;
			used++;
		}
	}
	return used;
}

/* Replaces the node at @link by a copy with no empty slots, and with @leaf if given. */
static int te_lpm_repack(void __rcu **link, struct te_prefix *leaf)
{
	struct te_lpm_node *old = te_lpm_node(rtnl_dereference(*link));
	unsigned int word, from = 0, to = 0;
	struct te_lpm_node *node;
	void *entry;
	u64 map;

	node = te_lpm_alloc(old->prefix, te_lpm_count(old, &entry) + !!leaf);
	if (!node)
		return -ENOMEM;
	for (word = 0; word < ARRAY_SIZE(old->map); word++) {
		for (map = old->map[word]; map; map &= map - 1, from++) {
			if (!rcu_access_pointer(old->slots[from]))
				continue;
			node->map[word] |= map & -map;
			node->slots[to++] = old->slots[from];
		}
	}
	if (leaf)
		te_lpm_put(node, te_lpm_position(node->prefix.len, leaf), leaf);
	te_lpm_publish(link, node);
	kfree_rcu(old, rcu);
	return 0;
}

/* Puts a new node at @link, for the step at which the entry there and @leaf first differ. */
static int te_lpm_split(void __rcu **link, struct te_prefix *leaf)
{
	void *entry = rtnl_dereference(*link);
	const struct te_prefix *other = te_lpm_prefix(entry);
	unsigned int start = te_addr_common(leaf->addr, other->addr);
	struct te_lpm_node *node;

	start = min_t(unsigned int, start, min(leaf->len, other->len));
	start -= start % 64 % TE_LPM_STEP;
	node = te_lpm_alloc(te_prefix_make(leaf->addr, start), 2);
	if (!node)
		return -ENOMEM;
	te_lpm_put(node, te_lpm_position(start, other), entry);
	te_lpm_put(node, te_lpm_position(start, leaf), leaf);
	te_lpm_publish(link, node);
	return 0;
}

/* A leaf with the same prefix is replaced, and that cannot fail. */
int te_lpm_insert(struct te_lpm *lpm, struct te_prefix *leaf)
{
	void __rcu **parent;
	void __rcu **link = te_lpm_descend(lpm, leaf, &parent);
	void *entry = rtnl_dereference(*link);

	if (te_lpm_is_above(entry, leaf))
		return te_lpm_repack(link, leaf);
	if (entry && !te_lpm_is_leaf_for(entry, leaf))
		return te_lpm_split(link, leaf);
	rcu_assign_pointer(*link, leaf);
	return 0;
}

/* @leaf is in the table. */
void te_lpm_remove(struct te_lpm *lpm, const struct te_prefix *leaf)
{
	void __rcu **parent;
	void __rcu **link = te_lpm_descend(lpm, leaf, &parent);
	struct te_lpm_node *node;
	void *survivor = NULL;
	unsigned int used;

	RCU_INIT_POINTER(*link, NULL);
	if (!parent)
		return;

	node = te_lpm_node(rtnl_dereference(*parent));
	used = te_lpm_count(node, &survivor);
	if (used == 1) {
		rcu_assign_pointer(*parent, survivor);
		kfree_rcu(node, rcu);
	} else if (used <= te_lpm_size(node) / 4) {
		/* Compacting the node only saves memory, so a failure is ignored. */
		te_lpm_repack(parent, NULL);
	}
}
