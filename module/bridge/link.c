// SPDX-License-Identifier: GPL-2.0
/*            usable          a hello           one that names us
 *     down ---------> host ----------> greeting -----------------> switch
 *                      ^                                             | nothing is heard
 *                      +---- frames, but still no hello ---- silent -+
 *
 * Any hello leads to greeting, switch, looped or shared, whatever the state was.
 */
#include "link.h"

void te_links_wake(struct te_device *te)
{
	mod_delayed_work(system_highpri_wq, &te->bridge->link_work, 0);
}

/* Returns true if the state has changed. */
bool te_link_set_state(struct te_port *port, enum teplane_link state)
{
	struct te_bridge *bridge = port->te->bridge;
	struct te_link *link = &port->bridged;
	bool had_peer = te_link_has_peer(link);

	lockdep_assert_held(&bridge->lock);
	if (link->state == state)
		return false;
	/* Forget the link's stations, unless a host link is only turning into a switch link: the
	 * paths that were learnt before the first hello are still right.
	 */
	if (te_link_is_switch(link) || state == TEPLANE_LINK_DOWN || state == TEPLANE_LINK_LOOPED ||
	    state == TEPLANE_LINK_SHARED) {
		link->led_to_switch |= te_link_is_switch(link);
		link->stale = true;
	}
	link->talking = false;
	WRITE_ONCE(link->state, state);
	WRITE_ONCE(bridge->peers, bridge->peers + te_link_has_peer(link) - had_peer);
	if (!te_link_has_peer(link))
		WRITE_ONCE(link->rtt_ms, 0);
	return true;
}
