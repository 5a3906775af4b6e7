// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "input.h"
#include "lib/report.h"
#include "speed.h"

#define OC_1 51.84e6
#define STM_1 (3 * OC_1)

struct word {
	const char *text;
	double value;
};

struct speed {
	struct number number;
	struct unit unit; /* a scale of 0 if it has none */
};

static bool is_letter(char c)
{
	return isalpha((unsigned char)c) || !isascii(c);
}

static bool is_digit(char c)
{
	return isdigit((unsigned char)c);
}

/* Steps over the first of @words that is at *@at. Returns its value, or else 0. */
static double take(const char **at, const struct word *words)
{
	for (; words->text; words++) {
		if (!strncasecmp(*at, words->text, strlen(words->text))) {
			*at += strlen(words->text);
			return words->value;
		}
	}
	return 0;
}

const char *unit_scan(const char *text, struct unit *unit)
{
	static const struct word prefixes[] = {
		{ "kilo", 1e3 }, { "mega", 1e6 }, { "giga", 1e9 }, { "gig", 1e9 }, { "tera", 1e12 },
		{ "k", 1e3 },	 { "m", 1e6 },	  { "g", 1e9 },	   { "t", 1e12 },  { NULL, 0 },
	};
	static const struct word amounts[] = {
		{ "bits", 1 }, { "bit", 1 }, { "bytes", 8 }, { "byte", 8 }, { "b", 1 }, { NULL, 0 },
	};
	static const struct word times[] = {
		{ "/second", 1 }, { "/sec", 1 }, { "/s", 1 }, { " per second", 1 }, { "persec", 1 },
		{ "_per_s", 1 },  { "_s", 1 },	 { "ps", 1 }, { NULL, 0 },
	};
	const char *at = text;
	double prefix = take(&at, prefixes);
	const char *amount_at = at;
	double amount = take(&at, amounts);
	bool letter = at == amount_at + 1, timed = amount && take(&at, times);
	bool ethernet = prefix >= 1e6 && !timed && toupper((unsigned char)*at) == 'E';

	at += ethernet;
	if (is_letter(*at) || *at == '/' || !(prefix || (amount && (timed || !letter))))
		return NULL;
	*unit = (struct unit){
		.scale = (prefix ?: 1) * (amount ?: 1),
		.spelt_out = amount > 0,
		.per_second = timed,
		.ambiguous = letter && *amount_at == 'B' && !ethernet &&
			     strncmp(amount_at, "BPS", 3) != 0,
	};
	return at;
}

const char *unit_find(const char *text, struct unit *unit)
{
	bool after_number = false;

	for (const char *at = text; *at; at++) {
		bool starts_word = at == text || !is_letter(at[-1]) ||
				   (islower((unsigned char)at[-1]) && isupper((unsigned char)*at));

		/* Some scripts have no spaces, but the end of a German word is no unit. */
		if (!after_number && (starts_word || !isascii(at[-1])) && unit_scan(at, unit) &&
		    (starts_word || unit->per_second))
			return at;
		after_number = is_digit(*at) || (after_number && (*at == ' ' || is_letter(*at)) &&
						 (*at != ' ' || is_digit(at[-1])));
	}
	return NULL;
}

static double circuit_rate(const char *family, long level)
{
	static const struct {
		const char *family;
		long level;
		double rate;
	} carriers[] = {
		{ "DS", 0, 64e3 },     { "DS", 1, 1.544e6 },  { "DS", 2, 6.312e6 },
		{ "DS", 3, 44.736e6 }, { "T", 1, 1.544e6 },   { "T", 2, 6.312e6 },
		{ "T", 3, 44.736e6 },  { "E", 1, 2.048e6 },   { "E", 2, 8.448e6 },
		{ "E", 3, 34.368e6 },  { "E", 4, 139.264e6 },
	};

	if (!strcasecmp(family, "OC") || !strcasecmp(family, "STS"))
		return level == 1 || level % 3 == 0 ? (double)level * OC_1 : 0;
	if (!strcasecmp(family, "STM"))
		return level == 1 || level % 4 == 0 ? (double)level * STM_1 : 0;
	for (size_t i = 0; i < sizeof(carriers) / sizeof(*carriers); i++)
		if (!strcasecmp(family, carriers[i].family) && level == carriers[i].level)
			return carriers[i].rate;
	return 0;
}

/* "OC-192c", "STM 16", "T1" or "GigE" */
static const char *scan_circuit(const char *at, double *rate)
{
	static const struct word ethernets[] = {
		{ "Gigabit Ethernet", 1e9 }, { "GigE", 1e9 }, { "GbE", 1e9 }, { "GE", 1e9 },
		{ "Fast Ethernet", 1e8 },    { "FE", 1e8 },   { NULL, 0 },
	};
	char family[4] = "", *end;

	*rate = take(&at, ethernets);
	if (*rate)
		return at;
	for (size_t i = 0; i < sizeof(family) - 1 && is_letter(*at); i++)
		family[i] = *at++;
	at += *at == '-' || *at == ' ';
	if (!is_digit(*at))
		return NULL;
	*rate = circuit_rate(family, strtol(at, &end, 10));
	return *rate ? end + (*end == 'c' || *end == 'C') : NULL;
}

