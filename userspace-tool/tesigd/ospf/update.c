// SPDX-License-Identifier: GPL-2.0
/* Link State Update packets that arrive. The numbers are the steps of RFC 2328 13. */
#include "ospf.h"

/* (5) */
static void take_newer(struct neighbour *neighbour, const struct lsa_header *header,
		       struct span body, const struct lsa *held)
{
	bool requested = table_find(&neighbour->requests, &header->key);

	if (held && held->source == FLOODED && loop_now() - held->installed < MIN_LS_ARRIVAL)
		return;
	ack_add(neighbour, header);
	if (!lsdb_has_room(header)) {
		link_complain(neighbour->link, "the OSPF database is full, at %d LSAs or %d MiB",
			      MAX_LSAS, MAX_LSDB_BYTES >> 20);
		request_settle(neighbour, header);
		return;
	}
	flood(lsdb_install(header, body, requested ? REQUESTED : FLOODED), neighbour);
	/* RFC 2328 13.4: it is from before a restart. */
	if (header->key.router == config.self.router_id)
		origin_review();
}

/* (8) */
static void send_back(struct draft *reply, struct lsa *held)
{
	if ((lsa_is_flushed(held) && held->header.sequence == LAST_SEQUENCE) ||
	    loop_now() < held->next_return)
		return;
	held->next_return = loop_now() + MIN_LS_ARRIVAL;
	flood_put(reply, held);
}

/* Returns false if the neighbour has sent less than it described. */
static bool take(struct neighbour *neighbour, const struct lsa_header *header, struct span body,
		 struct draft *reply)
{
	struct lsa *held = table_find(&lsdb, &header->key);
	int order = held ? lsa_compare(*header, lsdb_header(held)) : 1;

	if (!held && header->age == MAX_AGE && !neighbours_are_exchanging()) {
		ack_add(neighbour, header); /* (4) */
		return true;
	}
	if (order > 0)
		take_newer(neighbour, header, body, held);
	else if (table_find(&neighbour->requests, &header->key))
		return false; /* (6) */
	else if (order < 0)
		send_back(reply, held);
	else if (!flood_cancel(neighbour, held))
		ack_add(neighbour, header); /* (7) */
	return true;
}

void update_receive(struct neighbour *neighbour, struct packet *packet)
{
	struct draft reply = draft_begin(neighbour->link, UPDATE);
	struct span *rest = &packet->body;

	for (uint32_t count = get_u32(rest); count; count--) {
		struct lsa_header header = lsa_get_header(rest, neighbour->link);
		struct span body = get_span(rest, (size_t)header.size - LSA_HEADER_SIZE);

		if (rest->bad)
			break;
		if (!lsa_header_is_valid(&header) ||
		    header.checksum != lsa_checksum(&header, body)) {
			link_complain(neighbour->link, "an LSA has a wrong checksum or header");
		} else if (!take(neighbour, &header, body, &reply)) {
			neighbour_reset(neighbour, OSPF_EXSTART,
					"it sent an older LSA than it described");
			return;
		}
	}
	draft_end(&reply);
}
