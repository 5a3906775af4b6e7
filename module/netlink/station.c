// SPDX-License-Identifier: GPL-2.0
#include "attr.h"
#include "bridge/ageing.h"
#include "bridge/station.h"

int te_nl_station_flush(const struct te_nl_request *req)
{
	te_ageing_flush(req->te);
	te_device_changed(req->te);
	return 0;
}

/* @port may be NULL. */
bool te_nl_put_station_key(struct sk_buff *msg, u64 key, const struct te_port *port)
{
	u16 vlan = te_key_vlan(key);
	u8 addr[ETH_ALEN];

	u64_to_ether_addr(key, addr);
	return nla_put(msg, TEPLANE_A_MAC, sizeof(addr), addr) ||
	       (vlan && nla_put_u32(msg, TEPLANE_A_VLAN, vlan)) ||
	       (port && nla_put_u32(msg, TEPLANE_A_PORT, port->dev->ifindex));
}

static bool te_nl_put_station(struct sk_buff *msg, const struct te_station *station,
			      const struct te_port *port)
{
	unsigned long used = READ_ONCE(station->used);

	return te_nl_put_station_key(msg, station->key, port) ||
	       nla_put_u32(msg, TEPLANE_A_AGE, jiffies_delta_to_msecs(jiffies - used)) ||
	       (te_station_is_locked(port->te, station, 0) && nla_put_flag(msg, TEPLANE_A_LOCKED));
}

static int te_nl_station_dump(struct te_device *te, struct te_station *station, void *arg)
{
	const struct te_port *port = READ_ONCE(station->port);
	struct te_nl_dump *dump = arg;
	const struct nlattr *mac = dump->req.attrs[TEPLANE_A_MAC];
	void *header;

	if (!port || (mac && te_key(te_key_vlan(station->key), nla_data(mac)) != station->key))
		return 0;
	header = te_nl_begin(dump, te);
	if (!header)
		return -EMSGSIZE;
	return te_nl_end(dump, header, te_nl_put_station(dump->msg, station, port));
}

int te_nl_station_list(struct te_device *te, struct te_nl_dump *dump)
{
	return te_stations_walk(te, &dump->station, te_nl_station_dump, dump);
}
