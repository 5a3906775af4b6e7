// SPDX-License-Identifier: GPL-2.0
#include <errno.h>

#include "events.h"
#include "fib.h"
#include "interface.h"
#include "label.h"

#define AT_ONCE 16
#define QUEUE_BYTES (4 << 20)
#define REPAIR_DELAY SECOND

/* Events were lost, or the device is new, so any entry may be missing. */
static void repair(void *context)
{
	struct router *router = context;

	interfaces_poll_soon(router, true);
	labels_invalidate(router);
	fib_invalidate_all(router);
}

static void hear_packet(struct router *router, const struct teplane_packet *packet)
{
	struct teplane_match match = {
		.dst = packet->dst,
		.src = packet->src,
		.has_dscp = true,
		.dscp = packet->dscp,
	};
	struct fec fec;

	if (packet->label || !plane_get_fec(&match, &fec))
		return;
	router_tell(router, hear_of_packet, &fec);
}

static int hear(const struct teplane_event *event, void *context)
{
	struct router *router = context;
	struct plane *plane = router->plane;
	bool ours = event->device == plane->device;
	struct fec fec;

	if (event->cmd == TEPLANE_CMD_DEVICE_NTF && !ours) {
		interfaces_poll_soon(router, true);
		if (!plane->device)
			timer_within(&plane->repair_timer, REPAIR_DELAY);
	}
	switch (ours ? event->cmd : TEPLANE_CMD_UNSPEC) {
	case TEPLANE_CMD_DEVICE_DEL_NTF:
		timer_within(&plane->repair_timer, REPAIR_DELAY);
		/* fall through */
	case TEPLANE_CMD_PORT_NTF:
	case TEPLANE_CMD_PORT_DEL_NTF:
	case TEPLANE_CMD_HOP_NTF:
		interfaces_poll_soon(router, event->cmd != TEPLANE_CMD_HOP_NTF);
		break;
	case TEPLANE_CMD_LABEL_NTF:
	case TEPLANE_CMD_LABEL_DEL_NTF:
		label_invalidate(router, event->of.label->label);
		break;
	case TEPLANE_CMD_ROUTE_NTF:
	case TEPLANE_CMD_ROUTE_DEL_NTF:
		if (plane_get_fec(&event->of.route->match, &fec))
			fib_invalidate(router, &fec);
		break;
	case TEPLANE_CMD_PACKET_NTF:
		hear_packet(router, event->of.packet);
		break;
	default:
		break;
	}
	return 0;
}

void events_read(struct router *router)
{
	int err = 0;

	for (int i = 0; i < AT_ONCE && !err; i++)
		err = teplane_events_read(router->plane->te, hear, router);
	if (err == -ENOBUFS)
		timer_within(&router->plane->repair_timer, REPAIR_DELAY);
}

/* Keeps out mirrored routes, and the echo of what the daemon sets. Either could overrun the socket,
 * and the repair of an overrun must not cause the next.
 */
int events_start(struct router *router)
{
	struct teplane_event_options options = {
		.queue_bytes = QUEUE_BYTES,
		.skip_mirrored = true,
		.skip_owner = true,
		.owner = TEPLANE_OWNER_TESIGD,
	};
	int fd = teplane_events_open(router->plane->te, &options);

	timer_init(&router->plane->repair_timer, &router->clock, URGENT, repair, router);
	if (fd < 0)
		router_log(router, "cannot listen to the module: %s", plane_cause(router));
	return fd;
}

void events_stop(struct router *router)
{
	timer_stop(&router->plane->repair_timer);
}
