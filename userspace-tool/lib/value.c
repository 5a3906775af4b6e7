// SPDX-License-Identifier: GPL-2.0
#include <arpa/inet.h>
#include <inttypes.h>
#include <netinet/ether.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <teplane.h>

#include "report.h"
#include "value.h"

#define DIGITS "0123456789"
#define HEX_DIGITS DIGITS "abcdefABCDEF"

static bool consists_of(const char *text, const char *characters)
{
	return *text && !text[strspn(text, characters)];
}

/* Decimal or 0x hexadecimal. A leading zero does not mean octal. */
static __attribute__((noinline)) int parse_any_number(const char *what, const char *text,
						      uint32_t min, uint32_t max, uint32_t *value)
{
	bool hex = !strncasecmp(text, "0x", 2) && consists_of(text + 2, HEX_DIGITS);
	unsigned long long number = strtoull(text, NULL, hex ? 16 : 10);

	if (!hex && !consists_of(text, DIGITS))
		return bad_usage("%s \"%s\" is not a whole number from %u to %u", what, text, min,
				 max);
	if (number < min || number > max)
		return bad_usage("%s %s is out of range (%u to %u)", what, text, min, max);
	*value = number;
	return STATUS_DONE;
}

/* Above 9 if @c is no digit. */
static unsigned int digit_of(char c)
{
	return (unsigned char)c - '0';
}

/* A long file has millions of plain numbers, which are read without the C library. */
int parse_number(const char *what, const char *text, uint32_t min, uint32_t max, uint32_t *value)
{
	const char *at = text;
	uint64_t number = 0;

	while (digit_of(*at) <= 9 && number <= max)
		number = 10 * number + digit_of(*at++);
	if (*at || at == text || number < min || number > max)
		return parse_any_number(what, text, min, max, value);
	*value = number;
	return STATUS_DONE;
}

/* Reads a plain decimal number. Returns what follows it, or NULL if there is none. */
static const char *read_decimal(const char *text, long double *number)
{
	char *end;

	*number = strtold(text, &end);
	return end != text && end == text + strspn(text, DIGITS ".") ? end : NULL;
}

/* As for tc: "bit" or "bps" (bytes), after a decimal or binary prefix. 0 if it is no unit. */
static uint64_t rate_unit(const char *unit)
{
	static const char *const prefixes[] = { "", "k", "m", "g", "t", "ki", "mi", "gi", "ti" };
	static const uint64_t factors[] = {
		1, 1000, 1000000, 1000000000, 1000000000000, 1 << 10, 1 << 20, 1 << 30, 1ULL << 40,
	};

	for (size_t i = 0; i < sizeof(prefixes) / sizeof(*prefixes); i++) {
		size_t len = strlen(prefixes[i]);

		if (strncasecmp(unit, prefixes[i], len) != 0)
			continue;
		if (!*unit || !strcasecmp(unit + len, "bit"))
			return factors[i];
		if (!strcasecmp(unit + len, "bps"))
			return factors[i] * 8;
	}
	return 0;
}

int parse_rate(const char *what, const char *text, uint64_t *bits_per_second)
{
	long double number, rate;
	const char *unit = read_decimal(text, &number);

	if (!unit || !rate_unit(unit))
		return bad_usage("%s \"%s\" is not a rate such as 500kbit or 2.5mbit", what, text);
	rate = number * rate_unit(unit);
	if ((number > 0 && rate < 1) || rate > 1e15L)
		return bad_usage("%s %s is out of range (1bit to 1000tbit)", what, text);
	*bits_per_second = (uint64_t)(rate + 0.5L);
	return STATUS_DONE;
}

const char *format_rate(uint64_t bits_per_second, char text[VALUE_TEXT_SIZE])
{
	static const char *const units[] = { "bit", "kbit", "mbit", "gbit", "tbit" };
	size_t unit = 0;

	for (; bits_per_second && bits_per_second % 1000 == 0 && unit < 4; unit++)
		bits_per_second /= 1000;
	snprintf(text, VALUE_TEXT_SIZE, "%" PRIu64 "%s", bits_per_second, units[unit]);
	return text;
}

