// SPDX-License-Identifier: GPL-2.0
#include "ageing.h"
#include "hello.h"
#include "keepalive.h"
#include "link.h"

/* A full queue drops hellos too. So for this many hello times after the last hello, any received
 * frame keeps a switch link alive.
 */
#define TE_HELLO_GRACE 20

/* Two hello times allow for one lost hello. The extra half allows for jitter, and lets even a late
 * timer notice the silence within three hello times.
 */
static unsigned long te_link_deadline(const struct te_link *link)
{
	return link->alive + link->peer_interval * 5 / 2;
}

/* Checks whether frames have arrived. Polling the port's counter spares the packet path from
 * recording a time for each frame.
 */
static void te_link_sample(struct te_port *port)
{
	u64 packets = te_traffic_sum(port->rx).packets;
	struct te_link *link = &port->bridged;

	if (packets != link->packets) {
		if (link->state == TEPLANE_LINK_SILENT && !link->talking) {
			link->talking = true;
			link->alive = jiffies;
		} else if (te_link_is_switch(link) && time_after(link->sampled, link->alive) &&
			   jiffies - link->greeted < TE_HELLO_GRACE * link->peer_interval) {
			link->alive = link->sampled;
		}
	}
	link->packets = packets;
	link->sampled = jiffies;
}

static bool te_link_awaits_hello(const struct te_link *link)
{
	if (link->state == TEPLANE_LINK_SILENT)
		return link->talking;
	return link->state != TEPLANE_LINK_DOWN && link->state != TEPLANE_LINK_HOST;
}

static enum teplane_link te_link_next_state(struct te_port *port)
{
	const struct te_link *link = &port->bridged;

	if (!te_port_is_bridged(port) || !te_port_usable(port) || !READ_ONCE(port->te->self->up))
		return TEPLANE_LINK_DOWN;
	if (link->state == TEPLANE_LINK_DOWN || link->host_only)
		return TEPLANE_LINK_HOST;
	te_link_sample(port);
	if (!te_link_awaits_hello(link) || time_before(jiffies, te_link_deadline(link)))
		return link->state;
	/* A switch link turns silent first. If it became a host link at once, the first frames
	 * after the fault would be taken for those of local hosts.
	 */
	return te_link_is_switch(link) ? TEPLANE_LINK_SILENT : TEPLANE_LINK_HOST;
}

/* Updates the link's state from its carrier and its timeouts, and sends a hello if @greet is set or
 * the state has changed. Moves *@wake earlier if the link needs attention before then.
 */
static void te_link_tick(struct te_port *port, bool greet, unsigned long *wake)
{
	struct te_bridge *bridge = port->te->bridge;
	struct te_link *link = &port->bridged;
	bool had_peer, changed;

	spin_lock(&bridge->lock);
	had_peer = te_link_has_peer(link);
	changed = te_link_set_state(port, te_link_next_state(port));
	if (te_link_awaits_hello(link)) {
		if (time_before(te_link_deadline(link), *wake))
			*wake = te_link_deadline(link);
		if (time_before(link->sampled + link->peer_interval, *wake))
			*wake = link->sampled + link->peer_interval;
	}
	spin_unlock(&bridge->lock);
	if (greet || changed)
		te_hello_send(port, had_peer && changed);
}

void te_link_update(struct te_port *port)
{
	unsigned long wake = jiffies;

	te_packet_path_enter();
	te_link_tick(port, false, &wake);
	te_packet_path_exit();
	te_ageing_drop_stale(port->te);
}

/* Call this when the port is no longer bridged, or its switch has stopped. On return no station
 * points to the port, even if link_work is running.
 */
void te_link_close(struct te_port *port)
{
	te_link_update(port);
	te_ageing_drop_port(port);
}

void te_links_work(struct work_struct *work)
{
	struct te_bridge *bridge = container_of(work, struct te_bridge, link_work.work);
	bool greet = atomic_xchg(&bridge->reconfigured, 0);
	unsigned long interval, wake;
	struct te_port *port;
	unsigned int slot;

	interval = msecs_to_jiffies(READ_ONCE(bridge->hello_ms));
	greet |= jiffies - bridge->greeted >= interval;
	if (greet)
		bridge->greeted = jiffies;
	wake = bridge->greeted + interval;

	te_packet_path_enter();
	te_bridge_for_each_port(port, bridge, slot)
		te_link_tick(port, greet, &wake);
	te_packet_path_exit();
	te_ageing_drop_stale(bridge->te);
	queue_delayed_work(system_highpri_wq, &bridge->link_work, te_jiffies_until(wake));
}
