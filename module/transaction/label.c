// SPDX-License-Identifier: GPL-2.0
#include "group.h"
#include "label.h"
#include "label/table.h"

/* For a request about @label. Returns 1 and sets *@old if it exists, 0 if not, or an error. */
int te_txn_name_label(struct te_txn *txn, struct te_device *te, u32 label, struct te_target *old)
{
	if (te_labels_is_named(te->labels, label, txn->id))
		return te_txn_refuse_repeat(txn);
	if (!te_labels_find(te->labels, label, old))
		return 0;
	te_labels_name(te->labels, label, txn->id);
	return 1;
}

static int te_label_run(struct te_txn *txn, struct te_change *change)
{
	struct te_label_change *label = &change->label;
	struct te_labels *labels = change->te->labels;
	struct te_target *target = &label->target;

	switch (txn->phase) {
	case TE_PHASE_ADOPT:
		target->hops = te_hopref_to_group(te_txn_stands_in_for(target->hops));
		te_labels_set(labels, label->label, *target);
		return TE_PHASE_DONE;
	case TE_PHASE_OLD_LABELS:
		te_hopref_set_leaving(label->old.hops, false);
		te_labels_remove(labels, label->label);
		return TE_PHASE_DONE;
	default:
		te_hopref_set_leaving(label->old.hops, false);
		te_hopref_commit(target->hops, label->old.hops);
		te_labels_set(labels, label->label, *target);
		return te_txn_stands_in_for(target->hops) ? TE_PHASE_ADOPT : TE_PHASE_DONE;
	}
}

static void te_label_announce(const struct te_change *change)
{
	const struct te_label_change *label = &change->label;

	if (change->verb == TE_DEL)
		te_announce(change->te, TEPLANE_CMD_LABEL_DEL_NTF, .label = label->label,
			    .target = &label->old);
	else
		te_announce(change->te, TEPLANE_CMD_LABEL_NTF, .label = label->label,
			    .target = &label->target);
}

static void te_label_undo(struct te_change *change)
{
	te_hopref_set_leaving(change->label.old.hops, false);
	te_hopref_release(change->label.target.hops);
	if (change->verb == TE_ADD)
		te_labels_release(change->te->labels, change->label.label);
}

static const struct te_change_ops te_label_change_ops = {
	.object		= TE_OBJECT_LABEL,
	.run		= te_label_run,
	.announce	= te_label_announce,
	.undo		= te_label_undo,
};

/* A label that pops may lead to a route or to another label. So it changes after those if it is
 * going to do that, and before them if it has only done so until now.
 */
static enum te_phase te_label_phase(const struct te_change *change)
{
	const struct te_fwd_set *new = te_hopref_fwd(&change->label.target.hops);

	if (change->verb != TE_REPLACE)
		return change->verb == TE_ADD ? TE_PHASE_NEW_LABELS : TE_PHASE_OLD_LABELS;
	if (!te_hopref_fwd(&change->label.old.hops) || (new && !te_hopset_looks_up(new->config)))
		return TE_PHASE_EARLY_LABELS;
	return TE_PHASE_LABELS;
}

static int te_txn_stage_label(struct te_txn *txn, struct te_device *te, enum te_verb verb,
			      struct te_label_change label)
{
	struct te_change *change = te_txn_add(txn, &te_label_change_ops, te, verb);

	if (!change)
		return -ENOMEM;
	if (verb == TE_ADD && te_labels_reserve(te->labels, label.label)) {
		te_txn_retract(change);
		return -ENOMEM;
	}
	change->label = label;
	te_labels_name(te->labels, label.label, txn->id);
	te_hopref_set_leaving(label.old.hops, true);
	te_txn_queue(txn, change, te_label_phase(change));
	return 0;
}

/* Adds or replaces a label. Consumes target.hops. */
int te_txn_set_label(struct te_txn *txn, struct te_device *te, u32 label, struct te_target target)
{
	struct te_label_change change = { .label = label, .target = target };
	bool exists = te_labels_find(te->labels, label, &change.old);
	int err = te_txn_stage_label(txn, te, exists ? TE_REPLACE : TE_ADD, change);

	if (err)
		te_hopref_release(target.hops);
	return err;
}

/* @label must exist. */
int te_txn_del_label(struct te_txn *txn, struct te_device *te, u32 label)
{
	struct te_label_change change = { .label = label };

	te_labels_find(te->labels, label, &change.old);
	return te_txn_stage_label(txn, te, TE_DEL, change);
}
