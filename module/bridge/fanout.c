// SPDX-License-Identifier: GPL-2.0
#include <linux/random.h>

#include "fanout.h"
#include "link.h"

void te_fanout_init(struct te_fanout *fanout, struct te_device *te, const struct te_port *except)
{
	const struct te_port *port;
	unsigned int slot;

	fanout->count = 0;
	te_bridge_for_each_port(port, te->bridge, slot) {
		if (port == except || !te_link_is_switch(&port->bridged))
			continue;
		/* The carrier notifier can come a second late, and the locks that point over a dead
		 * link need repair now, so wake link_work.
		 */
		if (te_port_usable(port))
			fanout->slots[fanout->count++] = slot;
		else
			te_links_wake(te);
	}
}

/* Returns the ports in random order, and then NULL. Among equally fast paths the copy that is sent
 * first wins, so a random order spreads the stations over the paths.
 */
struct te_port *te_fanout_next(struct te_fanout *fanout, struct te_device *te)
{
	while (fanout->count) {
		unsigned int pick = reciprocal_scale(get_random_u32(), fanout->count);
		struct te_port *port = rcu_dereference(te->bridge->ports[fanout->slots[pick]]);

		fanout->slots[pick] = fanout->slots[--fanout->count];
		if (port && te_link_is_switch(&port->bridged))
			return port;
	}
	return NULL;
}
