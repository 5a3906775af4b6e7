// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "link.h"
#include "tesigd/base/container.h"

#define EARLY_POLL 250 /* how much too soon a load may be measured */
#define LOAD_STEPS 50  /* a smaller change than this part of the bandwidth is not announced */

struct link *link_find(const struct router *router, int ifindex)
{
	struct link *link;

	links_for_each(link, router)
		if (link->up && link->ifindex == ifindex)
			return link;
	return NULL;
}

struct link *link_on(const struct interface *interface)
{
	struct link *link;

	links_for_each(link, interface->router)
		if (link->up && link->user.interface == interface)
			return link;
	return NULL;
}

void link_announce(struct link *link, enum link_event event)
{
	router_tell(link->router, hear_of_link, link, event);
}

static void forget_peer(struct link *link)
{
	if (!link->peer.neighbour)
		return;
	link_announce(link, LINK_PEER_GONE);
	neighbour_release(link->peer.neighbour);
	link->peer = (struct peer){ 0 };
	link->silent = false;
}

void link_set_peer(struct link *link, uint32_t id, const struct in6_addr *address, bool is_foreign)
{
	forget_peer(link);
	link->peer = (struct peer){ .neighbour = neighbour_hold(link->user.interface, address),
				    .id = id,
				    .is_foreign = is_foreign };
	link_announce(link, LINK_PEER_FOUND);
}

uint64_t link_room(const struct link *link)
{
	if (link->router->links->withheld || link->reserved > link->config.reservable)
		return 0;
	return link->config.reservable - link->reserved;
}

bool link_reserve(struct link *link, uint64_t before, uint64_t after)
{
	uint64_t total = link->reserved - before + after;

	if (after > before && !rate_fits(total, link->config.reservable, link->config.reservable))
		return false;
	link->reserved = total;
	if (after != before && link->up)
		link_announce(link, LINK_CHANGED);
	return true;
}

void links_withhold(struct router *router, bool withheld)
{
	struct link *link;

	router->links->withheld = withheld;
	links_for_each(link, router)
		if (link->up)
			link_announce(link, LINK_CHANGED);
}

static void take_down(struct link *link, const char *fault)
{
	if (link->fault != fault)
		router_log(link->router, "link %s is down: %s", link->config.name, fault);
	link->fault = fault;
	if (!link->up)
		return;
	link->up = false;
	forget_peer(link);
	link_announce(link, LINK_DOWN);
	link->load = 0;
}

/* The first of that scope, unless the interface still has the @usual one. */
static struct in6_addr choose_address(const struct link *link, const struct in6_addr *usual,
				      bool (*is_of_scope)(const struct in6_addr *address))
{
	struct in6_addr chosen = IN6ADDR_ANY_INIT;

	interface_for_each_address(own, link->user.interface)
		if (is_of_scope(&own->prefix.address) &&
		    (!address_is_set(&chosen) || address_equal(&own->prefix.address, usual)))
			chosen = own->prefix.address;
	return chosen;
}

static void bring_up(struct link *link, const struct in6_addr *local)
{
	struct interface *interface = link->user.interface;

	link->up = true;
	link->fault = NULL;
	link->ifindex = interface->state.ifindex;
	link->vrf = interface->state.vrf;
	link->local = *local;
	link->sent = interface->state.sent;
	link->counted = router_now(link->router);
	interface->trouble[0] = '\0';
	router_log(link->router, "link %s is up", link->config.name);
	link_announce(link, LINK_UP);
}

/* Returns whether the load has changed by enough to tell. */
static bool measure(struct link *link, uint64_t sent)
{
	int64_t elapsed = router_now(link->router) - link->counted;
	uint64_t load, step = link->config.bandwidth / LOAD_STEPS ?: UINT64_MAX / 2;

	if (!link->router->config->load_time ||
	    elapsed < link->router->config->load_time - EARLY_POLL)
		return false;
	load = sent < link->sent ? 0 : (sent - link->sent) * 8 * SECOND / elapsed;
	link->sent = sent;
	link->counted += elapsed;
	if (load < step / 2)
		load = 0;
	if (load ? load < link->load + step && link->load < load + step : !link->load)
		return false;
	link->load = load;
	return true;
}

static const char *fault_of(const struct interface *interface, const struct in6_addr *local)
{
	if (!interface->state.ifindex)
		return "there is no such interface";
	if (interface->role != TEPLANE_ROLE_CORE)
		return "it is not a core port; make it one with \"tectl port add NAME role core\"";
	if (!interface->state.has_carrier)
		return "it has no carrier";
	return address_is_set(local) ? NULL : "it has no link-local address yet";
}

static void update(struct interface_user *user)
{
	struct link *link = container_of(user, struct link, user);
	const struct interface_state *state = &user->interface->state;
	struct in6_addr local = choose_address(link, &link->local, address_is_link_local);
	struct in6_addr global = choose_address(link, &link->global, address_is_global);
	const char *fault = fault_of(user->interface, &local);
	bool silent = link->peer.neighbour && link->peer.neighbour->silent;
	bool changed = silent != link->silent || !address_equal(&global, &link->global);

	link->silent = silent;
	link->global = global;
	if (link->up && !fault &&
	    (state->ifindex != link->ifindex || state->vrf != link->vrf ||
	     !address_equal(&local, &link->local)))
		take_down(link, "its interface or its address has changed");
	/* An interface that has been renamed may still be up under its old name. */
	if (!fault && !link->up && link_find(link->router, state->ifindex))
		fault = "another link has its interface";
	if (fault) {
		take_down(link, fault);
		link->router->interfaces->must_rescan = true;
	} else if (!link->up) {
		bring_up(link, &local);
	} else if (measure(link, state->sent) || changed) {
		link_announce(link, LINK_CHANGED);
	}
}

static void remove_link(struct link *link)
{
	take_down(link, "it has left the file");
	list_remove_value(&link->router->links->all, link);
	interface_leave(&link->user);
	free(link);
}

static struct link *find_or_make(struct router *router, const char *name)
{
	struct link *link;

	links_for_each(link, router)
		if (!strcmp(link->config.name, name))
			return link;
	link = zeroed(1, sizeof(*link));
	link->router = router;
	link->user.update = update;
	interface_use(router, name, &link->user);
	return link;
}

void links_configure(struct router *router)
{
	typeof(router->links->all) all = { 0 };
	struct link *link;

	for (int i = router->links->all.count; i--;)
		if (!config_has_link(router->config, router->links->all.at[i]->config.name))
			remove_link(router->links->all.at[i]);
	list_for_each(wanted, &router->config->links) {
		link = find_or_make(router, wanted->name);
		link->config = *wanted;
		*list_add(&all) = link;
	}
	free(router->links->all.at);
	router->links->all = all;
	links_for_each(link, router)
		if (link->up)
			link_announce(link, LINK_CHANGED);
}

void links_stop(struct router *router)
{
	for (int i = router->links->all.count; i--;)
		remove_link(router->links->all.at[i]);
}
