/* SPDX-License-Identifier: GPL-2.0 */
/* Splits a packet that a firewall has reassembled. */
#ifndef _TE_DATAPATH_REFRAGMENT_H
#define _TE_DATAPATH_REFRAGMENT_H

#include "wire/packet.h"

int te_refragment(struct te_packet *pkt, struct sk_buff **parts);

#endif
