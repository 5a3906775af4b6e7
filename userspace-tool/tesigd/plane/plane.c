// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/genetlink.h>
#include <string.h>

#include "plane.h"
#include "tesigd/base/loop.h"

#define REQUEST_SIZE 8192

typedef void reply_reader(const struct nlattr **attrs, void *data);

static struct mnl_socket *kernel;
static uint16_t family;
static uint32_t device;
static LIST(int) core_ports;
static struct netlink_outcome outcome;

static struct nlmsghdr *begin_anywhere(enum teplane_cmd cmd)
{
	static _Alignas(struct nlmsghdr) char buffer[REQUEST_SIZE];
	struct nlmsghdr *request = mnl_nlmsg_put_header(buffer);
	struct genlmsghdr *header = mnl_nlmsg_put_extra_header(request, sizeof(*header));

	request->nlmsg_type = family;
	header->cmd = cmd;
	header->version = TEPLANE_GENL_VERSION;
	return request;
}

static struct nlmsghdr *begin(enum teplane_cmd cmd)
{
	struct nlmsghdr *request = begin_anywhere(cmd);

	mnl_attr_put_u32(request, TEPLANE_A_DEVICE, device);
	return request;
}

static struct nlmsghdr *begin_change(enum teplane_cmd cmd)
{
	struct nlmsghdr *request = begin(cmd);

	mnl_attr_put_u32(request, TEPLANE_A_IF_OWNER, TEPLANE_OWNER_TESIGD);
	return request;
}

static int send_request(struct nlmsghdr *request)
{
	outcome = netlink_talk(kernel, request, NULL, NULL);
	return outcome.error;
}

const char *plane_cause(void)
{
	return *outcome.message ? outcome.message : strerror(outcome.error);
}

struct dump {
	reply_reader *reader;
	void *data;
};

static void read_reply(const struct nlmsghdr *reply, void *data)
{
	const struct nlattr *attrs[TEPLANE_A_MAX + 1];
	const struct dump *dump = data;

	netlink_index_message(reply, GENL_HDRLEN, attrs, TEPLANE_A_MAX + 1);
	dump->reader(attrs, dump->data);
}

static int dump(struct nlmsghdr *request, reply_reader *reader, void *data)
{
	request->nlmsg_flags |= NLM_F_DUMP;
	outcome = netlink_talk(kernel, request, read_reply, &(struct dump){ reader, data });
	return outcome.error;
}

uint32_t plane_get_u32(const struct nlattr *attr, uint32_t fallback)
{
	return attr ? mnl_attr_get_u32(attr) : fallback;
}

struct search {
	uint32_t named, found;
	int count;
};

static void read_device(const struct nlattr **attrs, void *data)
{
	uint32_t ifindex = plane_get_u32(attrs[TEPLANE_A_DEVICE], 0);
	struct search *search = data;

	if (*config.self.device && ifindex != search->named)
		return;
	if (!search->count++ || ifindex == device)
		search->found = ifindex;
}

static void read_port(const struct nlattr **attrs, void *data)
{
	(void)data;
	if (plane_get_u32(attrs[TEPLANE_A_ROLE], 0) == TEPLANE_ROLE_CORE)
		*list_add(&core_ports) = (int)plane_get_u32(attrs[TEPLANE_A_PORT], 0);
}

/* Returns how many it could be. One that is in use stays so when a second is made. */
static int find_device(void)
{
	struct search search = { .named = *config.self.device ? if_nametoindex(config.self.device) :
								0 };

	if (dump(begin_anywhere(TEPLANE_CMD_DEVICE_GET), read_device, &search) == ENOENT)
		loop_stop(refused("the teplane module has been unloaded"));
	if (!outcome.error && search.found != device)
		device = search.count == 1 ? search.found : 0;
	return search.count;
}

