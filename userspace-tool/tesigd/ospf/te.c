// SPDX-License-Identifier: GPL-2.0
#include "te.h"
#include "lsdb.h"
#include "tesigd/base/container.h"
#include "tesigd/core/ted.h"

#define PRIORITIES 8
#define RATE_SIZE 4
#define ROUTER_LINK_SIZE 16

enum { TLV_LINK = 2, TLV_ROUTER_ADDRESS = 3 };

enum {
	SUB_LINK_TYPE = 1,
	SUB_METRIC = 5,
	SUB_BANDWIDTH = 6,
	SUB_RESERVABLE = 7,
	SUB_UNRESERVED = 8,
	SUB_NEIGHBOUR = 18,
	SUB_LOCAL_ADDRESS = 19,
	SUB_UTILIZED = 33,	 /* RFC 7471 4.7 */
	SUB_FLOW_LABELS = 32768, /* from the range for experiments (RFC 3630 6) */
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
void te_put_router(struct buffer *body, const struct ospf *ospf)
{
	put_address_tlv(body, TLV_ROUTER_ADDRESS, &ospf_config(ospf)->self.address);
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
	if (address_is_set(&link->global))
		put_address_tlv(body, SUB_LOCAL_ADDRESS, &link->global);
	put_tlv(body, SUB_METRIC, 4);
	put_u32(body, link->config.metric);
	put_rates(body, SUB_BANDWIDTH, link->config.bandwidth, 1);
	put_rates(body, SUB_RESERVABLE, link->config.reservable, 1);
	put_rates(body, SUB_UNRESERVED, link_room(link), PRIORITIES);
	if (link->router->config->load_time)
		put_rates(body, SUB_UTILIZED, link->load, 1);
	put_tlv(body, SUB_FLOW_LABELS, 4);
	put_u32(body, FLOW_LABELS_NEAR | (link->config.flow_labels ? FLOW_LABELS_FAR : 0));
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
		if (!address_is_global(&link->address))
			link->address = in6addr_any;
		break;
	case SUB_FLOW_LABELS:
		link->flow_labels = get_u32(&value);
		break;
	case SUB_UTILIZED:
		link->load = get_rate(&value);
		break;
	default:
		break;
	}
	return !value.bad;
}

/* 0 for a type that is not known. */
static uint64_t bit_of(uint16_t type)
{
	return type == SUB_FLOW_LABELS ? 1 : type && type <= SUB_UTILIZED ? 1ULL << type : 0;
}

/* Returns the bits of its sub-TLVs, or 0 if the link cannot be used. */
static uint64_t read_link(struct span rest, struct ted_link *link)
{
	uint64_t seen = 0;

	*link = (struct ted_link){ .metric = 1 };
	while (rest.size) {
		uint16_t type;
		struct span value = get_tlv(&rest, &type);

		/* RFC 5329 4: of several of one type, only the first counts. */
		if (rest.bad || (!(seen & bit_of(type)) && !read_sub_tlv(link, type, value)))
			return 0;
		seen |= bit_of(type);
	}
	/* RFC 3630 2.5.6 and 2.5.7: either may be left out. */
	if (!(seen & bit_of(SUB_RESERVABLE)))
		link->reservable = link->bandwidth;
	if (!(seen & bit_of(SUB_BANDWIDTH)))
		link->bandwidth = link->reservable;
	return seen & bit_of(SUB_LINK_TYPE) && link->far.router ? seen : 0;
}

/* Looks in @router's Router-LSAs (RFC 5340 A.4.3) for its link to @far. Either its @own number for
 * the link or @far's is 0, and this returns that one. 0 if there is no such link.
 */
static uint32_t find_in_router_lsas(const struct ospf *ospf, uint32_t router, uint32_t own,
				    struct link_id far)
{
	const struct lsa *lsa;

