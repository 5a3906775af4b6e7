/* SPDX-License-Identifier: GPL-2.0 */
/* Link State Update packets that arrive. */
#ifndef TESIGD_OSPF_UPDATE_H
#define TESIGD_OSPF_UPDATE_H

#include "packet.h"

packet_handler update_receive;

#endif
