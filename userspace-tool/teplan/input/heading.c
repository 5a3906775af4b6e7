// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "heading.h"

#define MAX_HEADING 80

/* Lists of words, with a space on both sides of each. */
static const char *const synonyms[ROLE_NONE] = {
	[ROLE_FROM] =
		" from source src origin orig start ingress local head headend aend nodea node1 routera router1 sitea site1 endpointa endpoint1 von quelle origen ",
	[ROLE_TO] =
		" to target dst dest destination sink end egress remote tail tailend bend zend nodeb nodez node2 routerb routerz router2 siteb sitez site2 endpointb endpoint2 nach ziel destino ",
	[ROLE_CAPACITY] = " capacity cap speed linerate kapazit\u00e4t capacit\u00e9 capacidad ",
	[ROLE_TRAFFIC] = " demand demands traffic volume load flow amount offered ",
	[ROLE_RATE] = " rate bandwidth bw bitrate datarate throughput value bandbreite d\u00e9bit ",
	[ROLE_UNIT] =
		" unit units rateunit capacityunit bandwidthunit speedunit speedunits demandunit ",
	[ROLE_METRIC] = " metric metrik ",
	[ROLE_COST] = " cost weight kosten ",
};

static const char fillers[] =
	" node router site city pop device switch link igp ospf isis routing max in ";
static const char end_fillers[] = " name id ";
/* Another column may name the same end more exactly. */
static const char vague_words[] = " site city pop id ";
static const char x_words[] = " x longitude long lon lng ";
static const char y_words[] = " y latitude lat ";

static bool is_listed(const char *list, const char *word, size_t length)
{
	char spaced[MAX_HEADING + 3];

	snprintf(spaced, sizeof(spaced), " %.*s ", (int)length, word);
	return strstr(list, spaced);
}

static enum role look_up(const char *word, size_t length)
{
	enum role role = 0;

	while (role < ROLE_NONE && !(synonyms[role] && is_listed(synonyms[role], word, length)))
		role++;
	return role;
}

/* "fromlon" or "latitudetarget" */
static enum role coordinate_role(enum role end, const char *axis, size_t length)
{
	if (end != ROLE_FROM && end != ROLE_TO)
		return ROLE_NONE;
	if (is_listed(x_words, axis, length))
		return end == ROLE_FROM ? ROLE_FROM_X : ROLE_TO_X;
	if (is_listed(y_words, axis, length))
		return end == ROLE_FROM ? ROLE_FROM_Y : ROLE_TO_Y;
	return ROLE_NONE;
}

/* Of a known word, and another that qualifies it. */
static enum role pair_role(const char *word, size_t length, const char *other, size_t other_length)
{
	enum role role = look_up(word, length);

	if (role == ROLE_NONE || is_listed(fillers, other, other_length))
		return role;
	if (role <= ROLE_TO && is_listed(end_fillers, other, other_length))
		return role;
	if (role == ROLE_TRAFFIC && look_up(other, other_length) == ROLE_RATE)
		return role;
	return coordinate_role(role, other, other_length);
}

/* Keeps the letters and digits, in lower case, that come before @end and any bracket. */
static size_t squeeze(const char *heading, const char *end, char word[MAX_HEADING])
{
	size_t length = 0;

	for (const char *at = heading; at < end && *at != '(' && *at != '['; at++)
		if (isalnum((unsigned char)*at) || !isascii(*at))
			word[length++] = (char)tolower((unsigned char)*at);
	return length;
}

static enum role words_role(const char *heading, const char *end)
{
	char word[MAX_HEADING] = "";
	size_t length = squeeze(heading, end, word);
	enum role role = look_up(word, length);

	for (size_t cut = 1; cut < length && role == ROLE_NONE; cut++) {
		role = pair_role(word, cut, word + cut, length - cut);
		if (role == ROLE_NONE)
			role = pair_role(word + cut, length - cut, word, cut);
	}
	return role;
}

enum role heading_role(const char *heading)
{
	size_t length = strnlen(heading, MAX_HEADING);
	const char *unit_at;
	struct unit unit;
	enum role role;

	if (length == MAX_HEADING)
		return ROLE_NONE;
	unit_at = unit_find(heading, &unit);
	role = words_role(heading, heading + length);
	if (role != ROLE_NONE || !unit_at)
		return role;
	role = words_role(heading, unit_at);
	return role == ROLE_NONE && unit.spelt_out ? ROLE_IN_UNITS : role;
}

bool heading_is_vague(const char *heading)
{
	char word[MAX_HEADING] = "";
	size_t length = squeeze(heading, heading + strnlen(heading, MAX_HEADING), word);

	for (size_t cut = 1; cut < length; cut++)
		if (is_listed(vague_words, word, cut) ||
		    is_listed(vague_words, word + cut, length - cut))
			return true;
	return false;
}

struct unit heading_unit(const char *heading, struct unit otherwise)
{
	struct unit unit;

	if (unit_find(heading, &unit))
		return unit;
	return strpbrk(heading, "([") ? UNIT(0) : otherwise;
}
