// SPDX-License-Identifier: GPL-2.0
#include <linux/hashtable.h>
#include <net/sock.h>

#include "attr.h"
#include "batch.h"
#include "changes.h"
#include "command.h"
#include "records.h"

struct te_batch {
	struct hlist_node node;
	struct sock *sk;		/* with a reference; NULL once a dump has the batch */
	u32 portid;
	bool committed;
	unsigned long tags;		/* of all its chunks */
	struct list_head requests;
	struct list_head changes;
};

struct te_batch_txn {
	struct te_txn txn;
	struct te_batch *batch;
};

/* By port ID, which is all that the kernel tells of a socket that is closed. A request takes its
 * batch out for as long as it works on it.
 */
static DEFINE_HASHTABLE(te_batches, 8);
static DEFINE_SPINLOCK(te_batches_lock);

/* @batch may be NULL. */
static void te_batch_free(struct te_batch *batch)
{
	if (!batch)
		return;
	te_chunks_free(&batch->requests);
	te_chunks_free(&batch->changes);
	if (batch->sk)
		sock_put(batch->sk);
	kfree(batch);
}

static struct te_batch *te_batch_find(u32 portid, const struct sock *sk)
{
	struct te_batch *batch;

	lockdep_assert_held(&te_batches_lock);
	hash_for_each_possible(te_batches, batch, node, portid)
		if (sk ? batch->sk == sk : sock_flag(batch->sk, SOCK_DEAD))
			return batch;
	return NULL;
}

/* Takes out the batch of @sk, or if that is NULL one whose socket has been closed. */
static struct te_batch *te_batch_take(u32 portid, const struct sock *sk)
{
	struct te_batch *batch;

	spin_lock(&te_batches_lock);
	batch = te_batch_find(portid, sk);
	if (batch)
		hash_del(&batch->node);
	spin_unlock(&te_batches_lock);
	return batch;
}

static struct te_batch *te_batch_take_own(const struct sk_buff *request)
{
	return te_batch_take(NETLINK_CB(request).portid, NETLINK_CB(request).sk);
}

/* A socket has one batch, even if two threads share it. */
static void te_batch_store(struct te_batch *batch)
{
	struct te_batch *other;

	spin_lock(&te_batches_lock);
	other = te_batch_find(batch->portid, batch->sk);
	if (other)
		hash_del(&other->node);
	hash_add(te_batches, &batch->node, batch->portid);
	spin_unlock(&te_batches_lock);
	te_batch_free(other);
}

static struct te_batch *te_batch_take_open(const struct sk_buff *request,
					   struct netlink_ext_ack *extack)
{
	struct te_batch *batch = te_batch_take_own(request);
	int err = te_nl_check_privilege(request, extack);

	if (!err && (!batch || batch->committed))
		err = te_nl_refuse(extack, NULL, EBADFD, "This socket has no open batch");
	if (err)
		te_batch_free(batch);
	return err ? ERR_PTR(err) : batch;
}

int te_nl_batch_begin(struct sk_buff *skb, struct genl_info *info)
{
	int err = te_nl_check_privilege(skb, info->extack);
	struct te_batch *batch;

	te_batch_free(te_batch_take_own(skb));
	if (err)
		return err;
	batch = kzalloc_obj(*batch, TE_GFP);
	if (!batch)
		return te_nl_explain(-ENOMEM, info->extack);
	batch->sk = NETLINK_CB(skb).sk;
	batch->portid = NETLINK_CB(skb).portid;
	sock_hold(batch->sk);
	INIT_LIST_HEAD(&batch->requests);
	INIT_LIST_HEAD(&batch->changes);
	te_batch_store(batch);
	return 0;
}

/* Fills in what can be read of @record without validating it. It must begin with its command. */
static void te_batch_open_request(const struct nlattr *record, struct te_nl_request *req)
{
	const struct nlattr *cmd = nla_data(record);

	req->cmd = nla_get_u32(cmd);
	req->len = nla_len(record);
	req->head = nla_next(cmd, &req->len);
}

static bool te_request_nests(const struct te_nl_request *req)
{
	const struct nlattr *attr;
	int left;

	te_nl_for_each_attr(attr, req, left)
		if (nla_type(attr) == TEPLANE_A_HOP && nla_find_nested(attr, TEPLANE_A_GROUP))
			return true;
	return false;
}

static enum te_nl_pass te_request_pass(const struct te_nl_request *req)
{
	enum te_nl_pass pass = te_nl_commands[req->cmd].pass;

	return pass == TE_NL_GROUPS && te_request_nests(req) ? TE_NL_OUTER_GROUPS : pass;
}

