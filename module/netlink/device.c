// SPDX-License-Identifier: GPL-2.0
#include "attr.h"

int te_nl_device_set(struct te_device *te, struct genl_info *info)
{
	WRITE_ONCE(te->hash_seed, te_nl_get_u32(info->attrs[TEPLANE_A_HASH_SEED], te->hash_seed));
	return 0;
}

int te_nl_device_list(struct te_device *te, struct te_nl_dump *dump)
{
	/* Whoever knows the seed can aim all of their flows at one path. */
	bool trusted = netlink_ns_capable(dump->cb->skb, dev_net(te->dev)->user_ns, CAP_NET_ADMIN);
	void *header = te_nl_begin(dump, te);

	if (!header)
		return -EMSGSIZE;
	return te_nl_end(dump, header,
			 trusted && nla_put_u32(dump->msg, TEPLANE_A_HASH_SEED, te->hash_seed));
}

int te_nl_stats_list(struct te_device *te, struct te_nl_dump *dump)
{
	void *header = te_nl_begin(dump, te);
	struct sk_buff *msg = dump->msg;
	u64 sums[TE_TALLY_COUNT];
	unsigned int i;

	if (!header)
		return -EMSGSIZE;
	for (i = 0; i < TE_TALLY_COUNT; i++)
		sums[i] = te_tallies_sum(te->tallies, i);
	return te_nl_end(dump, header,
			 nla_put_64bit(msg, TEPLANE_A_DROPS, __TEPLANE_DROP_COUNT * sizeof(u64),
				       sums, TEPLANE_A_PAD) ||
			 te_nl_put_u64(msg, TEPLANE_A_ICMP_SENT, sums[TE_TALLY_ICMP_SENT]) ||
			 te_nl_put_u64(msg, TEPLANE_A_ICMP_LIMITED, sums[TE_TALLY_ICMP_LIMITED]));
}
