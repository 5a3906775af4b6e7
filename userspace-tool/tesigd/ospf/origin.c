// SPDX-License-Identifier: GPL-2.0
#include "origin.h"
#include "age.h"
#include "flood.h"
#include "te.h"

#define REFRESH_TIME (1800 * SECOND)
#define MAX_BODY (256 + 16 * MAX_OWN_LINKS)

/* If not, there is another review then. */
static bool has_come(struct ospf *ospf, int64_t time)
{
	if (time <= ospf_now(ospf))
		return true;
	timer_by(&ospf->origin_timer, time);
	return false;
}

/* RFC 2328 12.4 */
static bool is_due(struct ospf *ospf, const struct lsa *held, struct span body)
{
	if (held->source == ORIGINATED && !lsa_is_flushed(held) && span_equal(held->body, body))
		return has_come(ospf, held->installed + REFRESH_TIME);
	return has_come(ospf, held->next_origination);
}

static void withdraw(struct ospf *ospf, struct lsa *lsa)
{
	if (lsa_is_flushed(lsa) || !has_come(ospf, lsa->installed + MIN_LS_INTERVAL))
		return;
	age_flush(ospf, lsa);
	lsa->next_origination = ospf_now(ospf) + MIN_LS_INTERVAL;
}

/* Leaves @buffer empty. */
static void originate(struct ospf *ospf, const struct link *link, uint16_t type,
		      struct buffer *buffer)
{
	struct span body = buffer_span(buffer);
	int ifindex = link ? link->ifindex : 0;
	struct lsa_header header = {
		.key = lsa_key(ifindex, type, ifindex, ospf_router_id(ospf)),
		.size = LSA_HEADER_SIZE + body.size,
	};
	struct lsa *lsa = table_find(&ospf->lsdb, &header.key);

	buffer->size = 0;
	if (lsa) {
		lsa->wanted = true;
		if (!is_due(ospf, lsa, body))
			return;
		/* RFC 2328 12.1.6: the numbers start again once every router has dropped it. */
		if (lsa->header.sequence == LAST_SEQUENCE) {
			withdraw(ospf, lsa);
			return;
		}
	}
	header.sequence = lsa ? lsa->header.sequence + 1 : FIRST_SEQUENCE;
	header.checksum = lsa_checksum(&header, body);
	lsa = lsdb_install(ospf, &header, body, ORIGINATED);
	lsa->wanted = true;
	lsa->next_origination = ospf_now(ospf) + MIN_LS_INTERVAL;
	timer_within(&ospf->origin_timer, REFRESH_TIME);
	flood(ospf, lsa, NULL);
}

/* RFC 5340 A.4.3 */
static void put_router(struct buffer *body, const struct ospf *ospf)
{
	const struct adjacency *adjacency;

	put_u32(body, OWN_OPTIONS);
	adjacencies_for_each(adjacency, ospf) {
		const struct link *link = adjacency->link;

		if (adjacency->state != OSPF_FULL)
			continue;
		put_u16(body, POINT_TO_POINT << 8);
		put_u16(body, link->config.metric < UINT16_MAX ? link->config.metric : UINT16_MAX);
		put_u32(body, link->ifindex);
		put_u32(body, link->peer.interface);
		put_u32(body, link->peer.id);
	}
}

/* RFC 5340 A.4.9, with no prefixes */
static void put_link(struct buffer *body, const struct link *link)
{
	put_u32(body, ROUTER_PRIORITY << 24 | OWN_OPTIONS);
	put_address(body, &link->local);
	put_u32(body, 0);
}

static void originate_all(struct ospf *ospf)
{
	uint8_t bytes[MAX_BODY];
	struct buffer body = BUFFER(bytes);
	const struct adjacency *adjacency;

	put_router(&body, ospf);
	originate(ospf, NULL, LSA_ROUTER, &body);
	te_put_router(&body, ospf);
	originate(ospf, NULL, LSA_TE, &body);
	adjacencies_for_each(adjacency, ospf) {
		const struct link *link = adjacency->link;

		put_link(&body, link);
		originate(ospf, link, LSA_LINK, &body);
		if (!link->peer.adjacent || link->silent)
			continue;
		te_put_link(&body, link);
		originate(ospf, link, LSA_TE, &body);
	}
}

/* NULL past the last. */
static struct lsa *own_lsa(const struct ospf *ospf, int index)
{
	const struct lsa_key first = { .router = ospf_router_id(ospf) };
	struct lsa *lsa = table_at(&ospf->lsdb, table_place(&ospf->lsdb, &first) + index);

	return lsa && lsa->header.key.router == first.router ? lsa : NULL;
}

static void review(void *context)
{
	struct ospf *ospf = context;
	struct lsa *lsa;

	for (int i = 0; (lsa = own_lsa(ospf, i)); i++) {
		lsa->was_wanted = lsa->wanted;
		lsa->wanted = false;
	}
	originate_all(ospf);
	for (int i = 0; (lsa = own_lsa(ospf, i)); i++) {
		if (lsa->wanted != lsa->was_wanted)
			lsdb_note_change(ospf, lsa);
		if (!lsa->wanted)
			withdraw(ospf, lsa);
	}
}

void origin_start(struct ospf *ospf)
{
	ospf_timer_init(ospf, &ospf->origin_timer, review, ospf);
	timer_after(&ospf->origin_timer, 0);
}
