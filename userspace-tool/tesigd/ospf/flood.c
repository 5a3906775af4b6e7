// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "flood.h"
#include "request.h"

#define PACE 10	 /* between bursts */
#define BURST 16 /* packets */

/* Always of the instance that is in the database. */
struct retransmission {
	struct lsa_key key;
	const struct lsa *lsa;
	int64_t due; /* 0 until it has been sent */
};

/* RFC 2328 13.6 */
static void transmit(void *context)
{
	struct adjacency *adjacency = context;
	struct draft update = draft_begin(adjacency, UPDATE);
	int64_t now = ospf_now(adjacency->ospf), next = NEVER;
	struct retransmission *entry;

	table_for_each(entry, &adjacency->retransmissions) {
		if (entry->due <= now && update.sent < BURST) {
			lsdb_put(&update, entry->lsa);
			entry->due = now + ospf_settings(adjacency->ospf)->retransmit;
		}
		if (entry->due < next)
			next = entry->due;
	}
	draft_end(&update);
	timer_at(&adjacency->flood_timer, next > now + PACE ? next : now + PACE);
}

void flood_init(struct adjacency *adjacency)
{
	adjacency->retransmissions = (struct table)TABLE(struct retransmission, key);
	ospf_timer_init(adjacency->ospf, &adjacency->flood_timer, transmit, adjacency);
}

void flood_clear(struct adjacency *adjacency)
{
	table_clear(&adjacency->retransmissions);
	timer_stop(&adjacency->flood_timer);
}

bool flood_cancel(struct adjacency *adjacency, const struct lsa *lsa)
{
	struct retransmission *entry = table_find(&adjacency->retransmissions, &lsa->header.key);
	bool was_sent = entry && entry->due;

	if (entry)
		table_remove(&adjacency->retransmissions, entry);
	free(entry);
	return was_sent;
}

void flood_to(struct adjacency *adjacency, const struct lsa *lsa)
{
	struct retransmission *entry = zeroed(1, sizeof(*entry));

	flood_cancel(adjacency, lsa);
	*entry = (struct retransmission){ lsa->header.key, lsa, 0 };
	table_add(&adjacency->retransmissions, entry);
	timer_within(&adjacency->flood_timer, PACE);
}

/* RFC 2328 13.3, RFC 5340 4.5.2 */
void flood(struct ospf *ospf, const struct lsa *lsa, const struct adjacency *from)
{
	struct adjacency *adjacency;

	adjacencies_for_each(adjacency, ospf) {
		if (adjacency->state < OSPF_EXCHANGE ||
		    !lsa_belongs_on(&lsa->header.key, adjacency->link->ifindex))
			continue;
		if (request_settle(adjacency, &lsa->header) > 0 && adjacency != from)
			flood_to(adjacency, lsa);
		else
			flood_cancel(adjacency, lsa);
	}
}

bool flood_is_pending(const struct ospf *ospf, const struct lsa *lsa)
{
	const struct adjacency *adjacency;

	adjacencies_for_each(adjacency, ospf)
		if (table_find(&adjacency->retransmissions, &lsa->header.key))
			return true;
	return false;
}
