/* SPDX-License-Identifier: GPL-2.0 */
/* The label table: an array in two levels, so that a lookup is the same two
 * loads however many labels there are. Lookups run under RCU, the rest under RTNL.
 */
#ifndef _TE_TABLE_LABEL_H
#define _TE_TABLE_LABEL_H

#include <linux/rtnetlink.h>
#include <linux/sizes.h>

#include "counters.h"
#include "target.h"

/* kmalloc() aligns a power of two to itself, so an entry's address tells its block's. */
#define TE_BLOCK_SIZE	SZ_4K
#define TE_BLOCK_LABELS	254
#define TE_LABEL_BLOCKS	(TEPLANE_MAX_LABEL / TE_BLOCK_LABELS + 1)

/* It is changed in place, and so keeps its counters. */
struct te_label {
	struct te_way way;
	u8 otherwise;			/* the action, while @way is empty */
	u8 owner;
	bool used;
};

struct te_label_block {
	struct te_label labels[TE_BLOCK_LABELS];
	struct te_traffic __percpu *traffic;	/* for each of them */
	unsigned int count;
	struct rcu_head rcu;
};

struct te_labels {
	struct te_label_block __rcu *blocks[TE_LABEL_BLOCKS];
};

typedef bool te_label_filter_t(const struct te_label *entry, void *arg);

struct te_label *te_labels_next(struct te_labels *labels, unsigned long *label);
int te_labels_set(struct te_labels *labels, u32 label, struct te_target target);
void te_labels_del(struct te_labels *labels, u32 label);
void te_labels_flush(struct te_labels *labels, te_label_filter_t *filter, void *arg);

#define te_labels_for_each_from(entry, labels, label) \
	for (; ((entry) = te_labels_next(labels, &(label))); (label)++)

static __always_inline struct te_label *te_labels_find(const struct te_labels *labels, u32 label)
{
	struct te_label_block *block;
	struct te_label *entry;

	block = rcu_dereference_rtnl(labels->blocks[label / TE_BLOCK_LABELS]);
	if (unlikely(!block))
		return NULL;
	entry = &block->labels[label % TE_BLOCK_LABELS];
	return likely(READ_ONCE(entry->used)) ? entry : NULL;
}

/* This does not read the entry, so that a packet waits for both at once. */
static __always_inline struct te_traffic __percpu *te_label_traffic(const struct te_label *entry)
{
	const struct te_label_block *block = (const void *)PTR_ALIGN_DOWN(entry, TE_BLOCK_SIZE);

	return block->traffic + (entry - block->labels);
}

static inline struct te_target te_label_target(const struct te_label *entry)
{
	u8 action = te_way_set(&entry->way) ? TEPLANE_ACTION_FORWARD : entry->otherwise;

	return (struct te_target){ entry->way, action, entry->owner };
}

#endif
