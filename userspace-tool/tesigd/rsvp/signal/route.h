/* SPDX-License-Identifier: GPL-2.0 */
/* The subobjects of explicit and recorded routes (RFC 3209, 4.3.3 and 4.4.1; RFC 3477).
 *
 * A tesigd names a router by its address, and then its link to the next by its ID and its number.
 */
#ifndef TESIGD_RSVP_SIGNAL_ROUTE_H
#define TESIGD_RSVP_SIGNAL_ROUTE_H

#include "instance.h"

enum subobject_type {
	SUBOBJECT_UNKNOWN,
	SUBOBJECT_PREFIX, /* of either family */
	SUBOBJECT_LINK,
	SUBOBJECT_SYSTEM, /* an autonomous one, of which a tesigd knows nothing */
};

struct subobject {
	enum subobject_type type;
	bool loose;
	struct prefix prefix;
	struct link_id link;
};

/* Takes the first of @list. */
struct subobject route_take(struct span *list);
void route_put_router(struct buffer *buffer, const struct in6_addr *address);
void route_put_explicit(struct buffer *buffer, struct ted *ted, const struct route *route);

/* A RECORD_ROUTE with this router, and then the @rest. @label and @link may be 0 and NULL. */
void route_put_record(struct buffer *buffer, const struct router *router, uint32_t label,
		      const struct link *link, struct span rest);
bool route_has_loop(const struct router *router, struct span recorded);
/* The route of a Resv that came by @link. False if the TE database has none like it. */
bool route_read_recorded(struct span recorded, const struct link *link, struct route *route);

#endif
