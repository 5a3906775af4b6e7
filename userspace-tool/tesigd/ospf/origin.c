// SPDX-License-Identifier: GPL-2.0
/* This router's LSAs. Each review writes them all, and floods those that differ. */
#include "ospf.h"

#define REVIEW_DELAY 50
#define REFRESH_TIME (1800 * ONE_SECOND)
#define POINT_TO_POINT 1
#define MAX_BODY (256 + 16 * LINK_SLOTS)

static struct timer timer;

/* If not, there is another review then. */
static bool has_come(int64_t time)
{
	if (time <= loop_now())
		return true;
	timer_by(&timer, time);
	return false;
}

/* RFC 2328 12.4 */
static bool is_due(struct lsa *held, struct span body)
{
	if (held->source == ORIGINATED && !lsa_is_flushed(held) && span_equal(held->body, body))
		return has_come(held->installed + REFRESH_TIME);
	return has_come(held->next_origination);
}

static void withdraw(struct lsa *lsa)
{
	if (lsa_is_flushed(lsa) || !has_come(lsa->installed + MIN_LS_INTERVAL))
		return;
	lsdb_flush(lsa);
	lsa->next_origination = loop_now() + MIN_LS_INTERVAL;
}

/* Leaves @buffer empty. */
static void originate(const struct link *link, uint16_t type, struct buffer *buffer)
{
	struct span body = buffer_span(buffer);
	struct lsa_header header = {
		.key = lsa_key(link, type, link ? link->ifindex : 0, config.self.router_id),
		.size = LSA_HEADER_SIZE + body.size,
	};
	struct lsa *lsa = table_find(&lsdb, &header.key);

	buffer->size = 0;
	if (lsa) {
		lsa->wanted = true;
		if (!is_due(lsa, body))
			return;
		/* RFC 2328 12.1.6: the numbers start again once every router has dropped it. */
		if (lsa->header.sequence == LAST_SEQUENCE) {
			withdraw(lsa);
			return;
		}
	}
	header.sequence = lsa ? lsa->header.sequence + 1 : FIRST_SEQUENCE;
	header.checksum = lsa_checksum(&header, body);
	lsa = lsdb_install(&header, body, ORIGINATED);
	lsa->wanted = true;
	lsa->next_origination = loop_now() + MIN_LS_INTERVAL;
	timer_within(&timer, REFRESH_TIME);
	flood(lsa, NULL);
}

/* RFC 5340 A.4.3 */
static void put_router(struct buffer *body)
{
	const struct neighbour *neighbour;

	put_u32(body, OWN_OPTIONS);
	neighbours_for_each(neighbour) {
		const struct link *link = neighbour->link;

		if (neighbour->state != OSPF_FULL)
			continue;
		put_u16(body, POINT_TO_POINT << 8);
		put_u16(body,
			link->config.metric < UINT16_MAX ? link->config.metric ?: 1 : UINT16_MAX);
		put_u32(body, link->ifindex);
		put_u32(body, link->peer.interface);
		put_u32(body, link->peer.id);
	}
}

/* RFC 5340 A.4.9, with no prefixes */
static void put_link(struct buffer *body, const struct link *link)
{
	put_u32(body, OWN_OPTIONS);
	put_address(body, &link->local);
	put_u32(body, 0);
}

static void originate_all(void)
{
	uint8_t bytes[MAX_BODY];
	struct buffer body = BUFFER(bytes);
	const struct neighbour *neighbour;

	put_router(&body);
	originate(NULL, LSA_ROUTER, &body);
	te_put_router(&body);
	originate(NULL, LSA_TE, &body);
	neighbours_for_each(neighbour) {
		const struct link *link = neighbour->link;

		put_link(&body, link);
		originate(link, LSA_LINK, &body);
		if (!link->peer.adjacent || link->peer.silent)
			continue;
		te_put_link(&body, link);
		originate(link, LSA_TE, &body);
	}
}

/* NULL past the last. */
static struct lsa *own_lsa(int index)
{
	const struct lsa_key first = { .router = config.self.router_id };
	struct lsa *lsa = table_at(&lsdb, table_place(&lsdb, &first) + index);

	return lsa && lsa->header.key.router == first.router ? lsa : NULL;
}

static void review(void *context)
{
	struct lsa *lsa;

	(void)context;
	for (int i = 0; (lsa = own_lsa(i)); i++)
		lsa->wanted = false;
	originate_all();
	for (int i = 0; (lsa = own_lsa(i)); i++)
		if (!lsa->wanted)
			withdraw(lsa);
}

void origin_review(void)
{
	timer_within(&timer, REVIEW_DELAY);
}

void origin_open(void)
{
	timer_init(&timer, review, NULL);
	timer_after(&timer, 0);
}