static int te_batch_tag(const struct nlattr *record, unsigned long *tags,
			struct netlink_ext_ack *extack)
{
	const struct nlattr *cmd = nla_data(record);
	struct te_nl_request req;
	enum te_nl_pass pass;

	if (!nla_ok(cmd, nla_len(record)) || cmd->nla_type != TEPLANE_A_CMD ||
	    nla_len(cmd) != sizeof(u32))
		return te_nl_refuse(extack, record, EINVAL, "A request begins with its command");
	if (nla_get_u32(cmd) >= __TEPLANE_CMD_COUNT ||
	    te_nl_commands[nla_get_u32(cmd)].pass == TE_NL_ALONE)
		return te_nl_refuse(extack, cmd, EOPNOTSUPP,
				    "This command cannot be part of a batch");
	te_batch_open_request(record, &req);
	pass = te_request_pass(&req);
	*tags |= BIT(pass);
	return 0;
}

static int te_batch_add_chunk(struct te_batch *batch, const struct genl_info *info)
{
	const struct nlattr *head = nlmsg_attrdata(info->nlhdr, GENL_HDRLEN), *record;
	int left, err, len = nlmsg_attrlen(info->nlhdr, GENL_HDRLEN);
	unsigned long tags = 0;
	struct te_chunk *chunk;

	nla_for_each_attr(record, head, len, left) {
		err = te_batch_tag(record, &tags, info->extack);
		if (err)
			return err;
	}
	chunk = te_chunk_alloc(len);
	if (!chunk)
		return -ENOMEM;
	memcpy(chunk->data, head, len);
	chunk->len = len;
	chunk->tags = tags;
	batch->tags |= tags;
	list_add_tail(&chunk->node, &batch->requests);
	return 0;
}

int te_nl_batch_append(struct sk_buff *skb, struct genl_info *info)
{
	struct te_batch *batch = te_batch_take_open(skb, info->extack);
	int err;

	if (IS_ERR(batch))
		return PTR_ERR(batch);
	err = te_batch_add_chunk(batch, info);
	if (err)
		te_batch_free(batch);
	else
		te_batch_store(batch);
	return te_nl_explain(err, info->extack);
}

static int te_batch_stage_request(struct te_txn *txn, const struct nlattr *record,
				  enum te_nl_pass pass)
{
	struct nlattr *attrs[TEPLANE_A_MAX + 1] __uninitialized;
	struct te_nl_request req = {
		.net = txn->net, .txn = txn, .attrs = attrs, .extack = txn->extack,
	};
	int err;

	te_batch_open_request(record, &req);
	if (te_request_pass(&req) != pass)
		return 0;
	txn->where = record;
	err = nla_parse(attrs, TEPLANE_A_MAX, req.head, req.len, te_nl_commands[req.cmd].policy,
			req.extack);
	if (!err && attrs[TEPLANE_A_CHECK_ONLY])
		err = te_nl_refuse(req.extack, attrs[TEPLANE_A_CHECK_ONLY], EINVAL,
				   "Only a whole batch can be checked");
	err = err ?: te_nl_stage(&req);
	if (err && !req.extack->bad_attr)
		NL_SET_BAD_ATTR(req.extack, record);
	return err;
}

static int te_batch_stage_chunk(struct te_txn *txn, const struct te_chunk *chunk,
				enum te_nl_pass pass)
{
	const struct nlattr *record;
	int left, err;

	te_chunk_for_each(record, chunk, left) {
		err = te_batch_stage_request(txn, record, pass) ?: te_txn_pause(txn);
		if (err)
			return err;
	}
	return 0;
}

static struct te_batch *te_batch_of(struct te_txn *txn)
{
	return container_of(txn, struct te_batch_txn, txn)->batch;
}

static int te_batch_stage(struct te_txn *txn)
{
	const struct te_chunk *chunk;
	enum te_nl_pass pass;
	int err;

	for (pass = TE_NL_DEVICES; pass < TE_NL_PASSES; pass++) {
		list_for_each_entry(chunk, &te_batch_of(txn)->requests, node) {
			err = chunk->tags & BIT(pass) ? te_batch_stage_chunk(txn, chunk, pass) :
							te_txn_pause(txn);
			if (err)
				return err;
		}
	}
	return 0;
}

static int te_batch_review(struct te_txn *txn)
{
	return te_nl_list_changes(txn, &te_batch_of(txn)->changes);
}

static bool te_batch_put_fault(struct sk_buff *reply, struct te_txn *txn)
{
	const void *attr = txn->extack->bad_attr;
	const void *record;
	u32 index;

	record = attr ? te_chunks_locate(&te_batch_of(txn)->requests, attr, &index) : NULL;
	return (record && nla_put_u32(reply, TEPLANE_A_INDEX, index)) ||
	       (record && attr != record && nla_put_u32(reply, TEPLANE_A_OFFSET, attr - record)) ||
	       (txn->other_owner >= 0 && nla_put_u32(reply, TEPLANE_A_OWNER, txn->other_owner)) ||
	       (txn->busy_group && nla_put_u32(reply, TEPLANE_A_GROUP, txn->busy_group));
}

