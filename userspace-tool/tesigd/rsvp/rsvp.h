/* SPDX-License-Identifier: GPL-2.0 */
/* RSVP-TE. wire/ reads and writes its messages, signal/ keeps the state of each path at any router,
 * and head/ chooses the paths of the LSPs that start here.
 */
#ifndef TESIGD_RSVP_RSVP_H
#define TESIGD_RSVP_RSVP_H

#include "tesigd/core/protocol.h"

extern const struct protocol rsvp_protocol;

#endif