	for (int i = 0; i < MAX_OWN_LINKS && (lsa = lsdb_of_type(ospf, router, LSA_ROUTER, i));
	     i++) {
		struct span rest = lsa->body;

		get_u32(&rest);
		while (!lsa_is_flushed(lsa) && rest.size >= ROUTER_LINK_SIZE) {
			bool is_point_to_point = get_u32(&rest) >> 24 == POINT_TO_POINT;
			uint32_t near_number = get_u32(&rest), far_number = get_u32(&rest);

			if (get_u32(&rest) == far.router && is_point_to_point &&
			    (own ? near_number == own : far_number == far.interface))
				return own ? far_number : near_number;
		}
	}
	return 0;
}

/* From the Neighbor ID of the far router's link back. 0 unless there is just one such link. */
static uint32_t find_in_te_lsas(const struct ospf *ospf, const struct ted_link *link)
{
	const struct lsa *lsa;
	uint32_t found = 0;

	for (int i = 0;
	     i <= MAX_OWN_LINKS && (lsa = lsdb_of_type(ospf, link->far.router, LSA_TE, i)); i++) {
		struct span rest = lsa->body;
		struct ted_link back;
		uint16_t type;
		struct span value = get_tlv(&rest, &type);

		if (lsa_is_flushed(lsa) || type != TLV_LINK || !read_link(value, &back) ||
		    back.far.router != link->id.router)
			continue;
		if (found)
			return 0;
		found = back.far.interface;
	}
	return found;
}

/* RFC 5329 2: a Link State ID means nothing, and a Link TLV has only the far end's number for the
 * link. The near end's number comes from another LSA that has both.
 */
static uint32_t find_interface(const struct ospf *ospf, const struct ted_link *link)
{
	struct link_id near = { link->id.router, 0 };

	return find_in_router_lsas(ospf, near.router, 0, link->far)			      ?:
		       find_in_router_lsas(ospf, link->far.router, link->far.interface, near) ?:
		       find_in_te_lsas(ospf, link);
}

/* The first release did not announce its flow labels. It is known by announcing each link's load,
 * while its options say that it routes no IP.
 */
static bool is_legacy(const struct ospf *ospf, uint32_t router, uint64_t seen)
{
	const struct lsa *lsa;
	struct span body;

	if (seen & bit_of(SUB_FLOW_LABELS) || !(seen & bit_of(SUB_UTILIZED)))
		return false;
	lsa = lsdb_of_type(ospf, router, LSA_ROUTER, 0);
	body = lsa ? lsa->body : (struct span){ 0 };
	return get_u32(&body) == OWN_OPTIONS;
}

static void add_link(const struct ospf *ospf, const struct lsa_key *key, struct span value)
{
	struct ted_link link;
	uint64_t seen = read_link(value, &link);

	if (!seen)
		return;
	link.id = (struct link_id){ key->router, key->id };
	if (key->router != ospf_router_id(ospf))
		link.id.interface = find_interface(ospf, &link) ?: key->id;
	link.is_legacy = is_legacy(ospf, key->router, seen);
	if (link.is_legacy)
		link.flow_labels = FLOW_LABELS_NEAR;
	ted_add_link(ospf->instance.router->ted, &link);
}

static void read_lsa(const struct ospf *ospf, const struct lsa *lsa)
{
	struct span rest = lsa->body;

	if (lsa->header.key.type != LSA_TE || lsa_is_flushed(lsa))
		return;
	while (rest.size) {
		uint16_t type;
		struct span value = get_tlv(&rest, &type);

		if (type == TLV_LINK) {
			add_link(ospf, &lsa->header.key, value);
		} else if (type == TLV_ROUTER_ADDRESS && value.size == sizeof(struct in6_addr)) {
			struct in6_addr address = get_address(&value);

			ted_add_router(ospf->instance.router->ted, lsa->header.key.router,
				       &address);
		}
	}
}

/* This router's come first, as the TE database has its limits too. */
void te_read_all(struct instance *instance)
{
	const struct ospf *ospf = container_of(instance, struct ospf, instance);
	const struct lsa *lsa;

	table_for_each(lsa, &ospf->lsdb)
		if (lsa->wanted)
			read_lsa(ospf, lsa);
	table_for_each(lsa, &ospf->lsdb)
		if (lsa->header.key.router != ospf_router_id(ospf))
			read_lsa(ospf, lsa);
}
