// SPDX-License-Identifier: GPL-2.0
/* The numbers are the steps of RFC 2328 13. */
#include "update.h"
#include "ack.h"
#include "flood.h"
#include "request.h"
#include "state.h"

/* (5) */
static void take_newer(struct adjacency *adjacency, const struct lsa_header *header,
		       struct span body, const struct lsa *held)
{
	struct ospf *ospf = adjacency->ospf;
	bool requested = table_find(&adjacency->requests, &header->key);

	if (held && held->source == FLOODED && ospf_now(ospf) - held->installed < MIN_LS_ARRIVAL)
		return;
	ack_add(adjacency, header);
	if (!lsdb_has_room(ospf, header)) {
		link_complain(adjacency->link, "the OSPF database is full, at %d LSAs or %d MiB",
			      MAX_LSAS, MAX_LSDB_BYTES >> 20);
		request_settle(adjacency, header);
		return;
	}
	flood(ospf, lsdb_install(ospf, header, body, requested ? REQUESTED : FLOODED), adjacency);
	/* RFC 2328 13.4: it is from before a restart. */
	if (header->key.router == ospf_router_id(ospf))
		ospf_review_own_lsas(ospf);
}

/* (8) */
static void send_back(struct draft *reply, struct lsa *held)
{
	int64_t now = ospf_now(reply->adjacency->ospf);

	if ((lsa_is_flushed(held) && held->header.sequence == LAST_SEQUENCE) ||
	    now < held->next_return)
		return;
	held->next_return = now + MIN_LS_ARRIVAL;
	lsdb_put(reply, held);
}

/* Returns false if the neighbour has sent less than it described. */
static bool take(struct adjacency *adjacency, const struct lsa_header *header, struct span body,
		 struct draft *reply)
{
	struct lsa *held = table_find(&adjacency->ospf->lsdb, &header->key);
	int order = held ? lsa_compare(*header, lsdb_header(adjacency->ospf, held)) : 1;

	if (!held && header->age == MAX_AGE && !states_are_exchanging(adjacency->ospf)) {
		ack_add(adjacency, header); /* (4) */
		return true;
	}
	if (order > 0)
		take_newer(adjacency, header, body, held);
	else if (table_find(&adjacency->requests, &header->key))
		return false; /* (6) */
	else if (order < 0)
		send_back(reply, held);
	else if (!flood_cancel(adjacency, held))
		ack_add(adjacency, header); /* (7) */
	return true;
}

const char *update_receive(struct adjacency *adjacency, struct packet *packet)
{
	struct draft reply = draft_begin(adjacency, UPDATE);
	struct span *rest = &packet->body;

	for (uint32_t count = get_u32(rest); count; count--) {
		struct lsa_header header = lsa_get_header(rest, adjacency->link->ifindex);
		struct span body = get_span(rest, (size_t)header.size - LSA_HEADER_SIZE);

		if (rest->bad)
			break;
		if (!lsa_header_is_valid(&header) ||
		    header.checksum != lsa_checksum(&header, body)) {
			link_complain(adjacency->link, "an LSA has a wrong checksum or header");
		} else if (!take(adjacency, &header, body, &reply)) {
			return "it sent an older LSA than it described";
		}
	}
	draft_end(&reply);
	return NULL;
}
