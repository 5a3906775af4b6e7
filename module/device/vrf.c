// SPDX-License-Identifier: GPL-2.0
#include <net/l3mdev.h>

#include "fibsync/sync.h"
#include "route/local.h"
#include "vrf.h"

int te_vrf_check_same(const struct te_port *port, const struct te_port *other,
		      struct netlink_ext_ack *extack)
{
	if (port->vrf == other->vrf)
		return 0;
	NL_SET_ERR_MSG(extack, "A device's ports are all in one VRF; add another device");
	return -EXDEV;
}

/* A transaction may replace the ports of one VRF by those of another, and then the newest counts.
 * What comes by a bridged port is routed in the VRF of the device itself.
 */
static int te_vrf_find(struct te_device *te, const struct te_port *started)
{
	const struct te_port *port;
	unsigned long ifindex;
	int vrf = -1;

	if (started && !te_port_is_bridged(started))
		return started->vrf;
	te_for_each_port(te, ifindex, port)
		if (!te_port_is_bridged(port) && vrf != te->vrf)
			vrf = port->vrf;
	return vrf < 0 ? l3mdev_master_ifindex(te->dev) : vrf;
}

/* Call this when the ports have changed, or the device's own VRF. @started is a port that is about
 * to take its frames, or NULL.
 */
void te_vrf_update(struct te_device *te, const struct te_port *started)
{
	int vrf = te_vrf_find(te, started);

	te_local_changed(te);
	if (vrf == te->vrf || te->mirror->stopped)
		return;
	WRITE_ONCE(te->vrf, vrf);
	te_mirror_switch(te, te->mirror->on);
	te_announce(te, TEPLANE_CMD_DEVICE_NTF);
}
