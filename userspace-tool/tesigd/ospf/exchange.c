// SPDX-License-Identifier: GPL-2.0
/* Database Description packets (RFC 5340 A.3.3). */
#include "ospf.h"

enum { MASTER = 1, MORE = 2, INITIAL = 4, ALL_FLAGS = 7 };

#define FLAGS_OFFSET 6
#define OPTION_BITS 0xffffff
#define OPTION_L 0x200

static void repeat(void *context)
{
	struct neighbour *neighbour = context;
	struct draft draft = draft_begin(neighbour->link, DESCRIPTION);

	put_span(&draft.body, neighbour->exchange.sent);
	draft_send(&draft);
	if (neighbour->exchange.master)
		timer_after(&neighbour->exchange.timer, config.ospf_retransmit);
}

/* Returns whether there are more. What is installed behind the cursor is flooded. */
static bool put_headers(struct neighbour *neighbour, struct draft *draft)
{
	int place = table_place(&lsdb, &neighbour->exchange.next);
	const struct lsa *lsa;

	while ((lsa = table_at(&lsdb, place++))) {
		struct lsa_header header = lsdb_header(lsa);

		neighbour->exchange.next = header.key;
		if (!lsa_belongs_on(&header.key, neighbour->link))
			continue;
		if (!draft_fits(draft, LSA_HEADER_SIZE))
			return true;
		/* RFC 2328 10.3, NegotiationDone */
		if (header.age == MAX_AGE)
			flood_to(neighbour, lsa);
		else
			lsa_put_header(&draft->body, &header);
	}
	return false;
}

/* RFC 2328 10.8 */
static void describe(struct neighbour *neighbour)
{
	struct exchange *exchange = &neighbour->exchange;
	struct draft draft = draft_begin(neighbour->link, DESCRIPTION);
	bool initial = neighbour->state == OSPF_EXSTART;
	uint32_t mtu = neighbour->link->mtu;

	put_u32(&draft.body, packet_options());
	put_u16(&draft.body, mtu < UINT16_MAX ? mtu : UINT16_MAX);
	put_u16(&draft.body, 0);
	put_u32(&draft.body, exchange->sequence);
	exchange->more = initial || (exchange->more && put_headers(neighbour, &draft));
	set_u16(&draft.body, FLAGS_OFFSET,
		(initial ? INITIAL : 0) | (exchange->more ? MORE : 0) |
			(exchange->master ? MASTER : 0));
	span_keep(&exchange->sent, buffer_span(&draft.body));
	repeat(neighbour);
}

void exchange_init(struct neighbour *neighbour)
{
	neighbour->exchange.sequence = loop_now();
	timer_init(&neighbour->exchange.timer, repeat, neighbour);
}

void exchange_clear(struct neighbour *neighbour)
{
	span_keep(&neighbour->exchange.sent, (struct span){ 0 });
	timer_stop(&neighbour->exchange.timer);
}

void exchange_start(struct neighbour *neighbour)
{
	neighbour_enter(neighbour, OSPF_EXSTART);
	neighbour->exchange.master = true;
	neighbour->exchange.sequence++;
	neighbour->exchange.next = (struct lsa_key){ 0 };
	describe(neighbour);
}

/* Returns whether it is now agreed which of the two is the master. */
static bool negotiate(struct neighbour *neighbour, const struct description *heard, bool empty)
{
	struct exchange *exchange = &neighbour->exchange;

	if (neighbour->link->peer.id > config.self.router_id) {
		if (heard->flags != ALL_FLAGS || !empty)
			return false;
		exchange->master = false;
		timer_stop(&exchange->timer);
	} else if (heard->flags & (INITIAL | MASTER) || heard->sequence != exchange->sequence) {
		return false;
	}
	neighbour_enter(neighbour, OSPF_EXCHANGE);
	return true;
}

static bool is_duplicate(const struct exchange *exchange, const struct description *heard)
{
	return heard->flags == exchange->heard.flags && heard->options == exchange->heard.options &&
	       heard->sequence == exchange->heard.sequence;
}

static bool is_next(const struct exchange *exchange, const struct description *heard)
{
	return (heard->flags & (INITIAL | MASTER)) == (exchange->master ? 0 : MASTER) &&
	       heard->options == exchange->heard.options &&
	       heard->sequence == exchange->sequence + !exchange->master;
}

static void take_headers(struct neighbour *neighbour, struct span headers)
{
	while (headers.size) {
		struct lsa_header header = lsa_get_header(&headers, neighbour->link);
		const struct lsa *held = table_find(&lsdb, &header.key);

		if (lsa_header_is_valid(&header) &&
		    (!held || lsa_compare(header, lsdb_header(held)) > 0))
			request_add(neighbour, &header);
	}
}

static void advance(struct neighbour *neighbour, const struct description *heard,
		    struct span headers)
{
	struct exchange *exchange = &neighbour->exchange;

	exchange->heard = *heard;
	exchange->sequence = heard->sequence + exchange->master;
	take_headers(neighbour, headers);
	if (!exchange->master)
		describe(neighbour);
	if (!exchange->more && !(heard->flags & MORE)) {
		timer_stop(&exchange->timer);
		neighbour_enter(neighbour,
				neighbour->requests.items.count ? OSPF_LOADING : OSPF_FULL);
	} else if (exchange->master) {
		describe(neighbour);
	}
}

/* RFC 2328 10.6 */
void exchange_receive(struct neighbour *neighbour, struct packet *packet)
{
	struct span *body = &packet->body;
	struct description heard = { .options = get_u32(body) & OPTION_BITS & ~OPTION_L };
	uint16_t mtu = get_u16(body);

	heard.flags = get_u16(body) & ALL_FLAGS;
	heard.sequence = get_u32(body);
	if (body->bad || body->size % LSA_HEADER_SIZE)
		return;
	if (mtu > neighbour->link->mtu) {
		link_complain(neighbour->link, "the neighbour's MTU is %u, and this router's %u",
			      mtu, neighbour->link->mtu);
		return;
	}
	if (neighbour->state == OSPF_INIT)
		exchange_start(neighbour);
	if (neighbour->state == OSPF_EXSTART) {
		if (negotiate(neighbour, &heard, !body->size))
			advance(neighbour, &heard, *body);
	} else if (is_duplicate(&neighbour->exchange, &heard)) {
		if (!neighbour->exchange.master)
			repeat(neighbour);
	} else if (neighbour->state == OSPF_EXCHANGE && is_next(&neighbour->exchange, &heard)) {
		advance(neighbour, &heard, *body);
	} else {
		neighbour_reset(neighbour, OSPF_EXSTART, "it describes its database anew");
	}
}
