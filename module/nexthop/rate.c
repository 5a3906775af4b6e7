// SPDX-License-Identifier: GPL-2.0
#include "neighbour/gateway.h"
#include "rate.h"

struct te_port *te_hop_port(const struct te_hop *hop)
{
	const struct te_gateway *gateway = READ_ONCE(hop->gateway);

	return gateway ? gateway->port : NULL;
}

int te_hop_growth(const struct te_hop *hop)
{
	const struct te_group *group = READ_ONCE(hop->group);
	const struct te_hopset *set;
	int most = INT_MIN;

	if (!group)
		return te_ops_growth(hop->ops, hop->op_count);
	set = te_group_hopset(group);
	te_hopset_for_each(hop, set)
		most = max(most, te_ops_growth(hop->ops, hop->op_count));
	return most;
}

static u64 te_leaf_rate(const struct te_hop *hop)
{
	const struct te_port *port = te_hop_port(hop);
	u64 rate = hop->rate;

	if (!rate && port)
		rate = READ_ONCE(port->rate) ?: READ_ONCE(port->speed);
	return min(rate, TE_MAX_RATE);
}

/* @set must not nest a group. A replicating set has the rate of its slowest next hop, since each
 * carries every packet. In any other set the rates add up.
 */
static u64 te_hopset_rate(const struct te_hopset *set)
{
	u64 least = TE_MAX_RATE, sum = 0;
	const struct te_hop *hop;

	te_hopset_for_each(hop, set) {
		u64 rate = te_leaf_rate(hop);

		if (!rate && te_hop_is_member(hop))
			return 0;
		if (rate && (READ_ONCE(hop->active) || !READ_ONCE(set->alive))) {
			least = min(least, rate);
			sum += rate;
		}
	}
	return min(sum, set->algo_id == TEPLANE_ALGO_REPLICATE ? least : TE_MAX_RATE);
}

u64 te_hop_rate(const struct te_hop *hop)
{
	const struct te_group *group = READ_ONCE(hop->group);

	if (group && !hop->rate)
		return te_hopset_rate(te_group_hopset(group));
	return te_leaf_rate(hop);
}

bool te_group_rate_is_used(const struct te_group *group)
{
	const struct te_hop *hop;

	list_for_each_entry(hop, &group->hops, user) {
		if (!hop->rate && hop->set->load && !hop->set->leaving)
			return true;
		cond_resched();
	}
	return false;
}

static bool te_hop_needs_rate(const struct te_hop *hop)
{
	const struct te_hopset *set = hop->set;

	return !hop->rate && !set->mirrored && !set->leaving &&
	       (set->load || (set->group && te_group_rate_is_used(set->group)));
}

bool te_port_rate_is_used(const struct te_port *port)
{
	const struct te_gateway *gateway;
	const struct te_hop *hop;

	list_for_each_entry(gateway, &port->gateways, node) {
		list_for_each_entry(hop, &gateway->hops, user) {
			if (te_hop_needs_rate(hop))
				return true;
			cond_resched();
		}
	}
	return false;
}
