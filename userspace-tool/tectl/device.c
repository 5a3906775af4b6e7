// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/rtnetlink.h>
#include <string.h>

#include "algo.h"
#include "command.h"
#include "put.h"
#include "session.h"
#include "show.h"

static const struct timer {
	const char *keyword;
	const char *what;
	enum teplane_attr type;
	uint32_t min, max, fallback;
} timers[] = {
	{ "lock-time", "lock time", TEPLANE_A_LOCK_TIME, TEPLANE_MIN_LOCK_TIME,
	  TEPLANE_MAX_LOCK_TIME, TEPLANE_DEFAULT_LOCK_TIME },
	{ "ageing-time", "ageing time", TEPLANE_A_AGEING_TIME, TEPLANE_MIN_AGEING_TIME,
	  TEPLANE_MAX_AGEING_TIME, TEPLANE_DEFAULT_AGEING_TIME },
	{ "hello-time", "hello time", TEPLANE_A_HELLO_TIME, TEPLANE_MIN_HELLO_TIME,
	  TEPLANE_MAX_HELLO_TIME, TEPLANE_DEFAULT_HELLO_TIME },
};

#define TIMER_COUNT (sizeof(timers) / sizeof(*timers))

static names switches = { "off", "on", NULL };

static names mirror_states = {
	[TEPLANE_MIRROR_OFF] = "off",
	[TEPLANE_MIRROR_ACTIVE] = "active",
	[TEPLANE_MIRROR_RULES] = "policy-rules",
	[TEPLANE_MIRROR_IPSEC] = "ipsec",
	[TEPLANE_MIRROR_FULL] = "table-full",
	[TEPLANE_MIRROR_NO_MEMORY] = "no-memory",
	NULL,
};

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

static const struct timer *accept_timer(struct words *words, bool seen[TIMER_COUNT])
{
	for (size_t i = 0; i < TIMER_COUNT; i++)
		if (words_accept_once(words, timers[i].keyword, &seen[i]))
			return &timers[i];
	return NULL;
}

static int parse_settings(struct words *words, struct request *request)
{
	bool has_seed = false, has_limit = false, has_timer[TIMER_COUNT] = { false };
	bool has_follow = false, has_algo = false, has_hash = false;
	int status = STATUS_DONE;

	while (!status) {
		const struct timer *timer = accept_timer(words, has_timer);

		if (timer)
			status = put_time(words, request, timer->type, timer->what, timer->min,
					  timer->max);
		else if (words_accept_once(words, "hash-seed", &has_seed))
			status = put_number(words, request, TEPLANE_A_HASH_SEED, "hash seed", 0,
					    UINT32_MAX);
		else if (words_accept_once(words, "max-stations", &has_limit))
			status = put_number(words, request, TEPLANE_A_MAX_STATIONS, "station limit",
					    1, TEPLANE_MAX_STATIONS);
		else if (words_accept_once(words, "follow-kernel", &has_follow))
			status = put_choice(words, request, TEPLANE_A_FOLLOW_KERNEL, "switch",
					    switches);
		else if (words_accept_once(words, "algo", &has_algo))
			status = algo_parse(words, request);
		else if (words_accept_once(words, "hash", &has_hash))
			status = hash_parse(words, request);
		else
			return algo_refuse_setting(words);
	}
	return status;
}

void device_put_defaults(struct request *request)
{
	for (const struct timer *timer = timers; timer < timers + TIMER_COUNT; timer++)
		request_put_default(request, timer->type, timer->fallback);
	request_put_default(request, TEPLANE_A_MAX_STATIONS, TEPLANE_DEFAULT_MAX_STATIONS);
	request_put_default(request, TEPLANE_A_FOLLOW_KERNEL, false);
	request_put_default(request, TEPLANE_A_ALGO, TEPLANE_ALGO_HASH_THRESHOLD);
	request_put_default(request, TEPLANE_A_HASH, TEPLANE_HASH_L4);
}

static int parse_name(struct words *words, struct request *request)
{
	int status = words_interface(words, "device's name", &request->device);

	/* The kernel would take it for a pattern, and choose the name itself. */
	if (!status && strchr(request->device, '%'))
		return bad_usage("a device's name cannot contain \"%%\"");
	return status;
}

static int parse_add(struct words *words, struct request *request)
{
	return parse_name(words, request) ?: parse_settings(words, request);
}

