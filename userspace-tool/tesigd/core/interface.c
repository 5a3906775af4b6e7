// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>
#include <stdlib.h>

#include "interface.h"
#include "plane.h"

#define POLLS_PER_RESCAN 5
#define LOG_TIME (10 * SECOND)
#define TROUBLE_TIME (30 * SECOND)

static void update(const struct interface *interface)
{
	for (int i = 0; i < interface->users.count; i++)
		interface->users.at[i]->update(interface->users.at[i]);
}

/* A listing that is not whole may lack an address, and would take its link down. */
static void rescan(struct router *router)
{
	own_addresses found = { 0 };

	plane_rescan(router);
	if (router->system->list_addresses(router->system, &found)) {
		free(router->interfaces->addresses.at);
		router->interfaces->addresses = found;
	} else {
		free(found.at);
	}
}

/* The kernel may announce a lost carrier a second late, so it is asked. */
static void poll_all(void *context)
{
	struct router *router = context;
	struct interfaces *interfaces = router->interfaces;
	struct interface *interface;

	if (interfaces->must_rescan || ++interfaces->polls % POLLS_PER_RESCAN == 0)
		rescan(router);
	interfaces->must_rescan = false;
	timer_after(&interfaces->timer, SECOND);
	table_for_each(interface, &interfaces->all) {
		struct interface_state state;

		if (router->system->read_interface(router->system, interface->name, &state))
			interface->state = state;
		interface->role = plane_role_of(router, interface->state.ifindex, NOT_A_PORT);
		update(interface);
	}
}

void interfaces_poll(struct router *router)
{
	router->interfaces->must_rescan = true;
	poll_all(router);
}

void interfaces_poll_soon(struct router *router, bool rescan)
{
	router->interfaces->must_rescan |= rescan;
	timer_within(&router->interfaces->timer, 0);
}

void interfaces_start(struct router *router)
{
	router->interfaces = zeroed(1, sizeof(*router->interfaces));
	router->interfaces->all = (struct table)TABLE(struct interface, name);
	timer_init(&router->interfaces->timer, &router->clock, URGENT, poll_all, router);
}

void interfaces_stop(struct router *router)
{
	timer_stop(&router->interfaces->timer);
	table_clear(&router->interfaces->all);
	free(router->interfaces->addresses.at);
	free(router->interfaces);
}

bool interfaces_have_address(const struct router *router, const struct prefix *prefix)
{
	list_for_each(own, &router->interfaces->addresses)
		if (!address_is_link_local(&own->prefix.address) &&
		    prefix_has(prefix, &own->prefix.address))
			return true;
	return prefix_has(prefix, &router_self(router)->address);
}

void interface_use(struct router *router, const char *name, struct interface_user *user)
{
	struct interface wanted = { .router = router,
				    .role = NOT_A_PORT,
				    .neighbours = TABLE(struct neighbour, address) };

	snprintf(wanted.name, sizeof(wanted.name), "%s", name);
	user->interface = table_find(&router->interfaces->all, wanted.name);
	if (!user->interface) {
		user->interface = zeroed(1, sizeof(wanted));
		*user->interface = wanted;
		table_add(&router->interfaces->all, user->interface);
	}
	*list_add(&user->interface->users) = user;
}

void interface_leave(struct interface_user *user)
{
	struct interface *interface = user->interface;

	list_remove_value(&interface->users, user);
	if (interface->users.count)
		return;
	table_remove(&interface->router->interfaces->all, interface);
	table_clear(&interface->neighbours);
	free(interface->users.at);
	free(interface);
}

void interface_complain(struct interface *interface, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(interface->trouble, sizeof(interface->trouble), format, args);
	va_end(args);
	interface->troubled = router_now(interface->router);
	if (interface->logged && interface->troubled - interface->logged < LOG_TIME)
		return;
	interface->logged = interface->troubled;
	router_log(interface->router, "link %s: %s", interface->name, interface->trouble);
}

const char *interface_trouble(const struct interface *interface)
{
	bool is_fresh = router_now(interface->router) - interface->troubled < TROUBLE_TIME;

	return is_fresh ? interface->trouble : "";
}

struct neighbour *neighbour_hold(struct interface *interface, const struct in6_addr *address)
{
	struct neighbour *neighbour = table_find(&interface->neighbours, address);

	if (!neighbour) {
		neighbour = zeroed(1, sizeof(*neighbour));
		neighbour->address = *address;
		neighbour->interface = interface;
		table_add(&interface->neighbours, neighbour);
	}
	neighbour->holders++;
	return neighbour;
}

void neighbour_release(struct neighbour *neighbour)
{
	if (--neighbour->holders)
		return;
	table_remove(&neighbour->interface->neighbours, neighbour);
	free(neighbour);
}

void neighbour_forget(struct neighbour *neighbour, const struct instance *instance)
{
	neighbour->states[instance->index] = NULL;
	neighbour->silent &= ~(1U << instance->index);
}

void neighbour_set_silent(struct neighbour *neighbour, const struct instance *instance, bool silent)
{
	uint32_t bit = 1U << instance->index;

	if (!!(neighbour->silent & bit) == silent)
		return;
	neighbour->silent ^= bit;
	update(neighbour->interface);
}
