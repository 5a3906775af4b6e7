// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>

#include "plane.h"

/* Evaluates a call of libteplane's that asks the module. */
#define ask_module(router, call)                                \
	({                                                      \
		int result_;                                    \
                                                                \
		(router)->system->begin_wait((router)->system); \
		result_ = (call);                               \
		(router)->system->end_wait((router)->system);   \
		result_;                                        \
	})

struct search {
	const struct plane *plane;
	bool is_named;
	uint32_t named, found;
	int count;
};

const char *plane_cause(const struct router *router)
{
	return teplane_error(router->plane->te)->message;
}

static int read_device(const struct teplane_device *listed, void *context)
{
	struct search *search = context;

	if (search->is_named && listed->ifindex != search->named)
		return 0;
	if (!search->count++ || listed->ifindex == search->plane->device)
		search->found = listed->ifindex;
	return 0;
}

/* Returns how many it could be. One that is in use stays so when a second is made. */
static int find_device(struct router *router)
{
	const char *name = router_self(router)->device;
	struct plane *plane = router->plane;
	struct search search = { .plane = plane, .is_named = *name };
	struct interface_state named = { 0 };
	int err;

	if (*name && !router->system->read_interface(router->system, name, &named))
		return 0;
	search.named = named.ifindex;
	err = ask_module(router, teplane_device_list(plane->te, 0, read_device, &search));
	if (err == -ENOENT) {
		router_log(router, "the teplane module has been unloaded");
		router->system->give_up(router->system);
	}
	if (err >= 0 && search.found != plane->device)
		plane->device = search.count == 1 ? search.found : 0;
	return search.count;
}

static int read_port(const struct teplane_port *port, void *context)
{
	struct plane *found = context;

	*list_add(&found->ports) = (struct port_role){ (int)port->ifindex, port->role };
	return 0;
}

void plane_rescan(struct router *router)
{
	struct plane *plane = router->plane, found = { 0 };
	int err;

	find_device(router);
	err = plane->device ? ask_module(router, teplane_port_list(plane->te, plane->device,
								   read_port, &found)) :
			      0;
	if (err < 0 && err != -ENODEV) {
		free(found.ports.at);
		return;
	}
	free(plane->ports.at);
	plane->ports = found.ports;
}

int plane_role_of(const struct router *router, int ifindex, int otherwise)
{
	list_for_each(port, &router->plane->ports)
		if (port->ifindex == ifindex)
			return port->role;
	return otherwise;
}

int plane_start(struct router *router, struct teplane *te)
{
	const char *name = router_self(router)->device;

	router->plane = zeroed(1, sizeof(*router->plane));
	router->plane->te = te;
	if (find_device(router) > 1) {
		router_log(router,
			   "there are several teplane devices; add \"device NAME\" to the file");
		return STATUS_USAGE;
	}
	if (!router->plane->device)
		router_log(router,
			   "waiting for a teplane device; make one with \"tectl device add %s\"",
			   *name ? name : "te0");
	return STATUS_DONE;
}

void plane_stop(struct router *router)
{
	free(router->plane->ports.at);
	free(router->plane);
}

static struct teplane_address address_of(const void *bytes, uint16_t size, uint16_t len)
{
	struct teplane_address address = { .size = size, .len = len };

	memcpy(address.bytes, bytes, size);
	return address;
}

/* The result points to @op, which this fills in. */
static struct teplane_nexthop nexthop_of(const struct router *router, const struct next_hop *hop,
					 struct teplane_operation *op)
{
	*op = (struct teplane_operation){ .kind = hop->op, .label = hop->label };
	if (hop->op == TEPLANE_OP_PUSH_GPT) {
		op->src = address_of(&router_self(router)->address, sizeof(struct in6_addr), 0);
		op->dst = address_of(&hop->tail, sizeof(hop->tail), 0);
	}
	return (struct teplane_nexthop){
		.ops = op,
		.op_count = 1,
		.port = hop->ifindex,
		.via = address_of(&hop->via, hop->ifindex ? sizeof(hop->via) : 0, 0),
		.weight = hop->weight,
		.rate = hop->rate,
		.backup = hop->backup,
	};
}

static struct teplane_label label_of(const struct router *router, uint32_t label)
{
	return (struct teplane_label){ .device = router->plane->device,
				       .label = label,
				       .owner = TEPLANE_OWNER_TESIGD };
}