/* Steps over the "4 x" of a bundle. Returns how many it has. */
static double take_count(const char **text)
{
	static const struct word signs[] = { { "x", 1 }, { "*", 1 }, { "\u00d7", 1 }, { NULL, 0 } };
	const char *at = *text + strspn(*text, "0123456789");
	long count = at > *text ? strtol(*text, NULL, 10) : 0;

	at += *at == ' ';
	if (!count || !take(&at, signs))
		return 1;
	*text = at + (*at == ' ');
	return (double)count;
}

static const char *scan(const char *text, enum mark mark, struct speed *speed)
{
	double count = take_count(&text);
	const char *end = number_scan(text, mark, &speed->number);

	speed->unit = UNIT(0);
	if (end) {
		end = unit_scan(end + strspn(end, " "), &speed->unit) ?: end;
	} else {
		speed->number = (struct number){ .value = 1 };
		end = scan_circuit(text, &speed->unit.scale);
	}
	speed->number.value *= count;
	return end;
}

bool unit_is_all(const char *text, struct unit *unit)
{
	struct unit found;
	const char *end = unit_scan(text + strspn(text, "(["), &found);

	if (!end || end[strspn(end, ")]")])
		return false;
	*unit = found;
	return true;
}

bool speed_is_bare(const char *text)
{
	struct speed speed;
	const char *end = scan(text, MARK_UNKNOWN, &speed);

	return end && !*end && !speed.unit.scale;
}

bool speed_is_valid(const char *text)
{
	struct speed speed;
	const char *end = scan(text, MARK_UNKNOWN, &speed);

	return end && !*end;
}

int speed_read(const char *what, const char *text, enum mark mark, struct unit bare, double *rate)
{
	struct speed speed;
	const char *end = scan(text, mark, &speed);
	struct unit unit = speed.unit.scale ? speed.unit : bare;
	long double value = speed.number.value * unit.scale;

	if (!end || *end)
		return bad_usage(
			"%s \"%.80s\" is not understood; write it like 10G, 2.5 Gbit/s or OC-48",
			what, text);
	if (speed.number.ambiguous)
		return number_refuse_ambiguous(what, text);
	if (!unit.scale)
		return bad_usage(
			"%s \"%.80s\" has no unit that is known; give it one such as Mbit/s", what,
			text);
	if (unit.ambiguous)
		return bad_usage(
			"%s \"%.80s\" has a unit with a capital B, which may mean bits or bytes; write it like Mbit/s or Mbyte/s",
			what, text);
	if (!(value >= 0 && value <= NETWORK_MAX_RATE))
		return bad_usage("%s \"%.80s\" is out of range (0 to %g Tbit/s)", what, text,
				 NETWORK_MAX_RATE / 1e12);
	*rate = (double)value;
	return STATUS_DONE;
}

/* "34-155 Mbps" and "<1 Gbps" give no one rate. */
static bool is_vague(const char *text)
{
	for (const char *at = text; *at; at++) {
		const char *next = at + 1;

		if (*at == '<' || *at == '>')
			return true;
		if (!is_digit(*at))
			continue;
		next += strspn(next, " ");
		if (*next == '-' || *next == '/' || !strncmp(next, "to ", 3))
			if (is_digit(next[strspn(next, "-/to ")]))
				return true;
	}
	return false;
}

double speed_in_label(const char *text)
{
	double found = 0;

	if (is_vague(text))
		return 0;
	for (const char *at = text; *at;) {
		struct speed speed;
		const char *end = scan(at, MARK_LIKELY_POINT, &speed);
		double rate = (double)(speed.number.value * speed.unit.scale);

		if (!end || !rate || isalnum((unsigned char)*end)) {
			while (isalnum((unsigned char)*at) || *at == '.' || *at == ',')
				at++;
			at += *at != '\0';
			continue;
		}
		/* "OC-48 (2.5 Gbps)" says the same thing twice. */
		if (speed.number.ambiguous || speed.unit.ambiguous ||
		    !(rate >= 1 && rate <= NETWORK_MAX_RATE) ||
		    (found && fabs(rate - found) > 0.05 * found))
			return 0;
		found = found ?: rate;
		at = end;
	}
	return found;
}

int input_rate(const char *what, const char *text, double *bits_per_second)
{
	return speed_read(what, text, MARK_LIKELY_POINT, UNIT(1), bits_per_second);
}
