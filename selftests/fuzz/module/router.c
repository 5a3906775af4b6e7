// SPDX-License-Identifier: GPL-2.0
#include "datapath/loop.h"
#include "datapath/state.h"
#include "label/table.h"
#include "neighbour/resolve.h"
#include "nexthop/algo.h"
#include "outcome.h"
#include "route/local.h"
#include "route/mirrored.h"
#include "router.h"

/* A label's remainder by TE_BLOCK_LABELS picks its entry. */
enum { LABEL_UNKNOWN, LABEL_NOTIFY, LABEL_BLACKHOLE, LABEL_FORWARD };

struct router router;

static struct in_device in_ipv4;
static struct inet6_dev in_ipv6;
static struct net_device master = { .ifindex = 1 }, out = { .ifindex = 3 };
static struct net_device in = {
	.ifindex = 2, .addr_len = ETH_ALEN, .ip_ptr = &in_ipv4, .ip6_ptr = &in_ipv6,
};

/* It is longer than our own route, and so wins while there is a mirror. */
static struct te_mirrored_hops mirrored_hops;
static struct te_mirrored_route mirrored_route = { .prefix.len = 1, .hops = &mirrored_hops };
static struct te_mirrored mirror;
static struct te_traffic traffic[TE_BLOCK_LABELS];
static struct te_hopset *route_set, *label_set;

static unsigned int pick(const struct te_hopset *set, u32 hash, struct te_wire_size size)
{
	outcome_note_hash(hash);
	return 0;
}

static struct te_hopset *make_set(void)
{
	struct te_hopset *set = malloc(sizeof(*set) + sizeof(*set->hops));
	struct te_fwd_set *fwd = calloc(1, sizeof(*fwd) + sizeof(struct te_fwd_hop) +
					INPUT_OPS * sizeof(union te_fwd_op));
	static const struct te_algo algo = { .pick = pick };

	*fwd = (struct te_fwd_set){ set, .count = 1, .mode = TE_FWD_ALGO, .needs_hash = true,
				    .hash = TEPLANE_HASH_L4 };
	*set = (struct te_hopset){ fwd, &algo, .algo_id = TEPLANE_ALGO_MODULO, .count = 1 };
	*set->hops = (struct te_hop){ .ops = calloc(INPUT_OPS, sizeof(struct te_op)), .set = set };
	te_hop_fwd(set->hops)->traffic = traffic;
	return set;
}

static void make_tables(void)
{
	static struct te_label_block block = { .traffic = traffic };
	unsigned int i, own = te_local_bit_ipv4(UNIT_IPV4);
	static struct te_lpm tries[TE_FOREST_TRIES];
	static struct te_routes routes;
	static struct te_labels labels;
	static struct te_local local;

	route_set = make_set();
	router.route = (struct te_route){
		.dscp = TE_DSCP_ANY, .kind = TE_ROUTE_PLAIN, .hops = { route_set->fwd },
	};
	for (i = 0; i < TE_FAMILIES; i++)
		routes.forests[i] = (struct te_forest){ tries, { &router.route.prefix } };
	mirrored_hops.fwd = route_set->fwd;
	mirror.forest = (struct te_forest){ tries, { &mirrored_route.prefix } };
	local.filter[own / 64] = BIT(own % 64);

	label_set = make_set();
	for (i = LABEL_UNKNOWN + 1; i < TE_BLOCK_LABELS; i++) {
		block.hops[i].to = i >= LABEL_FORWARD ? label_set->fwd : NULL;
		block.info[i].used = true;
		block.info[i].action = i == LABEL_NOTIFY ? TEPLANE_ACTION_NOTIFY :
							   TEPLANE_ACTION_BLACKHOLE;
	}
	for (i = 0; i < TE_LABEL_BLOCKS; i++)
		labels.blocks[i] = &block;
	router.te.routes = &routes;
	router.te.labels = &labels;
	router.te.local = &local;
}

static void announce(struct te_device *te, const struct te_event *event)
{
}

static struct te_port make_port(struct net_device *dev)
{
	return (struct te_port){
		.te = &router.te, .dev = dev, .lower = dev, .rx = traffic, .tx = traffic,
		.up = true, .layered = true,
	};
}

