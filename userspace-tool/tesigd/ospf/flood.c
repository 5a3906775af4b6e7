// SPDX-License-Identifier: GPL-2.0
/* Link State Update packets that are sent, until they are acknowledged. */
#include <stdlib.h>

#include "ospf.h"

#define PACE 10	 /* between bursts */
#define BURST 16 /* packets */

/* Always of the instance that is in the database. */
struct retransmission {
	struct lsa_key key;
	const struct lsa *lsa;
	int64_t due;
};

/* RFC 2328 13.3 (5) */
void flood_put(struct draft *update, const struct lsa *lsa)
{
	struct lsa_header header = lsdb_header(lsa);

	header.age += header.age < MAX_AGE;
	draft_add(update, header.size);
	lsa_put_header(&update->body, &header);
	put_span(&update->body, lsa->body);
}

/* RFC 2328 13.6 */
static void transmit(void *context)
{
	struct neighbour *neighbour = context;
	struct draft update = draft_begin(neighbour->link, UPDATE);
	int64_t now = loop_now(), next = NEVER;
	struct retransmission *entry;

	table_for_each(entry, &neighbour->retransmissions) {
		if (entry->due <= now && update.sent < BURST) {
			flood_put(&update, entry->lsa);
			entry->due = now + config.ospf_retransmit;
		}
		if (entry->due < next)
			next = entry->due;
	}
	draft_end(&update);
	timer_at(&neighbour->flood_timer, next > now + PACE ? next : now + PACE);
}

void flood_init(struct neighbour *neighbour)
{
	neighbour->retransmissions = (struct table)TABLE(struct retransmission, key);
	timer_init(&neighbour->flood_timer, transmit, neighbour);
}

void flood_clear(struct neighbour *neighbour)
{
	table_clear(&neighbour->retransmissions);
	timer_stop(&neighbour->flood_timer);
}

bool flood_cancel(struct neighbour *neighbour, const struct lsa *lsa)
{
	struct retransmission *entry = table_find(&neighbour->retransmissions, &lsa->header.key);

	if (!entry)
		return false;
	table_remove(&neighbour->retransmissions, entry);
	free(entry);
	return true;
}

void flood_to(struct neighbour *neighbour, const struct lsa *lsa)
{
	struct retransmission *entry = zeroed(1, sizeof(*entry));

	flood_cancel(neighbour, lsa);
	*entry = (struct retransmission){ lsa->header.key, lsa, 0 };
	table_add(&neighbour->retransmissions, entry);
	timer_within(&neighbour->flood_timer, PACE);
}

/* RFC 2328 13.3, RFC 5340 4.5.2 */
void flood(const struct lsa *lsa, const struct neighbour *from)
{
	struct neighbour *neighbour;

	neighbours_for_each(neighbour) {
		if (neighbour->state < OSPF_EXCHANGE ||
		    !lsa_belongs_on(&lsa->header.key, neighbour->link))
			continue;
		if (request_settle(neighbour, &lsa->header) > 0 && neighbour != from)
			flood_to(neighbour, lsa);
		else
			flood_cancel(neighbour, lsa);
	}
}

bool flood_is_pending(const struct lsa *lsa)
{
	const struct neighbour *neighbour;

	neighbours_for_each(neighbour)
		if (table_find(&neighbour->retransmissions, &lsa->header.key))
			return true;
	return false;
}
