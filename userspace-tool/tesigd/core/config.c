// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "clock.h"
#include "config.h"
#include "grammar.h"

#define RECOVERY_TIME 30000
#define MAX_STATEMENTS 32 /* of a protocol */

static int read_address(struct words *words, struct config *config, void *settings)
{
	(void)settings;
	if (address_is_set(&config->self.address))
		return bad_usage("\"address\" is given twice");
	return take_router_address(words, "address", &config->self.address);
}

static int read_router_id(struct words *words, struct config *config, void *settings)
{
	if (words_value(words, "router-id", parse_id, 1, UINT32_MAX, &config->self.router_id))
		return STATUS_USAGE;
	return words_accept(words, "address") ? read_address(words, config, settings) : STATUS_DONE;
}

static int read_device(struct words *words, struct config *config, void *settings)
{
	(void)settings;
	return take_interface(words, config->self.device);
}

static int read_labels(struct words *words, struct config *config, void *settings)
{
	(void)settings;
	if (words_number(words, "first label", 1, TEPLANE_MAX_LABEL, &config->first_label))
		return STATUS_USAGE;
	return words_number(words, "last label", config->first_label, TEPLANE_MAX_LABEL,
			    &config->last_label);
}

/* No message quotes a word of this line, as any might be the secret. */
static int read_key(struct words *words, struct config *config, void *settings)
{
	const char *id = words_left(words) ? *words->next++ : "";
	const char *secret = words_left(words) ? *words->next++ : "";
	struct key key = { .id = strtoul(id, NULL, 10) };

	(void)settings;
	if (words_left(words) || id[strspn(id, "0123456789")] || strlen(id) > 5 ||
	    key.id > UINT16_MAX || strlen(secret) < MIN_SECRET || strlen(secret) > MAX_SECRET)
		return bad_usage("a key is a number up to %d, and then one word of %d to %d bytes",
				 UINT16_MAX, MIN_SECRET, MAX_SECRET);
	if (config_key(config, key.id))
		return bad_usage("key %u is given twice", key.id);
	if (config->keys.count == MAX_KEYS)
		return bad_usage("more keys than the limit of %d", MAX_KEYS);
	snprintf(key.secret, sizeof(key.secret), "%s", secret);
	*list_add(&config->keys) = key;
	return STATUS_DONE;
}

static int read_link_option(struct words *words, struct config *config, const char *name)
{
	int status = WORDS_NO_MATCH;

	for (int i = 0; config->protocols[i] && status == WORDS_NO_MATCH; i++)
		if (config->protocols[i]->read_link_option)
			status = config->protocols[i]->read_link_option(words, name,
									config->settings[i]);
	return status == WORDS_NO_MATCH ? words_end(words) : status;
}

static int read_link(struct words *words, struct config *config, void *settings)
{
	bool has_bandwidth = false, has_reservable = false, has_metric = false;
	struct link_config link = { .metric = 1 };
	int status = take_interface(words, link.name);

	(void)settings;
	if (config_has_link(config, link.name))
		return bad_usage("link %s is given twice", link.name);
	while (!status && words_left(words)) {
		if (words_accept_once(words, "bandwidth", &has_bandwidth))
			status = take_rate(words, "bandwidth", &link.bandwidth);
		else if (words_accept_once(words, "reservable", &has_reservable))
			status = take_rate(words, "reservable", &link.reservable);
		else if (words_accept_once(words, "metric", &has_metric))
			status = words_number(words, "metric", 1, UINT32_MAX, &link.metric);
		else if (!words_accept_once(words, "flow-labels", &link.flow_labels))
			status = read_link_option(words, config, link.name);
	}
	if (status)
		return status;
	if (!has_bandwidth)
		return bad_usage("link %s needs a bandwidth, such as \"bandwidth 10mbit\"",
				 link.name);
	if (config->links.count == MAX_OWN_LINKS)
		return bad_usage("more links than the limit of %d", MAX_OWN_LINKS);
	if (!has_reservable)
		link.reservable = link.bandwidth;
	*list_add(&config->links) = link;
	return STATUS_DONE;
}

static const struct statement own_statements[] = {
	{ "router-id", read_router_id, false },
	{ "address", read_address, false },
	{ "device", read_device, false },
	{ "labels", read_labels, false },
	{ "key", read_key, true },
	{ "link", read_link, true },
	{ 0 },
};

