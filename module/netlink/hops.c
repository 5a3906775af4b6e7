// SPDX-License-Identifier: GPL-2.0
/* Next hops, as groups and entries carry them. */
#include <net/ipv6.h>

#include "attr.h"
#include "neighbour/gateway.h"
#include "nexthop/hopset.h"
#include "nexthop/load.h"
#include "nexthop/rate.h"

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

static int te_nl_read_destination(const struct te_nl_request *req, struct nlattr **tb,
				  struct te_nl_hop *hop)
{
	const struct nlattr *neighbour = tb[TEPLANE_A_VIA] ?: tb[TEPLANE_A_PORT];
	const struct nlattr *group = tb[TEPLANE_A_GROUP];

	hop->where = group ?: tb[TEPLANE_A_PORT];
	hop->neighbour = group ?: neighbour;
	hop->port = NULL;
	memset(&hop->via, 0, sizeof(hop->via));
	if (group && neighbour)
		return te_nl_refuse(req->extack, group, EINVAL,
				    "A next hop is a group or a neighbour, not both");
	if (group && hop->like.op_count)
		return te_nl_refuse(req->extack, group, EINVAL,
				    "Label operations go inside the group, not before it");
	if (group) {
		hop->like.group = te_nl_get_group(req, group);
		return PTR_ERR_OR_ZERO(hop->like.group);
	}
	if (hop->like.local)
		return 0;
	hop->port = te_nl_get_routed_port(req, tb[TEPLANE_A_PORT]);
	if (IS_ERR(hop->port) || !tb[TEPLANE_A_VIA])
		return PTR_ERR_OR_ZERO(hop->port);
	return te_nl_get_via(tb[TEPLANE_A_VIA], &hop->via, req->extack);
}

static int te_nl_read_hop(const struct te_nl_request *req, const struct nlattr *nest,
			  enum te_input input, struct te_nl_hop *hop)
{
	struct nlattr *tb[TEPLANE_A_MAX + 1] __uninitialized;
	struct te_hop *like = &hop->like;
	u32 weight;
	int err;

	err = te_nl_parse_nest(tb, nest, req->extack);
	if (err)
		return err;
	weight = te_nl_get_u32(tb[TEPLANE_A_WEIGHT], 1);
	if (!weight || weight > TEPLANE_MAX_WEIGHT)
		return te_nl_refuse(req->extack, tb[TEPLANE_A_WEIGHT], ERANGE,
				    "A weight is 1 to " __stringify(TEPLANE_MAX_WEIGHT));
	*like = (struct te_hop){
		.ops = hop->ops,
		.weight = weight,
		.backup = nla_get_flag(tb[TEPLANE_A_BACKUP]),
		.rate = tb[TEPLANE_A_RATE] ? nla_get_u64(tb[TEPLANE_A_RATE]) : 0,
	};
	err = tb[TEPLANE_A_OP] ? te_nl_read_ops(nest, hop, req->extack) : 0;
	if (err)
		return err;
	like->local = like->op_count && !tb[TEPLANE_A_PORT] && !tb[TEPLANE_A_VIA] &&
		      !tb[TEPLANE_A_GROUP];
	return te_ops_check(hop->ops, like->op_count, input, like->local, req->extack) ?:
	       te_nl_read_destination(req, tb, hop);
}

static int te_nl_place_hop(struct te_hopset *set, struct te_nl_hop *hop,
			   struct netlink_ext_ack *extack)
{
	struct te_gateway *gateway = hop->port ? te_gateway_get(hop->port, &hop->via) : NULL;
	int err;

	if (IS_ERR(gateway))
		return PTR_ERR(gateway);
	hop->like.gateway = gateway;
	err = te_hopset_add(set, &hop->like, extack);
	if (err)
		NL_SET_BAD_ATTR(extack, hop->neighbour);
	if (gateway)
		te_gateway_prune(gateway);
	return err ?: te_nl_check_rate(&set->hops[set->count - 1], hop->where, extack);
}

static int te_nl_add_hop(const struct te_nl_request *req, struct te_hopset *set,
			 const struct nlattr *nest, enum te_input input)
{
	struct te_nl_hop hop __uninitialized;
	int err = te_nl_read_hop(req, nest, input, &hop);

	if (err)
		return err;
	err = te_nl_get_tunnels(req->te, &hop) ?: te_nl_place_hop(set, &hop, req->extack);
	te_ops_release(hop.ops, hop.like.op_count);
	return err;
}

static enum teplane_algo te_nl_get_algo(const struct te_nl_request *req)
{
	return te_nl_get_u32(req->attrs[TEPLANE_A_ALGO], TEPLANE_ALGO_HASH_THRESHOLD);
}

static enum teplane_hash te_nl_get_hash(const struct te_nl_request *req)
{
	return te_nl_get_u32(req->attrs[TEPLANE_A_HASH], TEPLANE_HASH_L4);
}

static struct te_hopset *te_nl_alloc_hopset(const struct te_nl_request *req)
{
	struct te_hopset_room room = {};
	const struct nlattr *hop, *attr;
	int left, left_of_hop;

