// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "object.h"
#include "tectl/cli/refusal.h"
#include "tectl/cli/session.h"
#include "tectl/grammar/algo.h"
#include "tectl/grammar/setting.h"
#include "tectl/grammar/show.h"

#define TIMER(field, NAME, word, what) \
	SETTING(struct teplane_device, field, NAME, word, what, parse_time, print_time)

static const struct setting settings[] = {
	TIMER(lock_time, LOCK_TIME, "lock-time", "lock time"),
	TIMER(ageing_time, AGEING_TIME, "ageing-time", "ageing time"),
	TIMER(hello_time, HELLO_TIME, "hello-time", "hello time"),
	{ "max-stations", "station limit", offsetof(struct teplane_device, max_stations),
	  TEPLANE_GIVEN_MAX_STATIONS, 1, TEPLANE_MAX_STATIONS, TEPLANE_DEFAULT_MAX_STATIONS,
	  parse_number, print_u32 },
	{ 0 },
};

static names switches = { "off", "on", NULL };

static names netfilter_modes = {
	[TEPLANE_NETFILTER_AUTO] = "auto",
	[TEPLANE_NETFILTER_ON] = "on",
	[TEPLANE_NETFILTER_OFF] = "off",
	NULL,
};

names mirror_states = {
	[TEPLANE_MIRROR_OFF] = "off",
	[TEPLANE_MIRROR_ACTIVE] = "active",
	[TEPLANE_MIRROR_RULES] = "policy-rules",
	[TEPLANE_MIRROR_IPSEC] = "ipsec",
	[TEPLANE_MIRROR_FULL] = "table-full",
	[TEPLANE_MIRROR_NO_MEMORY] = "no-memory",
	[TEPLANE_MIRROR_LOADING] = "loading",
	NULL,
};

/* Takes one setting, or returns WORDS_NO_MATCH. */
static int parse_setting(struct words *words, struct teplane_device *device)
{
	for (const struct setting *setting = settings; setting->word; setting++)
		if (accept_given(words, setting->word, &device->given, setting->bit))
			return setting_parse(words, setting, device);
	if (accept_given(words, "hash-seed", &device->given, TEPLANE_GIVEN_HASH_SEED))
		return words_number(words, "hash seed", 0, UINT32_MAX, &device->hash_seed);
	if (accept_given(words, "follow-kernel", &device->given, TEPLANE_GIVEN_FOLLOW_KERNEL))
		return words_choice(words, "switch", switches, &device->follow_kernel);
	if (accept_given(words, "netfilter", &device->given, TEPLANE_GIVEN_NETFILTER))
		return words_choice(words, "netfilter mode", netfilter_modes, &device->netfilter);
	return policy_parse(words, &device->policy);
}

static int parse_settings(struct words *words, struct request *request)
{
	int status;

	do
		status = parse_setting(words, &request->device);
	while (!status);
	return status == WORDS_NO_MATCH ? policy_refuse_setting(words) : status;
}

void device_merge(struct teplane_device *device, const struct teplane_device *change)
{
	for (const struct setting *setting = settings; setting->word; setting++)
		if (change->given & setting->bit)
			*setting_field(setting, device) = *setting_field(setting, change);
	if (change->given & TEPLANE_GIVEN_HASH_SEED)
		device->hash_seed = change->hash_seed;
	if (change->given & TEPLANE_GIVEN_FOLLOW_KERNEL)
		device->follow_kernel = change->follow_kernel;
	if (change->given & TEPLANE_GIVEN_NETFILTER)
		device->netfilter = change->netfilter;
	device->given |= change->given;
	policy_merge(&device->policy, &change->policy);
}

static int parse_name(struct words *words, struct request *request)
{
	int status = words_interface(words, "device's name", &request->device_name);

	/* The kernel would take it for a pattern, and choose the name itself. */
	if (!status && strchr(request->device_name, '%'))
		return bad_usage("a device's name cannot contain \"%%\"");
	return status;
}

static int parse_existing(struct words *words, struct request *request)
{
	request_want(request, words, WANT_DEVICE);
	return parse_name(words, request);
}

static int parse_add(struct words *words, struct request *request)
{
	return parse_name(words, request) ?: parse_settings(words, request);
}

static int device_add(struct request *request)
{
	int status = session_connect();

	if (status)
		return status;
	snprintf(request->device.name, sizeof(request->device.name), "%s", request->device_name);
	if (teplane_device_add(session.te, &request->device))
		return refusal_explain_device(request->device_name);
	session_use(request->device_name);
	return STATUS_DONE;
}