/* Returns an enum status or WORDS_NO_MATCH. */
static int read_statement(struct words *words, const struct statement *statements,
			  struct config *config, void *settings, bool seen[MAX_STATEMENTS])
{
	for (int i = 0; statements && statements[i].name; i++) {
		if (!words_accept(words, statements[i].name))
			continue;
		if (seen[i] && !statements[i].repeats)
			return bad_usage("\"%s\" is given twice", statements[i].name);
		seen[i] = true;
		return statements[i].read(words, config, settings) ?: words_end(words);
	}
	return WORDS_NO_MATCH;
}

static int read_line(struct lines *lines, struct config *config, bool seen[][MAX_STATEMENTS])
{
	struct words words;
	int status;

	words_init(&words, lines->words, lines->count);
	words.manual = "tesigd(8)";
	config->line = lines->number;
	status = read_statement(&words, own_statements, config, NULL, seen[MAX_PROTOCOLS]);
	for (int i = 0; config->protocols[i] && status == WORDS_NO_MATCH; i++) {
		status = read_statement(&words, config->protocols[i]->statements, config,
					config->settings[i], seen[i]);
		config->asks_for[i] |= !status;
	}
	if (status == WORDS_NO_MATCH)
		return bad_usage("unknown word \"%s\"; %s", *words.next, words_hint(&words));
	return status;
}

static int check(struct config *config)
{
	report_locate(config->file, 0);
	if (!config->self.router_id || !address_is_set(&config->self.address))
		return bad_usage("a line such as \"router-id 0.0.0.1 address fd00::a\" is missing");
	for (int i = 0; config->protocols[i]; i++) {
		const struct protocol *protocol = config->protocols[i];

		config->asks_for[i] |= protocol->runs_on_links && config->links.count;
		if (protocol->check && protocol->check(config, config->settings[i]))
			return STATUS_USAGE;
	}
	return STATUS_DONE;
}

static int read_all(struct lines *lines, struct config *config)
{
	bool seen[MAX_PROTOCOLS + 1][MAX_STATEMENTS] = { 0 };
	int status;

	while (!(status = lines_next(lines)) && lines->count)
		if (read_line(lines, config, seen))
			return STATUS_USAGE;
	return status ?: check(config);
}

struct config *config_read(struct lines *lines, const struct protocol *const *protocols)
{
	struct config *config;

	if (!lines)
		return NULL;
	config = zeroed(1, sizeof(*config));
	*config = (struct config){ .file = lines->name,
				   .first_label = TEPLANE_MAX_LABEL / 2 + 1,
				   .last_label = TEPLANE_MAX_LABEL,
				   .recovery_time = RECOVERY_TIME,
				   .load_time = SECOND,
				   .protocols = protocols };
	for (int i = 0; protocols[i]; i++) {
		config->settings[i] = zeroed(1, protocols[i]->settings_size);
		if (protocols[i]->set_defaults)
			protocols[i]->set_defaults(config->settings[i]);
	}
	if (read_all(lines, config)) {
		config_free(config);
		config = NULL;
	}
	lines_close(lines);
	return config;
}

void config_free(struct config *config)
{
	if (!config)
		return;
	for (int i = 0; config->protocols[i]; i++) {
		if (config->protocols[i]->free_settings)
			config->protocols[i]->free_settings(config->settings[i]);
		free(config->settings[i]);
	}
	free(config->links.at);
	free(config->keys.at);
	free(config);
}

int config_check_reload(const struct config *old, const struct config *config)
{
	bool differs = memcmp(&old->self, &config->self, sizeof(config->self)) != 0;

	for (int i = 0; config->protocols[i]; i++)
		if (config->protocols[i]->needs_restart)
			differs |= config->protocols[i]->needs_restart(old->settings[i],
								       config->settings[i]);
	if (differs)
		return bad_usage(
			"a new router-id, address, device, instance or area needs a restart");
	return STATUS_DONE;
}

bool config_has_link(const struct config *config, const char *name)
{
	list_for_each(link, &config->links)
		if (!strcmp(link->name, name))
			return true;
	return false;
}

const struct key *config_key(const struct config *config, uint32_t id)
{
	list_for_each(key, &config->keys)
		if (key->id == id)
			return key;
	return NULL;
}
