/* SPDX-License-Identifier: GPL-2.0 */
/* The links of the daemon's file. One is up while it is a core port with a carrier and an address.
 */
#ifndef TESIGD_LINK_H
#define TESIGD_LINK_H

#include "config.h"
#include "protocol.h"

struct peer {
	uint32_t id; /* 0 until one has been heard */
	uint32_t interface;
	struct in6_addr address;
	bool adjacent;		 /* OSPF is Full */
	bool silent;		 /* it has stopped answering RSVP */
	const char *ospf, *rsvp; /* the states, to be shown */
};

struct link {
	struct link_config config;
	int slot; /* in links[], and in a protocol's own array */
	bool up;
	int ifindex;
	int vrf; /* 0 if it is in none */
	uint32_t mtu;
	struct in6_addr local, global; /* the second may be :: */
	struct peer peer;
	uint64_t reserved, load;

	uint64_t sent; /* bytes, when they were last counted */
	int64_t counted;
	char trouble[160];
	int64_t troubled, logged;
};

extern struct link *links[LINK_SLOTS];

#define links_for_each(link)                             \
	for (int slot_ = 0; slot_ < LINK_SLOTS; slot_++) \
		if (((link) = links[slot_]))

/* Follows the file. */
void links_configure(void);
/* The kernel's interfaces may have changed; with @ports, the module's too. */
void links_look(bool ports);
void links_show(void);

/* NULL unless it is up. */
struct link *link_find(int ifindex);
void link_announce(struct link *link, enum link_event event);
uint64_t link_room(const struct link *link);

/* For what a peer can cause at any rate. It is shown for a while, and logged now and then. */
void link_complain(struct link *link, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

#endif
