// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "ted.h"
#include "tesigd/base/hash.h"

#define WATCH_DELAY 50
#define PENDING_TIME (3 * SECOND)

static struct ted_router *router_for(struct ted *ted, uint32_t id)
{
	struct ted_router *router = table_find(&ted->routers, &id);

	if (router || !id || ted->routers.items.count == TED_MAX_ROUTERS)
		return router;
	router = zeroed(1, sizeof(*router));
	router->id = id;
	router->index = ted->routers.items.count;
	table_add(&ted->routers, router);
	return router;
}

void ted_add_router(struct ted *ted, uint32_t id, const struct in6_addr *address)
{
	struct ted_router *router = router_for(ted, id);

	if (router)
		router->address = *address;
}

void ted_add_link(struct ted *ted, const struct ted_link *link)
{
	struct ted_router *from = router_for(ted, link->id.router);
	struct ted_link *copy;

	if (!from || ted->links.items.count == TED_MAX_LINKS || table_find(&ted->links, &link->id))
		return;
	copy = zeroed(1, sizeof(*copy));
	*copy = *link;
	copy->from = from;
	table_add(&ted->links, copy);
	from->has_links = true;
	from->flow_labels |= link->flow_labels & FLOW_LABELS_NEAR;
	from->is_legacy |= link->is_legacy;
}

static bool is_own(const struct ted *ted, const struct ted_link *link)
{
	return link->id.router == router_self(ted->router)->router_id;
}

static const struct link *own_link(const struct ted *ted, const struct ted_link *link)
{
	return is_own(ted, link) ? link_find(ted->router, (int)link->id.interface) : NULL;
}

/* This router's LSAs lag behind what it knows of its links. */
static void judge(const struct ted *ted, struct ted_link *link)
{
	const struct ted_link *back = table_find(&ted->links, &link->far);
	const struct link *own = own_link(ted, link);

	if (is_own(ted, link) && (!own || own->silent || own->peer.id != link->far.router))
		return;
	link->is_two_way = back && link_id_equal(back->far, link->id) && link->bandwidth &&
			   address_is_set(&back->from->address);
	link->usable =
		link->is_two_way &&
		(link->flow_labels & FLOW_LABELS_NEAR || back->flow_labels & FLOW_LABELS_FAR) &&
		(link->flow_labels & FLOW_LABELS_FAR || back->flow_labels & FLOW_LABELS_NEAR);
}

/* A router's links are next to each other in the table. */
static void mark_parallel(const struct ted *ted, struct ted_link *link)
{
	for (int i = link->index - 1; i >= link->index - MAX_OWN_LINKS; i--) {
		struct ted_link *other = table_at(&ted->links, i);

		if (!other || other->from != link->from)
			return;
		if (other->far.router == link->far.router)
			link->parallel = other->parallel = true;
	}
}

static void mark_reachable(const struct ted *ted, uint32_t self)
{
	struct ted_router **queue = zeroed(ted->routers.items.count, sizeof(struct ted_router *));
	const struct ted_link *link;
	int count = 1;

	queue[0] = table_find(&ted->routers, &self);
	queue[0]->is_reachable = true;
	for (int i = 0; i < count; i++) {
		ted_for_each_link_of(link, ted, queue[i]->id) {
			if (!link->is_two_way || link->to->is_reachable)
				continue;
			link->to->is_reachable = true;
			queue[count++] = link->to;
		}
	}
	free(queue);
}

static void hash_link(struct ted *ted, const struct ted_link *link, uint64_t *unreserved)
{
	ted->topology = hash_more(ted->topology, &link->id, sizeof(link->id));
	ted->topology = hash_more(ted->topology, &link->metric, sizeof(link->metric));
	ted->topology = hash_more(ted->topology, &link->reservable, sizeof(link->reservable));
	*unreserved = hash_more(*unreserved, &link->unreserved, sizeof(link->unreserved));
}

const struct ted *ted_get(struct ted *ted)
{
	const struct identity *self = router_self(ted->router);
	struct ted_link *link;
	uint64_t unreserved = HASH_START;
	int index = 0;

	if (!ted->stale)
		return ted;
	ted->stale = false;
	table_clear(&ted->routers);
	table_clear(&ted->links);
	ted_add_router(ted, self->router_id, &self->address);
	if (ted->source)
		ted->source(ted->source_instance);
	ted->topology = HASH_START;
	table_for_each(link, &ted->links) {
		link->index = index++;
		link->to = table_find(&ted->routers, &link->far.router);
		judge(ted, link);
		mark_parallel(ted, link);
		if (link->usable)
			hash_link(ted, link, &unreserved);
	}
	mark_reachable(ted, self->router_id);
	ted->room_version += ted->has_pending || unreserved != ted->unreserved_hash;
	ted->unreserved_hash = unreserved;
	ted->has_pending = false;
	return ted;
}

