// SPDX-License-Identifier: GPL-2.0
/* The old objects are gone after the commit, and the new ones after a check. So the replies are
 * written before either, and each is kept as a nest with its attributes.
 */
#include "attr.h"
#include "changes.h"
#include "label/table.h"
#include "records.h"
#include "transaction/port.h"

struct te_nl_writer {
	struct te_txn *txn;
	struct list_head *chunks;
	struct sk_buff *msg;		/* holds the record that is being written */
	struct te_device *te;
};

/* Returns true if it does not fit. */
static bool te_nl_record_begin(const struct te_nl_writer *writer, enum teplane_cmd cmd)
{
	struct sk_buff *msg = writer->msg;

	skb_trim(msg, 0);
	return !nla_nest_start(msg, TEPLANE_A_REQUEST) || nla_put_u32(msg, TEPLANE_A_CMD, cmd) ||
	       nla_put_u32(msg, TEPLANE_A_DEVICE, writer->te->dev->ifindex);
}

static int te_nl_record_end(const struct te_nl_writer *writer, bool incomplete)
{
	struct nlattr *record = (struct nlattr *)writer->msg->data;

	if (WARN_ON_ONCE(incomplete))
		return -EMSGSIZE;
	nla_nest_end(writer->msg, record);
	return te_chunks_append(writer->chunks, record);
}

static int te_nl_record_device(const struct te_nl_writer *writer, enum teplane_cmd cmd,
			       struct te_settings settings, bool seeded)
{
	struct sk_buff *msg = writer->msg;

	return te_nl_record_end(writer, te_nl_record_begin(writer, cmd) ||
				nla_put_string(msg, TEPLANE_A_NAME, writer->te->dev->name) ||
				te_nl_put_settings(msg, settings) ||
				(seeded && nla_put_u32(msg, TEPLANE_A_HASH_SEED,
						       settings.hash_seed)));
}

static int te_nl_record_port(const struct te_nl_writer *writer, enum teplane_cmd cmd,
			     const struct te_port *port, struct te_port_settings settings)
{
	return te_nl_record_end(writer, te_nl_record_begin(writer, cmd) ||
				nla_put_string(writer->msg, TEPLANE_A_NAME, port->dev->name) ||
				te_nl_put_port_settings(writer->msg, port, settings));
}

static int te_nl_record_group(const struct te_nl_writer *writer, enum teplane_cmd cmd,
			      const struct te_group *group)
{
	return te_nl_record_end(writer, te_nl_record_begin(writer, cmd) ||
				te_nl_put_group_key(writer->msg, group) ||
				te_nl_put_hopset(writer->msg, te_group_hopset(group)));
}

static int te_nl_record_route(const struct te_nl_writer *writer, enum teplane_cmd cmd,
			      const struct te_match *match, struct te_target target)
{
	return te_nl_record_end(writer, te_nl_record_begin(writer, cmd) ||
				te_nl_put_match(writer->msg, match) ||
				te_nl_put_target(writer->msg, target));
}

static int te_nl_record_label(const struct te_nl_writer *writer, enum teplane_cmd cmd, u32 label,
			      struct te_target target)
{
	return te_nl_record_end(writer, te_nl_record_begin(writer, cmd) ||
				te_nl_put_label(writer->msg, writer->te, label, target));
}

static int te_nl_record_entries(const struct te_nl_writer *writer)
{
	struct te_route_cursor cursor = {};
	struct te_device *te = writer->te;
	const struct te_route *route;
	struct te_target target;
	unsigned long label = 0;
	int err = 0;

	while (!err && (route = te_routes_next(te->routes, &cursor)))
		err = te_nl_record_route(writer, TEPLANE_CMD_ROUTE_DEL_NTF, &cursor.match,
					 te_route_target(route)) ?: te_txn_pause(writer->txn);
	for (; !err && te_labels_next(te->labels, &label, &target); label++)
		err = te_nl_record_label(writer, TEPLANE_CMD_LABEL_DEL_NTF, label, target) ?:
		      te_txn_pause(writer->txn);
	return err;
}

/* What goes with a deleted device. A port that moves to another has a change of its own. */
static int te_nl_record_contents(const struct te_nl_writer *writer)
{
	const struct te_group *group;
	const struct te_port *port;
	unsigned long index;
	int err;

	te_for_each_port(writer->te, index, port) {
		err = port->change ? 0 : te_nl_record_port(writer, TEPLANE_CMD_PORT_DEL_NTF, port,
							   te_port_settings_of(port));
		if (err)
			return err;
	}
	xa_for_each(&writer->te->groups, index, group) {
		err = te_nl_record_group(writer, TEPLANE_CMD_GROUP_DEL_NTF, group) ?:
		      te_txn_pause(writer->txn);
		if (err)
			return err;
	}
	return te_nl_record_entries(writer);
}

