// SPDX-License-Identifier: GPL-2.0
#include <teplane_wire.h>

#include "command.h"
#include "session.h"
#include "show.h"

void station_print_key(const struct reply *reply)
{
	uint32_t vlan = reply_u32(reply, TEPLANE_A_VLAN);

	print_mac(PRINT_BARE, "mac", reply, TEPLANE_A_MAC);
	print_number(print_unless(!vlan), "vlan", vlan & ~TEPLANE_VLAN_SERVICE);
	if (vlan & TEPLANE_VLAN_SERVICE)
		print_string(PRINT_KEYED, "protocol", "802.1ad");
}

static void print_station(const struct reply *reply)
{
	station_print_key(reply);
	print_interface(PRINT_KEYED, "dev", reply, TEPLANE_A_PORT);
	print_flag(PRINT_KEYED, "locked", reply->attrs[TEPLANE_A_LOCKED]);
	if (session.statistics)
		print_time(PRINT_KEYED, "age", reply, TEPLANE_A_AGE);
}

static int station_show(struct request *request)
{
	return request_show(request, print_station);
}

static const struct verb verbs[] = {
	{ "show", TEPLANE_CMD_STATION_GET, NULL, station_show },
	{ "flush", TEPLANE_CMD_STATION_FLUSH, NULL, request_send },
	{ 0 },
};

const struct object station_object = {
	.name = "station",
	.usage = "station show | flush\n",
	.verbs = verbs,
};