void ted_changed(struct ted *ted)
{
	ted->stale = true;
	timer_within(&ted->watch_timer, WATCH_DELAY);
}

void ted_note_release(struct ted *ted)
{
	ted->room_version++;
	timer_within(&ted->watch_timer, WATCH_DELAY);
}

void ted_set_source(struct ted *ted, ted_source *source, struct instance *instance)
{
	ted->source = source;
	ted->source_instance = instance;
	ted_changed(ted);
}

static void watch(void *context)
{
	struct ted *ted = context;

	router_tell(ted->router, hear_of_database);
}

/* A reservation that failed is never announced, so its count must not outlive it. */
static void forget_pending(void *context)
{
	ted_changed(context);
}

void ted_start(struct router *router)
{
	struct ted *ted = zeroed(1, sizeof(*ted));

	*ted = (struct ted){ .routers = TABLE(struct ted_router, id),
			     .links = TABLE(struct ted_link, id),
			     .router = router,
			     .stale = true };
	timer_init(&ted->watch_timer, &router->clock, BULK, watch, ted);
	timer_init(&ted->pending_timer, &router->clock, BULK, forget_pending, ted);
	router->ted = ted;
}

void ted_stop(struct router *router)
{
	timer_stop(&router->ted->watch_timer);
	timer_stop(&router->ted->pending_timer);
	table_clear(&router->ted->routers);
	table_clear(&router->ted->links);
	free(router->ted);
}

const struct ted_router *ted_router(struct ted *ted, uint32_t id)
{
	return table_find(&ted_get(ted)->routers, &id);
}

const struct ted_link *ted_link(struct ted *ted, struct link_id id)
{
	return table_find(&ted_get(ted)->links, &id);
}

/* A router that has left may have the address of one that has come, until its LSAs age out. */
const struct ted_router *ted_router_at(struct ted *ted, const struct in6_addr *address)
{
	const struct ted_router *router, *found = NULL;
	const struct ted_link *link;

	table_for_each(router, &ted_get(ted)->routers)
		if (address_equal(&router->address, address) && (!found || !found->is_reachable))
			found = router;
	if (found)
		return found;
	table_for_each(link, &ted->links)
		if (address_equal(&link->address, address) && (!found || !found->is_reachable))
			found = link->from;
	return found;
}

bool ted_router_is_in(struct ted *ted, uint32_t id, const struct prefix *prefix)
{
	const struct ted_router *router = ted_router(ted, id);
	const struct ted_link *link;

	ted_for_each_link_of(link, ted, id)
		if (prefix_has(prefix, &link->address))
			return true;
	return router && prefix_has(prefix, &router->address);
}

/* A neighbour's Path can arrive before the LSAs of its links. */
bool ted_peer_has_flow_labels(struct ted *ted, const struct link *link)
{
	const struct ted_router *peer = ted_router(ted, link->peer.id);

	if (link->config.flow_labels)
		return true;
	return peer && peer->has_links ? peer->flow_labels : !link->peer.is_foreign;
}

void ted_name_links(struct ted *ted, struct route *route)
{
	ted_get(ted);
	for (struct hop *hop = route->hops; hop < route->hops + route->count; hop++) {
		const struct ted_link *link;

		ted_for_each_link_of(link, ted, hop->link.router)
			if (!hop->link.interface && link->to &&
			    address_equal(&link->to->address, &hop->to))
				hop->link = link->id;
	}
}

uint64_t ted_room(const struct ted *ted, const struct ted_link *link)
{
	const struct link *own = own_link(ted, link);

	return own ? link_room(own) : link->unreserved;
}

void ted_reserve(struct ted *ted, const struct route *route, uint64_t bandwidth)
{
	if (!bandwidth)
		return;
	for (int i = 0; i < route->count; i++) {
		struct ted_link *link = table_find(&ted_get(ted)->links, &route->hops[i].link);

		if (link)
			link->unreserved -=
				bandwidth < link->unreserved ? bandwidth : link->unreserved;
	}
	ted->has_pending = true;
	timer_within(&ted->pending_timer, PENDING_TIME);
}