static int te_nl_record_old(const struct te_nl_writer *writer, const struct te_change *change)
{
	switch (change->ops->object) {
	case TE_OBJECT_DEVICE:
		return te_nl_record_device(writer, TEPLANE_CMD_DEVICE_DEL_NTF,
					   te_settings_of(change->te), true) ?:
		       change->verb == TE_DEL ? te_nl_record_contents(writer) : 0;
	case TE_OBJECT_PORT:
		return te_nl_record_port(writer, TEPLANE_CMD_PORT_DEL_NTF, change->port.port,
					 te_port_settings_of(change->port.port));
	case TE_OBJECT_GROUP:
		return te_nl_record_group(writer, TEPLANE_CMD_GROUP_DEL_NTF, change->group.group);
	case TE_OBJECT_ROUTE:
		return te_nl_record_route(writer, TEPLANE_CMD_ROUTE_DEL_NTF, &change->route.match,
					  te_route_target(change->route.old));
	default:
		return te_nl_record_label(writer, TEPLANE_CMD_LABEL_DEL_NTF, change->label.label,
					  change->label.old);
	}
}

static int te_nl_record_new(const struct te_nl_writer *writer, const struct te_change *change)
{
	switch (change->ops->object) {
	case TE_OBJECT_DEVICE:
		return te_nl_record_device(writer, TEPLANE_CMD_DEVICE_NTF, change->device.settings,
					   change->verb != TE_ADD || change->device.seeded);
	case TE_OBJECT_PORT:
		return te_nl_record_port(writer, TEPLANE_CMD_PORT_NTF, change->port.port,
					 change->port.settings);
	case TE_OBJECT_GROUP:
		return te_nl_record_group(writer, TEPLANE_CMD_GROUP_NTF,
					  change->group.stand_in ?: change->group.group);
	case TE_OBJECT_ROUTE:
		return te_nl_record_route(writer, TEPLANE_CMD_ROUTE_NTF, &change->route.match,
					  change->route.target);
	default:
		return te_nl_record_label(writer, TEPLANE_CMD_LABEL_NTF, change->label.label,
					  change->label.target);
	}
}

/* Fills @chunks anew. */
int te_nl_list_changes(struct te_txn *txn, struct list_head *chunks)
{
	struct te_nl_writer writer = { txn, chunks, alloc_skb(TE_NL_ENTRY_MAX_SIZE, TE_GFP) };
	const struct te_change *change;
	int err = 0;

	if (!writer.msg)
		return -ENOMEM;
	te_chunks_free(chunks);
	list_for_each_entry(change, &txn->changes, order) {
		writer.te = change->te;
		if (change->verb == TE_REPLACE || change->verb == TE_DEL)
			err = te_nl_record_old(&writer, change);
		if (change->verb == TE_REPLACE || change->verb == TE_ADD)
			err = err ?: te_nl_record_new(&writer, change);
		err = err ?: te_txn_pause(txn);
		if (err)
			break;
	}
	consume_skb(writer.msg);
	return err;
}

static bool te_nl_put_record(struct sk_buff *msg, struct netlink_callback *cb,
			     const struct nlattr *record)
{
	void *header = genlmsg_put(msg, NETLINK_CB(cb->skb).portid, cb->nlh->nlmsg_seq,
				   &te_nl_family, NLM_F_MULTI, TEPLANE_CMD_BATCH_GET);

	if (!header || nla_append(msg, nla_len(record), nla_data(record))) {
		genlmsg_cancel(msg, header);
		return true;
	}
	genlmsg_end(msg, header);
	return false;
}

/* Sends the records from *@offset in the first chunk on, and frees each chunk that it has sent.
 * Returns -EMSGSIZE if the dump has to continue in another buffer.
 */
int te_nl_dump_changes(struct sk_buff *msg, struct netlink_callback *cb, struct list_head *chunks,
		       long *offset)
{
	struct te_chunk *chunk, *next;

	list_for_each_entry_safe(chunk, next, chunks, node) {
		while (*offset < chunk->len) {
			const struct nlattr *record = (struct nlattr *)(chunk->data + *offset);

			if (te_nl_put_record(msg, cb, record))
				return -EMSGSIZE;
			*offset += NLA_ALIGN(record->nla_len);
		}
		*offset = 0;
		list_del(&chunk->node);
		kvfree(chunk);
	}
	return 0;
}
