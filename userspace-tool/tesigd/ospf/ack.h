/* SPDX-License-Identifier: GPL-2.0 */
/* Link State Acknowledgment packets (RFC 5340 A.3.6). */
#ifndef TESIGD_OSPF_ACK_H
#define TESIGD_OSPF_ACK_H

#include "packet.h"

void ack_init(struct adjacency *adjacency);
void ack_clear(struct adjacency *adjacency);
void ack_add(struct adjacency *adjacency, const struct lsa_header *header);
packet_handler ack_receive;

#endif