void plane_survey(void)
{
	int before = core_ports.count;

	find_device();
	if (device && dump(begin(TEPLANE_CMD_PORT_GET), read_port, NULL) &&
	    outcome.error != ENODEV) {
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
	int id;

	kernel = netlink_open(NETLINK_GENERIC);
	id = kernel ? netlink_family(kernel, TEPLANE_GENL_NAME, NULL) : -errno;
	if (id == -ENOENT)
		return refused("the teplane module is not loaded, nor installed for this kernel");
	if (id < 0)
		return refused("cannot reach the teplane module: %s", strerror(-id));
	family = id;
	if (find_device() > 1)
		return bad_usage(
			"there are several teplane devices; add \"device NAME\" to the file");
	if (!device)
		report("waiting for a teplane device; make one with \"tectl device add %s\"",
		       *config.self.device ? config.self.device : "te0");
	return STATUS_DONE;
}

static bool join(struct mnl_socket *socket, const char *name)
{
	int group = netlink_family(kernel, TEPLANE_GENL_NAME, name);

	return !mnl_socket_setsockopt(socket, NETLINK_ADD_MEMBERSHIP, &group, sizeof(group));
}

struct mnl_socket *plane_subscribe(void)
{
	struct mnl_socket *socket = netlink_open(NETLINK_GENERIC);

	if (socket && join(socket, TEPLANE_MCGRP_EVENTS) && join(socket, TEPLANE_MCGRP_MONITOR))
		return socket;
	report("cannot listen to the module: %s", strerror(errno));
	return NULL;
}

static void put_hop(struct nlmsghdr *request, const struct next_hop *hop)
{
	struct nlattr *nest = mnl_attr_nest_start(request, TEPLANE_A_HOP);
	struct nlattr *op = mnl_attr_nest_start(request, TEPLANE_A_OP);

	mnl_attr_put_u32(request, TEPLANE_A_OP_KIND, hop->op);
	if (hop->label)
		mnl_attr_put_u32(request, TEPLANE_A_LABEL, hop->label);
	if (hop->op == TEPLANE_OP_PUSH_GPT) {
		mnl_attr_put(request, TEPLANE_A_SRC, sizeof(hop->tail), &config.self.address);
		mnl_attr_put(request, TEPLANE_A_DST, sizeof(hop->tail), &hop->tail);
	}
	mnl_attr_nest_end(request, op);
	if (hop->ifindex) {
		mnl_attr_put_u32(request, TEPLANE_A_PORT, hop->ifindex);
		mnl_attr_put(request, TEPLANE_A_VIA, sizeof(hop->via), &hop->via);
	}
	if (hop->weight)
		mnl_attr_put_u32(request, TEPLANE_A_WEIGHT, hop->weight);
	if (hop->rate)
		mnl_attr_put_u64(request, TEPLANE_A_RATE, hop->rate);
	if (hop->backup)
		mnl_attr_put(request, TEPLANE_A_BACKUP, 0, "");
	mnl_attr_nest_end(request, nest);
}

static int set_label(enum teplane_cmd cmd, uint32_t label, const struct next_hop *hop)
{
	struct nlmsghdr *request = begin_change(cmd);

	mnl_attr_put_u32(request, TEPLANE_A_LABEL, label);
	mnl_attr_put_u32(request, TEPLANE_A_OWNER, TEPLANE_OWNER_TESIGD);
	put_hop(request, hop);
	return send_request(request);
}

int plane_add_label(uint32_t label, const struct next_hop *hop)
{
	return set_label(TEPLANE_CMD_LABEL_ADD, label, hop);
}

int plane_replace_label(uint32_t label, const struct next_hop *hop)
{
	return set_label(TEPLANE_CMD_LABEL_REPLACE, label, hop);
}

void plane_delete_label(uint32_t label)
{
	struct nlmsghdr *request = begin_change(TEPLANE_CMD_LABEL_DEL);

	mnl_attr_put_u32(request, TEPLANE_A_LABEL, label);
	send_request(request);
}

static struct nlmsghdr *begin_route(enum teplane_cmd cmd, const struct fec *fec)
{
	struct nlmsghdr *request = begin_change(cmd);

	mnl_attr_put(request, TEPLANE_A_DST, fec->size, fec->dst);
	mnl_attr_put_u32(request, TEPLANE_A_DST_LEN, fec->dst_len);
	if (fec->src_len) {
		mnl_attr_put(request, TEPLANE_A_SRC, fec->size, fec->src);
		mnl_attr_put_u32(request, TEPLANE_A_SRC_LEN, fec->src_len);
	}
	if (fec->dscp != ANY_DSCP)
		mnl_attr_put_u32(request, TEPLANE_A_DSCP, fec->dscp);
	return request;
}

int plane_set_route(const struct fec *fec, const struct next_hop *hops, int count, bool lcm)
{
	struct nlmsghdr *request = begin_route(TEPLANE_CMD_ROUTE_REPLACE, fec);

	mnl_attr_put_u32(request, TEPLANE_A_OWNER, TEPLANE_OWNER_TESIGD);
	if (!count)
		mnl_attr_put_u32(request, TEPLANE_A_ACTION, TEPLANE_ACTION_NOTIFY);
	if (lcm)
		mnl_attr_put_u32(request, TEPLANE_A_ALGO, TEPLANE_ALGO_LCM);
	for (int i = 0; i < count; i++)
		put_hop(request, &hops[i]);
	return send_request(request);
}

void plane_delete_route(const struct fec *fec)
{
	send_request(begin_route(TEPLANE_CMD_ROUTE_DEL, fec));
}

void plane_report(const struct next_hop *hop, uint32_t load, uint32_t lifetime)
{
	struct nlmsghdr *request = begin(TEPLANE_CMD_LOAD_REPORT);
	struct next_hop bare = *hop;

	bare.weight = 0;
	bare.rate = 0;
	put_hop(request, &bare);
	mnl_attr_put_u32(request, TEPLANE_A_LOAD, load);
	mnl_attr_put_u32(request, TEPLANE_A_LIFETIME, lifetime);
	send_request(request);
}

bool plane_get_fec(const struct nlattr **attrs, struct fec *fec)
{
	const struct nlattr *dst = attrs[TEPLANE_A_DST], *src = attrs[TEPLANE_A_SRC];

	if (!dst || mnl_attr_get_payload_len(dst) > sizeof(fec->dst))
		return false;
	*fec = (struct fec){ .size = mnl_attr_get_payload_len(dst) };
	memcpy(fec->dst, mnl_attr_get_payload(dst), fec->size);
	if (src)
		memcpy(fec->src, mnl_attr_get_payload(src), fec->size);
	fec->dst_len = plane_get_u32(attrs[TEPLANE_A_DST_LEN], 0);
	fec->src_len = plane_get_u32(attrs[TEPLANE_A_SRC_LEN], 0);
	fec->dscp = plane_get_u32(attrs[TEPLANE_A_DSCP], ANY_DSCP);
	return !attrs[TEPLANE_A_IIF] && !plane_get_u32(attrs[TEPLANE_A_METRIC], 0);
}

static void list_own(enum teplane_cmd cmd, reply_reader *reader, void *data)
{
	struct nlmsghdr *request = begin(cmd);

	mnl_attr_put_u32(request, TEPLANE_A_OWNER, TEPLANE_OWNER_TESIGD);
	if (device && dump(request, reader, data))
		report("cannot list the entries of an earlier run: %s", plane_cause());
}

static void read_label(const struct nlattr **attrs, void *reader)
{
	((void (*)(uint32_t))reader)(plane_get_u32(attrs[TEPLANE_A_LABEL], 0));
}

static void read_route(const struct nlattr **attrs, void *reader)
{
	struct fec fec;

	if (plane_get_fec(attrs, &fec))
		((plane_route_reader *)reader)(&fec, attrs[TEPLANE_A_HOP]);
}

void plane_list_labels(void (*reader)(uint32_t label))
{
	list_own(TEPLANE_CMD_LABEL_GET, read_label, reader);
}

void plane_list_routes(plane_route_reader *reader)
{
	list_own(TEPLANE_CMD_ROUTE_GET, read_route, reader);
}
