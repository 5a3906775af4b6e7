// SPDX-License-Identifier: GPL-2.0
#include "attr.h"
#include "label/table.h"
#include "transaction/flush.h"
#include "transaction/label.h"

int te_nl_label_set(const struct te_nl_request *req)
{
	int err, exists, label = te_nl_get_label(te_nl_key(req, TEPLANE_A_LABEL), req->extack);
	struct te_target target, old = {};

	exists = label < 0 ? label : te_txn_name_label(req->txn, req->te, label, &old);
	if (exists < 0)
		return exists;
	if (exists && req->cmd == TEPLANE_CMD_LABEL_ADD)
		return te_txn_refuse(req->txn, EEXIST, "Label exists; use replace to change it");
	err = exists ? te_nl_check_owner(req, TE_OBJECT_LABEL, old.owner) : 0;
	if (err || (exists && req->txn->batch && te_nl_target_is(req, old)))
		return err;
	return te_nl_get_target(req, TE_INPUT_LABELLED, old.hops, &target) ?:
	       te_txn_set_label(req->txn, req->te, label, target);
}

int te_nl_label_del(const struct te_nl_request *req)
{
	int exists, label = te_nl_get_label(te_nl_key(req, TEPLANE_A_LABEL), req->extack);
	struct te_target old;

	exists = label < 0 ? label : te_txn_name_label(req->txn, req->te, label, &old);
	if (exists <= 0)
		return exists ?: te_txn_refuse(req->txn, ENOENT, "No such label");
	return te_nl_check_owner(req, TE_OBJECT_LABEL, old.owner) ?:
	       te_txn_del_label(req->txn, req->te, label);
}

static bool te_label_has_owner(struct te_target target, void *owner)
{
	return target.owner == *(u8 *)owner;
}

/* As for routes, a flush by itself needs no memory. */
int te_nl_label_flush(const struct te_nl_request *req)
{
	u8 owner = te_nl_get_owner(req);

	if (req->txn->batch)
		return te_txn_flush(req->txn, req->te, TE_OBJECT_LABEL, owner);
	te_labels_flush(req->te->labels, te_label_has_owner, &owner);
	te_device_changed(req->te);
	return 0;
}

/* A label that is only reserved has counted nothing. */
bool te_nl_put_label(struct sk_buff *msg, const struct te_device *te, u32 label,
		     struct te_target target)
{
	const struct te_label_block *block = te_labels_block(te->labels, label);
	struct te_amount amount = {};

	if (block->info[label % TE_BLOCK_LABELS].used)
		amount = te_traffic_sum(te_label_traffic(block, label));
	return nla_put_u32(msg, TEPLANE_A_LABEL, label) ||
	       te_nl_put_amount(msg, TEPLANE_A_RX_PACKETS, TEPLANE_A_RX_BYTES, amount) ||
	       te_nl_put_target(msg, target);
}

static int te_nl_label_dump(struct te_device *te, struct te_nl_dump *dump, u32 label,
			    struct te_target target)
{
	const struct nlattr *owner = dump->req.attrs[TEPLANE_A_OWNER];
	void *header;

	if (owner && target.owner != nla_get_u32(owner))
		return 0;
	header = te_nl_begin(dump, te);
	return header ? te_nl_end(dump, header, te_nl_put_label(dump->msg, te, label, target)) :
			-EMSGSIZE;
}

int te_nl_label_list(struct te_device *te, struct te_nl_dump *dump)
{
	const struct nlattr *only = dump->req.attrs[TEPLANE_A_LABEL];
	struct te_target target;

	if (only) {
		int label = te_nl_get_label(only, dump->req.extack);

		if (label < 0)
			return label;
		if (!te_labels_find(te->labels, label, &target))
			return te_nl_refuse(dump->req.extack, only, ENOENT, "No such label");
		return te_nl_label_dump(te, dump, label, target);
	}
	te_labels_for_each_from(target, te->labels, dump->index) {
		if (te_nl_label_dump(te, dump, dump->index, target))
			return -EMSGSIZE;
		cond_resched();
	}
	return 0;
}