/* As for tc, in microseconds, which is also what a bare number counts. 0 if it is no unit. */
static uint32_t time_unit(const char *unit)
{
	static const char *const prefixes[] = { "", "m", "u" };
	static const uint32_t factors[] = { 1000000, 1000, 1 };

	for (size_t i = 0; i < sizeof(prefixes) / sizeof(*prefixes); i++) {
		size_t len = strlen(prefixes[i]);

		if (!strncasecmp(unit, prefixes[i], len) &&
		    (!strcasecmp(unit + len, "s") || !strcasecmp(unit + len, "sec") ||
		     !strcasecmp(unit + len, "secs")))
			return factors[i];
	}
	return !*unit;
}

int parse_time(const char *what, const char *text, uint32_t min_ms, uint32_t max_ms, uint32_t *ms)
{
	char min[VALUE_TEXT_SIZE], max[VALUE_TEXT_SIZE];
	long double number, us;
	const char *unit = read_decimal(text, &number);
	const char *hint = unit && *unit ? "" : "; a bare number is microseconds";

	if (!unit || !time_unit(unit))
		return bad_usage("%s \"%s\" is not a time such as 50ms or 1.5s", what, text);
	us = number * time_unit(unit) + 0.5L;
	if (us < min_ms * 1000.0L || us >= max_ms * 1000.0L + 1)
		return bad_usage("%s %s is out of range (%s to %s)%s", what, text,
				 format_time(min_ms, min), format_time(max_ms, max), hint);
	if (number > 0 && us < 1000)
		return bad_usage("%s %s is under 1ms%s", what, text, hint);
	*ms = (uint32_t)(us / 1000 + 0.5L);
	return STATUS_DONE;
}

const char *format_time(uint32_t ms, char text[VALUE_TEXT_SIZE])
{
	if (ms && ms % 1000 == 0)
		snprintf(text, VALUE_TEXT_SIZE, "%us", ms / 1000);
	else
		snprintf(text, VALUE_TEXT_SIZE, "%ums", ms);
	return text;
}

const char *format_percent(uint32_t parts, char text[VALUE_TEXT_SIZE])
{
	snprintf(text, VALUE_TEXT_SIZE, "%.10g%%", parts * 100.0 / TEPLANE_WHOLE);
	return text;
}

const char *format_fraction(uint32_t parts, char text[VALUE_TEXT_SIZE])
{
	snprintf(text, VALUE_TEXT_SIZE, "%.10g", (double)parts / TEPLANE_WHOLE);
	return text;
}

static int parse_parts(const char *what, const char *text, bool percent, uint32_t min, uint32_t max,
		       uint32_t *parts)
{
	const char *(*format)(uint32_t, char *) = percent ? format_percent : format_fraction;
	char least[VALUE_TEXT_SIZE], most[VALUE_TEXT_SIZE];
	long double number;
	const char *unit = read_decimal(text, &number);

	if (!unit || unit[percent && *unit == '%'])
		return bad_usage("%s \"%s\" is not a %s", what, text,
				 percent ? "percentage such as 75 or 62.5%" :
					   "fraction such as 0.3");
	number = number * TEPLANE_WHOLE / (percent ? 100 : 1) + 0.5L;
	if (number < min || number >= max + 1.0L)
		return bad_usage("%s %s is out of range (%s to %s)", what, text, format(min, least),
				 format(max, most));
	*parts = (uint32_t)number;
	return STATUS_DONE;
}

int parse_percent(const char *what, const char *text, uint32_t min, uint32_t max, uint32_t *value)
{
	return parse_parts(what, text, true, min, max, value);
}

int parse_fraction(const char *what, const char *text, uint32_t min, uint32_t max, uint32_t *value)
{
	return parse_parts(what, text, false, min, max, value);
}

const char *format_mac(const uint8_t mac[6], char text[VALUE_TEXT_SIZE])
{
	snprintf(text, VALUE_TEXT_SIZE, "%02x:%02x:%02x:%02x:%02x:%02x", mac[0], mac[1], mac[2],
		 mac[3], mac[4], mac[5]);
	return text;
}

