// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>

#include "plane.h"
#include "tesigd/base/loop.h"

#define EVENT_QUEUE_BYTES (4 << 20)

static struct teplane *te;
static uint32_t device;
static LIST(int) core_ports;

const char *plane_cause(void)
{
	return teplane_error(te)->message;
}

struct search {
	uint32_t named, found;
	int count;
};

static int read_device(const struct teplane_device *listed, void *data)
{
	struct search *search = data;

	if (*config.self.device && listed->ifindex != search->named)
		return 0;
	if (!search->count++ || listed->ifindex == device)
		search->found = listed->ifindex;
	return 0;
}

static int read_port(const struct teplane_port *port, void *data)
{
	(void)data;
	if (port->role == TEPLANE_ROLE_CORE)
		*list_add(&core_ports) = (int)port->ifindex;
	return 0;
}

/* Returns how many it could be. One that is in use stays so when a second is made. */
static int find_device(void)
{
	struct search search = { .named = *config.self.device ? if_nametoindex(config.self.device) :
								0 };
	int err = teplane_device_list(te, 0, read_device, &search);

	if (err == -ENOENT)
		loop_stop(refused("the teplane module has been unloaded"));
	if (err >= 0 && search.found != device)
		device = search.count == 1 ? search.found : 0;
	return search.count;
}

void plane_survey(void)
{
	int before = core_ports.count, err;

	find_device();
	err = device ? teplane_port_list(te, device, read_port, NULL) : 0;
	if (err < 0 && err != -ENODEV) {
		core_ports.count = before;
		return;
	}
	core_ports.count -= before;
	if (core_ports.count)
		memmove(core_ports.at, core_ports.at + before, core_ports.count * sizeof(int));
}

uint32_t plane_device(void)
{
	return device;
}

bool plane_is_core(int ifindex)
{
	list_for_each(port, &core_ports)
		if (*port == ifindex)
			return true;
	return false;
}

int plane_open(void)
{
	te = teplane_open();
	if (!te && errno == ENOENT)
		return refused("the teplane module is not loaded, nor installed for this kernel");
	if (!te)
		return refused("cannot reach the teplane module: %s", strerror(errno));
	if (find_device() > 1)
		return bad_usage(
			"there are several teplane devices; add \"device NAME\" to the file");
	if (!device)
		report("waiting for a teplane device; make one with \"tectl device add %s\"",
		       *config.self.device ? config.self.device : "te0");
	return STATUS_DONE;
}

/* Keeps out mirrored routes, and the echo of what the daemon sets. Either could overrun the socket,
 * and the repair of an overrun must not cause the next.
 */
int plane_subscribe(void)
{
	struct teplane_event_options options = {
		.queue_bytes = EVENT_QUEUE_BYTES,
		.skip_mirrored = true,
		.skip_owner = true,
		.owner = TEPLANE_OWNER_TESIGD,
	};
	int fd = teplane_events_open(te, &options);

	if (fd < 0)
		report("cannot listen to the module: %s", plane_cause());
	return fd;
}

int plane_read_event(teplane_event_reader *reader)
{
	return -teplane_events_read(te, reader, NULL);
}

static struct teplane_address address_of(const void *bytes, uint16_t size, uint16_t len)
{
	struct teplane_address address = { .size = size, .len = len };

	memcpy(address.bytes, bytes, size);
	return address;
}

/* The result points to @op, which this fills in. */
static struct teplane_nexthop nexthop_of(const struct next_hop *hop, struct teplane_operation *op)
{
	*op = (struct teplane_operation){ .kind = hop->op, .label = hop->label };
	if (hop->op == TEPLANE_OP_PUSH_GPT) {
		op->src = address_of(&config.self.address, sizeof(config.self.address), 0);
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

static struct teplane_label label_of(uint32_t label)
{
	return (struct teplane_label){ .device = device,
				       .label = label,
				       .owner = TEPLANE_OWNER_TESIGD };
}

static int set_label(typeof(teplane_label_add) *change, uint32_t number, const struct next_hop *hop)
{
	struct teplane_label label = label_of(number);
	struct teplane_operation op;
	struct teplane_nexthop nexthop = nexthop_of(hop, &op);

	label.target.hops.at = &nexthop;
	label.target.hops.count = 1;
	return -change(te, &label, TEPLANE_OWN_ONLY);
}

int plane_add_label(uint32_t label, const struct next_hop *hop)
{
	return set_label(teplane_label_add, label, hop);
}

int plane_replace_label(uint32_t label, const struct next_hop *hop)
{
	return set_label(teplane_label_replace, label, hop);
}

void plane_delete_label(uint32_t label)
{
	struct teplane_label entry = label_of(label);

	teplane_label_del(te, &entry, TEPLANE_OWN_ONLY);
}

static struct teplane_route route_of(const struct fec *fec)
{
	return (struct teplane_route){
		.device = device,
		.owner = TEPLANE_OWNER_TESIGD,
		.match.dst = address_of(fec->dst, fec->size, fec->dst_len),
		.match.src = address_of(fec->src, fec->src_len ? fec->size : 0, fec->src_len),
		.match.has_dscp = fec->dscp != ANY_DSCP,
		.match.dscp = fec->dscp,
	};
}

int plane_set_route(const struct fec *fec, const struct next_hop *hops, int count, bool lcm)
{
	struct teplane_nexthop nexthops[TEPLANE_MAX_HOPS];
	struct teplane_operation ops[TEPLANE_MAX_HOPS];
	struct teplane_route route = route_of(fec);

	for (int i = 0; i < count; i++)
		nexthops[i] = nexthop_of(&hops[i], &ops[i]);
	route.target.hops.at = nexthops;
	route.target.hops.count = count;
	if (!count)
		route.target.action = TEPLANE_ACTION_NOTIFY;
	if (lcm)
		route.target.hops.policy.algo = TEPLANE_ALGO_LCM;
	return -teplane_route_replace(te, &route, TEPLANE_OWN_ONLY);
}

void plane_delete_route(const struct fec *fec)
{
	struct teplane_route route = route_of(fec);

	teplane_route_del(te, &route, TEPLANE_OWN_ONLY);
}

void plane_report(const struct next_hop *hop, uint32_t load, uint32_t lifetime)
{
	struct teplane_operation op;
	struct teplane_nexthop nexthop = nexthop_of(hop, &op);

	teplane_load_report(te, device, &nexthop, load, lifetime);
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

static void check_listing(int err)
{
	if (err < 0)
		report("cannot list the entries of an earlier run: %s", plane_cause());
}

static int read_label(const struct teplane_label *label, void *reader)
{
	((void (*)(uint32_t))reader)(label->label);
	return 0;
}

static int read_route(const struct teplane_route *route, void *reader)
{
	struct fec fec;

	if (plane_get_fec(&route->match, &fec))
		((plane_route_reader *)reader)(&fec, route->target.hops.count);
	return 0;
}

void plane_list_labels(void (*reader)(uint32_t label))
{
	if (device)
		check_listing(teplane_label_list(te, device, &own, read_label, reader));
}

void plane_list_routes(plane_route_reader *reader)
{
	if (device)
		check_listing(teplane_route_list(te, device, &own, read_route, reader));
}
