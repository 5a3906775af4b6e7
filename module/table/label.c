// SPDX-License-Identifier: GPL-2.0
#include <linux/slab.h>

#include "label.h"
#include "netlink/event.h"

static_assert(sizeof(struct te_label_block) <= TE_BLOCK_SIZE);

/* The first entry from *@label on, to which it moves *@label. */
struct te_label *te_labels_next(struct te_labels *labels, unsigned long *label)
{
	while (*label <= TEPLANE_MAX_LABEL) {
		struct te_label *entry = te_labels_find(labels, *label);

		if (entry)
			return entry;
		if (rcu_access_pointer(labels->blocks[*label / TE_BLOCK_LABELS]))
			++*label;
		else
			*label = roundup(*label + 1, TE_BLOCK_LABELS);
	}
	return NULL;
}

static struct te_label_block *te_label_block_alloc(void)
{
	struct te_label_block *block = kzalloc(TE_BLOCK_SIZE, TE_GFP);
	struct te_traffic __percpu *traffic = te_traffic_alloc_array(TE_BLOCK_LABELS);

	if (!block || !traffic) {
		kfree(block);
		te_percpu_free(traffic);
		return NULL;
	}
	block->traffic = traffic;
	return block;
}

static void te_label_block_free(struct rcu_head *rcu)
{
	struct te_label_block *block = container_of(rcu, struct te_label_block, rcu);

	te_percpu_free(block->traffic);
	kfree(block);
}

/* A packet that found the way empty may read the old action after the way has been filled. */
static void te_label_aim(struct te_label *entry, struct te_target target)
{
	entry->owner = target.owner;
	if (target.action != TEPLANE_ACTION_FORWARD)
		WRITE_ONCE(entry->otherwise, target.action);
	te_way_replace(&entry->way, target.way);
}

static int te_labels_add(struct te_labels *labels, u32 label, struct te_target target)
{
	struct te_label_block __rcu **slot = &labels->blocks[label / TE_BLOCK_LABELS];
	struct te_label_block *block = rtnl_dereference(*slot) ?: te_label_block_alloc();
	struct te_label *entry;

	if (!block) {
		te_way_release(target.way);
		return -ENOMEM;
	}
	entry = &block->labels[label % TE_BLOCK_LABELS];
	te_traffic_clear(te_label_traffic(entry));
	te_label_aim(entry, target);
	WRITE_ONCE(entry->used, true);
	block->count++;
	rcu_assign_pointer(*slot, block);
	return 0;
}

/* Adds a label, or changes one, which cannot fail. Consumes the target's way. */
int te_labels_set(struct te_labels *labels, u32 label, struct te_target target)
{
	struct te_label *entry = te_labels_find(labels, label);
	int err = 0;

	if (entry)
		te_label_aim(entry, target);
	else
		err = te_labels_add(labels, label, target);
	if (!err)
		te_event_label(labels, label, target);
	return err;
}

/* The label exists. */
void te_labels_del(struct te_labels *labels, u32 label)
{
	struct te_label_block __rcu **slot = &labels->blocks[label / TE_BLOCK_LABELS];
	struct te_label_block *block = rtnl_dereference(*slot);
	struct te_label *entry = te_labels_find(labels, label);

	te_event_label_del(labels, label, entry->owner);
	WRITE_ONCE(entry->used, false);
	te_label_aim(entry, (struct te_target){ .action = TEPLANE_ACTION_BLACKHOLE });
	if (!--block->count) {
		RCU_INIT_POINTER(*slot, NULL);
		call_rcu(&block->rcu, te_label_block_free);
	}
}

/* Deletes the labels that @filter chooses, or all if it is NULL. */
void te_labels_flush(struct te_labels *labels, te_label_filter_t *filter, void *arg)
{
	unsigned long label = 0;
	struct te_label *entry;

	te_labels_for_each_from(entry, labels, label) {
		if (!filter || filter(entry, arg))
			te_labels_del(labels, label);
		cond_resched();
	}
}
