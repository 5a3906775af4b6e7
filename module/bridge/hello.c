// SPDX-License-Identifier: GPL-2.0
#include "control.h"
#include "hello.h"
#include "link.h"

#define TE_HELLO_MAX_RTT_MS	60000
/* A restarted switch has a new ID. If a link's peer changes more often than this in a burst, or
 * than once a second, restarts do not explain it: several switches share the link.
 */
#define TE_HELLO_NEW_PEERS	8
#define TE_HELLO_ANSWERS	50

static u32 te_hello_clock(void)
{
	return ktime_to_ms(ktime_get());
}

/* A link that is down or host-only sends a hello only if @farewell is set. That hello names no
 * peer, which tells the far end at once that we no longer hear it.
 */
void te_hello_send(struct te_port *port, bool farewell)
{
	struct te_bridge *bridge = port->te->bridge;
	const struct te_link *link = &port->bridged;
	struct teplane_control hello;
	u32 now = te_hello_clock();
	bool due;

	te_control_init(port->te, &hello, TEPLANE_CONTROL_HELLO, 0, NULL);
	ether_addr_copy(hello.source, bridge->id);
	hello.sequence = htonl(now);
	hello.interval = htonl(READ_ONCE(bridge->hello_ms));
	hello.port = htonl(port->dev->ifindex);
	hello.hops = 1;

	spin_lock(&bridge->lock);
	due = link->state != TEPLANE_LINK_DOWN && !link->host_only;
	if (te_link_has_peer(link)) {
		ether_addr_copy(hello.destination, link->peer);
		hello.echo = htonl(now + link->peer_clock);
	}
	spin_unlock(&bridge->lock);
	if (due || farewell)
		te_control_send(port, &hello);
}

/* Updates the link's RTT. The estimate rises at once, and falls slowly. */
static void te_link_measure(struct te_link *link, const struct teplane_control *hello)
{
	u32 sample = clamp_t(s32, te_hello_clock() - ntohl(hello->echo), 0, TE_HELLO_MAX_RTT_MS);

	WRITE_ONCE(link->rtt_ms, max(sample, link->rtt_ms * 3 / 4));
}

/* Records a hello from another switch, and returns the state that the link should take. */
static enum teplane_link te_link_meet(struct te_port *port, const struct teplane_control *hello)
{
	struct te_link *link = &port->bridged;
	bool replaced = te_link_has_peer(link) && !ether_addr_equal(hello->origin, link->peer);

	ether_addr_copy(link->peer, hello->origin);
	if (link->state == TEPLANE_LINK_SHARED ||
	    (replaced && !te_limit_allow(&link->new_peers, 1, TE_HELLO_NEW_PEERS)))
		return TEPLANE_LINK_SHARED;
	link->peer_clock = ntohl(hello->sequence) - te_hello_clock();
	if (!ether_addr_equal(hello->destination, port->te->bridge->id))
		return TEPLANE_LINK_GREETING;
	te_link_measure(link, hello);
	return TEPLANE_LINK_SWITCH;
}

/* Returns true if the link has changed. */
static bool te_link_hear(struct te_port *port, const struct teplane_control *hello)
{
	unsigned long interval = msecs_to_jiffies(ntohl(hello->interval));
	bool own = te_control_is_own(port->te, hello);
	struct te_link *link = &port->bridged;
	bool shared = link->state == TEPLANE_LINK_SHARED;
	enum teplane_link state;
	bool retimed;

	/* If two of our ports hear each other, the one with the lower ifindex stays open for any
	 * hosts between them.
	 */
	if (own && ntohl(hello->port) > port->dev->ifindex)
		return false;
	/* A link stays shared only while different switches are heard on it, so a second hello in a
	 * row from the same switch does not restart the timeout.
	 */
	if (shared && ether_addr_equal(hello->origin, link->peer))
		return false;
	state = own ? TEPLANE_LINK_LOOPED : te_link_meet(port, hello);
	if (shared)
		interval = max(interval, link->peer_interval);
	retimed = interval != link->peer_interval;
	link->peer_interval = interval;
	link->greeted = jiffies;
	link->alive = link->greeted;
	return te_link_set_state(port, state) || retimed;
}

int te_hello_receive(struct te_port *port, const struct teplane_control *hello)
{
	struct te_bridge *bridge = port->te->bridge;
	struct te_link *link = &port->bridged;
	u32 interval = ntohl(hello->interval);
	bool changed = false;
	int reason = TE_OK;

	if (interval < TEPLANE_MIN_HELLO_TIME || interval > TEPLANE_MAX_HELLO_TIME ||
	    !is_valid_ether_addr(hello->origin))
		return TEPLANE_DROP_BAD_CONTROL;

	spin_lock(&bridge->lock);
	if (link->host_only)
		reason = TEPLANE_DROP_NOT_SWITCH;
	else if (link->state == TEPLANE_LINK_DOWN)
		reason = TEPLANE_DROP_BLOCKED;
	else
		changed = te_link_hear(port, hello);
	spin_unlock(&bridge->lock);

	/* An answer can draw another answer, and with some mixes of ports on one segment the
	 * exchange would never end. So answers are rate-limited.
	 */
	if ((changed || READ_ONCE(link->state) == TEPLANE_LINK_GREETING) &&
	    te_limit_allow(&link->answers, TE_HELLO_ANSWERS, TE_HELLO_ANSWERS))
		te_hello_send(port, false);
	if (changed)
		te_links_wake(port->te);
	return reason;
}
