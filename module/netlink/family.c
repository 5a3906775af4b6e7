// SPDX-License-Identifier: GPL-2.0
/* The family, and what requests that come as messages of their own share. */
#include <linux/module.h>
#include <net/sock.h>

#include "attr.h"
#include "batch.h"
#include "command.h"
#include "family.h"
#include "fibsync/queue.h"
#include "policy.h"

struct te_nl_single {
	struct te_txn txn;
	struct te_nl_request req;
};

static int te_nl_stage_single(struct te_txn *txn)
{
	txn->where = NULL;
	return te_nl_stage(&container_of(txn, struct te_nl_single, txn)->req);
}

static int te_nl_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct te_nl_single single __uninitialized;
	struct te_txn *txn = &single.txn;
	int err;

	single.req = (struct te_nl_request){
		.net = genl_info_net(info),
		.txn = txn,
		.cmd = info->genlhdr->cmd,
		.attrs = info->attrs,
		.head = nlmsg_attrdata(info->nlhdr, GENL_HDRLEN),
		.len = nlmsg_attrlen(info->nlhdr, GENL_HDRLEN),
		.extack = info->extack,
	};
	txn->net = single.req.net;
	txn->extack = info->extack;
	txn->stage = te_nl_stage_single;
	txn->review = NULL;
	txn->batch = false;
	txn->check_only = info->attrs[TEPLANE_A_CHECK_ONLY];

	err = te_nl_check_privilege(skb, info->extack);
	return te_nl_explain(err ?: te_txn_run(txn), info->extack);
}

static int te_nl_dump_start(struct netlink_callback *cb)
{
	struct te_nl_dump *dump = kzalloc_obj(*dump, TE_GFP);

	if (!dump)
		return te_nl_refuse(cb->extack, NULL, ENOMEM, "Out of memory");
	dump->cb = cb;
	cb->args[0] = (long)dump;
	cb->min_dump_alloc = TE_NL_ENTRY_SIZE;
	return 0;
}

static int te_nl_dump_done(struct netlink_callback *cb)
{
	kfree((void *)cb->args[0]);
	return 0;
}

/* The device of @net with the lowest ifindex that is at least @from. */
static struct te_device *te_nl_next_device(const struct net *net, unsigned long from)
{
	struct te_device *te, *next = NULL;

	list_for_each_entry(te, &te_devices, node)
		if (net_eq(dev_net(te->dev), net) && te->dev->ifindex >= from &&
		    (!next || te->dev->ifindex < next->dev->ifindex))
			next = te;
	return next;
}

static int te_nl_dump_devices(const struct net *net, struct te_nl_dump *dump)
{
	struct te_device *te;
	int err;

	dump->cb->seq = net->dev_base_seq;
	while ((te = te_nl_next_device(net, dump->index))) {
		err = te_nl_device_list(te, dump);
		if (err)
			return err;
		dump->index = te->dev->ifindex + 1UL;
	}
	return 0;
}

static int te_nl_dump_locked(struct te_nl_dump *dump)
{
	struct te_nl_request *req = &dump->req;

	if (req->cmd == TEPLANE_CMD_DEVICE_GET && !req->attrs[TEPLANE_A_DEVICE])
		return te_nl_dump_devices(req->net, dump);
	req->te = te_nl_get_device(req);
	if (IS_ERR(req->te))
		return PTR_ERR(req->te);
	dump->cb->seq = req->te->generation;
	return te_nl_commands[req->cmd].list(req->te, dump);
}

/* A dump shows the caller's latest changes to the kernel's routes. Loading a large table takes
 * seconds, so only a dump that shows mirrored routes waits for that.
 */
static void te_nl_await_mirror(const struct te_nl_request *req)
{
	u32 owner = te_nl_get_u32(req->attrs[TEPLANE_A_OWNER], TEPLANE_OWNER_KERNEL);

	if (req->cmd == TEPLANE_CMD_TRACE_GET ||
	    (req->cmd == TEPLANE_CMD_ROUTE_GET && owner == TEPLANE_OWNER_KERNEL))
		te_mirrors_wait(req->net, true);
	else if (req->cmd == TEPLANE_CMD_DEVICE_GET || req->cmd == TEPLANE_CMD_STATS_GET)
		te_mirrors_wait(req->net, false);
}

