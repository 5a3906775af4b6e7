// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "ack.h"
#include "flood.h"

#define ACK_DELAY 20
#define MAX_ACKS 8192 /* that wait; the neighbour sends the rest again */

void ack_clear(struct adjacency *adjacency)
{
	free(adjacency->acks.at);
	adjacency->acks.at = NULL;
	adjacency->acks.count = 0;
	timer_stop(&adjacency->ack_timer);
}

/* RFC 2328 13.5 */
static void acknowledge(void *context)
{
	struct adjacency *adjacency = context;
	struct draft draft = draft_begin(adjacency, ACK);

	list_for_each(header, &adjacency->acks) {
		draft_add(&draft, LSA_HEADER_SIZE);
		lsa_put_header(&draft.body, header);
	}
	draft_end(&draft);
	ack_clear(adjacency);
}

void ack_init(struct adjacency *adjacency)
{
	ospf_timer_init(adjacency->ospf, &adjacency->ack_timer, acknowledge, adjacency);
}

void ack_add(struct adjacency *adjacency, const struct lsa_header *header)
{
	if (adjacency->acks.count < MAX_ACKS)
		*list_add(&adjacency->acks) = *header;
	timer_within(&adjacency->ack_timer, ACK_DELAY);
}

/* RFC 2328 13.7 */
const char *ack_receive(struct adjacency *adjacency, struct packet *packet)
{
	while (packet->body.size >= LSA_HEADER_SIZE) {
		struct lsa_header header = lsa_get_header(&packet->body, adjacency->link->ifindex);
		const struct lsa *held = table_find(&adjacency->ospf->lsdb, &header.key);

		if (held && !lsa_compare(header, lsdb_header(adjacency->ospf, held)))
			flood_cancel(adjacency, held);
	}
	return NULL;
}