int parse_mac(const char *what, const char *text, uint8_t mac[6])
{
	struct ether_addr address;
	const char *last = strrchr(text, ':');
	int colons = 0;

	/* ether_aton_r() passes over whatever follows the sixth byte. */
	for (const char *at = text; *at; at++)
		colons += *at == ':';
	if (colons != 5 || strlen(last) > 3 || !consists_of(text, HEX_DIGITS ":") ||
	    !ether_aton_r(text, &address))
		return bad_usage("%s \"%s\" is not a MAC address such as 02:00:00:00:00:01", what,
				 text);
	memcpy(mac, &address, sizeof(address));
	return STATUS_DONE;
}

/* These two return where the address ends, or NULL if @text does not start with one. This one takes
 * what inet_pton() does, which is most of the cost of reading a route and needs a copy of the text.
 */
static const char *read_ipv4(const char *text, uint8_t bytes[4])
{
	for (int i = 0;; text++) {
		unsigned int byte = digit_of(*text++);

		if (byte > 9)
			return NULL;
		/* After a leading zero, a further digit is left, and so is refused. */
		while (byte && digit_of(*text) <= 9) {
			byte = 10 * byte + digit_of(*text++);
			if (byte > UINT8_MAX)
				return NULL;
		}
		bytes[i++] = byte;
		if (i == 4)
			return text;
		if (*text != '.')
			return NULL;
	}
}

static const char *read_ipv6(const char *text, uint8_t bytes[16])
{
	const char *end = strchrnul(text, '/');
	char copy[INET6_ADDRSTRLEN];

	if ((size_t)(end - text) >= sizeof(copy))
		return NULL;
	*(char *)mempcpy(copy, text, end - text) = '\0';
	return inet_pton(AF_INET6, copy, bytes) == 1 ? end : NULL;
}

static const char *read_address(const char *text, struct teplane_address *address)
{
	const char *end;

	*address = (struct teplane_address){ .size = 4, .len = 32 };
	end = read_ipv4(text, address->bytes);
	if (end)
		return end;
	*address = (struct teplane_address){ .size = 16, .len = 128 };
	return read_ipv6(text, address->bytes);
}

int parse_address(const char *what, const char *text, struct teplane_address *address)
{
	const char *end = read_address(text, address);

	if (!end || *end)
		return bad_usage("%s \"%s\" is not an IPv4 or IPv6 address", what, text);
	return STATUS_DONE;
}

/* Returns whether any was set. */
static bool clear_host_bits(struct teplane_address *prefix)
{
	uint8_t host = 0xff >> prefix->len % 8, set = 0;

	for (size_t i = prefix->len / 8; i < prefix->size; i++, host = 0xff) {
		set |= prefix->bytes[i] & host;
		prefix->bytes[i] &= ~host;
	}
	return set;
}

int parse_prefix(const char *what, const char *text, struct teplane_address *prefix)
{
	const char *end = read_address(text, prefix);
	char meant[VALUE_TEXT_SIZE];
	uint32_t len = prefix->len;

	if (!end || (*end && *end != '/'))
		return bad_usage("%s \"%s\" is not like 10.9.0.0/16 or 2001:db8::/32", what, text);
	if (*end && parse_number("prefix length", end + 1, 0, prefix->len, &len))
		return STATUS_USAGE;
	prefix->len = len;
	if (clear_host_bits(prefix))
		return bad_usage("%s %s has host bits set; did you mean %s?", what, text,
				 format_prefix(prefix, meant));
	return STATUS_DONE;
}

const char *format_address(const struct teplane_address *address, char text[VALUE_TEXT_SIZE])
{
	return inet_ntop(address->size == 4 ? AF_INET : AF_INET6, address->bytes, text,
			 VALUE_TEXT_SIZE);
}

const char *format_prefix(const struct teplane_address *prefix, char text[VALUE_TEXT_SIZE])
{
	size_t end = strlen(format_address(prefix, text));

	snprintf(text + end, VALUE_TEXT_SIZE - end, "/%u", prefix->len);
	return text;
}

bool prefix_covers(const uint8_t *prefix, unsigned int len, const uint8_t *address)
{
	unsigned int whole = len / 8, rest = len % 8;

	return !memcmp(prefix, address, whole) &&
	       !(rest && (prefix[whole] ^ address[whole]) >> (8 - rest));
}
