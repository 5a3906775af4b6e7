/* SPDX-License-Identifier: GPL-2.0 */
/* The phrases that the file's statements share. Each function returns an enum status. */
#ifndef TESIGD_CORE_GRAMMAR_H
#define TESIGD_CORE_GRAMMAR_H

#include <net/if.h>

#include "lib/words.h"

#define MAX_SETTINGS 8

/* A keyword and its value. */
struct setting {
	const char *name;
	value_parser *parse;
	uint32_t min, max;
	uint32_t *value;
};

/* A number, or one like 0.0.0.1. */
value_parser parse_id;
/* A time. A bare number is seconds, as in other routing daemons, and not tc's microseconds. */
value_parser parse_interval;

/* Takes each of @settings at most once, in any order. The list ends in an empty one. */
int take_settings(struct words *words, const struct setting *settings);
int take_rate(struct words *words, const char *what, uint64_t *rate);
int take_router_address(struct words *words, const char *what, struct in6_addr *address);
int take_interface(struct words *words, char name[IFNAMSIZ]);

#endif
