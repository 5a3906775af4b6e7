// SPDX-License-Identifier: GPL-2.0
#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>

#include "config.h"

#define SECOND 1000
#define HOUR (3600 * SECOND)

struct config config;

int config_take(struct words *words, const char *what, value_parser *parse, uint32_t min,
		uint32_t max, uint32_t *value)
{
	const char *text;

	return words_text(words, what, &text) ?: parse(what, text, min, max, value);
}

int config_take_rate(struct words *words, const char *what, uint64_t *rate)
{
	const char *text;

	return words_text(words, "rate", &text) ?: parse_rate(what, text, rate);
}

int config_take_address(struct words *words, const char *what, struct in6_addr *address)
{
	const char *text;

	if (words_text(words, "address", &text))
		return STATUS_USAGE;
	if (inet_pton(AF_INET6, text, address) != 1)
		return bad_usage("%s \"%s\" is not an IPv6 address such as fd00::a", what, text);
	if (IN6_IS_ADDR_LINKLOCAL(address) || IN6_IS_ADDR_MULTICAST(address) ||
	    IN6_IS_ADDR_UNSPECIFIED(address) || IN6_IS_ADDR_LOOPBACK(address) ||
	    IN6_IS_ADDR_V4MAPPED(address))
		return bad_usage("%s %s cannot name a router; give one such as fd00::a", what,
				 text);
	return STATUS_DONE;
}

static int parse_id(const char *what, const char *text, uint32_t min, uint32_t max, uint32_t *id)
{
	if (!text[strspn(text, "0123456789")])
		return parse_number(what, text, min, max, id);
	if (inet_pton(AF_INET, text, id) != 1)
		return bad_usage("%s \"%s\" is not like 0.0.0.1", what, text);
	*id = ntohl(*id);
	return *id < min ? bad_usage("%s cannot be %s", what, text) : STATUS_DONE;
}

/* A bare number is seconds, as in other routing daemons, and not tc's microseconds. */
static int parse_interval(const char *what, const char *text, uint32_t min, uint32_t max,
			  uint32_t *ms)
{
	char seconds[64];

	snprintf(seconds, sizeof(seconds), "%ss", text);
	return parse_time(what, text[strspn(text, "0123456789.")] ? text : seconds, min, max, ms);
}

static int parse_seconds(const char *what, const char *text, uint32_t min, uint32_t max,
			 uint32_t *ms)
{
	if (parse_interval(what, text, min, max, ms))
		return STATUS_USAGE;
	return *ms % SECOND ? bad_usage("OSPF's %s is in whole seconds", what) : STATUS_DONE;
}

struct setting {
	const char *name;
	value_parser *parse;
	uint32_t min, max;
	uint32_t *value;
};

static int take_settings(struct words *words, const struct setting *settings)
{
	bool seen[8] = { 0 };

	for (int i = 0; settings[i].name;) {
		const struct setting *setting = &settings[i];

		if (!words_accept_once(words, setting->name, &seen[i++]))
			continue;
		if (config_take(words, setting->name, setting->parse, setting->min, setting->max,
				setting->value))
			return STATUS_USAGE;
		i = 0;
	}
	return STATUS_DONE;
}

static int read_address(struct words *words, struct config *fresh)
{
	if (!IN6_IS_ADDR_UNSPECIFIED(&fresh->self.address))
		return bad_usage("\"address\" is given twice");
	return config_take_address(words, "address", &fresh->self.address);
}

static int read_router_id(struct words *words, struct config *fresh)
{
	if (config_take(words, "router-id", parse_id, 1, UINT32_MAX, &fresh->self.router_id))
		return STATUS_USAGE;
	return words_accept(words, "address") ? read_address(words, fresh) : STATUS_DONE;
}

static int take_interface(struct words *words, char name[IFNAMSIZ])
{
	const char *text;

	if (words_interface(words, "interface", &text))
		return STATUS_USAGE;
	snprintf(name, IFNAMSIZ, "%s", text);
	return STATUS_DONE;
}

static int read_device(struct words *words, struct config *fresh)
{
	return take_interface(words, fresh->self.device);
}

static int read_labels(struct words *words, struct config *fresh)
{
	return config_take(words, "first label", parse_number, 1, TEPLANE_MAX_LABEL, &fresh->first_label) ?:
		       config_take(words, "last label", parse_number, fresh->first_label,
				   TEPLANE_MAX_LABEL, &fresh->last_label);
}

static int read_ospf(struct words *words, struct config *fresh)
{
	const struct setting settings[] = {
		{ "instance", parse_number, 0, UINT8_MAX, &fresh->self.instance },
		{ "area", parse_id, 0, UINT32_MAX, &fresh->self.area },
		{ "hello-time", parse_seconds, SECOND, HOUR, &fresh->ospf_hello },
		{ "dead-time", parse_seconds, SECOND, 4 * HOUR, &fresh->ospf_dead },
		{ "retransmit-time", parse_interval, 100, HOUR, &fresh->ospf_retransmit },
		{ 0 },
	};

	if (take_settings(words, settings))
		return STATUS_USAGE;
	if (fresh->ospf_dead && fresh->ospf_dead <= fresh->ospf_hello && !words_left(words))
		return bad_usage("dead-time must be longer than hello-time, which is %us",
				 fresh->ospf_hello / SECOND);
	return STATUS_DONE;
}

static int read_rsvp(struct words *words, struct config *fresh)
{
	const struct setting settings[] = {
		{ "hello-time", parse_interval, 20, 60 * SECOND, &fresh->rsvp_hello },
		{ "refresh-time", parse_interval, 200, HOUR, &fresh->rsvp_refresh },
		{ "recovery-time", parse_interval, 10 * SECOND, HOUR, &fresh->rsvp_recovery },
		{ 0 },
	};

	return take_settings(words, settings);
}

