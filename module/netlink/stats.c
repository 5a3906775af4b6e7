// SPDX-License-Identifier: GPL-2.0
/* A device's own counters, and resetting all counters. */
#include "attr.h"
#include "bridge/bridge.h"
#include "fibsync/sync.h"
#include "label/table.h"
#include "nexthop/hopset.h"
#include "route/mirrored.h"

static bool te_nl_put_sizes(struct sk_buff *msg, const struct te_device *te)
{
	return nla_put_u32(msg, TEPLANE_A_STATIONS, READ_ONCE(te->bridge->station_count)) ||
	       nla_put_u32(msg, TEPLANE_A_GROUPS, te->group_count) ||
	       nla_put_u32(msg, TEPLANE_A_ROUTES, te->routes->count + te_mirrored_count(te)) ||
	       nla_put_u32(msg, TEPLANE_A_MIRRORED_ROUTES, te_mirrored_count(te)) ||
	       nla_put_u32(msg, TEPLANE_A_LABELS, te->labels->count);
}

int te_nl_stats_list(struct te_device *te, struct te_nl_dump *dump)
{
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
			 te_nl_put_u64(msg, TEPLANE_A_REQUESTS, sums[TE_STAT_REQUESTS]) ||
			 te_nl_put_u64(msg, TEPLANE_A_REPLIES, sums[TE_STAT_REPLIES]) ||
			 te_nl_put_u64(msg, TEPLANE_A_UNANSWERED, sums[TE_STAT_UNANSWERED]) ||
			 te_nl_put_u64(msg, TEPLANE_A_LOOPS, sums[TE_STAT_LOOPS]) ||
			 te_nl_put_sizes(msg, te));
}

/* @set may be NULL. */
static int te_nl_reset_set(struct te_txn *txn, const struct te_hopset *set)
{
	if (set)
		te_hopset_reset_counters(set);
	return te_txn_pause(txn);
}

static int te_nl_reset_entries(struct te_txn *txn, struct te_device *te)
{
	struct te_route_cursor cursor = {};
	const struct te_route *route;
	struct te_target target;
	struct te_group *group;
	unsigned long index;
	int err;

	xa_for_each(&te->groups, index, group) {
		err = te_nl_reset_set(txn, te_group_hopset(group));
		if (err)
			return err;
	}
	while ((route = te_routes_next(te->routes, &cursor))) {
		err = te_nl_reset_set(txn, te_hopref_set(route->hops));
		if (err)
			return err;
	}
	index = 0;
	te_labels_for_each_from(target, te->labels, index) {
		te_traffic_reset(te_label_traffic(te_labels_block(te->labels, index), index));
		err = te_nl_reset_set(txn, te_hopref_set(target.hops));
		if (err)
			return err;
	}
	return 0;
}

int te_nl_stats_reset(const struct te_nl_request *req)
{
	struct te_port *port;
	unsigned long ifindex;

	te_stats_reset(req->te->stats);
	te_for_each_port(req->te, ifindex, port) {
		port->rx_base = te_traffic_sum(port->rx);
		port->tx_base = te_traffic_sum(port->tx);
	}
	te_mirror_reset_counters(req->te->mirror);
	return te_nl_reset_entries(req->txn, req->te);
}
