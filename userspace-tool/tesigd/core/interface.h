/* SPDX-License-Identifier: GPL-2.0 */
/* The interfaces that protocols use, of any role, and the neighbours on them. */
#ifndef TESIGD_CORE_INTERFACE_H
#define TESIGD_CORE_INTERFACE_H

#include "router.h"
#include "tesigd/base/table.h"

#define NOT_A_PORT (-1)

struct interface {
	char name[IFNAMSIZ];
	struct router *router;
	struct interface_state state;
	int role; /* an enum teplane_role, or NOT_A_PORT */
	LIST(struct interface_user *) users;
	struct table neighbours;

	char trouble[160];
	int64_t troubled, logged;
};

struct interface_user {
	struct interface *interface;
	/* Called each time that the interface has been read, which is every second, and when one of
	 * its neighbours has gone silent or come back.
	 */
	void (*update)(struct interface_user *user);
};

/* Protocols that know one address on one interface share this. */
struct neighbour {
	struct in6_addr address;
	struct interface *interface;
	int holders;
	uint32_t silent;		   /* a bit for each protocol that has lost it */
	const char *states[MAX_PROTOCOLS]; /* each protocol's word for it, to be shown */
};

struct interfaces {
	struct table all;
	own_addresses addresses; /* of every interface, used or not */
	struct timer timer;
	unsigned int polls;
	bool must_rescan;
};

#define interface_for_each_address(own, interface)                      \
	list_for_each(own, &(interface)->router->interfaces->addresses) \
		if ((own)->ifindex == (interface)->state.ifindex)

void interfaces_start(struct router *router);
void interfaces_stop(struct router *router);
/* Reads them all now, with the module's ports and the addresses. */
void interfaces_poll(struct router *router);
/* Reads them soon. With @rescan, the ports or the addresses may have changed too. */
void interfaces_poll_soon(struct router *router, bool rescan);
/* Whether the router's address, or one of an interface's, is in @prefix. Link-local ones are not
 * counted.
 */
bool interfaces_have_address(const struct router *router, const struct prefix *prefix);

/* The interface need not exist. It is first read after the protocols have been configured. */
void interface_use(struct router *router, const char *name, struct interface_user *user);
/* The user must have released its neighbours there, and taken it from its sockets. */
void interface_leave(struct interface_user *user);
/* For what a neighbour can cause at any rate. It is shown for a while, and logged now and then. */
void interface_complain(struct interface *interface, const char *format, ...)
	__attribute__((format(printf, 2, 3)));
/* The last complaint while it is fresh, and then "". */
const char *interface_trouble(const struct interface *interface);

struct neighbour *neighbour_hold(struct interface *interface, const struct in6_addr *address);
void neighbour_release(struct neighbour *neighbour);
/* Clears what that protocol has said of it, for one that others may still hold. */
void neighbour_forget(struct neighbour *neighbour, const struct instance *instance);
void neighbour_set_silent(struct neighbour *neighbour, const struct instance *instance,
			  bool silent);

#endif
