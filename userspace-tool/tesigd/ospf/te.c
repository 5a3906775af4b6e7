// SPDX-License-Identifier: GPL-2.0
/* Intra-Area-TE-LSAs (RFC 5329, which builds on RFC 3630). */
#include "ospf.h"
#include "tesigd/ted.h"

#define POINT_TO_POINT 1
#define PRIORITIES 8
#define RATE_SIZE 4

enum { TLV_LINK = 2, TLV_ROUTER_ADDRESS = 3 };

enum {
	SUB_LINK_TYPE = 1,
	SUB_METRIC = 5,
	SUB_BANDWIDTH = 6,
	SUB_RESERVABLE = 7,
	SUB_UNRESERVED = 8,
	SUB_NEIGHBOUR = 18,
	SUB_LOCAL_ADDRESS = 19,
	SUB_UTILIZED = 33, /* RFC 7471 4.7 */
};

/* RFC 3630 2.3.2: the size leaves out the padding. */
static void put_tlv(struct buffer *body, uint16_t type, uint16_t size)
{
	put_u16(body, type);
	put_u16(body, size);
}

static struct span get_tlv(struct span *rest, uint16_t *type)
{
	struct span value;
	size_t padding;

	*type = get_u16(rest);
	value = get_span(rest, get_u16(rest));
	padding = -value.size % 4;
	get_span(rest, padding < rest->size ? padding : rest->size);
	value.bad |= rest->bad;
	return value;
}

static void put_rates(struct buffer *body, uint16_t type, uint64_t rate, int count)
{
	put_tlv(body, type, count * RATE_SIZE);
	while (count--)
		put_rate(body, rate);
}

static void put_address_tlv(struct buffer *body, uint16_t type, const struct in6_addr *address)
{
	put_tlv(body, type, sizeof(*address));
	put_address(body, address);
}

/* RFC 5329 3 */
void te_put_router(struct buffer *body)
{
	put_address_tlv(body, TLV_ROUTER_ADDRESS, &config.self.address);
}

/* RFC 5329 4 */
void te_put_link(struct buffer *body, const struct link *link)
{
	put_tlv(body, TLV_LINK, 0);
	put_tlv(body, SUB_LINK_TYPE, 1);
	put_u32(body, POINT_TO_POINT << 24);
	put_tlv(body, SUB_NEIGHBOUR, 8);
	put_u32(body, link->peer.interface);
	put_u32(body, link->peer.id);
	if (!IN6_IS_ADDR_UNSPECIFIED(&link->global))
		put_address_tlv(body, SUB_LOCAL_ADDRESS, &link->global);
	put_tlv(body, SUB_METRIC, 4);
	put_u32(body, link->config.metric);
	put_rates(body, SUB_BANDWIDTH, link->config.bandwidth, 1);
	put_rates(body, SUB_RESERVABLE, link->config.reservable, 1);
	put_rates(body, SUB_UNRESERVED, link_room(link), PRIORITIES);
	put_rates(body, SUB_UTILIZED, link->load, 1);
	set_u16(body, 2, body->size - 4);
}

/* Returns false if it makes the link one that cannot be used. */
static bool read_sub_tlv(struct ted_link *link, uint16_t type, struct span value)
{
	switch (type) {
	case SUB_LINK_TYPE:
		return get_u8(&value) == POINT_TO_POINT;
	case SUB_METRIC:
		link->metric = get_u32(&value);
		break;
	case SUB_BANDWIDTH:
		link->bandwidth = get_rate(&value);
		break;
	case SUB_RESERVABLE:
		link->reservable = get_rate(&value);
		break;
	case SUB_UNRESERVED:
		/* No path pre-empts another, so what counts is the room at the lowest priority. */
		for (int i = 0; i < PRIORITIES; i++)
			link->unreserved = get_rate(&value);
		break;
	case SUB_NEIGHBOUR:
		link->far.interface = get_u32(&value);
		link->far.router = get_u32(&value);
		break;
	case SUB_LOCAL_ADDRESS:
		link->address = get_address(&value);
		break;
	case SUB_UTILIZED:
		link->load = get_rate(&value);
		break;
	default:
		break;
	}
	return !value.bad;
}

static void read_link(const struct lsa_key *key, struct span rest)
{
	struct ted_link link = { .id = { key->router, key->id }, .metric = 1 };

	while (rest.size) {
		uint16_t type;
		struct span value = get_tlv(&rest, &type);

		if (!read_sub_tlv(&link, type, value))
			return;
	}
	if (link.far.router)
		ted_add_link(&link);
}

static void read_lsa(const struct lsa *lsa)
{
	struct span rest = lsa->body;

	if (lsa->header.key.type != LSA_TE || lsa_is_flushed(lsa))
		return;
	while (rest.size) {
		uint16_t type;
		struct span value = get_tlv(&rest, &type);

		if (type == TLV_LINK) {
			read_link(&lsa->header.key, value);
		} else if (type == TLV_ROUTER_ADDRESS && value.size == sizeof(struct in6_addr)) {
			struct in6_addr address = get_address(&value);

			ted_add_router(lsa->header.key.router, &address);
		}
	}
}

/* This router's come first, as the TE database has its limits too. */
static void fill(void)
{
	const struct lsa *lsa;

	table_for_each(lsa, &lsdb)
		if (lsa->wanted)
			read_lsa(lsa);
	table_for_each(lsa, &lsdb)
		if (lsa->header.key.router != config.self.router_id)
			read_lsa(lsa);
}

void te_changed(void)
{
	ted_changed(fill);
}
