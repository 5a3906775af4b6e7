/* SPDX-License-Identifier: GPL-2.0 */
/* Next hops, and the targets of routes and labels. */
#ifndef LIBTEPLANE_NEXTHOP_H
#define LIBTEPLANE_NEXTHOP_H

#include "reply.h"
#include "request.h"

void put_operations(struct request *request, const struct teplane_operation *ops, uint32_t count);
void put_nexthops(struct request *request, const struct teplane_nexthops *hops);
void put_target(struct request *request, const struct teplane_target *target);

/* What these read points into reply->storage. They return -EMSGSIZE if it does not fit there. */
int read_nexthop(const struct reply *reply, struct teplane_nexthop *hop);
int read_nexthops(const struct reply *reply, struct teplane_nexthops *hops);
int read_target(const struct reply *reply, struct teplane_target *target);

#endif
