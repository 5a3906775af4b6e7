// SPDX-License-Identifier: GPL-2.0
/* Link State Request packets (RFC 5340 A.3.4). */
#include <stdlib.h>

#include "ospf.h"

#define REQUEST_SIZE 12

struct request {
	struct lsa_header header;
	bool asked;
};

/* RFC 2328 10.9 */
static void ask(void *context)
{
	struct neighbour *neighbour = context;
	struct draft draft = draft_begin(neighbour->link, REQUEST);
	struct request *request;

	table_for_each(request, &neighbour->requests) {
		if (!draft_fits(&draft, REQUEST_SIZE))
			break;
		put_u32(&draft.body, request->header.key.type);
		put_u32(&draft.body, request->header.key.id);
		put_u32(&draft.body, request->header.key.router);
		neighbour->asked += !request->asked;
		request->asked = true;
	}
	if (draft.body.size) {
		draft_send(&draft);
		timer_after(&neighbour->request_timer, config.ospf_retransmit);
	} else if (neighbour->state == OSPF_LOADING) {
		neighbour_enter(neighbour, OSPF_FULL);
	}
}

void request_init(struct neighbour *neighbour)
{
	neighbour->requests = (struct table)TABLE(struct request, header.key);
	timer_init(&neighbour->request_timer, ask, neighbour);
}

void request_clear(struct neighbour *neighbour)
{
	table_clear(&neighbour->requests);
	neighbour->asked = 0;
	timer_stop(&neighbour->request_timer);
}

void request_add(struct neighbour *neighbour, const struct lsa_header *header)
{
	const struct lsa *held = table_find(&lsdb, &header->key);
	struct request *request;

	if (table_find(&neighbour->requests, &header->key))
		return;
	if (neighbour->requests.items.count >= MAX_LSAS && !(held && held->wanted)) {
		link_complain(neighbour->link, "the neighbour has over %d LSAs", MAX_LSAS);
		return;
	}
	request = zeroed(1, sizeof(*request));
	request->header = *header;
	table_add(&neighbour->requests, request);
	if (!neighbour->asked)
		timer_within(&neighbour->request_timer, 0);
}

/* RFC 2328 13.3 (1b) */
int request_settle(struct neighbour *neighbour, const struct lsa_header *header)
{
	struct request *request = table_find(&neighbour->requests, &header->key);
	int order = request ? lsa_compare(*header, request->header) : 1;

	if (!request || order < 0)
		return order;
	neighbour->asked -= request->asked;
	table_remove(&neighbour->requests, request);
	free(request);
	if (!neighbour->asked)
		timer_within(&neighbour->request_timer, 0);
	return order;
}

/* RFC 2328 10.7 */
void request_receive(struct neighbour *neighbour, struct packet *packet)
{
	struct draft update = draft_begin(neighbour->link, UPDATE);
	struct span *body = &packet->body;

	while (body->size >= REQUEST_SIZE) {
		uint32_t type = get_u32(body), id = get_u32(body), router = get_u32(body);
		struct lsa_key key = lsa_key(neighbour->link, type, id, router);
		const struct lsa *lsa = table_find(&lsdb, &key);

		if (!lsa) {
			neighbour_reset(neighbour, OSPF_EXSTART,
					"it asks for an LSA that is not here");
			return;
		}
		flood_put(&update, lsa);
	}
	draft_end(&update);
}
