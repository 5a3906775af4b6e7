// SPDX-License-Identifier: GPL-2.0
#include "listing.h"
#include "objects.h"
#include "settings.h"

/* The rate is not here, as it has 64 bits. */
static const struct setting settings[] = {
	SETTING(struct teplane_port, role, ROLE),
	SETTING(struct teplane_port, host_only, HOST_ONLY),
	{ 0 },
};

static int change(struct teplane *te, enum teplane_cmd cmd, const struct teplane_port *port)
{
	struct request request;

	request_begin_change(&request, te, cmd, port->device);
	check_reserved(&request, port);
	put_nonzero(&request, TEPLANE_A_PORT, port->ifindex);
	put_settings(&request, settings, port, port->given & ~TEPLANE_GIVEN_RATE);
	if (port->rate || (port->given & TEPLANE_GIVEN_RATE))
		put_u64(&request, TEPLANE_A_RATE, port->rate);
	return request_submit(&request);
}

int teplane_port_add(struct teplane *te, const struct teplane_port *port)
{
	return change(te, TEPLANE_CMD_PORT_ADD, port);
}

int teplane_port_replace(struct teplane *te, const struct teplane_port *port)
{
	return change(te, TEPLANE_CMD_PORT_REPLACE, port);
}

int teplane_port_set(struct teplane *te, const struct teplane_port *port)
{
	return change(te, TEPLANE_CMD_PORT_SET, port);
}

int teplane_port_del(struct teplane *te, uint32_t device, uint32_t ifindex)
{
	struct teplane_port port = { .device = device, .ifindex = ifindex };

	return change(te, TEPLANE_CMD_PORT_DEL, &port);
}

int teplane_port_flush(struct teplane *te, uint32_t device)
{
	return request_plain(te, TEPLANE_CMD_PORT_FLUSH, device);
}

void read_port(const struct reply *reply, struct teplane_port *port)
{
	*port = (struct teplane_port){
		.device = reply_u32(reply, TEPLANE_A_DEVICE),
		.ifindex = reply_u32(reply, TEPLANE_A_PORT),
		.dead = reply->attrs[TEPLANE_A_DEAD],
		.link = reply_u32(reply, TEPLANE_A_LINK),
		.rtt = reply_u32(reply, TEPLANE_A_RTT),
		.capacity = reply_u64(reply, TEPLANE_A_CAPACITY),
		.rx = reply_rx(reply),
		.tx = reply_tx(reply),
	};
	port->given = read_settings(reply, settings, port);
	if (reply_copy(reply, TEPLANE_A_RATE, &port->rate, sizeof(port->rate)))
		port->given |= TEPLANE_GIVEN_RATE;
	port->has_peer = reply_copy(reply, TEPLANE_A_SWITCH, port->peer, sizeof(port->peer));
	reply_name(reply, port->name);
}

static int give_port(const struct reply *reply, const struct listing *listing)
{
	struct teplane_port port;

	read_port(reply, &port);
	return listing->reader.port(&port, listing->context);
}

int teplane_port_list(struct teplane *te, uint32_t device, teplane_port_reader *reader,
		      void *context)
{
	struct listing listing = { give_port, { .port = reader }, .context = context };

	return listing_run_plain(&listing, te, TEPLANE_CMD_PORT_GET, device);
}
