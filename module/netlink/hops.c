// SPDX-License-Identifier: GPL-2.0
/* Next hops, as groups and entries carry them. */
#include <net/ipv6.h>

#include "attr.h"
#include "neighbour/gateway.h"
#include "nexthop/hopset.h"
#include "nexthop/load.h"

static int te_nl_get_via(const struct nlattr *attr, struct te_via *via,
			 struct netlink_ext_ack *extack)
{
	int family = te_nl_get_family(attr, extack);
	bool unicast;

	if (family < 0)
		return family;
	nla_memcpy(&via->ipv6, attr, sizeof(via->ipv6));
	if (family == TE_IPV4) {
		via->family = AF_INET;
		unicast = !ipv4_is_zeronet(via->ipv4) && !ipv4_is_loopback(via->ipv4) &&
			  !ipv4_is_multicast(via->ipv4) && !ipv4_is_lbcast(via->ipv4);
	} else {
		via->family = AF_INET6;
		unicast = !ipv6_addr_any(&via->ipv6) && !ipv6_addr_loopback(&via->ipv6) &&
			  !ipv6_addr_is_multicast(&via->ipv6);
	}
	if (!unicast)
		return te_nl_refuse(extack, attr, EINVAL, "Not a neighbour's unicast address");
	return 0;
}

static struct te_gateway *te_nl_get_gateway(struct te_device *te, struct nlattr **tb,
					    struct netlink_ext_ack *extack)
{
	struct te_port *port = te_nl_get_routed_port(te, tb[TEPLANE_A_PORT], extack);
	struct te_via via;
	int err;

	if (IS_ERR(port))
		return ERR_CAST(port);
	memset(&via, 0, sizeof(via));
	err = tb[TEPLANE_A_VIA] ? te_nl_get_via(tb[TEPLANE_A_VIA], &via, extack) : 0;
	return err ? ERR_PTR(err) : te_gateway_get(port, &via);
}

/* Looks up the gateway or the group that @tb names for @like, and adds a copy of @like to @set. */
static int te_nl_place_hop(struct te_device *te, struct te_hopset *set, struct te_hop *like,
			   struct nlattr **tb, struct netlink_ext_ack *extack)
{
	const struct nlattr *neighbour = tb[TEPLANE_A_VIA] ?: tb[TEPLANE_A_PORT];
	const struct nlattr *group = tb[TEPLANE_A_GROUP];
	int err;

	if (group && neighbour)
		return te_nl_refuse(extack, group, EINVAL,
				    "A next hop is a group or a neighbour, not both");
	if (group && like->op_count)
		return te_nl_refuse(extack, group, EINVAL,
				    "Label operations go inside the group, not before it");
	if (group)
		like->group = te_nl_get_group(te, group, extack);
	else if (!like->local)
		like->gateway = te_nl_get_gateway(te, tb, extack);
	err = PTR_ERR_OR_ZERO(like->group) ?: PTR_ERR_OR_ZERO(like->gateway);
	if (err)
		return err;

	err = te_hopset_add(set, like, extack);
	if (err)
		NL_SET_BAD_ATTR(extack, group ?: neighbour);
	if (like->gateway)
		te_gateway_prune(like->gateway);
	return err ?: te_nl_check_rate(&set->hops[set->count - 1], group ?: tb[TEPLANE_A_PORT],
				       extack);
}

static int te_nl_add_hop(struct te_device *te, struct te_hopset *set, const struct nlattr *nest,
			 enum te_input input, struct netlink_ext_ack *extack)
{
	struct nlattr *tb[TEPLANE_A_MAX + 1] __uninitialized;
	struct te_op ops[TEPLANE_MAX_OPS];
	struct te_hop like = { .ops = ops };
	int count, err;
	u32 weight;

	err = te_nl_parse_nest(tb, nest, extack);
	if (err)
		return err;
	weight = te_nl_get_u32(tb[TEPLANE_A_WEIGHT], 1);
	if (!weight || weight > TEPLANE_MAX_WEIGHT)
		return te_nl_refuse(extack, tb[TEPLANE_A_WEIGHT], ERANGE,
				    "A weight is 1 to " __stringify(TEPLANE_MAX_WEIGHT));
	like.weight = weight;
	like.backup = nla_get_flag(tb[TEPLANE_A_BACKUP]);
	if (tb[TEPLANE_A_RATE])
		like.rate = nla_get_u64(tb[TEPLANE_A_RATE]);

	count = te_nl_get_ops(te, nest, ops, extack);
	if (count < 0)
		return count;
	like.op_count = count;
	like.local = count && !tb[TEPLANE_A_PORT] && !tb[TEPLANE_A_VIA] && !tb[TEPLANE_A_GROUP];
	err = te_ops_check(ops, count, input, like.local, extack) ?:
	      te_nl_place_hop(te, set, &like, tb, extack);
	te_ops_release(ops, count);
	return err;
}

static struct te_hopset *te_nl_alloc_hopset(struct genl_info *info)
{
	u32 algo = te_nl_get_u32(info->attrs[TEPLANE_A_ALGO], TEPLANE_ALGO_HASH_THRESHOLD);
	u32 hash = te_nl_get_u32(info->attrs[TEPLANE_A_HASH], TEPLANE_HASH_L4);
	struct te_hopset_room room = {};
	struct nlattr *hop, *attr;
	int left, left_of_hop;

