/* SPDX-License-Identifier: GPL-2.0 */
/* Resv, ResvErr and ResvTear (RFC 2205, 3.1; RFC 3209, 4.1). */
#ifndef TESIGD_RSVP_SIGNAL_RESV_H
#define TESIGD_RSVP_SIGNAL_RESV_H

#include "instance.h"

message_handler resv_receive, resv_receive_error, resv_receive_tear;

#endif
