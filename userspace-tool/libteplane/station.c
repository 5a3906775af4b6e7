// SPDX-License-Identifier: GPL-2.0
#include "listing.h"
#include "objects.h"

int teplane_station_flush(struct teplane *te, uint32_t device)
{
	return request_plain(te, TEPLANE_CMD_STATION_FLUSH, device);
}

void read_station(const struct reply *reply, struct teplane_station *station)
{
	*station = (struct teplane_station){
		.device = reply_u32(reply, TEPLANE_A_DEVICE),
		.port = reply_u32(reply, TEPLANE_A_PORT),
		.vlan = reply_u32(reply, TEPLANE_A_VLAN),
		.age = reply_u32(reply, TEPLANE_A_AGE),
		.locked = reply->attrs[TEPLANE_A_LOCKED],
	};
	reply_copy(reply, TEPLANE_A_MAC, station->mac, sizeof(station->mac));
}

static int give_station(const struct reply *reply, const struct listing *listing)
{
	struct teplane_station station;

	read_station(reply, &station);
	return listing->reader.station(&station, listing->context);
}

int teplane_station_list(struct teplane *te, uint32_t device, const struct teplane_filter *filter,
			 teplane_station_reader *reader, void *context)
{
	struct listing listing = { give_station, { .station = reader }, .context = context };
	struct request request;

	request_begin(&request, te, TEPLANE_CMD_STATION_GET, device);
	filter = listing_filter(&request, filter, FILTER_MAC);
	if (filter->has_mac)
		put_bytes(&request, TEPLANE_A_MAC, filter->mac, sizeof(filter->mac));
	return listing_run(&listing, &request);
}
