// SPDX-License-Identifier: GPL-2.0
#include "attr.h"
#include "event.h"

int te_nl_label_set(struct te_device *te, struct genl_info *info)
{
	const struct nlattr *attr = info->attrs[TEPLANE_A_LABEL];
	int err, label = te_nl_get_label(attr, info->extack);
	struct te_target target;
	struct te_label *old;

	if (label < 0)
		return label;
	old = te_labels_find(&te->labels, label);
	if (old && info->genlhdr->cmd == TEPLANE_CMD_LABEL_ADD)
		return te_nl_refuse(info->extack, attr, EEXIST,
				    "Label exists; use replace to change it");
	err = old ? te_nl_check_owner(info, old->owner) : 0;
	if (err)
		return err;

	err = te_nl_get_target(te, info, TE_INPUT_LABELLED, old ? old->way : (struct te_way){},
			       &target);
	if (err || te_nl_only_checks(info))
		return err;
	return te_labels_set(&te->labels, label, target);
}

int te_nl_label_del(struct te_device *te, struct genl_info *info)
{
	const struct nlattr *attr = info->attrs[TEPLANE_A_LABEL];
	int err, label = te_nl_get_label(attr, info->extack);
	const struct te_label *entry;

	if (label < 0)
		return label;
	entry = te_labels_find(&te->labels, label);
	if (!entry)
		return te_nl_refuse(info->extack, attr, ENOENT, "No such label");
	err = te_nl_check_owner(info, entry->owner);
	if (!err)
		te_labels_del(&te->labels, label);
	return err;
}

static bool te_label_has_owner(const struct te_label *entry, void *owner)
{
	return entry->owner == *(u32 *)owner;
}

int te_nl_label_flush(struct te_device *te, struct genl_info *info)
{
	u32 owner = te_nl_get_u32(info->attrs[TEPLANE_A_OWNER], TEPLANE_OWNER_STATIC);

	te_labels_flush(&te->labels, te_label_has_owner, &owner);
	return 0;
}

static bool te_nl_put_label(struct sk_buff *msg, u32 label, const struct te_label *entry)
{
	return nla_put_u32(msg, TEPLANE_A_LABEL, label) ||
	       te_nl_put_traffic(msg, TEPLANE_A_RX_PACKETS, TEPLANE_A_RX_BYTES,
				 te_label_traffic(entry)) ||
	       te_nl_put_target(msg, te_label_target(entry));
}

int te_nl_label_list(struct te_device *te, struct te_nl_dump *dump)
{
	const struct nlattr *owner = dump->attrs[TEPLANE_A_OWNER];
	const struct te_label *entry;

	te_labels_for_each_from(entry, &te->labels, dump->index) {
		void *header;

		cond_resched();
		if (owner && entry->owner != nla_get_u32(owner))
			continue;
		header = te_nl_begin(dump, te);
		if (!header ||
		    te_nl_end(dump, header, te_nl_put_label(dump->msg, dump->index, entry)))
			return -EMSGSIZE;
	}
	return 0;
}

void te_event_label(struct te_labels *labels, u32 label, struct te_target target)
{
	struct te_nl_event event;

	if (te_nl_event_begin(&event, container_of(labels, struct te_device, labels),
			      TEPLANE_CMD_LABEL_NTF, te_way_own_set(target.way)))
		te_nl_event_end(&event,
				te_nl_put_label(event.msg, label, te_labels_find(labels, label)));
}

void te_event_label_del(const struct te_labels *labels, u32 label, enum teplane_owner owner)
{
	struct te_nl_event event;

	if (te_nl_event_begin(&event, container_of(labels, struct te_device, labels),
			      TEPLANE_CMD_LABEL_DEL_NTF, NULL))
		te_nl_event_end(&event, nla_put_u32(event.msg, TEPLANE_A_LABEL, label) ||
				te_nl_put_owner(event.msg, owner));
}
