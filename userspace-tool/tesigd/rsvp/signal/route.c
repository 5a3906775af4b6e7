// SPDX-License-Identifier: GPL-2.0
#include "route.h"

#define LOOSE 0x80
#define GLOBAL_LABEL 1

/* Each is a type and a length. */
enum {
	HEADER_IPV4 = 1 << 8 | 8,
	HEADER_IPV6 = 2 << 8 | 20,
	HEADER_LABEL = 3 << 8 | 8,
	HEADER_LINK = 4 << 8 | 12,
	HEADER_SYSTEM = 32 << 8 | 4,
};

struct subobject route_take(struct span *list)
{
	uint16_t header = get_u16(list);
	struct span body = get_span(list, (header & 0xff) - sizeof(header));
	struct subobject subobject = { .loose = header >> 8 & LOOSE };
	uint8_t ipv4[sizeof(struct in_addr)];

	switch (header & ~(LOOSE << 8)) {
	case HEADER_IPV4:
		get_bytes(&body, ipv4, sizeof(ipv4));
		subobject.prefix.address = address_from_ipv4(ipv4);
		subobject.prefix.len = IPV4_PREFIX_OFFSET + get_u8(&body);
		break;
	case HEADER_IPV6:
		subobject.prefix.address = get_address(&body);
		subobject.prefix.len = get_u8(&body);
		break;
	case HEADER_LINK:
		get_u16(&body);
		subobject.type = SUBOBJECT_LINK;
		subobject.link.router = get_u32(&body);
		subobject.link.interface = get_u32(&body);
		return subobject;
	case HEADER_SYSTEM:
		subobject.type = SUBOBJECT_SYSTEM;
		return subobject;
	default:
		return subobject;
	}
	if (subobject.prefix.len <= HOST_PREFIX)
		subobject.type = SUBOBJECT_PREFIX;
	return subobject;
}

void route_put_router(struct buffer *buffer, const struct in6_addr *address)
{
	put_u16(buffer, HEADER_IPV6);
	put_address(buffer, address);
	put_u16(buffer, HOST_PREFIX << 8);
}

static void put_link(struct buffer *buffer, struct link_id link)
{
	put_u32(buffer, HEADER_LINK << 16);
	put_u32(buffer, link.router);
	put_u32(buffer, link.interface);
}

static bool has_foreign_router(struct ted *ted, const struct route *route)
{
	for (int i = 0; i < route->count; i++) {
		const struct ted_router *router = ted_router_at(ted, &route->hops[i].to);

		if (router && router->has_links && !router->flow_labels)
			return true;
	}
	return false;
}

/* A router may have a parallel link that the database lacks, so each link is named if it can be.
 * Not every other kind of router knows that subobject.
 */
void route_put_explicit(struct buffer *buffer, struct ted *ted, const struct route *route)
{
	bool names_all = !has_foreign_router(ted, route);

	for (int i = 0; i < route->count; i++) {
		const struct ted_link *link = ted_link(ted, route->hops[i].link);

		if (i && route->hops[i].link.interface && (names_all || (link && link->parallel)))
			put_link(buffer, route->hops[i].link);
		route_put_router(buffer, &route->hops[i].to);
	}
}

void route_put_record(struct buffer *buffer, const struct router *router, uint32_t label,
		      const struct link *link, struct span rest)
{
	size_t start = object_begin(buffer, OBJECT_RECORDED);

	route_put_router(buffer, &router_self(router)->address);
	if (label) {
		put_u32(buffer, HEADER_LABEL << 16 | GLOBAL_LABEL << 8 | (OBJECT_LABEL & 0xff));
		put_u32(buffer, label);
	}
	if (link)
		put_link(buffer, (struct link_id){ router_self(router)->router_id, link->ifindex });
	put_span(buffer, rest);
	object_end(buffer, start);
}

/* RFC 3209, 4.4.5: a router looks only for what it would have recorded itself. */
bool route_has_loop(const struct router *router, struct span recorded)
{
	while (recorded.size) {
		struct subobject subobject = route_take(&recorded);

		if (address_equal(&subobject.prefix.address, &router_self(router)->address))
			return true;
	}
	return false;
}

/* Another kind of router may record each of its interfaces, link-local ones too. */
bool route_read_recorded(struct span recorded, const struct link *link, struct route *route)
{
	struct link_id from = { router_self(link->router)->router_id, link->ifindex };
	struct ted *ted = link->router->ted;

	route->count = 0;
	while (recorded.size) {
		struct subobject subobject = route_take(&recorded);
		const struct ted_router *router;

		if (subobject.type == SUBOBJECT_LINK)
			from = subobject.link;
		if (!address_is_global(&subobject.prefix.address))
			continue;
		router = ted_router_at(ted, &subobject.prefix.address);
		if (router && router->id == from.router)
			continue;
		if (!router || route->count == MAX_HOPS)
			return false;
		route->hops[route->count++] = (struct hop){ from, router->address };
		from = (struct link_id){ router->id, 0 };
	}
	ted_name_links(ted, route);
	return route->count;
}