static int device_add(struct request *request)
{
	int status = session_connect() ?: change_link(RTM_NEWLINK, request->device);

	if (status)
		return status;
	status = request_send(request);
	if (status)
		change_link(RTM_DELLINK, request->device);
	else
		session_use(request->device);
	return status;
}

static int parse_set(struct words *words, struct request *request)
{
	if (!words_left(words))
		return bad_usage("nothing to set; see \"tectl device help\"");
	return parse_settings(words, request);
}

/* The current device stays so, or later lines of a batch could reach another by accident. */
static int device_del(struct request *request)
{
	return request_dump(request, NULL) ?: change_link(RTM_DELLINK, request->device);
}

static int device_use(struct request *request)
{
	int status;

	if (!session.in_batch)
		return bad_usage("\"device use\" is for batches; on the command line, use -d");
	status = request_dump(request, NULL);
	if (!status)
		session_use(request->device);
	return status;
}

static void print_setting(attr_printer *print, const char *key, const struct reply *reply,
			  enum teplane_attr type, uint32_t fallback)
{
	print(print_unless(reply_u32_or(reply, type, fallback) == fallback && !session.statistics),
	      key, reply, type);
}

/* A family that is not mirrored as it should be is told of unasked, in a comment. */
static void print_mirror(const struct reply *reply, const char *key, enum teplane_attr type)
{
	uint32_t state = reply_u32(reply, type);
	bool is_suspended = state > TEPLANE_MIRROR_ACTIVE;

	if (is_suspended && !session.statistics)
		print_word("#");
	print_string(print_unless(!is_suspended && !(state && session.statistics)), key,
		     name_of(mirror_states, state));
}

void device_print_state(const struct reply *reply)
{
	if (session.statistics) {
		print_detail_line();
		print_mac(PRINT_KEYED, "switch", reply, TEPLANE_A_SWITCH);
	}
	print_mirror(reply, "mirror-ipv4", TEPLANE_A_MIRROR_IPV4);
	print_mirror(reply, "mirror-ipv6", TEPLANE_A_MIRROR_IPV6);
}

static void print_key(const struct reply *reply)
{
	print_interface(PRINT_BARE, "name", reply, TEPLANE_A_DEVICE);
}

static void print_value(const struct reply *reply)
{
	bool follows = reply_u32(reply, TEPLANE_A_FOLLOW_KERNEL);

	if (reply->attrs[TEPLANE_A_HASH_SEED])
		print_u32(PRINT_KEYED, "hash-seed", reply, TEPLANE_A_HASH_SEED);
	for (const struct timer *timer = timers; timer < timers + TIMER_COUNT; timer++)
		print_setting(print_time, timer->keyword, reply, timer->type, timer->fallback);
	print_setting(print_u32, "max-stations", reply, TEPLANE_A_MAX_STATIONS,
		      TEPLANE_DEFAULT_MAX_STATIONS);
	print_flag(PRINT_KEYED, "follow-kernel", follows);
	if (follows)
		print_word("on");
	algo_print(reply, follows && session.statistics);
}

static void print_device(const struct reply *reply)
{
	print_key(reply);
	print_value(reply);
	device_print_state(reply);
}

static int parse_show(struct words *words, struct request *request)
{
	request->all_devices = !session.device_is_option;
	return words_left(words) ? parse_name(words, request) : STATUS_DONE;
}

static int device_show(struct request *request)
{
	return request_show(request, print_device);
}

static const struct verb verbs[] = {
	{ "add", TEPLANE_CMD_DEVICE_SET, parse_add, device_add },
	{ "set", TEPLANE_CMD_DEVICE_SET, parse_set, request_send },
	{ "del", TEPLANE_CMD_DEVICE_GET, parse_name, device_del },
	{ "use", TEPLANE_CMD_DEVICE_GET, parse_name, device_use },
	{ "show", TEPLANE_CMD_DEVICE_GET, parse_show, device_show },
	{ 0 },
};

const struct object device_object = {
	.name = "device",
	.usage =
		"device add NAME [SETTING]... | set SETTING... | del NAME | use NAME | show [NAME]\n"
		"       SETTING := hash-seed N | lock-time TIME | ageing-time TIME | hello-time TIME\n"
		"                | max-stations N | follow-kernel on|off | algo ALGO | hash l3|l4\n",
	.verbs = verbs,
	.print_key = print_key,
	.print_value = print_value,
	.list = TEPLANE_CMD_DEVICE_GET,
};
