// SPDX-License-Identifier: GPL-2.0
#include "onward.h"
#include "route.h"
#include "tesigd/core/cspf.h"

/* How well a link leads to a hop of the explicit route. */
enum fit { NO_FIT, FITS_ROUTER, FITS_LINK };

struct search {
	struct router *router;
	const struct link *in;
	const struct rsvp_message *path;

	struct span from_own; /* the route, from the last hop that has this router */
	struct subobject own, next;
	struct link *named; /* by its number, so it must be taken */
	const struct link
		*hint; /* by an address of its own, which may stand for the whole router */
};

static struct subobject peek(struct span list)
{
	return route_take(&list);
}

static bool link_has_address(const struct link *link, const struct prefix *prefix)
{
	interface_for_each_address(own, link->user.interface)
		if (prefix_has(prefix, &own->prefix.address))
			return true;
	return false;
}

static bool peer_has_address(const struct link *link, const struct prefix *prefix)
{
	return link->peer.neighbour && prefix_has(prefix, &link->peer.neighbour->address);
}

/* This router's link that @hop names, other than the one that the Path came by. */
static struct link *own_link(const struct search *search, const struct subobject *hop)
{
	uint32_t self = router_self(search->router)->router_id;
	struct link *link;

	links_for_each(link, search->router) {
		struct link_id id = { self, link->user.interface->state.ifindex };

		if (link != search->in &&
		    (hop->type == SUBOBJECT_LINK ? id.interface && link_id_equal(hop->link, id) :
						   hop->prefix.len == HOST_PREFIX &&
							   link_has_address(link, &hop->prefix)))
			return link;
	}
	return NULL;
}

/* Links may have the same link-local addresses. So the first hop's is of the link that the Path
 * came by, and a later one's is a neighbour's if it can be.
 */
static bool is_own_link_local(const struct search *search, const struct subobject *hop,
			      bool is_first)
{
	const struct link *link;

	if (is_first)
		return link_has_address(search->in, &hop->prefix);
	links_for_each(link, search->router)
		if (link != search->in && peer_has_address(link, &hop->prefix))
			return false;
	return own_link(search, hop);
}

static bool is_own(const struct search *search, const struct subobject *hop, bool is_first)
{
	struct link_id in = { router_self(search->router)->router_id, search->in->ifindex };

	if (hop->type == SUBOBJECT_LINK)
		return link_id_equal(hop->link, in) || own_link(search, hop);
	if (hop->type != SUBOBJECT_PREFIX)
		return false;
	return interfaces_have_address(search->router, &hop->prefix) ||
	       (address_is_link_local(&hop->prefix.address) &&
		is_own_link_local(search, hop, is_first));
}

/* Steps 1 to 3: takes this router's hops off the front of *@rest. Returns an error kind, or 0. */
static uint32_t skip_own(struct search *search, struct span *rest)
{
	struct subobject hop = peek(*rest);

	if (hop.type == SUBOBJECT_UNKNOWN)
		return ERROR_BAD_ROUTE;
	if (!is_own(search, &hop, true))
		return ERROR_BAD_FIRST_NODE;
	do {
		struct link *link = own_link(search, &hop);

		if (link && hop.type == SUBOBJECT_LINK)
			search->named = link;
		search->hint = link ?: search->hint;
		search->from_own = *rest;
		search->own = route_take(rest);
		hop = peek(*rest);
	} while (is_own(search, &hop, false));
	return rest->size && hop.type == SUBOBJECT_UNKNOWN ? ERROR_BAD_ROUTE : 0;
}

/* On a point-to-point link, any other address of its subnet is the peer's. */
static bool is_on_subnet(const struct link *link, const struct prefix *prefix)
{
	interface_for_each_address(own, link->user.interface)
		if (prefix->len == HOST_PREFIX && !address_is_link_local(&own->prefix.address) &&
		    prefix_has(&own->prefix, &prefix->address))
			return true;
	return false;
}

static bool router_is_in(struct ted *ted, uint32_t id, const struct subobject *hop)
{
	if (hop->type == SUBOBJECT_LINK)
		return hop->link.router == id;
	return hop->type == SUBOBJECT_PREFIX && ted_router_is_in(ted, id, &hop->prefix);
}

static enum fit fit_of(const struct search *search, const struct link *link)
{
	const struct subobject *next = &search->next;
	struct link_id far = { link->peer.id, link->peer.interface };

	if (!link->peer.neighbour || (search->named && link != search->named))
		return NO_FIT;
	if (next->type == SUBOBJECT_LINK && link_id_equal(next->link, far))
		return FITS_LINK;
	if (next->type == SUBOBJECT_PREFIX &&
	    (peer_has_address(link, &next->prefix) || is_on_subnet(link, &next->prefix)))
		return FITS_LINK;
	if (!router_is_in(search->router->ted, link->peer.id, next))
		return NO_FIT;
	return link == search->hint ? FITS_LINK : FITS_ROUTER;
}

