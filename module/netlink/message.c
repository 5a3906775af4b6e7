// SPDX-License-Identifier: GPL-2.0
#include "message.h"

/* A size that is enough for a message with @set, which may be NULL. */
size_t te_nl_entry_size(const struct te_hopset *set)
{
	size_t size = TE_NL_BASE_SIZE;
	const struct te_hop *hop;
	unsigned int i;

	if (!set)
		return size;
	te_hopset_for_each(hop, set) {
		size += TE_NL_HOP_SIZE + (set->load ? TE_NL_READING_SIZE : 0);
		for (i = 0; i < hop->op_count; i++)
			size += (hop->ops[i].tunnel ? 3 : 1) * TE_NL_OP_SIZE;
	}
	return size;
}

/* True if the caller may see the hash seed, or run a trace. Anyone who knows the seed, or can try
 * out hashes, can aim all of their flows at one path.
 */
bool te_nl_is_trusted(const struct te_nl_dump *dump, const struct te_device *te)
{
	return netlink_ns_capable(dump->cb->skb, dev_net(te->dev)->user_ns, CAP_NET_ADMIN);
}

void *te_nl_begin(struct te_nl_dump *dump, const struct te_device *te)
{
	struct netlink_callback *cb = dump->cb;
	void *header = genlmsg_put(dump->msg, NETLINK_CB(cb->skb).portid, cb->nlh->nlmsg_seq,
				   &te_nl_family, NLM_F_MULTI, te_nl_dump_cmd(cb));

	if (header && nla_put_u32(dump->msg, TEPLANE_A_DEVICE, te->dev->ifindex)) {
		genlmsg_cancel(dump->msg, header);
		return NULL;
	}
	return header;
}

/* Ends the message that te_nl_begin() began, or cancels it if it is @incomplete. */
int te_nl_end(struct te_nl_dump *dump, void *header, bool incomplete)
{
	if (incomplete) {
		genlmsg_cancel(dump->msg, header);
		return -EMSGSIZE;
	}
	genl_dump_check_consistent(dump->cb, header);
	genlmsg_end(dump->msg, header);
	return 0;
}

/* What a dump returns to the kernel, given what its handler has returned. */
int te_nl_dump_result(struct sk_buff *msg, struct netlink_callback *cb, int err)
{
	/* The entry needs a larger buffer. Send a no-op, as an empty buffer would end the dump. */
	if (err == -EMSGSIZE && !msg->len && cb->min_dump_alloc < TE_NL_ENTRY_MAX_SIZE) {
		cb->min_dump_alloc = TE_NL_ENTRY_MAX_SIZE;
		nlmsg_put_answer(msg, cb, NLMSG_NOOP, 0, NLM_F_MULTI);
	}
	return err == -EMSGSIZE && msg->len ? msg->len : err;
}
