// SPDX-License-Identifier: GPL-2.0
#include <linux/slab.h>

#include "table.h"

static_assert(sizeof(struct te_label_block) <= PAGE_SIZE);

/* Returns false if the label has no entry. */
bool te_labels_find(const struct te_labels *labels, u32 label, struct te_target *target)
{
	const struct te_label_block *block = te_labels_block(labels, label);
	unsigned int i = label % TE_BLOCK_LABELS;

	if (!block || !block->info[i].used)
		return false;
	*target = (struct te_target){ block->hops[i], block->info[i].action, block->info[i].owner };
	if (te_hopref_fwd(&target->hops))
		target->action = TEPLANE_ACTION_FORWARD;
	return true;
}

/* Moves *@label to the first entry at or after it. Returns false if there is none. */
bool te_labels_next(const struct te_labels *labels, unsigned long *label, struct te_target *target)
{
	while (*label <= TEPLANE_MAX_LABEL) {
		if (te_labels_find(labels, *label, target))
			return true;
		if (te_labels_block(labels, *label))
			++*label;
		else
			*label = roundup(*label + 1, TE_BLOCK_LABELS);
	}
	return false;
}

static struct te_label_block *te_label_block_alloc(void)
{
	struct te_label_block *block = te_zalloc(sizeof(*block));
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

/* The action is never set to forward. A packet that found no next hops may read it after they have
 * been set, and then still gets the old action.
 */
static void te_label_retarget(struct te_label_block *block, unsigned int i, struct te_target target)
{
	block->info[i].owner = target.owner;
	if (target.action != TEPLANE_ACTION_FORWARD)
		WRITE_ONCE(block->info[i].action, target.action);
	te_hopref_replace(&block->hops[i], target.hops);
}

/* Makes room for a label that has no entry. It is then either set or released. */
int te_labels_reserve(struct te_labels *labels, u32 label)
{
	struct te_label_block *block = te_labels_block(labels, label) ?: te_label_block_alloc();

	if (!block)
		return -ENOMEM;
	block->count++;
	rcu_assign_pointer(labels->blocks[label / TE_BLOCK_LABELS], block);
	return 0;
}

void te_labels_release(struct te_labels *labels, u32 label)
{
	struct te_label_block *block = te_labels_block(labels, label);

	if (!--block->count) {
		RCU_INIT_POINTER(labels->blocks[label / TE_BLOCK_LABELS], NULL);
		call_rcu(&block->rcu, te_label_block_free);
	}
}

/* @label must have an entry, or be reserved. Consumes target.hops. */
void te_labels_set(struct te_labels *labels, u32 label, struct te_target target)
{
	struct te_label_block *block = te_labels_block(labels, label);
	unsigned int i = label % TE_BLOCK_LABELS;

	if (!block->info[i].used) {
		te_traffic_clear(block->traffic + i);
		labels->count++;
	}
	te_label_retarget(block, i, target);
	WRITE_ONCE(block->info[i].used, true);
}

/* @label must have an entry. */
void te_labels_remove(struct te_labels *labels, u32 label)
{
	struct te_label_block *block = te_labels_block(labels, label);
	unsigned int i = label % TE_BLOCK_LABELS;

	WRITE_ONCE(block->info[i].used, false);
	te_label_retarget(block, i, (struct te_target){ .action = TEPLANE_ACTION_BLACKHOLE });
	labels->count--;
	te_labels_release(labels, label);
}

bool te_labels_is_named(const struct te_labels *labels, u32 label, u64 by)
{
	const struct te_label_block *block = te_labels_block(labels, label);

	return block && block->named_by == by && test_bit(label % TE_BLOCK_LABELS, block->named);
}

/* Notes that the transaction @by has a request for @label, which is used or reserved. */
void te_labels_name(struct te_labels *labels, u32 label, u64 by)
{
	struct te_label_block *block = te_labels_block(labels, label);

	if (block->named_by != by)
		bitmap_zero(block->named, TE_BLOCK_LABELS);
	block->named_by = by;
	__set_bit(label % TE_BLOCK_LABELS, block->named);
}

/* Deletes the labels that @filter chooses, or all if it is NULL. */
void te_labels_flush(struct te_labels *labels, te_label_filter_t *filter, void *arg)
{
	struct te_target target;
	unsigned long label = 0;

	te_labels_for_each_from(target, labels, label) {
		if (!filter || filter(target, arg)) {
			te_announce(labels->te, TEPLANE_CMD_LABEL_DEL_NTF, .label = label,
				    .target = &target);
			te_labels_remove(labels, label);
		}
		cond_resched();
	}
}
