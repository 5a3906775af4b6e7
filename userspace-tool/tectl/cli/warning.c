// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "interface.h"
#include "lib/report.h"
#include "lib/value.h"
#include "tectl/object/entry.h"
#include "warning.h"

static bool is_link_local(const struct teplane_address *address)
{
	return address->size == 16 && address->bytes[0] == 0xfe &&
	       (address->bytes[1] & 0xc0) == 0x80;
}

static bool is_multicast(const struct teplane_address *prefix)
{
	if (prefix->size == 4)
		return prefix->len >= 4 && (prefix->bytes[0] & 0xf0) == 0xe0;
	return prefix->len >= 8 && prefix->bytes[0] == 0xff;
}

static bool has_warned(const struct warnings *warnings, const struct teplane_nexthop *hop)
{
	for (unsigned int i = 0; i < warnings->count; i++)
		if (warnings->at[i].port == hop->port &&
		    !memcmp(&warnings->at[i].address, &hop->via, sizeof(hop->via)))
			return true;
	return false;
}

static bool has_stray_gateway(struct warnings *warnings, const struct teplane_nexthop *hop)
{
	uint32_t ifindex = hop->port;

	if (!hop->via.size || is_link_local(&hop->via))
		return false;
	if (ifindex >= TEPLANE_MIN_ALIAS)
		ifindex = interface_number(interface_name(ifindex));
	if (subnets_contain(&warnings->subnets, ifindex, &hop->via) || has_warned(warnings, hop))
		return false;
	/* The subnets are read again each time, as a batch from a pipe can outlast them. */
	return subnets_read(&warnings->subnets) &&
	       !subnets_contain(&warnings->subnets, ifindex, &hop->via);
}

static bool lacks_algorithm(const struct teplane_route *route)
{
	const struct teplane_nexthops *hops = &route->target.hops;
	unsigned int primaries = 0;

	if (!is_multicast(&route->match.dst) || hops->policy.given & TEPLANE_GIVEN_ALGO)
		return false;
	for (uint32_t i = 0; i < hops->count; i++)
		primaries += !hops->at[i].backup;
	return primaries > 1;
}

void warnings_check(struct warnings *warnings, const struct any_entry *entry, unsigned long line)
{
	const struct teplane_nexthops *hops = entry_hops(entry);

	if (!hops || !hops->count)
		return;
	for (uint32_t i = 0; i < hops->count && warnings->count <= WARNINGS_MAX; i++)
		if (has_stray_gateway(warnings, &hops->at[i]))
			warnings->at[warnings->count++] =
				(struct warning){ line, hops->at[i].port, hops->at[i].via };
	if (warnings->count <= WARNINGS_MAX && entry->kind == KIND_ROUTE &&
	    lacks_algorithm(entry->route))
		warnings->at[warnings->count++] =
			(struct warning){ line, 0, entry->route->match.dst };
}

void warnings_print(struct warnings *warnings, const char *file)
{
	char text[VALUE_TEXT_SIZE];

	for (; warnings->printed < warnings->count; warnings->printed++) {
		const struct warning *warning = &warnings->at[warnings->printed];

		if (file)
			report_locate(file, warning->line);
		if (warnings->printed == WARNINGS_MAX)
			report("warning: there are more warnings from here on, which are left out");
		else if (warning->port)
			report("warning: gateway %s is on none of the subnets of %s; check the "
			       "address and the port",
			       format_address(&warning->address, text),
			       interface_name(warning->port));
		else
			report("warning: each packet to %s takes only one of its next hops; add "
			       "\"algo replicate\" to give each a copy, or name another algorithm",
			       format_prefix(&warning->address, text));
	}
}

void warnings_free(struct warnings *warnings)
{
	free(warnings->subnets.at);
	*warnings = (struct warnings){ 0 };
}

void warn_of_interruption(void)
{
	report("the table changed during the listing; entries that changed may be missing");
}