static int parse_set(struct words *words, struct request *request)
{
	bool is_empty = !words_left(words);
	int status = parse_settings(words, request);

	return is_empty ? bad_usage("nothing to set; see \"tectl device help\"") : status;
}

static int device_set(struct teplane *te, struct request *request)
{
	firewall_check_again(&session.firewall);
	return teplane_device_set(te, &request->device);
}

/* The current device stays so, or later lines of a batch could reach another by accident. */
static int device_del(struct request *request)
{
	int status = request_resolve(request);

	if (!status && teplane_device_del(session.te, request->ifindex))
		return refusal_explain_device(request->device_name);
	return status;
}

static void use(const struct any_entry *entry, void *request)
{
	(void)entry;
	session_use(((const struct request *)request)->device_name);
}

static int device_use(struct request *request)
{
	if (!session.in_batch)
		return bad_usage("\"device use\" is for batches; on the command line, use -d");
	if (request_resolve(request))
		return STATUS_REFUSED;
	return request_finish(request,
			      entry_list(KIND_DEVICE, request->ifindex, NULL, use, request));
}

static int parse_show(struct words *words, struct request *request)
{
	request->all_devices = !session.device_is_option;
	request_want(request, words, WANT_DEVICE);
	return words_left(words) ? parse_name(words, request) : STATUS_DONE;
}

static void print_key(const struct any_entry *entry)
{
	print_name(PRINT_BARE, "name", entry->device->name);
}

static void print_value(const struct any_entry *entry)
{
	const struct teplane_device *device = entry->device;

	if (device->given & TEPLANE_GIVEN_HASH_SEED)
		print_number(PRINT_KEYED, "hash-seed", device->hash_seed);
	for (const struct setting *setting = settings; setting->word; setting++) {
		uint32_t value = *setting_field(setting, device) ?: setting->fallback;

		setting->print(print_unless(value == setting->fallback && !session.statistics),
			       setting->word, value);
	}
	if (device->given & TEPLANE_GIVEN_NETFILTER)
		print_string(print_unless(!device->netfilter && !session.statistics), "netfilter",
			     name_of(netfilter_modes, device->netfilter));
	print_flag(PRINT_KEYED, "follow-kernel", device->follow_kernel);
	if (device->follow_kernel)
		print_word("on");
	policy_print(&device->policy, device->follow_kernel && session.statistics);
}

/* A family that is not mirrored as it should be is told of unasked, in a comment. */
static void print_mirror(const char *key, enum teplane_mirror state)
{
	bool is_suspended = state > TEPLANE_MIRROR_ACTIVE;

	if (is_suspended && !session.statistics)
		print_word("#");
	print_string(print_unless(!is_suspended && !(state && session.statistics)), key,
		     name_of(mirror_states, state));
}

/* Events have all of this. They do not tell of the firewall, so its absence there means nothing. */
void device_print_state(const struct teplane_device *device)
{
	bool in_comment = device->mirror_ipv4 > TEPLANE_MIRROR_ACTIVE ||
			  device->mirror_ipv6 > TEPLANE_MIRROR_ACTIVE;

	if (session.statistics) {
		print_detail_line();
		print_mac(PRINT_KEYED, "switch", device->switch_id);
	}
	print_mirror("mirror-ipv4", device->mirror_ipv4);
	print_mirror("mirror-ipv6", device->mirror_ipv6);
	if ((device->vrf || device->firewall) && !in_comment && !session.statistics)
		print_word("#");
	print_interface(PRINT_KEYED, "vrf", device->vrf);
}

static void print_state(const struct any_entry *entry)
{
	device_print_state(entry->device);
	print_flag(PRINT_KEYED, "firewall", entry->device->firewall);
}

static const struct verb verbs[] = {
	{ "add", parse_add, .run = device_add, .effect = EFFECT_ADD },
	{ "set", parse_set, .send = device_set, .effect = EFFECT_SET },
	{ "del", parse_existing, .run = device_del },
	{ "use", parse_existing, .run = device_use, .effect = EFFECT_USE },
	{ "show", parse_show, .send = object_show },
	{ 0 },
};

const struct object device_object = {
	.name = "device",
	.usage = "device add NAME [SETTING]... | set SETTING... | del NAME | use NAME"
		 " | show [NAME]\n"
		 "       SETTING := hash-seed N | lock-time TIME | ageing-time TIME"
		 " | hello-time TIME\n"
		 "                | max-stations N | netfilter auto|on|off"
		 " | follow-kernel on|off\n"
		 "                | algo ALGO | hash l3|l4\n",
	.verbs = verbs,
	.kind = KIND_DEVICE,
	.print_key = print_key,
	.print_value = print_value,
	.print_state = print_state,
};
