/* SPDX-License-Identifier: GPL-2.0 */
/* Receives control frames, and passes on those that are flooded. */
#ifndef _TE_BRIDGE_RELAY_H
#define _TE_BRIDGE_RELAY_H

#include "state.h"

int te_control_receive(struct te_port *in, const struct sk_buff *skb);

#endif