static int te_nl_dumpit(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct te_nl_dump *dump = (void *)cb->args[0];
	bool first = !dump->msg;
	int err;

	dump->msg = skb;
	dump->req = (struct te_nl_request){
		.net = sock_net(skb->sk),
		.cmd = te_nl_dump_cmd(cb),
		.attrs = te_compat_dump_attrs(cb),
		.extack = cb->extack,
	};
	if (first)
		te_nl_await_mirror(&dump->req);
	err = te_txn_lock(dump->req.net);
	if (err)
		return err;
	err = te_nl_dump_locked(dump);
	te_txn_unlock(dump->req.net);
	return te_nl_dump_result(skb, cb, err);
}

#define TE_NL_BATCH_OPS 4

/* te_nl_register() adds those of te_nl_commands. */
static struct genl_ops te_nl_ops[__TEPLANE_CMD_COUNT] __ro_after_init = {
	{ .cmd = TEPLANE_CMD_BATCH_BEGIN, .doit = te_nl_batch_begin,
	  .policy = te_nl_empty_policy, .maxattr = TEPLANE_A_MAX },
	{ .cmd = TEPLANE_CMD_BATCH_APPEND, .doit = te_nl_batch_append,
	  .policy = te_nl_append_policy, .maxattr = TEPLANE_A_MAX },
	{ .cmd = TEPLANE_CMD_BATCH_COMMIT, .doit = te_nl_batch_commit,
	  .policy = te_nl_commit_policy, .maxattr = TEPLANE_A_MAX },
	{ .cmd = TEPLANE_CMD_BATCH_GET, .start = te_nl_batch_dump_start,
	  .dumpit = te_nl_batch_dump, .done = te_nl_batch_dump_done,
	  .policy = te_nl_empty_policy, .maxattr = TEPLANE_A_MAX },
};

static const struct genl_multicast_group te_nl_groups[] = {
	[TE_NL_GROUP_EVENTS] = { .name = TEPLANE_MCGRP_EVENTS, .flags = GENL_MCAST_CAP_NET_ADMIN },
	[TE_NL_GROUP_MONITOR] = { .name = TEPLANE_MCGRP_MONITOR,
				  .flags = GENL_MCAST_CAP_NET_ADMIN },
};

struct genl_family te_nl_family __ro_after_init = {
	.name		= TEPLANE_GENL_NAME,
	.version	= TEPLANE_GENL_VERSION,
	.netnsok	= true,
	.parallel_ops	= true,
	.module		= THIS_MODULE,
	.ops		= te_nl_ops,
	.n_ops		= TE_NL_BATCH_OPS,
	.mcgrps		= te_nl_groups,
	.n_mcgrps	= ARRAY_SIZE(te_nl_groups),
};

static void __init te_nl_add_op(u8 cmd)
{
	const struct te_nl_command *command = &te_nl_commands[cmd];
	struct genl_ops *op = &te_nl_ops[te_nl_family.n_ops++];

	*op = (struct genl_ops){ .cmd = cmd, .policy = command->policy, .maxattr = TEPLANE_A_MAX };
	if (command->change) {
		op->doit = te_nl_doit;
		return;
	}
	op->start = te_nl_dump_start;
	op->dumpit = te_nl_dumpit;
	op->done = te_nl_dump_done;
}

int __init te_nl_register(void)
{
	int err;
	u8 cmd;

	for (cmd = 0; cmd < __TEPLANE_CMD_COUNT; cmd++)
		if (te_nl_commands[cmd].policy)
			te_nl_add_op(cmd);
	err = te_nl_batches_register();
	if (err)
		return err;
	err = genl_register_family(&te_nl_family);
	if (err)
		te_nl_batches_unregister();
	return err;
}

void te_nl_unregister(void)
{
	genl_unregister_family(&te_nl_family);
	te_nl_batches_unregister();
}
