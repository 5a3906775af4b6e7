// SPDX-License-Identifier: GPL-2.0
#include "age.h"
#include "flood.h"
#include "state.h"

/* Long enough for the next instance of one of ours to take its sequence number from it. */
#define FLUSHED_TIME (2 * MIN_LS_INTERVAL)

/* RFC 2328 14.1 */
void age_flush(struct ospf *ospf, struct lsa *lsa)
{
	lsa->header.age = MAX_AGE;
	lsa->installed = ospf_now(ospf);
	lsdb_note_change(ospf, lsa);
	flood(ospf, lsa, NULL);
}

static void grow_older(void *context)
{
	struct ospf *ospf = context;
	bool exchanging = states_are_exchanging(ospf);
	struct lsa *lsa;

	table_for_each_safe(lsa, &ospf->lsdb) {
		if (!lsa_is_flushed(lsa)) {
			if (lsdb_header(ospf, lsa).age == MAX_AGE)
				age_flush(ospf, lsa);
		} else if (!exchanging && ospf_now(ospf) - lsa->installed > FLUSHED_TIME &&
			   !flood_is_pending(ospf, lsa)) {
			lsdb_discard(ospf, lsa);
		}
	}
	timer_after(&ospf->age_timer, SECOND);
}

void age_start(struct ospf *ospf)
{
	ospf_timer_init(ospf, &ospf->age_timer, grow_older, ospf);
	timer_after(&ospf->age_timer, SECOND);
}
