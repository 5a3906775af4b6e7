// SPDX-License-Identifier: GPL-2.0
#include "settings.h"
#include "tesigd/core/grammar.h"

#define HELLO_TIME 10000
#define HELLOS_PER_DEAD_TIME 4

static int parse_seconds(const char *what, const char *text, uint32_t min, uint32_t max,
			 uint32_t *ms)
{
	if (parse_interval(what, text, min, max, ms))
		return STATUS_USAGE;
	return *ms % SECOND ? bad_usage("OSPF's %s is in whole seconds", what) : STATUS_DONE;
}

static int parse_seconds_or_off(const char *what, const char *text, uint32_t min, uint32_t max,
				uint32_t *ms)
{
	*ms = 0;
	return strcmp(text, "off") != 0 ? parse_seconds(what, text, min, max, ms) : STATUS_DONE;
}

void ospf_set_defaults(void *context)
{
	struct ospf_settings *settings = context;

	settings->hello = HELLO_TIME;
	settings->dead = HELLOS_PER_DEAD_TIME * HELLO_TIME;
	settings->retransmit = SECOND;
}

int ospf_read_settings(struct words *words, struct config *config, void *context)
{
	struct ospf_settings *settings = context;
	uint32_t dead = 0;
	const struct setting known[] = {
		{ "instance", parse_number, 0, UINT8_MAX, &settings->instance },
		{ "area", parse_id, 0, UINT32_MAX, &settings->area },
		{ "hello-time", parse_seconds, SECOND, HOUR, &settings->hello },
		{ "dead-time", parse_seconds, SECOND, HELLOS_PER_DEAD_TIME * HOUR, &dead },
		{ "retransmit-time", parse_interval, 100, HOUR, &settings->retransmit },
		{ "load-time", parse_seconds_or_off, SECOND, HOUR, &config->load_time },
		{ 0 },
	};

	if (take_settings(words, known))
		return STATUS_USAGE;
	settings->dead = dead ?: HELLOS_PER_DEAD_TIME * settings->hello;
	if (settings->dead <= settings->hello && !words_left(words))
		return bad_usage("dead-time must be longer than hello-time, which is %llds",
				 settings->hello / SECOND);
	return STATUS_DONE;
}

bool ospf_needs_restart(const void *old_context, const void *context)
{
	const struct ospf_settings *old = old_context, *settings = context;

	return old->instance != settings->instance || old->area != settings->area;
}
