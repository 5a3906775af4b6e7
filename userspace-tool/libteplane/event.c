// SPDX-License-Identifier: GPL-2.0
#include "event.h"
#include "nexthop.h"
#include "objects.h"

static void read_packet(const struct reply *reply, struct teplane_packet *packet)
{
	*packet = (struct teplane_packet){
		.device = reply_u32(reply, TEPLANE_A_DEVICE),
		.iif = reply_u32(reply, TEPLANE_A_IIF),
		.src = reply_address(reply, TEPLANE_A_SRC),
		.dst = reply_address(reply, TEPLANE_A_DST),
		.dscp = reply_u32(reply, TEPLANE_A_DSCP),
		.label = reply_u32(reply, TEPLANE_A_LABEL),
	};
}

int event_give(const struct reply *reply, uint32_t cmd, teplane_event_reader *reader, void *context)
{
	union {
		struct teplane_device device;
		struct teplane_port port;
		struct teplane_group group;
		struct teplane_route route;
		struct teplane_label label;
		struct teplane_nexthop hop;
		struct teplane_station station;
		struct teplane_packet packet;
	} object;
	/* All the pointers of event.of are one, as are the addresses of the members of @object. */
	struct teplane_event event = {
		.cmd = cmd,
		.device = reply_u32(reply, TEPLANE_A_DEVICE),
		.of.device = &object.device,
		.repair = reply_u32(reply, TEPLANE_A_REPAIR),
	};
	int err = 0;

	switch (cmd) {
	case TEPLANE_CMD_DEVICE_NTF:
	case TEPLANE_CMD_DEVICE_DEL_NTF:
		read_device(reply, &object.device);
		break;
	case TEPLANE_CMD_PORT_NTF:
	case TEPLANE_CMD_PORT_DEL_NTF:
		read_port(reply, &object.port);
		break;
	case TEPLANE_CMD_GROUP_NTF:
	case TEPLANE_CMD_GROUP_DEL_NTF:
		err = read_group(reply, &object.group);
		break;
	case TEPLANE_CMD_ROUTE_NTF:
	case TEPLANE_CMD_ROUTE_DEL_NTF:
		err = read_route(reply, &object.route);
		break;
	case TEPLANE_CMD_LABEL_NTF:
	case TEPLANE_CMD_LABEL_DEL_NTF:
		err = read_label(reply, &object.label);
		break;
	case TEPLANE_CMD_HOP_NTF:
		err = read_nexthop(reply, &object.hop);
		break;
	case TEPLANE_CMD_REPAIR_NTF:
		read_station(reply, &object.station);
		break;
	case TEPLANE_CMD_PACKET_NTF:
		read_packet(reply, &object.packet);
		break;
	default:
		return 0;
	}
	return err ?: reader(&event, context);
}
