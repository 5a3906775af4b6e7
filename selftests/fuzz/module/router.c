// SPDX-License-Identifier: GPL-2.0
#include "router.h"
#include "outcome.h"

/* A label's remainder by TE_BLOCK_LABELS picks its entry. */
enum { LABEL_UNKNOWN, LABEL_NOTIFY, LABEL_BLACKHOLE, LABEL_FORWARD };

struct router router;

static struct net_device master = { .ifindex = 1 }, in = { .ifindex = 2 }, out = { .ifindex = 3 };
static struct te_traffic traffic[TE_BLOCK_LABELS];
static struct te_hopset *route_set, *label_set;

static unsigned int pick(const struct te_hopset *set, u32 hash, const struct sk_buff *skb)
{
	outcome_note_hash(hash);
	return 0;
}

static struct te_hopset *make_set(void)
{
	struct te_hopset *set = malloc(sizeof(*set) + sizeof(*set->hops));
	static const struct te_algo algo = { .pick = pick };

	*set = (struct te_hopset){
		.algo = &algo, .algo_id = TEPLANE_ALGO_MODULO, .count = 1, .needs_hash = true,
	};
	*set->hops = (struct te_hop){
		.traffic = traffic, .ops = calloc(INPUT_OPS, sizeof(struct te_op)), .set = set,
	};
	return set;
}

static void make_tables(void)
{
	static struct te_label_block block __aligned(TE_BLOCK_SIZE) = { .traffic = traffic };
	unsigned int i, own = te_local_bit_ipv4(UNIT_IPV4);
	static struct te_lpm tries[TE_FOREST_TRIES];

	route_set = make_set();
	router.route = (struct te_route){
		.dscp = TE_DSCP_ANY, .kind = TE_ROUTE_PLAIN, .way = { route_set },
	};
	for (i = 0; i < TE_FAMILIES; i++)
		router.te.routes.forests[i] = (struct te_forest){ tries, { &router.route.prefix } };
	router.te.local.filter[own / 64] = BIT(own % 64);

	label_set = make_set();
	for (i = LABEL_UNKNOWN + 1; i < TE_BLOCK_LABELS; i++)
		block.labels[i] = (struct te_label){
			.way = { i >= LABEL_FORWARD ? label_set : NULL },
			.otherwise = i == LABEL_NOTIFY ? TEPLANE_ACTION_NOTIFY :
							 TEPLANE_ACTION_BLACKHOLE,
			.used = true,
		};
	for (i = 0; i < TE_LABEL_BLOCKS; i++)
		router.te.labels.blocks[i] = &block;
}

static struct te_port make_port(struct net_device *dev)
{
	return (struct te_port){
		.te = &router.te, .dev = dev, .link = dev, .rx = traffic, .tx = traffic,
		.up = true, .routing = true,
	};
}

static void __attribute__((constructor)) make_router(void)
{
	router.te.dev = &master;
	router.te.tallies = &outcome.tallies;
	router.in = make_port(&in);
	in.rx_handler_data = &router.in;
	router.out = make_port(&out);
	router.gateway = (struct te_gateway){ .port = &router.out, .via.family = AF_INET6 };
	router.gateway.mac = 2;
	router.tunnel = (struct te_tunnel){ .ends = { UNIT_IPV6, UNIT_IPV6 }, .te = &router.te };
	router.tunnel.ends.dst.s6_addr[15] = 2;
	make_tables();
}

struct te_op router_op(enum teplane_op kind, u32 label)
{
	return (struct te_op){
		.label = te_op_uncovers(kind) ? 0 : htonl(label),
		.kind = kind,
		.tunnel = kind == TEPLANE_OP_PUSH_GPT ? &router.tunnel : NULL,
	};
}

static void set_up_hop(struct te_hopset *set, const u8 *kinds, bool local, bool hash_l3)
{
	static struct te_tunnel_user user = { .node = { &router.tunnel.users } };
	struct te_hop *hop = set->hops;
	unsigned int count;

	for (count = 0; count < INPUT_OPS && kinds[count] % __TEPLANE_OP_COUNT; count++) {
		hop->ops[count] = router_op(kinds[count] % __TEPLANE_OP_COUNT, 100 + count);
		if (hop->ops[count].tunnel) {
			user.hop = hop;
			router.tunnel.users.next = &user.node;
		}
	}
	hop->op_count = count;
	hop->only_op = count == 1 ? hop->ops->kind : TEPLANE_OP_UNSPEC;
	hop->only_label = count == 1 ? hop->ops->label : 0;
	hop->local = local && count && te_op_uncovers(hop->ops[count - 1].kind);
	hop->gateway = hop->local ? NULL : &router.gateway;
	set->hash = hash_l3 ? TEPLANE_HASH_L3 : TEPLANE_HASH_L4;
}

void router_set_up(const struct input *input)
{
	const struct input_settings *is = &input->is;

	/* No rate limit remembers the last packet. */
	jiffies += 10 * HZ;
	router.in.role = is->from_core ? TEPLANE_ROLE_CORE : TEPLANE_ROLE_ROUTED;
	router.out.role = is->to_core ? TEPLANE_ROLE_CORE : TEPLANE_ROLE_ROUTED;
	router.input = input;
	out.mtu = ETH_MIN_MTU + is->mtu * (is->huge ? 256 : 7);
	router.tunnel.users.next = &router.tunnel.users;
	set_up_hop(route_set, is->route_ops, is->route_is_local, is->hash_l3);
	set_up_hop(label_set, is->label_ops, is->label_is_local, is->hash_l3);
}

struct net_device *dev_get_by_index_rcu(struct net *net, int ifindex)
{
	return &in;
}

const struct te_route *te_routes_search(const struct te_routes *routes,
					const struct te_route_key *key)
{
	return &router.route;
}

struct te_tunnel *te_tunnel_find(struct te_device *te, const struct te_tunnel_ends *ends)
{
	return memcmp(ends, &router.tunnel.ends, sizeof(*ends)) ? NULL : &router.tunnel;
}