	te_nl_for_each_attr(hop, req, left) {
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
		return ERR_PTR(te_nl_refuse(req->extack, NULL, ERANGE, "A group has 1 to "
					    __stringify(TEPLANE_MAX_HOPS) " next hops"));
	if (room.ops + 2 * room.tunnels > TEPLANE_MAX_GROUP_OPS)
		return ERR_PTR(te_nl_refuse(req->extack, NULL, ERANGE, "A group has at most "
					    __stringify(TEPLANE_MAX_GROUP_OPS)
					    " label operations; a gpt push counts as three"));
	return te_hopset_alloc(room, te_nl_get_algo(req), te_nl_get_hash(req)) ?: ERR_PTR(-ENOMEM);
}

static int te_nl_fill_hopset(const struct te_nl_request *req, struct te_hopset *set,
			     enum te_input input)
{
	const struct nlattr *attr;
	int left, err;

	te_nl_for_each_attr(attr, req, left) {
		if (nla_type(attr) != TEPLANE_A_HOP)
			continue;
		err = te_nl_add_hop(req, set, attr, input);
		if (err)
			return err;
	}
	return te_nl_get_load(set, req);
}

/* The caller gives the set to a group or an entry, or releases it. */
struct te_hopset *te_nl_get_hopset(const struct te_nl_request *req, enum te_input input)
{
	struct te_hopset *set = te_nl_alloc_hopset(req);
	int err;

	if (IS_ERR(set))
		return set;
	err = te_nl_fill_hopset(req, set, input);
	if (err)
		te_hopset_put(set);
	return err ? ERR_PTR(err) : set;
}

/* A dump must be valid as input, and lcm needs two next hops. So an lcm set that has lost one with
 * its port is listed with the default algorithm.
 */
static enum teplane_algo te_nl_listed_algo(const struct te_hopset *set)
{
	bool lone = set->algo_id == TEPLANE_ALGO_LCM && set->members == 1;

	return lone ? TEPLANE_ALGO_HASH_THRESHOLD : set->algo_id;
}

static bool te_nl_hop_is(const struct te_nl_request *req, const struct nlattr *nest,
			 const struct te_hop *old)
{
	struct te_nl_hop hop __uninitialized;

	return !te_nl_read_hop(req, nest, TE_INPUT_ANY, &hop) && hop.like.weight == old->weight &&
	       hop.like.backup == old->backup && hop.like.rate == old->rate &&
	       te_group_is_same(hop.like.group, old->group) && hop.port == te_hop_port(old) &&
	       (!hop.port || !memcmp(&hop.via, &old->gateway->via, sizeof(hop.via))) &&
	       te_nl_ops_are(&hop, old);
}

static bool te_nl_algo_is(const struct te_nl_request *req, const struct te_hopset *old)
{
	enum teplane_algo algo = te_nl_listed_algo(old);
	struct te_tuning tuning;

	if (te_nl_get_algo(req) != algo || te_nl_get_hash(req) != old->hash)
		return false;
	if (!te_algos[algo]->sampled)
		return !te_nl_has_tuning(req);
	return !te_nl_get_tuning(req, algo, &tuning) &&
	       !memcmp(&tuning, &old->load->tuning, sizeof(tuning));
}

static const struct te_hop *te_hop_next_member(const struct te_hopset *set,
					       const struct te_hop *from)
{
	while (from < set->hops + set->count && !te_hop_is_member(from))
		from++;
	return from < set->hops + set->count ? from : NULL;
}

/* True if the request has just the next hops that a dump of @old would. It allocates nothing, and
 * leaves a fault for te_nl_get_hopset() to report.
 */
bool te_nl_hopset_is(const struct te_nl_request *req, const struct te_hopset *old)
{
	const struct te_hop *hop = te_hop_next_member(old, old->hops);
	struct te_nl_request quiet = *req;
	const struct nlattr *attr;
	int left;

	quiet.extack = NULL;
	te_nl_for_each_attr(attr, req, left) {
		if (nla_type(attr) != TEPLANE_A_HOP)
			continue;
		if (!hop || !te_nl_hop_is(&quiet, attr, hop))
			return false;
		hop = te_hop_next_member(old, hop + 1);
	}
	return !hop && te_nl_algo_is(&quiet, old);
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
	    te_nl_put_amount(msg, TEPLANE_A_TX_PACKETS, TEPLANE_A_TX_BYTES,
			     te_traffic_sum(te_hop_traffic(hop))))
		return -EMSGSIZE;
	nla_nest_end(msg, nest);
	return 0;
}

int te_nl_put_hopset(struct sk_buff *msg, const struct te_hopset *set)
{
	enum teplane_algo algo = te_nl_listed_algo(set);
	const struct te_hop *hop;

	if (set->load)
		te_load_refresh(set);
	if (nla_put_u32(msg, TEPLANE_A_ALGO, algo) || nla_put_u32(msg, TEPLANE_A_HASH, set->hash) ||
	    (set->load && te_nl_put_tuning(msg, algo, &set->load->tuning)))
		return -EMSGSIZE;
	te_hopset_for_each(hop, set)
		if (te_hop_is_member(hop) && te_nl_put_hop(msg, hop))
			return -EMSGSIZE;
	return 0;
}
