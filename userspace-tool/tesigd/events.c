// SPDX-License-Identifier: GPL-2.0
#include <errno.h>

#include "events.h"
#include "link.h"
#include "lsp/lsp.h"
#include "plane/label.h"

#define AT_ONCE 64
#define REPAIR_DELAY 1000

static struct timer repair_timer;

/* Events were lost, or the device is new, so any entry may be missing. */
static void repair(void *context)
{
	(void)context;
	links_look(true);
	labels_disturb();
	lsps_disturb();
}

static void hear_packet(const struct teplane_packet *packet)
{
	struct teplane_match match = {
		.dst = packet->dst,
		.src = packet->src,
		.has_dscp = true,
		.dscp = packet->dscp,
	};
	struct fec fec;

	if (!packet->label && plane_get_fec(&match, &fec))
		lsps_hear_packet(&fec);
}

static int hear(const struct teplane_event *event, void *context)
{
	bool ours = event->device == plane_device();
	struct fec fec;

	(void)context;
	if (event->cmd == TEPLANE_CMD_DEVICE_NTF && !ours) {
		links_look(true);
		if (!plane_device())
			timer_within(&repair_timer, REPAIR_DELAY);
	}
	switch (ours ? event->cmd : TEPLANE_CMD_UNSPEC) {
	case TEPLANE_CMD_DEVICE_DEL_NTF:
		timer_within(&repair_timer, REPAIR_DELAY);
		/* fall through */
	case TEPLANE_CMD_PORT_NTF:
	case TEPLANE_CMD_PORT_DEL_NTF:
	case TEPLANE_CMD_HOP_NTF:
		links_look(event->cmd != TEPLANE_CMD_HOP_NTF);
		break;
	case TEPLANE_CMD_LABEL_NTF:
	case TEPLANE_CMD_LABEL_DEL_NTF:
		label_disturb(event->of.label->label);
		break;
	case TEPLANE_CMD_ROUTE_NTF:
	case TEPLANE_CMD_ROUTE_DEL_NTF:
		if (plane_get_fec(&event->of.route->match, &fec))
			lsp_disturb(&fec);
		break;
	case TEPLANE_CMD_PACKET_NTF:
		hear_packet(event->of.packet);
		break;
	default:
		break;
	}
	return 0;
}

static void receive(void)
{
	int error = 0;

	for (int i = 0; i < AT_ONCE && !error; i++)
		error = plane_read_event(hear);
	if (error == ENOBUFS)
		timer_within(&repair_timer, REPAIR_DELAY);
}

int events_open(void)
{
	int listener = plane_subscribe();

	if (listener < 0)
		return STATUS_REFUSED;
	timer_init(&repair_timer, repair, NULL);
	loop_on_input(listener, receive);
	return STATUS_DONE;
}
