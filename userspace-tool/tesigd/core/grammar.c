// SPDX-License-Identifier: GPL-2.0
#include <arpa/inet.h>
#include <stdio.h>

#include "grammar.h"
#include "tesigd/base/address.h"

int parse_id(const char *what, const char *text, uint32_t min, uint32_t max, uint32_t *value)
{
	if (!text[strspn(text, "0123456789")])
		return parse_number(what, text, min, max, value);
	if (inet_pton(AF_INET, text, value) != 1)
		return bad_usage("%s \"%s\" is not like 0.0.0.1", what, text);
	*value = ntohl(*value);
	return *value < min ? bad_usage("%s cannot be %s", what, text) : STATUS_DONE;
}

int parse_interval(const char *what, const char *text, uint32_t min, uint32_t max, uint32_t *value)
{
	char seconds[64];

	snprintf(seconds, sizeof(seconds), "%ss", text);
	return parse_time(what, text[strspn(text, "0123456789.")] ? text : seconds, min, max,
			  value);
}

int take_settings(struct words *words, const struct setting *settings)
{
	bool seen[MAX_SETTINGS] = { 0 };

	for (int i = 0; settings[i].name;) {
		const struct setting *setting = &settings[i];

		if (!words_accept_once(words, setting->name, &seen[i++]))
			continue;
		if (words_value(words, setting->name, setting->parse, setting->min, setting->max,
				setting->value))
			return STATUS_USAGE;
		i = 0;
	}
	return STATUS_DONE;
}

int take_rate(struct words *words, const char *what, uint64_t *rate)
{
	const char *text;

	return words_text(words, "rate", &text) ?: parse_rate(what, text, rate);
}

int take_router_address(struct words *words, const char *what, struct in6_addr *address)
{
	const char *text;

	if (words_text(words, "address", &text))
		return STATUS_USAGE;
	if (inet_pton(AF_INET6, text, address) != 1)
		return bad_usage("%s \"%s\" is not an IPv6 address such as fd00::a", what, text);
	if (!address_is_global(address))
		return bad_usage("%s %s cannot name a router; give one such as fd00::a", what,
				 text);
	return STATUS_DONE;
}

int take_interface(struct words *words, char name[IFNAMSIZ])
{
	const char *text;

	if (words_interface(words, "interface", &text))
		return STATUS_USAGE;
	snprintf(name, IFNAMSIZ, "%s", text);
	return STATUS_DONE;
}