static int set_label(struct router *router, typeof(teplane_label_add) *change, uint32_t number,
		     const struct next_hop *hop)
{
	struct teplane_label label = label_of(router, number);
	struct teplane_operation op;
	struct teplane_nexthop nexthop = nexthop_of(router, hop, &op);

	label.target.hops.at = &nexthop;
	label.target.hops.count = 1;
	return -ask_module(router, change(router->plane->te, &label, TEPLANE_OWN_ONLY));
}

int plane_add_label(struct router *router, uint32_t label, const struct next_hop *hop)
{
	return set_label(router, teplane_label_add, label, hop);
}

int plane_replace_label(struct router *router, uint32_t label, const struct next_hop *hop)
{
	return set_label(router, teplane_label_replace, label, hop);
}

void plane_delete_label(struct router *router, uint32_t label)
{
	struct teplane_label entry = label_of(router, label);

	ask_module(router, teplane_label_del(router->plane->te, &entry, TEPLANE_OWN_ONLY));
}

static struct teplane_route route_of(const struct router *router, const struct fec *fec)
{
	return (struct teplane_route){
		.device = router->plane->device,
		.owner = TEPLANE_OWNER_TESIGD,
		.match.dst = address_of(fec->dst, fec->size, fec->dst_len),
		.match.src = address_of(fec->src, fec->src_len ? fec->size : 0, fec->src_len),
		.match.has_dscp = fec->dscp != ANY_DSCP,
		.match.dscp = fec->dscp,
	};
}

int plane_set_route(struct router *router, const struct fec *fec, const struct next_hop *hops,
		    int count, bool lcm)
{
	struct teplane_nexthop nexthops[TEPLANE_MAX_HOPS];
	struct teplane_operation ops[TEPLANE_MAX_HOPS];
	struct teplane_route route = route_of(router, fec);

	for (int i = 0; i < count; i++)
		nexthops[i] = nexthop_of(router, &hops[i], &ops[i]);
	route.target.hops.at = nexthops;
	route.target.hops.count = count;
	if (!count)
		route.target.action = TEPLANE_ACTION_NOTIFY;
	if (lcm)
		route.target.hops.policy.algo = TEPLANE_ALGO_LCM;
	return -ask_module(router,
			   teplane_route_replace(router->plane->te, &route, TEPLANE_OWN_ONLY));
}

void plane_delete_route(struct router *router, const struct fec *fec)
{
	struct teplane_route route = route_of(router, fec);

	ask_module(router, teplane_route_del(router->plane->te, &route, TEPLANE_OWN_ONLY));
}

void plane_report(struct router *router, const struct next_hop *hop, uint32_t load,
		  uint32_t lifetime)
{
	struct teplane_operation op;
	struct teplane_nexthop nexthop = nexthop_of(router, hop, &op);

	ask_module(router, teplane_load_report(router->plane->te, router->plane->device, &nexthop,
					       load, lifetime));
}

bool plane_get_fec(const struct teplane_match *match, struct fec *fec)
{
	*fec = (struct fec){
		.size = match->dst.size,
		.dst_len = match->dst.len,
		.src_len = match->src.len,
		.dscp = match->has_dscp ? match->dscp : ANY_DSCP,
	};
	memcpy(fec->dst, match->dst.bytes, sizeof(fec->dst));
	memcpy(fec->src, match->src.bytes, sizeof(fec->src));
	return !match->iif && !match->metric;
}

static const struct teplane_filter own = { .has_owner = true, .owner = TEPLANE_OWNER_TESIGD };

static void check_listing(const struct router *router, int err)
{
	if (err < 0)
		router_log(router, "cannot list the entries of an earlier run: %s",
			   plane_cause(router));
}

void plane_list_labels(struct router *router, teplane_label_reader *reader, void *context)
{
	const struct plane *plane = router->plane;

	if (plane->device)
		check_listing(router,
			      ask_module(router, teplane_label_list(plane->te, plane->device, &own,
								    reader, context)));
}

void plane_list_routes(struct router *router, teplane_route_reader *reader, void *context)
{
	const struct plane *plane = router->plane;

	if (plane->device)
		check_listing(router,
			      ask_module(router, teplane_route_list(plane->te, plane->device, &own,
								    reader, context)));
}