/* Step 4. If none will do, sets *@error where there is more to say than that none fits. */
static struct link *find_neighbour(const struct search *search, uint32_t *error)
{
	struct link *link, *best = NULL;
	enum fit best_fit = NO_FIT;

	links_for_each(link, search->router) {
		enum fit fit = fit_of(search, link);

		if (fit && link == search->in)
			*error = ERROR_LOOP;
		else if (!link->up || (fit && link->silent))
			*error = *error ?: ERROR_NO_ROUTE;
		else if (fit > best_fit ||
			 (fit && fit == best_fit && link_room(link) > link_room(best))) {
			best = link;
			best_fit = fit;
		}
	}
	return best;
}

static const struct ted_router *find_target(const struct search *search)
{
	struct ted *ted = search->router->ted;
	const struct ted_router *router;

	table_for_each(router, &ted_get(ted)->routers)
		if (router->is_reachable && router_is_in(ted, router->id, &search->next))
			return router;
	return NULL;
}

static void exclude_passed(const struct search *search, struct cspf *cspf)
{
	cspf_exclude_router(cspf, ted_router(cspf->ted, search->in->peer.id));
	for (struct span rest = search->path->recorded; rest.size;) {
		struct subobject hop = route_take(&rest);

		if (address_is_global(&hop.prefix.address))
			cspf_exclude_router(cspf, ted_router_at(cspf->ted, &hop.prefix.address));
	}
}

/* Step 5: the first link of the shortest path to the next hop. With @stays_inside, the path keeps
 * to the routers of this router's own hop. If no path seems to have room, the session may hold that
 * room itself, so the routers are left to judge.
 */
static struct link *find_toward(const struct search *search, bool stays_inside)
{
	const struct ted_router *target = find_target(search);
	const struct ted_link *link;
	struct walk walk = { 0 };
	struct cspf cspf;
	bool found;

	if (!target)
		return NULL;
	cspf_init(&cspf, search->router->ted);
	exclude_passed(search, &cspf);
	table_for_each(link, &cspf.ted->links)
		if (stays_inside && link->to != target &&
		    !router_is_in(cspf.ted, link->far.router, &search->own))
			cspf_exclude_link(&cspf, link->id);
	found = cspf_extend(&cspf, &walk, target, search->path->bandwidth) ||
		cspf_extend(&cspf, &walk, target, 0);
	cspf_free(&cspf);
	return found && walk.count ? link_find(search->router, (int)walk.links[0]->id.interface) :
				     NULL;
}

static bool is_group(const struct subobject *hop)
{
	return hop->type == SUBOBJECT_PREFIX && hop->prefix.len < HOST_PREFIX;
}

/* Steps 4 to 6. Returns an error kind, or 0. */
static uint32_t choose_link(const struct search *search, struct onward *onward)
{
	const struct ted_router *peer;
	uint32_t error = 0;

	onward->link = find_neighbour(search, &error);
	if (onward->link)
		return 0;
	if (is_group(&search->own) && onward->rest.size) {
		onward->link = find_toward(search, true);
		if (onward->link) {
			onward->rest = search->from_own;
			return 0;
		}
	}
	if (!search->next.loose)
		return error ?: ERROR_BAD_STRICT_NODE;
	onward->link = search->named ?: find_toward(search, false);
	if (!onward->link || !onward->link->peer.neighbour || onward->link->silent)
		return onward->rest.size && !onward->link ? ERROR_BAD_LOOSE_NODE : ERROR_NO_ROUTE;
	peer = ted_router(search->router->ted, onward->link->peer.id);
	if (onward->rest.size)
		onward->first = peer && address_is_set(&peer->address) ?
					peer->address :
					onward->link->peer.neighbour->address;
	return 0;
}

uint32_t onward_find(struct link *in, const struct rsvp_message *path, struct onward *onward)
{
	struct search search = { .router = in->router, .in = in, .path = path };
	struct prefix tail = { path->key.session.tail, HOST_PREFIX };
	uint32_t error = 0;

	*onward = (struct onward){ .rest = path->explicit };
	if (message_has(path, PART_EXPLICIT))
		error = skip_own(&search, &onward->rest);
	if (error)
		return error;
	if (interfaces_have_address(search.router, &tail))
		return onward->rest.size ? ERROR_BAD_ROUTE : 0;
	search.next = onward->rest.size ? peek(onward->rest) :
					  (struct subobject){ SUBOBJECT_PREFIX, true, tail, { 0 } };
	/* RFC 3209, 4.7.4: no link here has a colour. */
	if (search.next.loose && path->needs_colours)
		return ERROR_NO_ROUTE;
	onward->is_named = search.named;
	return choose_link(&search, onward);
}
