/* SPDX-License-Identifier: GPL-2.0 */
/* Numbers, rates, times and addresses as people write them. A parser that fails has
 * reported why, calling the value @what, and returns an enum status.
 */
#ifndef TE_VALUE_H
#define TE_VALUE_H

#include <netinet/in.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "libteplane/libteplane.h"

#define VALUE_TEXT_SIZE (INET6_ADDRSTRLEN + sizeof("/128"))

typedef int value_parser(const char *what, const char *text, uint32_t min, uint32_t max,
			 uint32_t *value);

/* A time is in milliseconds. A percentage or a fraction is in parts of TEPLANE_WHOLE. */
value_parser parse_number, parse_time, parse_percent, parse_fraction;
int parse_rate(const char *what, const char *text, uint64_t *bits_per_second);
int parse_mac(const char *what, const char *text, uint8_t mac[6]);
int parse_address(const char *what, const char *text, struct teplane_address *address);
int parse_prefix(const char *what, const char *text, struct teplane_address *prefix);

const char *format_rate(uint64_t bits_per_second, char text[VALUE_TEXT_SIZE]);
const char *format_time(uint32_t ms, char text[VALUE_TEXT_SIZE]);
const char *format_percent(uint32_t parts, char text[VALUE_TEXT_SIZE]);
const char *format_fraction(uint32_t parts, char text[VALUE_TEXT_SIZE]);
const char *format_mac(const uint8_t mac[6], char text[VALUE_TEXT_SIZE]);
const char *format_address(const struct teplane_address *address, char text[VALUE_TEXT_SIZE]);
const char *format_prefix(const struct teplane_address *prefix, char text[VALUE_TEXT_SIZE]);

/* Whether @address starts with the first @len bits of @prefix. */
bool prefix_covers(const uint8_t *prefix, unsigned int len, const uint8_t *address);

#endif
