/* SPDX-License-Identifier: GPL-2.0 */
/* Link State Request packets (RFC 5340 A.3.4). */
#ifndef TESIGD_OSPF_REQUEST_H
#define TESIGD_OSPF_REQUEST_H

#include "packet.h"

void request_init(struct adjacency *adjacency);
void request_clear(struct adjacency *adjacency);
void request_add(struct adjacency *adjacency, const struct lsa_header *header);
/* Compares @header with the instance that is wanted, which it may settle. 1 if none is. */
int request_settle(struct adjacency *adjacency, const struct lsa_header *header);
packet_handler request_receive;

#endif
