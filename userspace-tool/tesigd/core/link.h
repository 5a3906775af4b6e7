/* SPDX-License-Identifier: GPL-2.0 */
/* The file's links: interfaces that carry label-switched paths to one other router. Each has an
 * account of its bandwidth, and is up while it is a core port with a carrier and an address.
 */
#ifndef TESIGD_CORE_LINK_H
#define TESIGD_CORE_LINK_H

#include "interface.h"

/* What the routing protocol knows of the router at the far end. */
struct peer {
	struct neighbour *neighbour; /* NULL until one has been heard */
	uint32_t id, interface;
	bool adjacent;	 /* their databases agree */
	bool is_foreign; /* it routes IP by the same protocol, which no tesigd does */
};

struct link {
	struct interface_user user;
	struct router *router;
	struct link_config config;
	const char *fault; /* why it is down */
	bool up;
	bool silent; /* some protocol has lost the peer */

	/* These are as they were when it came up. */
	int ifindex, vrf;
	struct in6_addr local;

	struct in6_addr global; /* :: if it has none */
	struct peer peer;
	uint64_t reserved, load;
	void *of[MAX_PROTOCOLS]; /* each protocol's own state */

	uint64_t sent; /* bytes, when they were last counted */
	int64_t counted;
};

struct links {
	LIST(struct link *) all; /* in the order of the file */
	bool withheld;		 /* no bandwidth is known to be free */
};

#define links_for_each(link, router)                                                            \
	for (int place_ = 0;                                                                    \
	     place_ < (router)->links->all.count && ((link) = (router)->links->all.at[place_]); \
	     place_++)

/* Follows the file. */
void links_configure(struct router *router);
/* Takes them all down, and frees them. */
void links_stop(struct router *router);
void links_withhold(struct router *router, bool withheld);

/* These two return NULL unless it is up. */
struct link *link_find(const struct router *router, int ifindex);
struct link *link_on(const struct interface *interface);

void link_announce(struct link *link, enum link_event event);
/* Forgets the one before. */
void link_set_peer(struct link *link, uint32_t id, const struct in6_addr *address, bool is_foreign);

uint64_t link_room(const struct link *link);
/* Changes one reservation from @before to @after. False if there is no room for the increase. */
bool link_reserve(struct link *link, uint64_t before, uint64_t after);

static inline uint32_t link_mtu(const struct link *link)
{
	return link->user.interface->state.mtu;
}

#define link_complain(link, ...) interface_complain((link)->user.interface, __VA_ARGS__)

#endif