/* No message quotes a word of this line, as any might be the secret. */
static int read_key(struct words *words, struct config *fresh)
{
	const char *id = words_left(words) ? *words->next++ : "";
	const char *secret = words_left(words) ? *words->next++ : "";
	struct key key = { .id = strtoul(id, NULL, 10) };

	if (words_left(words) || id[strspn(id, "0123456789")] || strlen(id) > 5 ||
	    key.id > UINT16_MAX || strlen(secret) < MIN_SECRET || strlen(secret) > MAX_SECRET)
		return bad_usage("a key is a number up to %d, and then one word of %d to %d bytes",
				 UINT16_MAX, MIN_SECRET, MAX_SECRET);
	list_for_each(other, &fresh->keys)
		if (other->id == key.id)
			return bad_usage("key %u is given twice", key.id);
	if (fresh->keys.count == MAX_KEYS)
		return bad_usage("more keys than the limit of %d", MAX_KEYS);
	snprintf(key.secret, sizeof(key.secret), "%s", secret);
	*list_add(&fresh->keys) = key;
	return STATUS_DONE;
}

static int read_link(struct words *words, struct config *fresh)
{
	bool has_bandwidth = false, has_reservable = false, has_metric = false;
	struct link_config link = { .metric = 1 };
	int status = take_interface(words, link.name);

	while (!status && words_left(words)) {
		if (words_accept_once(words, "bandwidth", &has_bandwidth))
			status = config_take_rate(words, "bandwidth", &link.bandwidth);
		else if (words_accept_once(words, "reservable", &has_reservable))
			status = config_take_rate(words, "reservable", &link.reservable);
		else if (words_accept_once(words, "metric", &has_metric))
			status = config_take(words, "metric", parse_number, 1, UINT32_MAX,
					     &link.metric);
		else
			status = words_end(words);
	}
	if (status)
		return status;
	if (!has_bandwidth)
		return bad_usage("link %s needs a bandwidth, such as \"bandwidth 10mbit\"",
				 link.name);
	list_for_each(other, &fresh->links)
		if (!strcmp(other->name, link.name))
			return bad_usage("link %s is given twice", link.name);
	if (fresh->links.count == LINK_SLOTS)
		return bad_usage("more links than the limit of %d", LINK_SLOTS);
	if (!has_reservable)
		link.reservable = link.bandwidth;
	*list_add(&fresh->links) = link;
	return STATUS_DONE;
}

static int read_lsp(struct words *words, struct config *fresh)
{
	if (fresh->lsps.count == MAX_LSPS)
		return bad_usage("more LSPs than the limit of %d", MAX_LSPS);
	return config_read_lsp(words, list_add(&fresh->lsps));
}

static const struct statement {
	const char *name;
	int (*read)(struct words *words, struct config *fresh);
	bool repeats;
} statements[] = {
	{ "router-id", read_router_id, false },
	{ "address", read_address, false },
	{ "device", read_device, false },
	{ "labels", read_labels, false },
	{ "ospf", read_ospf, false },
	{ "rsvp", read_rsvp, false },
	{ "key", read_key, true },
	{ "link", read_link, true },
	{ "lsp", read_lsp, true },
};

#define STATEMENTS (sizeof(statements) / sizeof(*statements))

static int read_line(struct lines *lines, struct config *fresh, bool seen[STATEMENTS])
{
	struct words words;

	words_init(&words, lines->words, lines->count);
	words.manual = "tesigd(8)";
	for (size_t i = 0; i < STATEMENTS; i++) {
		if (!words_accept(&words, statements[i].name))
			continue;
		if (seen[i] && !statements[i].repeats)
			return bad_usage("\"%s\" is given twice", statements[i].name);
		seen[i] = true;
		return statements[i].read(&words, fresh) ?: words_end(&words);
	}
	return bad_usage("unknown word \"%s\"; %s", *words.next, words_hint(&words));
}

int config_read(struct lines *lines, struct config *fresh)
{
	bool seen[STATEMENTS] = { 0 };
	int status;

	*fresh = (struct config){
		.first_label = TEPLANE_MAX_LABEL / 2 + 1,
		.last_label = TEPLANE_MAX_LABEL,
		.ospf_hello = 10 * SECOND,
		.ospf_retransmit = SECOND,
		.rsvp_hello = 200,
		.rsvp_refresh = 30 * SECOND,
		.rsvp_recovery = 30 * SECOND,
	};
	while (!(status = lines_next(lines)) && lines->count) {
		int lsps = fresh->lsps.count;

		if (read_line(lines, fresh, seen))
			return STATUS_USAGE;
		if (fresh->lsps.count > lsps)
			fresh->lsps.at[lsps].line = lines->number;
	}
	if (status)
		return status;
	fresh->ospf_dead = fresh->ospf_dead ?: 4 * fresh->ospf_hello;
	report_locate(lines->name, 0);
	if (!fresh->self.router_id || IN6_IS_ADDR_UNSPECIFIED(&fresh->self.address))
		return bad_usage("a line such as \"router-id 0.0.0.1 address fd00::a\" is missing");
	return config_check_lsps(fresh, lines->name);
}

void config_free(struct config *old)
{
	list_for_each(lsp, &old->lsps) {
		list_for_each(pin, &lsp->pins)
			free(pin->hops.at);
		free(lsp->pins.at);
	}
	free(old->lsps.at);
	free(old->links.at);
	free(old->keys.at);
}

const struct key *config_key(uint32_t id)
{
	list_for_each(key, &config.keys)
		if (key->id == id)
			return key;
	return NULL;
}
