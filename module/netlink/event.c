// SPDX-License-Identifier: GPL-2.0
/* Turns the events of the lower layers into netlink messages. While nobody listens, an event costs
 * one test.
 */
#include "attr.h"
#include "event.h"
#include "neighbour/gateway.h"

#define TE_NOTIFY_RATE	100
#define TE_NOTIFY_BURST	20

static bool te_nl_put_key(struct sk_buff *msg, const struct te_route_key *key, u32 label)
{
	return nla_put_u32(msg, TEPLANE_A_IIF, key->iif) ||
	       te_nl_put_addr(msg, TEPLANE_A_DST, key->family, key->dst) ||
	       te_nl_put_addr(msg, TEPLANE_A_SRC, key->family, key->src) ||
	       nla_put_u32(msg, TEPLANE_A_DSCP, key->dscp) ||
	       (label && nla_put_u32(msg, TEPLANE_A_LABEL, label));
}

/* Returns true if the event does not fit in @msg. */
static bool te_nl_put_event(struct sk_buff *msg, const struct te_device *te,
			    const struct te_event *event)
{
	switch (event->cmd) {
	case TEPLANE_CMD_DEVICE_NTF:
	case TEPLANE_CMD_DEVICE_DEL_NTF:
		/* Events end up in logs, so this leaves out the hash seed. */
		return te_nl_put_device(msg, te) ||
		       nla_put_string(msg, TEPLANE_A_NAME, te->dev->name);
	case TEPLANE_CMD_PORT_NTF:
	case TEPLANE_CMD_PORT_DEL_NTF:
		return te_nl_put_port(msg, event->port) ||
		       nla_put_string(msg, TEPLANE_A_NAME, event->port->dev->name);
	case TEPLANE_CMD_GROUP_NTF:
		return te_nl_put_group_key(msg, event->group) ||
		       te_nl_put_hopset(msg, te_group_hopset(event->group));
	case TEPLANE_CMD_GROUP_DEL_NTF:
		return te_nl_put_group_key(msg, event->group);
	case TEPLANE_CMD_ROUTE_NTF:
		return te_nl_put_match(msg, event->match) || te_nl_put_target(msg, *event->target);
	case TEPLANE_CMD_ROUTE_DEL_NTF:
		return te_nl_put_match(msg, event->match) ||
		       te_nl_put_owner(msg, event->target->owner);
	case TEPLANE_CMD_LABEL_NTF:
		return te_nl_put_label(msg, te, event->label, *event->target);
	case TEPLANE_CMD_LABEL_DEL_NTF:
		return nla_put_u32(msg, TEPLANE_A_LABEL, event->label) ||
		       te_nl_put_owner(msg, event->target->owner);
	case TEPLANE_CMD_HOP_NTF:
		/* One event stands for all the next hops that have the gateway. */
		return te_nl_put_gateway(msg, event->gateway) ||
		       (!event->gateway->alive && nla_put_flag(msg, TEPLANE_A_DEAD));
	case TEPLANE_CMD_REPAIR_NTF:
		return te_nl_put_station_key(msg, event->station, event->port) ||
		       nla_put_u32(msg, TEPLANE_A_REPAIR, event->repair);
	default:
		return te_nl_put_key(msg, event->key, event->label);
	}
}

/* The set whose next hops the event lists, or NULL. */
static const struct te_hopset *te_nl_event_set(const struct te_event *event)
{
	if (event->cmd == TEPLANE_CMD_GROUP_NTF)
		return te_group_hopset(event->group);
	if (event->cmd == TEPLANE_CMD_ROUTE_NTF || event->cmd == TEPLANE_CMD_LABEL_NTF)
		return te_hopref_set(event->target->hops);
	return NULL;
}

/* NULL if there is no memory. */
static struct sk_buff *te_nl_event_message(const struct te_device *te, const struct te_event *event,
					   gfp_t gfp)
{
	struct sk_buff *msg = genlmsg_new(te_nl_entry_size(te_nl_event_set(event)), gfp);
	void *header = msg ? genlmsg_put(msg, 0, 0, &te_nl_family, 0, event->cmd) : NULL;

	if (!header || nla_put_u32(msg, TEPLANE_A_DEVICE, te->dev->ifindex) ||
	    te_nl_put_event(msg, te, event)) {
		nlmsg_free(msg);
		return NULL;
	}
	genlmsg_end(msg, header);
	return msg;
}

bool te_nl_is_monitored(const struct te_device *te)
{
	return genl_has_listeners(&te_nl_family, dev_net(te->dev), TE_NL_GROUP_MONITOR);
}

void te_nl_announce(struct te_device *te, const struct te_event *event)
{
	bool packet = event->cmd == TEPLANE_CMD_PACKET_NTF;
	bool atomic = packet || event->cmd == TEPLANE_CMD_REPAIR_NTF;
	gfp_t gfp = (atomic ? GFP_ATOMIC : GFP_KERNEL | __GFP_NORETRY) | __GFP_NOWARN;
	unsigned int group = packet ? TE_NL_GROUP_EVENTS : TE_NL_GROUP_MONITOR;
	struct net *net = dev_net(te->dev);
	struct sk_buff *msg;

	/* A device's deletion implies that of all its entries, so those are not announced. */
	if (!genl_has_listeners(&te_nl_family, net, group) || te->tentative ||
	    (te->dev->dismantle && event->cmd != TEPLANE_CMD_DEVICE_DEL_NTF))
		return;
	if (packet && !te_limit_allow(&te->notify_limit, TE_NOTIFY_RATE, TE_NOTIFY_BURST))
		return;

	msg = te_nl_event_message(te, event, gfp);
	if (msg)
		genlmsg_multicast_netns(&te_nl_family, net, msg, 0, group, gfp);
	else if (!packet)	/* listeners see a lost event as an overrun */
		genl_set_err(&te_nl_family, net, 0, group, -ENOBUFS);
}
