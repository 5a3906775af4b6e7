// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "lsdb.h"
#include "request.h"
#include "state.h"

#define REQUEST_SIZE 12

struct request {
	struct lsa_header header;
	bool asked;
};

/* RFC 2328 10.9 */
static void ask(void *context)
{
	struct adjacency *adjacency = context;
	struct draft draft = draft_begin(adjacency, REQUEST);
	struct request *request;

	table_for_each(request, &adjacency->requests) {
		if (!draft_fits(&draft, REQUEST_SIZE))
			break;
		put_u32(&draft.body, request->header.key.type);
		put_u32(&draft.body, request->header.key.id);
		put_u32(&draft.body, request->header.key.router);
		adjacency->asked += !request->asked;
		request->asked = true;
	}
	if (draft.body.size) {
		draft_send(&draft);
		timer_after(&adjacency->request_timer, ospf_settings(adjacency->ospf)->retransmit);
	} else if (adjacency->state == OSPF_LOADING) {
		state_become_full(adjacency);
	}
}

void request_init(struct adjacency *adjacency)
{
	adjacency->requests = (struct table)TABLE(struct request, header.key);
	ospf_timer_init(adjacency->ospf, &adjacency->request_timer, ask, adjacency);
}

void request_clear(struct adjacency *adjacency)
{
	table_clear(&adjacency->requests);
	adjacency->asked = 0;
	timer_stop(&adjacency->request_timer);
}

void request_add(struct adjacency *adjacency, const struct lsa_header *header)
{
	const struct lsa *held = table_find(&adjacency->ospf->lsdb, &header->key);
	struct request *request;

	if (table_find(&adjacency->requests, &header->key))
		return;
	if (adjacency->requests.items.count >= MAX_LSAS && !(held && held->wanted)) {
		link_complain(adjacency->link, "the neighbour has over %d LSAs", MAX_LSAS);
		return;
	}
	request = zeroed(1, sizeof(*request));
	request->header = *header;
	table_add(&adjacency->requests, request);
	if (!adjacency->asked)
		timer_within(&adjacency->request_timer, 0);
}

/* RFC 2328 13.3 (1b) */
int request_settle(struct adjacency *adjacency, const struct lsa_header *header)
{
	struct request *request = table_find(&adjacency->requests, &header->key);
	int order = request ? lsa_compare(*header, request->header) : 1;

	if (!request || order < 0)
		return order;
	adjacency->asked -= request->asked;
	table_remove(&adjacency->requests, request);
	free(request);
	if (!adjacency->asked)
		timer_within(&adjacency->request_timer, 0);
	return order;
}

/* RFC 2328 10.7 */
const char *request_receive(struct adjacency *adjacency, struct packet *packet)
{
	struct draft update = draft_begin(adjacency, UPDATE);
	struct span *body = &packet->body;

	while (body->size >= REQUEST_SIZE) {
		uint32_t type = get_u32(body), id = get_u32(body), router = get_u32(body);
		struct lsa_key key = lsa_key(adjacency->link->ifindex, type, id, router);
		const struct lsa *lsa = table_find(&adjacency->ospf->lsdb, &key);

		if (!lsa)
			return "it asks for an LSA that is not here";
		lsdb_put(&update, lsa);
	}
	draft_end(&update);
	return NULL;
}
