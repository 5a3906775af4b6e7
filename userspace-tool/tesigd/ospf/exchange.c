// SPDX-License-Identifier: GPL-2.0
#include "exchange.h"
#include "flood.h"
#include "request.h"
#include "state.h"

enum { MASTER = 1, MORE = 2, INITIAL = 4, ALL_FLAGS = 7 };

#define MTU_OFFSET 4
#define FLAGS_OFFSET 6
#define OPTION_L 0x200

static void repeat(void *context)
{
	struct adjacency *adjacency = context;
	struct draft draft = draft_begin(adjacency, DESCRIPTION);
	uint32_t mtu = link_mtu(adjacency->link);

	put_span(&draft.body, adjacency->exchange.sent);
	/* The neighbour may be waiting for this to be corrected. */
	set_u16(&draft.body, MTU_OFFSET, mtu < UINT16_MAX ? mtu : UINT16_MAX);
	draft_send(&draft);
	if (adjacency->exchange.master)
		timer_after(&adjacency->exchange.timer, ospf_settings(adjacency->ospf)->retransmit);
}

/* Returns whether there are more. What is installed behind the cursor is flooded. */
static bool put_headers(struct adjacency *adjacency, struct draft *draft)
{
	int place = table_place(&adjacency->ospf->lsdb, &adjacency->exchange.next);
	const struct lsa *lsa;

	while ((lsa = table_at(&adjacency->ospf->lsdb, place++))) {
		struct lsa_header header = lsdb_header(adjacency->ospf, lsa);

		adjacency->exchange.next = header.key;
		if (!lsa_belongs_on(&header.key, adjacency->link->ifindex))
			continue;
		if (!draft_fits(draft, LSA_HEADER_SIZE))
			return true;
		/* RFC 2328 10.3, NegotiationDone */
		if (header.age == MAX_AGE)
			flood_to(adjacency, lsa);
		else
			lsa_put_header(&draft->body, &header);
	}
	return false;
}

/* RFC 2328 10.8 */
static void describe(struct adjacency *adjacency)
{
	struct exchange *exchange = &adjacency->exchange;
	struct draft draft = draft_begin(adjacency, DESCRIPTION);
	bool initial = adjacency->state == OSPF_EXSTART;

	put_u32(&draft.body, exchange->options);
	put_u32(&draft.body, 0); /* the MTU and the flags */
	put_u32(&draft.body, exchange->sequence);
	exchange->more = initial || (exchange->more && put_headers(adjacency, &draft));
	set_u16(&draft.body, FLAGS_OFFSET,
		(initial ? INITIAL : 0) | (exchange->more ? MORE : 0) |
			(exchange->master ? MASTER : 0));
	span_keep(&exchange->sent, buffer_span(&draft.body));
	repeat(adjacency);
}

void exchange_init(struct adjacency *adjacency)
{
	adjacency->exchange.sequence = ospf_now(adjacency->ospf);
	ospf_timer_init(adjacency->ospf, &adjacency->exchange.timer, repeat, adjacency);
}

void exchange_clear(struct adjacency *adjacency)
{
	span_keep(&adjacency->exchange.sent, (struct span){ 0 });
	timer_stop(&adjacency->exchange.timer);
}

void exchange_start(struct adjacency *adjacency)
{
	state_enter(adjacency, OSPF_EXSTART);
	adjacency->exchange.master = true;
	adjacency->exchange.options = packet_options(adjacency->ospf);
	adjacency->exchange.sequence++;
	adjacency->exchange.next = (struct lsa_key){ 0 };
	describe(adjacency);
}

/* Returns whether it is now agreed which of the two is the master. */
static bool negotiate(struct adjacency *adjacency, const struct description *heard, bool empty)
{
	struct exchange *exchange = &adjacency->exchange;

	if (adjacency->link->peer.id > ospf_router_id(adjacency->ospf)) {
		if (heard->flags != ALL_FLAGS || !empty)
			return false;
		exchange->master = false;
		timer_stop(&exchange->timer);
	} else if (heard->flags & (INITIAL | MASTER) || heard->sequence != exchange->sequence) {
		return false;
	}
	state_enter(adjacency, OSPF_EXCHANGE);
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

static void take_headers(struct adjacency *adjacency, struct span headers)
{
	while (headers.size) {
		struct lsa_header header = lsa_get_header(&headers, adjacency->link->ifindex);
		const struct lsa *held = table_find(&adjacency->ospf->lsdb, &header.key);

		if (lsa_header_is_valid(&header) &&
		    (!held || lsa_compare(header, lsdb_header(adjacency->ospf, held)) > 0))
			request_add(adjacency, &header);
	}
}

static void advance(struct adjacency *adjacency, const struct description *heard,
		    struct span headers)
{
	struct exchange *exchange = &adjacency->exchange;

	exchange->heard = *heard;
	exchange->sequence = heard->sequence + exchange->master;
	take_headers(adjacency, headers);
	if (!exchange->master)
		describe(adjacency);
	if (!exchange->more && !(heard->flags & MORE)) {
		timer_stop(&exchange->timer);
		if (adjacency->requests.items.count)
			state_enter(adjacency, OSPF_LOADING);
		else
			state_become_full(adjacency);
	} else if (exchange->master) {
		describe(adjacency);
	}
}

/* RFC 2328 10.6 */
const char *exchange_receive(struct adjacency *adjacency, struct packet *packet)
{
	struct span *body = &packet->body;
	struct description heard = { .options = get_u32(body) & OPTION_BITS & ~OPTION_L };
	uint16_t mtu = get_u16(body);

	heard.flags = get_u16(body) & ALL_FLAGS;
	heard.sequence = get_u32(body);
	if (body->bad || body->size % LSA_HEADER_SIZE)
		return NULL;
	if (mtu > link_mtu(adjacency->link)) {
		link_complain(adjacency->link, "the neighbour's MTU is %u, and this router's %u",
			      mtu, link_mtu(adjacency->link));
		return NULL;
	}
	if (adjacency->state == OSPF_INIT)
		exchange_start(adjacency);
	if (adjacency->state == OSPF_EXSTART) {
		if (negotiate(adjacency, &heard, !body->size))
			advance(adjacency, &heard, *body);
	} else if (is_duplicate(&adjacency->exchange, &heard)) {
		if (!adjacency->exchange.master)
			repeat(adjacency);
	} else if (adjacency->state == OSPF_EXCHANGE && is_next(&adjacency->exchange, &heard)) {
		advance(adjacency, &heard, *body);
	} else {
		return "it describes its database anew";
	}
	return NULL;
}
