/* SPDX-License-Identifier: GPL-2.0 */
/* Keeps the requests of a batch in memory until it is committed. */
#ifndef LIBTEPLANE_BATCH_H
#define LIBTEPLANE_BATCH_H

#include "connection.h"

/* Returns space for a request of up to @size bytes, or NULL if there is no memory. */
char *batch_reserve(struct batch *batch, size_t size);
/* Takes in the request that has been written there. */
void batch_add(struct batch *batch, size_t size);
/* Blames the connection's error on the next request, has the commit repeat it, and returns it. */
int batch_spoil(struct teplane *te);
/* Refuses to go on if no batch is open. */
int batch_check_open(struct teplane *te);

/* A request that has been removed stays in place, as an attribute of no type. */
static inline struct nlattr *batch_request(const struct batch *batch, size_t place)
{
	return (struct nlattr *)(batch->bytes + batch->offsets[place]);
}

#endif
