// SPDX-License-Identifier: GPL-2.0
#include "attr.h"
#include "bridge/bridge.h"
#include "fibsync/sync.h"

static void te_nl_update(u32 *setting, const struct nlattr *attr)
{
	WRITE_ONCE(*setting, te_nl_get_u32(attr, *setting));
}

/* Setting the algorithm sets all of its parameters, as it does in a group. On failure nothing has
 * changed.
 */
static int te_nl_set_mirror(struct te_device *te, struct genl_info *info)
{
	const struct nlattr *follow = info->attrs[TEPLANE_A_FOLLOW_KERNEL];
	const struct nlattr *algo = info->attrs[TEPLANE_A_ALGO];
	const struct nlattr *hash = info->attrs[TEPLANE_A_HASH];
	struct te_mirror *mirror = te->mirror;
	struct te_tuning tuning;
	int err;

	if (algo && nla_get_u32(algo) == TEPLANE_ALGO_REPLICATE)
		return te_nl_refuse(info->extack, algo, EINVAL,
				    "The kernel's routes send a packet one way, so they cannot replicate");
	err = te_nl_get_tuning(info, te_nl_get_u32(algo, TEPLANE_ALGO_HASH_THRESHOLD), &tuning);
	if (err)
		return err;
	if (algo) {
		mirror->algo = nla_get_u32(algo);
		mirror->tuning = tuning;
	}
	mirror->hash = te_nl_get_u32(hash, mirror->hash);
	WRITE_ONCE(mirror->on, te_nl_get_u32(follow, mirror->on));
	if (follow || algo || hash)
		te_mirror_reload(te);
	return 0;
}

int te_nl_device_set(struct te_device *te, struct genl_info *info)
{
	struct te_bridge *bridge = te->bridge;
	int err;

	err = te_nl_check_range(info, TEPLANE_A_LOCK_TIME, TEPLANE_MIN_LOCK_TIME,
				TEPLANE_MAX_LOCK_TIME, "The lock time", " ms") ?:
	      te_nl_check_range(info, TEPLANE_A_AGEING_TIME, TEPLANE_MIN_AGEING_TIME,
				TEPLANE_MAX_AGEING_TIME, "The ageing time", " ms") ?:
	      te_nl_check_range(info, TEPLANE_A_HELLO_TIME, TEPLANE_MIN_HELLO_TIME,
				TEPLANE_MAX_HELLO_TIME, "The hello time", " ms") ?:
	      te_nl_check_range(info, TEPLANE_A_MAX_STATIONS, 1, TEPLANE_MAX_STATIONS,
				"The station limit", "") ?:
	      te_nl_set_mirror(te, info);
	if (err)
		return err;
	te_nl_update(&te->hash_seed, info->attrs[TEPLANE_A_HASH_SEED]);
	te_nl_update(&bridge->lock_ms, info->attrs[TEPLANE_A_LOCK_TIME]);
	te_nl_update(&bridge->ageing_ms, info->attrs[TEPLANE_A_AGEING_TIME]);
	te_nl_update(&bridge->hello_ms, info->attrs[TEPLANE_A_HELLO_TIME]);
	te_nl_update(&bridge->max_stations, info->attrs[TEPLANE_A_MAX_STATIONS]);
	te_bridge_reconfigure(te);
	te_mirror_sync(te);
	te_announce(te, TEPLANE_CMD_DEVICE_NTF);
	return 0;
}

static bool te_nl_put_bridge(struct sk_buff *msg, const struct te_bridge *bridge)
{
	return nla_put_u32(msg, TEPLANE_A_LOCK_TIME, bridge->lock_ms) ||
	       nla_put_u32(msg, TEPLANE_A_AGEING_TIME, bridge->ageing_ms) ||
	       nla_put_u32(msg, TEPLANE_A_HELLO_TIME, bridge->hello_ms) ||
	       nla_put_u32(msg, TEPLANE_A_MAX_STATIONS, bridge->max_stations) ||
	       nla_put(msg, TEPLANE_A_SWITCH, sizeof(bridge->id), bridge->id);
}

static bool te_nl_put_mirror(struct sk_buff *msg, const struct te_mirror *mirror)
{
	struct te_tuning tuning = mirror->tuning;

	return nla_put_u32(msg, TEPLANE_A_FOLLOW_KERNEL, mirror->on) ||
	       nla_put_u32(msg, TEPLANE_A_ALGO, mirror->algo) ||
	       te_nl_put_tuning(msg, mirror->algo, &tuning) ||
	       nla_put_u32(msg, TEPLANE_A_HASH, mirror->hash) ||
	       nla_put_u32(msg, TEPLANE_A_MIRROR_IPV4, mirror->families[TE_IPV4].state) ||
	       nla_put_u32(msg, TEPLANE_A_MIRROR_IPV6, mirror->families[TE_IPV6].state);
}

bool te_nl_put_device(struct sk_buff *msg, const struct te_device *te)
{
	return te_nl_put_bridge(msg, te->bridge) || te_nl_put_mirror(msg, te->mirror);
}

int te_nl_device_list(struct te_device *te, struct te_nl_dump *dump)
{
	void *header = te_nl_begin(dump, te);

	if (!header)
		return -EMSGSIZE;
	return te_nl_end(dump, header, te_nl_put_device(dump->msg, te) ||
			 (te_nl_is_trusted(dump, te) &&
			  nla_put_u32(dump->msg, TEPLANE_A_HASH_SEED, te->hash_seed)));
}

int te_nl_stats_list(struct te_device *te, struct te_nl_dump *dump)
{
	unsigned int stations = READ_ONCE(te->bridge->station_count);
	void *header = te_nl_begin(dump, te);
	struct sk_buff *msg = dump->msg;
	u64 sums[TE_STAT_COUNT];
	unsigned int i;

	if (!header)
		return -EMSGSIZE;
	for (i = 0; i < TE_STAT_COUNT; i++)
		sums[i] = te_stats_sum(te->stats, i);
	return te_nl_end(dump, header,
			 nla_put_64bit(msg, TEPLANE_A_DROPS, __TEPLANE_DROP_COUNT * sizeof(u64),
				       sums, TEPLANE_A_PAD) ||
			 te_nl_put_u64(msg, TEPLANE_A_ICMP_SENT, sums[TE_STAT_ICMP_SENT]) ||
			 te_nl_put_u64(msg, TEPLANE_A_ICMP_LIMITED, sums[TE_STAT_ICMP_LIMITED]) ||
			 nla_put_u32(msg, TEPLANE_A_STATIONS, stations) ||
			 te_nl_put_u64(msg, TEPLANE_A_REQUESTS, sums[TE_STAT_REQUESTS]) ||
			 te_nl_put_u64(msg, TEPLANE_A_REPLIES, sums[TE_STAT_REPLIES]) ||
			 te_nl_put_u64(msg, TEPLANE_A_UNANSWERED, sums[TE_STAT_UNANSWERED]) ||
			 te_nl_put_u64(msg, TEPLANE_A_LOOPS, sums[TE_STAT_LOOPS]));
}
