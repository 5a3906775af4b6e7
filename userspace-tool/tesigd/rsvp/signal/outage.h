/* SPDX-License-Identifier: GPL-2.0 */
/* What becomes of the paths on a link when its neighbour is lost, or comes back. */
#ifndef TESIGD_RSVP_SIGNAL_OUTAGE_H
#define TESIGD_RSVP_SIGNAL_OUTAGE_H

#include "instance.h"

/* The link has gone, or the neighbour has lost its entries. */
void outage_cut(struct rsvp *rsvp, const struct link *link);
/* The neighbour is silent, but may still be forwarding. */
void outage_suspect(struct rsvp_peer *peer);
/* It is heard again, and is told everything anew (RFC 3473, 9.4). */
void outage_end(struct rsvp_peer *peer);
/* It has restarted with its entries (RFC 3473, 9.5.3). What it has not said again by the end of its
 * recovery times out. With @wants_resvs, it learns its own paths from their Resvs.
 */
void outage_recover(struct rsvp_peer *peer, bool wants_resvs);

#endif
