/* SPDX-License-Identifier: GPL-2.0 */
/* Hello packets (RFC 5340 A.3.2). */
#ifndef TESIGD_OSPF_HELLO_H
#define TESIGD_OSPF_HELLO_H

#include "packet.h"

void ospf_hello_start(struct adjacency *adjacency);
void ospf_hello_stop(struct adjacency *adjacency);
void ospf_hello_send_if_due(struct adjacency *adjacency);
packet_handler ospf_hello_receive;

#endif