/* The reply is allocated first: once the batch has been made, nothing may fail. */
static int te_batch_run(struct te_batch *batch, struct genl_info *info)
{
	struct sk_buff *reply = genlmsg_new(4 * nla_total_size(sizeof(u32)), TE_GFP);
	struct te_batch_txn run = {
		.txn = {
			.net = genl_info_net(info),
			.extack = info->extack,
			.stage = te_batch_stage,
			.review = info->attrs[TEPLANE_A_KEEP_CHANGES] ? te_batch_review : NULL,
			.batch = true,
			.check_only = info->attrs[TEPLANE_A_CHECK_ONLY],
			.other_owner = -1,
		},
		.batch = batch,
	};
	void *header;
	int err = 0;

	if (!reply)
		return -ENOMEM;
	header = genlmsg_put_reply(reply, info, &te_nl_family, 0, TEPLANE_CMD_BATCH_COMMIT);
	err = te_txn_run(&run.txn);
	WARN_ON_ONCE(err ? te_batch_put_fault(reply, &run.txn) :
			   nla_put_u32(reply, TEPLANE_A_CHANGES, run.txn.count));
	/* The extack could only point into the message that it answers. */
	NL_SET_BAD_ATTR(info->extack, NULL);
	genlmsg_end(reply, header);
	genlmsg_reply(reply, info);
	return err;
}

int te_nl_batch_commit(struct sk_buff *skb, struct genl_info *info)
{
	struct te_batch *batch = te_batch_take_open(skb, info->extack);
	int err;

	if (IS_ERR(batch))
		return PTR_ERR(batch);
	err = te_batch_run(batch, info);
	te_chunks_free(&batch->requests);
	batch->committed = true;
	if (!err && info->attrs[TEPLANE_A_KEEP_CHANGES])
		te_batch_store(batch);
	else
		te_batch_free(batch);
	return te_nl_explain(err, info->extack);
}

int te_nl_batch_dump_start(struct netlink_callback *cb)
{
	cb->min_dump_alloc = TE_NL_ENTRY_SIZE;
	return 0;
}

/* This is left until the dump has started, as Linux 6.1 has no extack before then. */
static int te_batch_take_for_dump(struct netlink_callback *cb)
{
	/* The list has the hash seeds, and the socket may since have been handed on. */
	int err = te_nl_check_privilege(cb->skb, cb->extack);
	struct te_batch *batch = err ? NULL : te_batch_take_own(cb->skb);

	if (batch && batch->committed) {
		/* Older kernels end a dump only when its socket's last reference goes. */
		sock_put(batch->sk);
		batch->sk = NULL;
		cb->args[0] = (long)batch;
		return 0;
	}
	if (batch)
		te_batch_store(batch);
	return err ?: te_nl_refuse(cb->extack, NULL, EBADFD, "This socket has no list of changes");
}

int te_nl_batch_dump(struct sk_buff *skb, struct netlink_callback *cb)
{
	int err = cb->args[0] ? 0 : te_batch_take_for_dump(cb);
	struct te_batch *batch = (void *)cb->args[0];

	err = err ?: te_nl_dump_changes(skb, cb, &batch->changes, &cb->args[1]);
	return te_nl_dump_result(skb, cb, err);
}

int te_nl_batch_dump_done(struct netlink_callback *cb)
{
	te_batch_free((void *)cb->args[0]);
	return 0;
}

/* Another socket may have the port ID by now, so this goes by which sockets are dead. */
static int te_batch_socket_event(struct notifier_block *nb, unsigned long event, void *ptr)
{
	const struct netlink_notify *closed = ptr;
	struct te_batch *batch;

	if (event != NETLINK_URELEASE || closed->protocol != NETLINK_GENERIC)
		return NOTIFY_DONE;
	while ((batch = te_batch_take(closed->portid, NULL)))
		te_batch_free(batch);
	return NOTIFY_DONE;
}

static struct notifier_block te_batch_notifier = { .notifier_call = te_batch_socket_event };

int __init te_nl_batches_register(void)
{
	return netlink_register_notifier(&te_batch_notifier);
}

/* The family must have gone. */
void te_nl_batches_unregister(void)
{
	struct hlist_node *next;
	struct te_batch *batch;
	unsigned int bucket;

	netlink_unregister_notifier(&te_batch_notifier);
	hash_for_each_safe(te_batches, bucket, next, batch, node)
		te_batch_free(batch);
}
