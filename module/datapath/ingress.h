/* SPDX-License-Identifier: GPL-2.0 */
/* Routing for the frames that the switch delivers to the device. @priv is the te_device. */
#ifndef _TE_DATAPATH_INGRESS_H
#define _TE_DATAPATH_INGRESS_H

#include <linux/netfilter.h>

unsigned int te_ingress_hook(void *priv, struct sk_buff *skb, const struct nf_hook_state *state);
unsigned int te_ingress_redirected_hook(void *priv, struct sk_buff *skb,
					const struct nf_hook_state *state);

#endif
