/* SPDX-License-Identifier: GPL-2.0 */
/* The TE database: every router's links, as a graph. It is built when it is needed. */
#ifndef TESIGD_TED_H
#define TESIGD_TED_H

#include "base/table.h"
#include "link.h"

#define TED_MAX_ROUTERS 4096
#define TED_MAX_LINKS 16384

struct ted_router {
	uint32_t id;
	struct in6_addr address; /* :: if it has announced none */
	int index;
};

/* One direction of a link, by its router's ID and that router's number for it. */
struct link_id {
	uint32_t router, interface;
};

struct ted_link {
	struct link_id id, far;
	struct in6_addr address; /* of its interface, or :: */
	uint32_t metric;
	int index;
	uint64_t bandwidth, reservable, unreserved, load;

	const struct ted_router *from, *to; /* the second may be NULL */
	bool usable;			    /* both ends announce it, and it has a bandwidth */
	bool parallel;			    /* another joins the same routers */
};

struct ted {
	struct table routers, links;
	uint64_t shape; /* changes with the usable links, their metrics and their sizes */
};

struct hop {
	struct link_id link;
	struct in6_addr to;
};

struct route {
	int count;
	struct hop hops[MAX_HOPS];
};

/* For the routing protocol. @source is called later, and adds all that it knows. */
void ted_changed(void (*source)(void));
void ted_add_router(uint32_t id, const struct in6_addr *address);
void ted_add_link(const struct ted_link *link);

/* @watcher is called soon after any change. */
void ted_watch(void (*watcher)(void));

/* What these return is good until the next turn of the loop, or change to a link. */
const struct ted *ted_get(void);
const struct ted_router *ted_router(uint32_t id);
/* By its own address, or that of one of its interfaces. */
const struct ted_router *ted_router_at(const struct in6_addr *address);
const struct ted_link *ted_link(struct link_id id);

/* Fills in each interface that is 0, if the database has a link for that hop. */
void ted_name_links(struct route *route);

uint64_t ted_room(const struct ted_link *link);
/* Counts a reservation that the routers will soon announce themselves. */
void ted_reserve(const struct route *route, uint64_t bandwidth);
void ted_show(void);

static inline bool link_id_equal(struct link_id a, struct link_id b)
{
	return a.router == b.router && a.interface == b.interface;
}

#endif
