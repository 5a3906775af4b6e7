/* SPDX-License-Identifier: GPL-2.0 */
/* Sending to a neighbour, by way of the kernel's ARP and neighbour discovery. */
#ifndef _TE_NEIGHBOUR_RESOLVE_H
#define _TE_NEIGHBOUR_RESOLVE_H

#include "gateway.h"

void te_resolve_transmit_slow(struct te_gateway *gateway, struct sk_buff *skb);
bool te_resolve_probe(struct te_device *te);
int te_resolve_register(void);
void te_resolve_unregister(void);

/* Consumes @skb, which starts at its network header and has writable headroom. */
static __always_inline void te_resolve_transmit(struct te_gateway *gateway, struct sk_buff *skb,
						struct te_amount amount)
{
	u64 mac = atomic64_read(&gateway->mac);

	if (likely(mac))
		te_port_transmit(gateway->port, skb, amount, mac);
	else
		te_resolve_transmit_slow(gateway, skb);
}

#endif
