/* SPDX-License-Identifier: GPL-2.0 */
/* Database Description packets (RFC 5340 A.3.3). */
#ifndef TESIGD_OSPF_EXCHANGE_H
#define TESIGD_OSPF_EXCHANGE_H

#include "packet.h"

void exchange_init(struct adjacency *adjacency);
void exchange_clear(struct adjacency *adjacency);
void exchange_start(struct adjacency *adjacency);
packet_handler exchange_receive;

#endif
