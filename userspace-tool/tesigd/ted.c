// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "base/loop.h"
#include "base/names.h"
#include "lib/print.h"
#include "show.h"
#include "ted.h"

#define WATCH_DELAY 50
#define RESERVE_TIME 3000

static struct ted ted = { TABLE(struct ted_router, id), TABLE(struct ted_link, id), 0 };
static void (*fill)(void), (*tell)(void);
static struct timer watch_timer, reserve_timer;
static bool stale;

static struct ted_router *router_for(uint32_t id)
{
	struct ted_router *router = table_find(&ted.routers, &id);

	if (router || !id || ted.routers.items.count == TED_MAX_ROUTERS)
		return router;
	router = zeroed(1, sizeof(*router));
	router->id = id;
	router->index = ted.routers.items.count;
	table_add(&ted.routers, router);
	return router;
}

void ted_add_router(uint32_t id, const struct in6_addr *address)
{
	struct ted_router *router = router_for(id);

	if (router)
		router->address = *address;
}

void ted_add_link(const struct ted_link *link)
{
	const struct ted_router *from = router_for(link->id.router);
	struct ted_link *copy;

	if (!from || ted.links.items.count == TED_MAX_LINKS || table_find(&ted.links, &link->id))
		return;
	copy = zeroed(1, sizeof(*copy));
	*copy = *link;
	copy->from = from;
	table_add(&ted.links, copy);
}

static struct link *own_link(const struct ted_link *link)
{
	return link->id.router == config.self.router_id ? link_find((int)link->id.interface) : NULL;
}

/* This router's LSAs lag behind what it knows of its links. */
static bool is_usable(const struct ted_link *link)
{
	const struct ted_link *back = table_find(&ted.links, &link->far);
	const struct link *own = own_link(link);

	if (link->id.router == config.self.router_id &&
	    (!own || own->peer.silent || own->peer.id != link->far.router))
		return false;
	return back && link_id_equal(back->far, link->id) && link->bandwidth &&
	       !IN6_IS_ADDR_UNSPECIFIED(&back->from->address);
}

/* A router's links are next to each other in the table. */
static void mark_parallel(struct ted_link *link)
{
	struct ted_link *other;

	for (int i = link->index - 1; i >= link->index - LINK_SLOTS; i--) {
		other = table_at(&ted.links, i);
		if (!other || other->from != link->from)
			return;
		if (other->far.router == link->far.router)
			link->parallel = other->parallel = true;
	}
}

static void shape_add(uint64_t value)
{
	ted.shape = (ted.shape ^ value) * 0x100000001b3ULL;
}

const struct ted *ted_get(void)
{
	struct ted_link *link;
	int index = 0;

	if (!stale)
		return &ted;
	stale = false;
	table_clear(&ted.routers);
	table_clear(&ted.links);
	fill();
	ted.shape = 1;
	table_for_each(link, &ted.links) {
		link->index = index++;
		link->to = table_find(&ted.routers, &link->far.router);
		link->usable = is_usable(link);
		mark_parallel(link);
		if (!link->usable)
			continue;
		shape_add((uint64_t)link->id.router << 32 | link->id.interface);
		shape_add(link->metric);
		shape_add(link->reservable);
	}
	return &ted;
}

void ted_changed(void (*source)(void))
{
	fill = source;
	stale = true;
	if (tell)
		timer_within(&watch_timer, WATCH_DELAY);
}

static void watch(void *context)
{
	(void)context;
	tell();
}

/* A reservation that failed is never announced, so the count must not outlive it. */
static void forget_reservations(void *context)
{
	(void)context;
	ted_changed(fill);
}

void ted_watch(void (*watcher)(void))
{
	if (!tell) {
		timer_init_bulk(&watch_timer, watch, NULL);
		timer_init_bulk(&reserve_timer, forget_reservations, NULL);
	}
	tell = watcher;
}

const struct ted_router *ted_router(uint32_t id)
{
	return table_find(&ted_get()->routers, &id);
}

const struct ted_link *ted_link(struct link_id id)
{
	return table_find(&ted_get()->links, &id);
}

/* A router that has left may have the address of one that has come, until its LSAs age out. */
const struct ted_router *ted_router_at(const struct in6_addr *address)
{
	const struct ted_router *router;
	const struct ted_link *link;

	table_for_each(link, &ted_get()->links)
		if (link->usable && IN6_ARE_ADDR_EQUAL(&link->to->address, address))
			return link->to;
	table_for_each(router, &ted.routers)
		if (IN6_ARE_ADDR_EQUAL(&router->address, address))
			return router;
	table_for_each(link, &ted.links)
		if (IN6_ARE_ADDR_EQUAL(&link->address, address))
			return link->from;
	return NULL;
}

void ted_name_links(struct route *route)
{
	for (struct hop *hop = route->hops; hop < route->hops + route->count; hop++) {
		int place = table_place(&ted_get()->links, &hop->link);
		const struct ted_link *link;

		while (!hop->link.interface && (link = table_at(&ted.links, place++)) &&
		       link->id.router == hop->link.router)
			if (link->to && IN6_ARE_ADDR_EQUAL(&link->to->address, &hop->to))
				hop->link = link->id;
	}
}

uint64_t ted_room(const struct ted_link *link)
{
	const struct link *own = own_link(link);

	return own ? link_room(own) : link->unreserved;
}

void ted_reserve(const struct route *route, uint64_t bandwidth)
{
	for (int i = 0; i < route->count; i++) {
		struct ted_link *link = table_find(&ted_get()->links, &route->hops[i].link);

		if (link)
			link->unreserved -=
				bandwidth < link->unreserved ? bandwidth : link->unreserved;
	}
	timer_within(&reserve_timer, RESERVE_TIME);
}

static void show_link(const struct ted_link *link)
{
	print_detail_line();
	print_element_begin("links");
	print_string(PRINT_KEYED, "to", id_name(link->far.router));
	print_number(PRINT_KEYED, "interface", link->id.interface);
	print_number(PRINT_KEYED, "metric", link->metric);
	show_rate("bandwidth", link->bandwidth);
	show_rate("reservable", link->reservable);
	show_rate("unreserved", link->unreserved);
	show_rate("load", link->load);
	print_flag(PRINT_KEYED, "unusable", !link->usable);
	print_nested_end();
}

void ted_show(void)
{
	const struct ted_router *router;
	const struct ted_link *link;

	table_for_each(router, &ted_get()->routers) {
		int place = table_place(&ted.links, &(struct link_id){ router->id, 0 });

		print_entry_begin();
		print_string(PRINT_BARE, "router-id", id_name(router->id));
		if (!IN6_IS_ADDR_UNSPECIFIED(&router->address))
			print_string(PRINT_KEYED, "address", address_name(&router->address));
		print_array("links");
		while ((link = table_at(&ted.links, place++)) && link->from == router)
			show_link(link);
		print_entry_end();
	}
}
