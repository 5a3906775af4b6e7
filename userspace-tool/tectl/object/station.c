// SPDX-License-Identifier: GPL-2.0
#include <teplane_wire.h>

#include "object.h"
#include "tectl/cli/session.h"
#include "tectl/grammar/show.h"

void station_print_key(const struct teplane_station *station)
{
	print_mac(PRINT_BARE, "mac", station->mac);
	print_number(print_unless(!station->vlan), "vlan", station->vlan & ~TEPLANE_VLAN_SERVICE);
	if (station->vlan & TEPLANE_VLAN_SERVICE)
		print_string(PRINT_KEYED, "protocol", "802.1ad");
}

static int print_station(const struct teplane_station *station, void *begun)
{
	row_begin(begun);
	station_print_key(station);
	print_interface(PRINT_KEYED, "dev", station->port);
	print_flag(PRINT_KEYED, "locked", station->locked);
	if (session.statistics)
		print_time(PRINT_KEYED, "age", station->age);
	print_entry_end();
	return 0;
}

static int parse_show(struct words *words, struct request *request)
{
	struct teplane_filter *filter = &request->listing.filter;

	filter->has_mac = words_left(words);
	return filter->has_mac ? parse_mac("station", *words->next++, filter->mac) : STATUS_DONE;
}

static int station_show(struct teplane *te, struct request *request)
{
	bool begun = false;
	int result = teplane_station_list(te, request->ifindex, &request->listing.filter,
					  print_station, &begun);

	return rows_end(begun, result);
}

static int station_flush(struct teplane *te, struct request *request)
{
	return teplane_station_flush(te, request->ifindex);
}

static const struct verb verbs[] = {
	{ "show", parse_show, .send = station_show },
	{ "flush", .send = station_flush },
	{ 0 },
};

const struct object station_object = {
	.name = "station",
	.usage = "station show [MAC] | flush\n",
	.verbs = verbs,
};
