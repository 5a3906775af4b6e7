// SPDX-License-Identifier: GPL-2.0
#include "attr.h"
#include "label/table.h"

int te_nl_label_set(struct te_device *te, struct genl_info *info)
{
	const struct nlattr *attr = info->attrs[TEPLANE_A_LABEL];
	int err, label = te_nl_get_label(attr, info->extack);
	struct te_target target, old = {};
	bool exists;

	if (label < 0)
		return label;
	exists = te_labels_find(te->labels, label, &old);
	if (exists && info->genlhdr->cmd == TEPLANE_CMD_LABEL_ADD)
		return te_nl_refuse(info->extack, attr, EEXIST,
				    "Label exists; use replace to change it");
	err = exists ? te_nl_check_owner(info, old.owner) : 0;
	if (err)
		return err;

	err = te_nl_get_target(te, info, TE_INPUT_LABELLED, old.hops, &target);
	if (err || te_nl_only_checks(info))
		return err;
	return te_labels_set(te->labels, label, target);
}

int te_nl_label_del(struct te_device *te, struct genl_info *info)
{
	const struct nlattr *attr = info->attrs[TEPLANE_A_LABEL];
	int err, label = te_nl_get_label(attr, info->extack);
	struct te_target target;

	if (label < 0)
		return label;
	if (!te_labels_find(te->labels, label, &target))
		return te_nl_refuse(info->extack, attr, ENOENT, "No such label");
	err = te_nl_check_owner(info, target.owner);
	if (!err)
		te_labels_del(te->labels, label);
	return err;
}

static bool te_label_has_owner(struct te_target target, void *owner)
{
	return target.owner == *(u32 *)owner;
}

int te_nl_label_flush(struct te_device *te, struct genl_info *info)
{
	u32 owner = te_nl_get_u32(info->attrs[TEPLANE_A_OWNER], TEPLANE_OWNER_STATIC);

	te_labels_flush(te->labels, te_label_has_owner, &owner);
	return 0;
}

bool te_nl_put_label(struct sk_buff *msg, const struct te_device *te, u32 label,
		     struct te_target target)
{
	return nla_put_u32(msg, TEPLANE_A_LABEL, label) ||
	       te_nl_put_traffic(msg, TEPLANE_A_RX_PACKETS, TEPLANE_A_RX_BYTES,
				 te_label_traffic(te_labels_block(te->labels, label), label)) ||
	       te_nl_put_target(msg, target);
}

int te_nl_label_list(struct te_device *te, struct te_nl_dump *dump)
{
	const struct nlattr *owner = dump->attrs[TEPLANE_A_OWNER];
	struct te_target target;

	te_labels_for_each_from(target, te->labels, dump->index) {
		void *header;

		cond_resched();
		if (owner && target.owner != nla_get_u32(owner))
			continue;
		header = te_nl_begin(dump, te);
		if (!header ||
		    te_nl_end(dump, header, te_nl_put_label(dump->msg, te, dump->index, target)))
			return -EMSGSIZE;
	}
	return 0;
}
