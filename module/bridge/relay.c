// SPDX-License-Identifier: GPL-2.0
#include "check.h"
#include "control.h"
#include "hello.h"
#include "learn.h"
#include "move.h"
#include "relay.h"
#include "repair.h"
#include "seen.h"

static int te_control_relay(struct te_port *in, struct teplane_control *control)
{
	int reason = te_seen_add(in, control);
	u64 key = te_control_key(control);
	struct te_device *te = in->te;

	if (reason)
		return reason;
	/* Learn from a Reply before relaying it: the held frames that it releases on other switches
	 * will come through here, and need the new path.
	 */
	if (control->op == htons(TEPLANE_CONTROL_REPLY) && !te_key_is_own(te, key))
		te_learn_reply(in, control);
	else if (control->op == htons(TEPLANE_CONTROL_FORGET))
		te_move_forget(te, key, NULL);
	if (--control->hops)
		te_control_flood(te, control, in);
	if (control->op == htons(TEPLANE_CONTROL_REQUEST))
		te_repair_answer(te, key, control->source);
	return TE_OK;
}

static bool te_control_names_station(const struct teplane_control *control)
{
	u64 key = te_control_key(control);
	u8 addr[ETH_ALEN] __aligned(2);

	u64_to_ether_addr(key, addr);
	return is_valid_ether_addr(addr) &&
	       !(te_key_vlan(key) & ~(VLAN_VID_MASK | TEPLANE_VLAN_SERVICE));
}

/* Handles any frame that is addressed to the control group. Returns a drop reason. */
int te_control_receive(struct te_port *in, const struct sk_buff *skb)
{
	struct teplane_control control;

	if (skb->protocol != htons(TEPLANE_CONTROL_TYPE) || skb_vlan_tag_present(skb) ||
	    skb_copy_bits(skb, 0, &control, sizeof(control)) ||
	    control.version != TEPLANE_CONTROL_VERSION || !control.hops)
		return TEPLANE_DROP_BAD_CONTROL;
	if (control.op == htons(TEPLANE_CONTROL_HELLO))
		return te_hello_receive(in, &control);
	if (!te_link_is_switch(&in->bridged))
		return TEPLANE_DROP_NOT_SWITCH;
	if (!te_control_names_station(&control))
		return TEPLANE_DROP_BAD_CONTROL;

	switch (ntohs(control.op)) {
	case TEPLANE_CONTROL_REQUEST:
	case TEPLANE_CONTROL_REPLY:
	case TEPLANE_CONTROL_FORGET:
		return te_control_relay(in, &control);
	case TEPLANE_CONTROL_CHECK:
		te_check_receive(in->te, &control);
		return TE_OK;
	}
	return TEPLANE_DROP_BAD_CONTROL;
}
