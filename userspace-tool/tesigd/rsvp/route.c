// SPDX-License-Identifier: GPL-2.0
#include "route.h"

#define LOOSE 0x80
#define GLOBAL_LABEL 1

enum { SUBOBJECT_ADDRESS = 2, SUBOBJECT_LABEL, SUBOBJECT_LINK };

struct subobject {
	uint8_t type; /* 0 at the end */
	bool loose;
	struct in6_addr address;
	struct link_id link;
};

static struct subobject take(struct span *list)
{
	uint8_t first = get_u8(list);
	struct span body = get_span(list, get_u8(list) - 2UL);
	struct subobject subobject = { .type = first & ~LOOSE, .loose = first & LOOSE };

	if (subobject.type == SUBOBJECT_ADDRESS) {
		subobject.address = get_address(&body);
	} else if (subobject.type == SUBOBJECT_LINK) {
		get_u16(&body);
		subobject.link.router = get_u32(&body);
		subobject.link.interface = get_u32(&body);
	}
	if (first && (body.bad || !subobject.type))
		subobject.type = UINT8_MAX;
	return subobject;
}

static struct subobject peek(struct span list)
{
	return take(&list);
}

static void put_router(struct buffer *buffer, const struct in6_addr *address)
{
	put_u16(buffer, SUBOBJECT_ADDRESS << 8 | 20);
	put_address(buffer, address);
	put_u16(buffer, 128 << 8);
}

static void put_link(struct buffer *buffer, struct link_id link)
{
	put_u32(buffer, SUBOBJECT_LINK << 24 | 12 << 16);
	put_u32(buffer, link.router);
	put_u32(buffer, link.interface);
}

void route_put_explicit(struct buffer *buffer, const struct route *route)
{
	for (int i = 0; i < route->count; i++) {
		const struct ted_link *link = ted_link(route->hops[i].link);

		if (i && link && link->parallel)
			put_link(buffer, link->id);
		put_router(buffer, &route->hops[i].to);
	}
}

static bool is_this_router(struct subobject subobject)
{
	const struct link *link;

	if (subobject.type != SUBOBJECT_ADDRESS)
		return false;
	links_for_each(link)
		if (!IN6_IS_ADDR_UNSPECIFIED(&link->global) &&
		    IN6_ARE_ADDR_EQUAL(&subobject.address, &link->global))
			return true;
	return IN6_ARE_ADDR_EQUAL(&subobject.address, &config.self.address);
}

static bool has_loop(struct span recorded)
{
	while (recorded.size)
		if (is_this_router(take(&recorded)))
			return true;
	return false;
}

static uint32_t find_link(const struct in6_addr *next, uint32_t interface, bool loose,
			  struct link **found)
{
	const struct ted_router *router = ted_router_at(next);
	uint32_t error = loose ? ERROR_BAD_LOOSE_NODE : ERROR_BAD_STRICT_NODE;
	struct link *link;

	links_for_each(link) {
		if (!link->up || (router && link->peer.id == router->id && link->peer.silent))
			error = ERROR_NO_ROUTE;
		else if (router && link->peer.id == router->id &&
			 (!interface || interface == (uint32_t)link->ifindex) &&
			 (!*found || link_room(link) > link_room(*found)))
			*found = link;
	}
	return *found ? 0 : error;
}

uint32_t route_follow(const struct rsvp_message *path, struct onward *onward)
{
	const struct in6_addr *tail = &path->key.session.tail;
	struct span rest = path->explicit;
	uint32_t interface = 0;
	struct subobject next;

	*onward = (struct onward){ 0 };
	if (has_loop(path->recorded) || IN6_ARE_ADDR_EQUAL(&path->key.head, &config.self.address))
		return ERROR_LOOP;
	if (rest.size && !is_this_router(peek(rest)))
		return ERROR_BAD_FIRST_NODE;
	while (is_this_router(peek(rest)))
		take(&rest);
	if (IN6_ARE_ADDR_EQUAL(tail, &config.self.address))
		return rest.size ? ERROR_BAD_ROUTE : 0;

	next = peek(rest);
	if (next.type == SUBOBJECT_LINK && next.link.router == config.self.router_id) {
		interface = take(&rest).link.interface;
		onward->named = true;
		next = peek(rest);
	}
	onward->rest = rest;
	/* There is no routing table to go on by, so the route must reach the tail or its neighbour.
	 */
	if (!rest.size)
		return find_link(tail, interface, true, &onward->link) ? ERROR_NO_ROUTE : 0;
	if (next.type != SUBOBJECT_ADDRESS)
		return ERROR_BAD_ROUTE;
	return find_link(&next.address, interface, next.loose, &onward->link);
}

void route_record(struct buffer *buffer, uint32_t label, const struct link *link, struct span rest)
{
	put_router(buffer, &config.self.address);
	if (label) {
		put_u32(buffer, SUBOBJECT_LABEL << 24 | 8 << 16 | GLOBAL_LABEL << 8 | 1);
		put_u32(buffer, label);
	}
	if (link)
		put_link(buffer, (struct link_id){ config.self.router_id, link->ifindex });
	put_span(buffer, rest);
	if (buffer->full)
		buffer->size = 0;
}

bool route_read_recorded(struct span recorded, const struct link *link, struct route *route)
{
	struct link_id from = { config.self.router_id, link->ifindex };

	route->count = 0;
	while (recorded.size) {
		struct subobject subobject = take(&recorded);
		const struct ted_router *router;

		if (subobject.type == SUBOBJECT_LINK)
			from = subobject.link;
		if (subobject.type != SUBOBJECT_ADDRESS)
			continue;
		router = ted_router_at(&subobject.address);
		if (!router || route->count == MAX_HOPS)
			return false;
		route->hops[route->count++] = (struct hop){ from, router->address };
		from = (struct link_id){ router->id, 0 };
	}
	ted_name_links(route);
	return route->count;
}