	nlmsg_for_each_attr(hop, info->nlhdr, GENL_HDRLEN, left) {
		if (nla_type(hop) != TEPLANE_A_HOP)
			continue;
		room.hops++;
		nla_for_each_nested(attr, hop, left_of_hop) {
			if (nla_type(attr) != TEPLANE_A_OP)
				continue;
			room.ops++;
			room.tunnels += !!nla_find_nested(attr, TEPLANE_A_SRC);
		}
	}
	if (!room.hops || room.hops > TEPLANE_MAX_HOPS)
		return ERR_PTR(te_nl_refuse(info->extack, NULL, ERANGE, "A group has 1 to "
					    __stringify(TEPLANE_MAX_HOPS) " next hops"));
	if (room.ops + 2 * room.tunnels > TEPLANE_MAX_GROUP_OPS)
		return ERR_PTR(te_nl_refuse(info->extack, NULL, ERANGE, "A group has at most "
					    __stringify(TEPLANE_MAX_GROUP_OPS)
					    " label operations; a gpt push counts as three"));
	return te_hopset_alloc(room, algo, hash) ?: ERR_PTR(-ENOMEM);
}

static int te_nl_fill_hopset(struct te_device *te, struct te_hopset *set, struct genl_info *info,
			     enum te_input input)
{
	struct nlattr *attr;
	int left, err;

	nlmsg_for_each_attr(attr, info->nlhdr, GENL_HDRLEN, left) {
		if (nla_type(attr) != TEPLANE_A_HOP)
			continue;
		err = te_nl_add_hop(te, set, attr, input, info->extack);
		if (err)
			return err;
	}
	return te_nl_get_load(set, info);
}

/* The caller gives the set to a group or an entry, or releases it. */
struct te_hopset *te_nl_get_hopset(struct te_device *te, struct genl_info *info,
				   enum te_input input)
{
	struct te_hopset *set = te_nl_alloc_hopset(info);
	int err;

	if (IS_ERR(set))
		return set;
	err = te_nl_fill_hopset(te, set, info, input);
	if (err)
		te_hopset_put(set);
	return err ? ERR_PTR(err) : set;
}

int te_nl_put_gateway(struct sk_buff *msg, const struct te_gateway *gateway)
{
	const struct te_via *via = &gateway->via;

	if (via->family && nla_put(msg, TEPLANE_A_VIA, te_via_table(via)->key_len, &via->ipv6))
		return -EMSGSIZE;
	return nla_put_u32(msg, TEPLANE_A_PORT, gateway->port->dev->ifindex);
}

/* Puts the attributes that distinguish a next hop from the others of its set. */
bool te_nl_put_path(struct sk_buff *msg, const struct te_hop *hop)
{
	return te_nl_put_ops(msg, hop->ops, hop->op_count) ||
	       (hop->gateway && te_nl_put_gateway(msg, hop->gateway)) ||
	       (hop->group && nla_put_u32(msg, TEPLANE_A_GROUP, hop->group->id));
}

static int te_nl_put_hop(struct sk_buff *msg, const struct te_hop *hop)
{
	struct nlattr *nest = nla_nest_start(msg, TEPLANE_A_HOP);

	if (!nest || te_nl_put_path(msg, hop) || nla_put_u32(msg, TEPLANE_A_WEIGHT, hop->weight) ||
	    (hop->rate && te_nl_put_u64(msg, TEPLANE_A_RATE, hop->rate)) ||
	    (hop->backup && nla_put_flag(msg, TEPLANE_A_BACKUP)) ||
	    (!te_hop_is_alive(hop) && nla_put_flag(msg, TEPLANE_A_DEAD)) ||
	    (hop->set->load && te_nl_put_reading(msg, hop)) ||
	    te_nl_put_traffic(msg, TEPLANE_A_TX_PACKETS, TEPLANE_A_TX_BYTES, te_hop_traffic(hop)))
		return -EMSGSIZE;
	nla_nest_end(msg, nest);
	return 0;
}

int te_nl_put_hopset(struct sk_buff *msg, const struct te_hopset *set)
{
	/* A dump must be valid as input, and lcm needs two next hops. So an lcm set that has lost
	 * one with its port is listed with the default algorithm.
	 */
	bool lone = set->algo_id == TEPLANE_ALGO_LCM && set->members == 1;
	const struct te_hop *hop;

	if (set->load)
		te_load_refresh(set);
	if (nla_put_u32(msg, TEPLANE_A_ALGO, lone ? TEPLANE_ALGO_HASH_THRESHOLD : set->algo_id) ||
	    nla_put_u32(msg, TEPLANE_A_HASH, set->hash) ||
	    (set->load && !lone && te_nl_put_tuning(msg, set->algo_id, &set->load->tuning)))
		return -EMSGSIZE;
	te_hopset_for_each(hop, set)
		if (te_hop_is_member(hop) && te_nl_put_hop(msg, hop))
			return -EMSGSIZE;
	return 0;
}
