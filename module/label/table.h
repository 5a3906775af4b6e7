/* SPDX-License-Identifier: GPL-2.0 */
/* The label table: an array in two levels, so that a lookup takes the same two loads however many
 * labels there are. Lookups run under RCU, and the rest under RTNL.
 */
#ifndef _TE_LABEL_TABLE_H
#define _TE_LABEL_TABLE_H

#include "nexthop/target.h"
#include "port/device.h"

#define TE_BLOCK_LABELS	256
#define TE_LABEL_BLOCKS	((TEPLANE_MAX_LABEL + 1) / TE_BLOCK_LABELS)

/* A label is changed in place, and so keeps its counter. A packet that is forwarded reads only
 * @hops, which is an array of its own so that it takes few cache lines.
 */
struct te_label_block {
	struct te_hopref hops[TE_BLOCK_LABELS];
	struct te_traffic __percpu *traffic;	/* an array, with one for each label */
	struct te_label_info {
		bool used;
		u8 action;			/* read only if the label has no @hops */
		u8 owner;
	} info[TE_BLOCK_LABELS];
	unsigned int count;			/* of labels that are used or reserved */
	u64 named_by;				/* the transaction that @named is about */
	DECLARE_BITMAP(named, TE_BLOCK_LABELS);
	struct rcu_head rcu;
};

struct te_labels {
	struct te_label_block __rcu *blocks[TE_LABEL_BLOCKS];
	struct te_device *te;
	unsigned int count;
};

typedef bool te_label_filter_t(struct te_target target, void *arg);

bool te_labels_find(const struct te_labels *labels, u32 label, struct te_target *target);
bool te_labels_next(const struct te_labels *labels, unsigned long *label, struct te_target *target);
int te_labels_reserve(struct te_labels *labels, u32 label);
void te_labels_release(struct te_labels *labels, u32 label);
void te_labels_set(struct te_labels *labels, u32 label, struct te_target target);
void te_labels_remove(struct te_labels *labels, u32 label);
bool te_labels_is_named(const struct te_labels *labels, u32 label, u64 by);
void te_labels_name(struct te_labels *labels, u32 label, u64 by);
void te_labels_flush(struct te_labels *labels, te_label_filter_t *filter, void *arg);

#define te_labels_for_each_from(target, labels, label) \
	for (; te_labels_next(labels, &(label), &(target)); (label)++)

static inline struct te_label_block *te_labels_block(const struct te_labels *labels, u32 label)
{
	return rcu_dereference_rtnl(labels->blocks[label / TE_BLOCK_LABELS]);
}

/* NULL unless @label, which belongs in @block, forwards. */
static inline const struct te_fwd_set *te_label_set(const struct te_label_block *block, u32 label)
{
	return te_hopref_fwd(&block->hops[label % TE_BLOCK_LABELS]);
}

static inline struct te_traffic __percpu *te_label_traffic(const struct te_label_block *block,
							   u32 label)
{
	return block->traffic + label % TE_BLOCK_LABELS;
}

#endif