static void __attribute__((constructor)) make_router(void)
{
	static const struct te_device_ops ops = { .run = te_run, .announce = announce };
	static struct sock alerted = { .inet_num = IPPROTO_RSVP };
	static struct nf_hook_entries *no_hooks[NF_INET_NUMHOOKS];
	static struct ip_ra_chain alerts = { .sk = &alerted };
	static struct te_datapath datapath;
	static struct te_port self;

	self = make_port(&master);
	router.te.dev = &master;
	router.te.ops = &ops;
	router.te.self = &self;
	router.te.stats = &outcome.stats;
	router.te.datapath = &datapath;
	router.te.hooks[0].entries = no_hooks;
	router.te.hooks[1].entries = no_hooks;
	init_net.ipv4.ra_chain = &alerts;
	router.in = make_port(&in);
	in.rx_handler_data = &router.in;
	router.out = make_port(&out);
	router.gateway = (struct te_gateway){ .port = &router.out, .via.family = AF_INET6 };
	router.gateway.mac = 2;
	router.tunnel = (struct te_tunnel){ .ends = { UNIT_IPV6, UNIT_IPV6 }, .te = &router.te };
	router.tunnel.ends.dst.s6_addr[15] = 2;
	make_tables();
}

static void set_up_hop(struct te_hopset *set, const u8 *kinds, bool local, bool hash_l3)
{
	static struct te_tunnel_user user = { .node = { &router.tunnel.users } };
	struct te_hop *hop = set->hops;
	struct te_fwd_hop *fwd = te_hop_fwd(hop);
	unsigned int count;

	for (count = 0; count < INPUT_OPS && kinds[count] % __TEPLANE_OP_COUNT; count++) {
		u8 kind = kinds[count] % __TEPLANE_OP_COUNT;

		hop->ops[count] = (struct te_op){ te_op_pops(kind) ? 0 : htonl(100 + count), kind };
		fwd->ops[count].word = hop->ops[count].label;
		fwd->ops[count].kind = kind;
		if (kind == TEPLANE_OP_PUSH_GPT) {
			hop->ops[count].tunnel = &router.tunnel;
			user.hop = hop;
			router.tunnel.users.next = &user.node;
		}
	}
	hop->op_count = count;
	hop->local = local && count && te_op_pops(hop->ops[count - 1].kind);
	hop->gateway = hop->local ? NULL : &router.gateway;
	fwd->op_count = count;
	fwd->local = hop->local;
	fwd->gateway = hop->gateway;
	set->hash = hash_l3 ? TEPLANE_HASH_L3 : TEPLANE_HASH_L4;
}

static void set_up_kernel(const struct input_settings *is)
{
	unsigned int family;

	router.te.routing = is->mirrored ? TE_ROUTING_MIRRORED : TE_ROUTING_PLAIN;
	router.in.routing = router.te.routing;
	for (family = 0; family < TE_FAMILIES; family++) {
		router.te.mirrored[family] = is->mirrored ? &mirror : NULL;
		router.in.screened[family] = is->screened;
	}
	in_ipv4.forwarding = is->kernel_forwards;
	in_ipv4.accept_source_route = is->source_routes;
	init_net.ipv6.devconf_all->forwarding = is->kernel_forwards;
}

void router_set_up(const struct input *input)
{
	const struct input_settings *is = &input->is;

	/* No rate limit remembers the last packet. */
	jiffies += 10 * HZ;
	router.in.role = is->from_core ? TEPLANE_ROLE_CORE : TEPLANE_ROLE_ROUTED;
	router.out.role = is->to_core ? TEPLANE_ROLE_CORE : TEPLANE_ROLE_ROUTED;
	router.input = input;
	set_up_kernel(is);
	out.mtu = ETH_MIN_MTU + is->mtu * (is->huge ? 256 : 7);
	router.tunnel.users.next = &router.tunnel.users;
	set_up_hop(route_set, is->route_ops, is->route_is_local, is->hash_l3);
	set_up_hop(label_set, is->label_ops, is->label_is_local, is->hash_l3);
}

/* The gateway's address is always cached. */
int te_resolve(struct te_ctx *ctx)
{
	return te_send_to(ctx, &router.out, router.gateway.mac);
}

struct net_device *dev_get_by_index_rcu(struct net *net, int ifindex)
{
	return &in;
}

const struct te_route *te_routes_search(const struct te_routes *routes,
					const struct te_route_key *key, unsigned int *len)
{
	*len = 0;
	return &router.route;
}

const struct te_mirrored_route *te_mirrored_lookup(const struct te_mirrored *table,
						   struct te_addr addr)
{
	return te_prefix_covers(&mirrored_route.prefix, addr) ? &mirrored_route : NULL;
}

struct te_tunnel *te_tunnel_find(struct te_device *te, const struct te_tunnel_ends *ends)
{
	return memcmp(ends, &router.tunnel.ends, sizeof(*ends)) ? NULL : &router.tunnel;
}
