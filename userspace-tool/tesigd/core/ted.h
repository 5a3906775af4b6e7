/* SPDX-License-Identifier: GPL-2.0 */
/* The TE database: every router's links, as a graph. It is built when it is needed. */
#ifndef TESIGD_CORE_TED_H
#define TESIGD_CORE_TED_H

#include "link.h"

#define TED_MAX_ROUTERS 4096
#define TED_MAX_LINKS 16384

struct ted_router {
	uint32_t id;
	struct in6_addr address; /* :: if it has announced none */
	int index;
	bool has_links;
	bool is_reachable;
	bool flow_labels; /* it switches them, by its own word */
	bool is_legacy;	  /* a tesigd from before that word was announced */
};

/* One direction of a link, by its router's ID and that router's number for it. */
struct link_id {
	uint32_t router, interface;
};

/* Which ends of a link switch flow labels, as one end announces it. */
enum { FLOW_LABELS_NEAR = 1, FLOW_LABELS_FAR = 2 };

struct ted_link {
	struct link_id id, far;
	struct in6_addr address; /* of its interface, or :: */
	uint32_t metric;
	uint32_t flow_labels;
	uint64_t bandwidth, reservable, unreserved, load;
	bool is_legacy;

	/* The database fills these in. */
	bool is_two_way; /* both ends announce it, and it has a bandwidth */
	bool usable;	 /* and both switch flow labels */
	bool parallel;	 /* another joins the same routers */
	int index;
	struct ted_router *from, *to; /* the second may be NULL */
};

typedef void ted_source(struct instance *instance);

struct ted {
	struct table routers, links;
	uint64_t topology;     /* changes with the usable links, their metrics and their sizes */
	uint64_t room_version; /* changes when any link may have gained room */

	struct router *router;
	ted_source *source;
	struct instance *source_instance;
	bool stale, has_pending;
	uint64_t unreserved_hash;
	struct timer watch_timer, pending_timer;
};

struct hop {
	struct link_id link;
	struct in6_addr to;
};

struct route {
	int count;
	struct hop hops[MAX_HOPS];
};

void ted_start(struct router *router);
void ted_stop(struct router *router);

/* For the routing protocol. After a change, @source is called later, and adds all that it knows. */
void ted_set_source(struct ted *ted, ted_source *source, struct instance *instance);
void ted_changed(struct ted *ted);
void ted_add_router(struct ted *ted, uint32_t id, const struct in6_addr *address);
void ted_add_link(struct ted *ted, const struct ted_link *link);
/* One of this router's links has gained room, which its LSA may never tell. */
void ted_note_release(struct ted *ted);

/* What these return is good until the next turn of the loop, or change to a link. */
const struct ted *ted_get(struct ted *ted);
const struct ted_router *ted_router(struct ted *ted, uint32_t id);
/* By its own address, or that of one of its interfaces. */
const struct ted_router *ted_router_at(struct ted *ted, const struct in6_addr *address);
const struct ted_link *ted_link(struct ted *ted, struct link_id id);
/* Whether the router, or one of its interfaces, has announced an address in @prefix. */
bool ted_router_is_in(struct ted *ted, uint32_t id, const struct prefix *prefix);
/* Whether the labels of the router at the far end are flow labels. */
bool ted_peer_has_flow_labels(struct ted *ted, const struct link *link);

/* Fills in each interface that is 0, if the database has a link for that hop. */
void ted_name_links(struct ted *ted, struct route *route);

uint64_t ted_room(const struct ted *ted, const struct ted_link *link);
/* Counts a reservation that the routers will soon announce themselves. */
void ted_reserve(struct ted *ted, const struct route *route, uint64_t bandwidth);

/* The links that a router announces. */
#define ted_for_each_link_of(link, ted, router_id)                                           \
	for (int place_ = table_place(&(ted)->links, &(struct link_id){ (router_id), 0 });   \
	     ((link) = table_at(&(ted)->links, place_)) && (link)->id.router == (router_id); \
	     place_++)

static inline bool link_id_equal(struct link_id a, struct link_id b)
{
	return a.router == b.router && a.interface == b.interface;
}

#endif
