/* SPDX-License-Identifier: GPL-2.0 */
/* The decoders that events and traces share with listings. */
#ifndef LIBTEPLANE_OBJECTS_H
#define LIBTEPLANE_OBJECTS_H

#include "reply.h"

void read_device(const struct reply *reply, struct teplane_device *device);
void read_port(const struct reply *reply, struct teplane_port *port);
void read_station(const struct reply *reply, struct teplane_station *station);

/* These fail as read_nexthops() does. */
int read_group(const struct reply *reply, struct teplane_group *group);
int read_route(const struct reply *reply, struct teplane_route *route);
int read_label(const struct reply *reply, struct teplane_label *label);

#endif
