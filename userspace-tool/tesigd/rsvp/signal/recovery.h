/* SPDX-License-Identifier: GPL-2.0 */
/* A daemon that finds entries of an earlier run lets them forward until their paths are back.
 *
 * It is "learning" while the TE database is too young to judge a path by, and "holding" while old
 * paths are still coming in. Until they all have, no bandwidth is known to be free.
 */
#ifndef TESIGD_RSVP_SIGNAL_RECOVERY_H
#define TESIGD_RSVP_SIGNAL_RECOVERY_H

#include "instance.h"

void recovery_start(struct rsvp *rsvp);
void recovery_stop(struct rsvp *rsvp);
void recovery_note_old_path(struct rsvp *rsvp);

/* Whether neighbours may still be bringing the old paths back. */
static inline bool recovery_goes_on(const struct rsvp *rsvp)
{
	return rsvp_router(rsvp)->recovery_ends;
}

#endif
