// SPDX-License-Identifier: GPL-2.0
/* Link State Acknowledgment packets (RFC 5340 A.3.6). */
#include <stdlib.h>

#include "ospf.h"

#define ACK_DELAY 20
#define MAX_ACKS 8192 /* that wait; the neighbour sends the rest again */

void ack_clear(struct neighbour *neighbour)
{
	free(neighbour->acks.at);
	neighbour->acks.at = NULL;
	neighbour->acks.count = 0;
}

/* RFC 2328 13.5 */
static void acknowledge(void *context)
{
	struct neighbour *neighbour = context;
	struct draft draft = draft_begin(neighbour->link, ACK);

	list_for_each(header, &neighbour->acks) {
		draft_add(&draft, LSA_HEADER_SIZE);
		lsa_put_header(&draft.body, header);
	}
	draft_end(&draft);
	ack_clear(neighbour);
}

void ack_init(struct neighbour *neighbour)
{
	timer_init(&neighbour->ack_timer, acknowledge, neighbour);
}

void ack_add(struct neighbour *neighbour, const struct lsa_header *header)
{
	if (neighbour->acks.count < MAX_ACKS)
		*list_add(&neighbour->acks) = *header;
	timer_within(&neighbour->ack_timer, ACK_DELAY);
}

/* RFC 2328 13.7 */
void ack_receive(struct neighbour *neighbour, struct packet *packet)
{
	while (packet->body.size >= LSA_HEADER_SIZE) {
		struct lsa_header header = lsa_get_header(&packet->body, neighbour->link);
		const struct lsa *held = table_find(&lsdb, &header.key);

		if (held && !lsa_compare(header, lsdb_header(held)))
			flood_cancel(neighbour, held);
	}
}
