// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/rtnetlink.h>
#include <string.h>

#include "command.h"
#include "lib/print.h"
#include "put.h"
#include "session.h"

/* Devices are made and deleted as any link is, over rtnetlink. */
static int change_link(uint16_t type, const char *name)
{
	_Alignas(struct nlmsghdr) char buffer[256] = { 0 };
	struct nlmsghdr *message = mnl_nlmsg_put_header(buffer);
	struct ifinfomsg *link = mnl_nlmsg_put_extra_header(message, sizeof(*link));
	struct mnl_socket *socket = netlink_open(NETLINK_ROUTE);
	struct netlink_outcome outcome;

	if (!socket)
		return refused("cannot open a netlink socket: %s", strerror(errno));
	message->nlmsg_type = type;
	mnl_attr_put_strz(message, IFLA_IFNAME, name);
	if (type == RTM_NEWLINK) {
		struct nlattr *info = mnl_attr_nest_start(message, IFLA_LINKINFO);

		mnl_attr_put_strz(message, IFLA_INFO_KIND, TEPLANE_LINK_KIND);
		mnl_attr_nest_end(message, info);
		message->nlmsg_flags = NLM_F_CREATE | NLM_F_EXCL;
		link->ifi_flags = IFF_UP;
		link->ifi_change = IFF_UP;
	}
	outcome = netlink_talk(socket, message, NULL, NULL);
	mnl_socket_close(socket);

	if (outcome.error == EEXIST)
		return refused("an interface named %s exists already", name);
	if (outcome.error == EPERM)
		return refused("%s: Changes need CAP_NET_ADMIN in the device's namespace", name);
	return outcome.error ? refused("%s: %s", name, session_cause(&outcome)) : STATUS_DONE;
}

static int parse_settings(struct words *words, struct request *request)
{
	bool has_seed = false;

	while (words_accept_once(words, "hash-seed", &has_seed))
		if (put_number(words, request, TEPLANE_A_HASH_SEED, "hash seed", 0, UINT32_MAX))
			return STATUS_USAGE;
	return words_end(words);
}

static int device_add(struct words *words, struct request *request)
{
	const char *name;
	int status = words_interface(words, "device's name", &name);

	status = status ?: parse_settings(words, request);
	/* The kernel would take it for a pattern, and choose the name itself. */
	if (!status && strchr(name, '%'))
		return bad_usage("a device's name cannot contain \"%%\"");
	status = status ?: session_connect();
	status = status ?: change_link(RTM_NEWLINK, name);
	if (status)
		return status;
	session_use(name);
	return request_send(request);
}

static int device_set(struct words *words, struct request *request)
{
	if (!words_left(words))
		return bad_usage("nothing to set; see \"tectl device help\"");
	return parse_settings(words, request) ?: request_send(request);
}

/* Succeeds if the last word names a teplane device. */
static int find_device(struct words *words, struct request *request)
{
	int status = words_interface(words, "device's name", &request->device) ?: words_end(words);

	return status ?: request_dump(request, NULL);
}

/* The current device stays so, or later lines of a batch could reach another by accident. */
static int device_del(struct words *words, struct request *request)
{
	return find_device(words, request) ?: change_link(RTM_DELLINK, request->device);
}

static int device_use(struct words *words, struct request *request)
{
	int status;

	if (!session.in_batch)
		return bad_usage("\"device use\" is for batches; on the command line, use -d");
	status = find_device(words, request);
	if (!status)
		session_use(request->device);
	return status;
}

static void print_device(const struct reply *reply)
{
	print_string(PRINT_BARE, "name", reply_interface(reply, TEPLANE_A_DEVICE));
	if (reply->attrs[TEPLANE_A_HASH_SEED])
		print_number(PRINT_KEYED, "hash-seed", reply_u32(reply, TEPLANE_A_HASH_SEED));
}

static int device_show(struct words *words, struct request *request)
{
	request->all_devices = !session.device_is_option;
	if (words_left(words) && words_interface(words, "device's name", &request->device))
		return STATUS_USAGE;
	return words_end(words) ?: request_show(request, print_device);
}

static const struct verb verbs[] = {
	{ "add", device_add, TEPLANE_CMD_DEVICE_SET },
	{ "set", device_set, TEPLANE_CMD_DEVICE_SET },
	{ "del", device_del, TEPLANE_CMD_DEVICE_GET },
	{ "use", device_use, TEPLANE_CMD_DEVICE_GET },
	{ "show", device_show, TEPLANE_CMD_DEVICE_GET },
	{ 0 },
};

const struct object device_object = {
	.name = "device",
	.usage = "device add NAME [hash-seed N] | del NAME | use NAME | show [NAME]\n"
		 "device set hash-seed N\n",
	.verbs = verbs,
};
