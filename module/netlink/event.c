// SPDX-License-Identifier: GPL-2.0
/* Each object's file fills in its own events. */
#include "attr.h"
#include "event.h"

#define TE_NOTIFY_RATE	100
#define TE_NOTIFY_BURST	20

static unsigned int te_nl_group_of(u8 cmd)
{
	return cmd == TEPLANE_CMD_PACKET_NTF ? TE_NL_GROUP_EVENTS : TE_NL_GROUP_MONITOR;
}

/* The end of a device stands for that of all it has. */
static bool te_nl_event_is_wanted(const struct te_device *te, u8 cmd)
{
	return genl_has_listeners(&te_nl_family, dev_net(te->dev), te_nl_group_of(cmd)) &&
	       (!te->dev->dismantle || cmd == TEPLANE_CMD_DEVICE_DEL_NTF);
}

/* Listeners learn of it as they do of an overrun. */
static void te_nl_event_lose(const struct te_nl_event *event)
{
	nlmsg_free(event->msg);
	if (event->cmd != TEPLANE_CMD_PACKET_NTF)
		genl_set_err(&te_nl_family, event->net, 0, te_nl_group_of(event->cmd), -ENOBUFS);
}

/* Returns false if there is nothing more to do. @set is any that the event will list. */
bool te_nl_event_begin(struct te_nl_event *event, const struct te_device *te, u8 cmd,
		       const struct te_hopset *set)
{
	bool atomic = cmd == TEPLANE_CMD_PACKET_NTF || cmd == TEPLANE_CMD_REPAIR_NTF;

	if (!te_nl_event_is_wanted(te, cmd))
		return false;
	event->net = dev_net(te->dev);
	event->cmd = cmd;
	event->gfp = (atomic ? GFP_ATOMIC : GFP_KERNEL | __GFP_NORETRY) | __GFP_NOWARN;
	event->msg = genlmsg_new(te_nl_entry_size(set), event->gfp);
	event->header = event->msg ? genlmsg_put(event->msg, 0, 0, &te_nl_family, 0, cmd) : NULL;
	if (event->header && !nla_put_u32(event->msg, TEPLANE_A_DEVICE, te->dev->ifindex))
		return true;
	te_nl_event_lose(event);
	return false;
}

void te_nl_event_end(const struct te_nl_event *event, bool incomplete)
{
	if (incomplete) {
		te_nl_event_lose(event);
		return;
	}
	genlmsg_end(event->msg, event->header);
	genlmsg_multicast_netns(&te_nl_family, event->net, event->msg, 0,
				te_nl_group_of(event->cmd), event->gfp);
}

static bool te_nl_put_key(struct sk_buff *msg, const struct te_route_key *key, u32 label)
{
	return nla_put_u32(msg, TEPLANE_A_IIF, key->iif) ||
	       te_nl_put_addr(msg, TEPLANE_A_DST, key->family, key->dst) ||
	       te_nl_put_addr(msg, TEPLANE_A_SRC, key->family, key->src) ||
	       nla_put_u32(msg, TEPLANE_A_DSCP, key->dscp) ||
	       (label && nla_put_u32(msg, TEPLANE_A_LABEL, label));
}

void te_event_notify(struct te_device *te, const struct te_route_key *key, u32 label)
{
	struct te_nl_event event;

	if (te_nl_event_is_wanted(te, TEPLANE_CMD_PACKET_NTF) &&
	    te_limit_allow(&te->notify_limit, TE_NOTIFY_RATE, TE_NOTIFY_BURST) &&
	    te_nl_event_begin(&event, te, TEPLANE_CMD_PACKET_NTF, NULL))
		te_nl_event_end(&event, te_nl_put_key(event.msg, key, label));
}
